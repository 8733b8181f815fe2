const REACH = L.Browser.mobile ? 10 : 5; // pixels from a line or a dot at which a click finds it
const WIDEST_LINE_M = 100;

/**
 * Points, lines and polygons, as packing.py packs them. Leaflet's own vector layers make an object
 * of every vertex, which is too slow for tens of thousands of obstacles or buildings.
 *
 * Coordinates are the pixels of zoom 0, in flat arrays of x and y. A point is a line of one vertex.
 */
class Features {
  constructor({ paths, symbolOf, ...description }) {
    Object.assign(this, description);
    this.all = symbolOf.map((symbol, number) => ({
      number, symbol: this.symbols[symbol], rings: [], lines: [], box: L.bounds([]),
    }));
    let lng = 0, lat = 0, next = 0;
    paths.owners.forEach((owner, number) => {
      const feature = this.all[owner], path = [];
      for (let i = 0; i < paths.lengths[number]; i++) {
        lng += paths.steps[next++];
        lat += paths.steps[next++];
        const place = L.latLng(lat / paths.perDegree, lng / paths.perDegree);
        const point = MERCATOR.latLngToPoint(place, 0);
        path.push(point.x, point.y);
        feature.box.extend(point);
      }
      (number < paths.rings ? feature.rings : feature.lines).push(path);
    });
    this.all = this.all.filter((feature) => feature.box.isValid());
  }

  /** The features that come within `margin` of a box, in the order they are drawn. */
  near(min, max, margin) {
    return this.all.filter(({ box }) =>
      box.max.x >= min.x - margin && box.min.x <= max.x + margin &&
      box.max.y >= min.y - margin && box.min.y <= max.y + margin);
  }

  /** The map's layers that draw these features. A light fill has a canvas of its own. */
  painted(zIndex) {
    const layer = (parts, options) =>
      new Painted((canvas, frame) => new Pen(canvas, frame).paint(this, parts), { zIndex, ...options });
    if (!this.lightFill) return [layer({ fills: true, lines: true }, { opacity: this.opacity })];
    return [layer({ fills: true }, { className: "light" }), layer({ lines: true }, { zIndex: zIndex + 1 })];
  }

  /** The features at a place, from the top down. */
  at(latlng, zoom) {
    const scale = 2 ** zoom, point = MERCATOR.latLngToPoint(latlng, 0);
    const perMetre = pixelsPerMetre(latlng, 0);
    const hits = this.near(point, point, REACH / scale + WIDEST_LINE_M * perMetre).filter((feature) => {
      const reach = Math.max(REACH / scale, (feature.symbol.ground_width_m / 2) * perMetre);
      // Only an obstacle or the like may be clicked from beside it: a contour holds a spot or not.
      const edges = this.dotted ? [...feature.lines, ...feature.rings] : feature.lines;
      return encloses(feature.rings, point) || edges.some((path) => distance(path, point) <= reach);
    });
    return hits.reverse().slice(0, this.nested ? 1 : undefined);
  }

  /** The answer's section for a feature. */
  describe({ number }) {
    const facts = this.facts.map(([label, column]) => [label, column[number]]);
    return element("section", "feature",
      element("h3", "", this.names[number]), tableOf(facts.filter(([, fact]) => fact)));
  }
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
