// A path is a flat array of x and y, in the pixels of zoom 0. A point is a path of one vertex.

const MERCATOR = L.CRS.EPSG3857;
const REACH = L.Browser.mobile ? 10 : 5; // pixels from a line or a dot at which a click finds it
const WIDEST_LINE_M = 100;

function pixelsPerMetre({ lat }, zoom) {
  const parallel = 2 * Math.PI * MERCATOR.projection.R * Math.cos((lat * Math.PI) / 180);
  return MERCATOR.scale(zoom) / parallel;
}

/** Interpolates in a square lattice of values. `x` and `y` run from 0 to 1 across all of it. */
function interpolate(values, count, x, y) {
  const i = Math.floor(x * (count - 1)), j = Math.floor(y * (count - 1)), node = j * count + i;
  const u = x * (count - 1) - i, v = y * (count - 1) - j;
  const below = values[node] * (1 - u) + values[node + 1] * u;
  const above = values[node + count] * (1 - u) + values[node + count + 1] * u;
  return below * (1 - v) + above * v;
}

const vertex = (path, i) => L.point(path[i], path[i + 1]);

/** The x of each place where the rings cross the level of `y`. */
function crossings(rings, y) {
  const found = [];
  for (const ring of rings) {
    for (let i = 2; i < ring.length; i += 2) {
      const x0 = ring[i - 2], y0 = ring[i - 1], x1 = ring[i], y1 = ring[i + 1];
      if (y0 > y !== y1 > y) found.push(x0 + ((y - y0) / (y1 - y0)) * (x1 - x0));
    }
  }
  return found;
}

/** By the even-odd rule, so a hole is outside. */
function encloses(rings, { x, y }) {
  return crossings(rings, y).filter((crossing) => x < crossing).length % 2 === 1;
}

function distance(path, point) {
  let least = point.distanceTo(vertex(path, 0));
  for (let i = 2; i < path.length; i += 2) {
    least = Math.min(least, L.LineUtil.pointToSegmentDistance(point, vertex(path, i - 2), vertex(path, i)));
  }
  return least;
}

/** A point that lies on a feature, even if that is bent or hollow. */
function pointOn({ rings, lines, box }) {
  if (lines.length) {
    const [path] = lines, last = path.length / 2 - 1;
    return vertex(path, 2 * Math.floor(last / 2)).add(vertex(path, 2 * Math.ceil(last / 2))).divideBy(2);
  }
  const { y } = box.getCenter(), xs = crossings(rings, y).sort((a, b) => a - b);
  if (!xs.length) return pointOn({ lines: rings }); // the middle lies between its parts
  let widest = 0;
  for (let i = 2; i < xs.length; i += 2) if (xs[i + 1] - xs[i] > xs[widest + 1] - xs[widest]) widest = i;
  return L.point((xs[widest] + xs[widest + 1]) / 2, y);
}
