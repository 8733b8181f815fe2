const DOT_RADIUS = 4; // pixels, like the next two
const REACH = L.Browser.mobile ? 10 : 5; // how near a click must come to a line or a dot
const TAG_INSET = 14;
const HATCH = 9; // pixels between its lines
const WIDEST_LINE_M = 100;

/**
 * Points, lines and polygons, as packing.py packs them. Leaflet's own vector layers make an object
 * of every vertex, which is too slow for tens of thousands of obstacles.
 *
 * Coordinates are the pixels of zoom 0, in flat arrays of x and y.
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

  isDot({ box }, scale) {
    const size = Math.max(box.max.x - box.min.x, box.max.y - box.min.y);
    return this.dotted && size * scale < 2 * DOT_RADIUS;
  }

  paint(canvas, { zoom, corner, size }) {
    const scale = 2 ** zoom, density = Math.min(devicePixelRatio, 2);
    [canvas.width, canvas.height] = [size.x * density, size.y * density];
    const pen = canvas.getContext("2d");
    pen.scale(canvas.width / size.x, canvas.height / size.y);
    pen.lineJoin = "round";
    const perMetre = pixelsPerMetre(MERCATOR.pointToLatLng(corner, zoom), zoom);
    const dot = (x, y, { fill, stroke, casing }) => {
      pen.beginPath();
      pen.arc(x * scale - corner.x, y * scale - corner.y, DOT_RADIUS, 0, 2 * Math.PI);
      Object.assign(pen, { fillStyle: fill ?? stroke, strokeStyle: casing ?? stroke, lineWidth: 1 });
      pen.fill();
      pen.stroke();
    };
    const trace = (paths, closed) => {
      pen.beginPath();
      for (const path of paths) {
        pen.moveTo(path[0] * scale - corner.x, path[1] * scale - corner.y);
        for (let i = 2; i < path.length; i += 2) {
          pen.lineTo(path[i] * scale - corner.x, path[i + 1] * scale - corner.y);
        }
        if (closed && paths.length < 100) pen.closePath(); // slow on a path of many rings
      }
    };
    const [min, max] = [corner, corner.add(size)].map((point) => point.divideBy(scale));
    for (const feature of this.near(min, max, (WIDEST_LINE_M * perMetre + DOT_RADIUS) / scale)) {
      const { symbol, rings, lines, box } = feature;
      if (this.isDot(feature, scale)) {
        dot((box.min.x + box.max.x) / 2, (box.min.y + box.max.y) / 2, symbol);
        continue;
      }
      if (rings.length) {
        trace(rings, true);
        draw(pen, symbol, perMetre, symbol.fill);
      }
      trace(lines, false);
      draw(pen, symbol, perMetre, null);
      for (const path of lines) if (path.length === 2) dot(path[0], path[1], symbol);
    }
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

  /** The popup's section for a feature. */
  describe({ number }) {
    const rows = this.facts
      .filter(([, column]) => column[number])
      .map(([label, column]) =>
        element("tr", "", element("th", "", label), element("td", "", column[number])));
    return element("section", "feature",
      element("h3", "", this.names[number]), element("table", "", ...rows));
  }

  /**
   * A marker for each tag. That of a line is set a little way along it, as a runway's number is
   * painted, and any other stands above its feature. The feature on top is named first.
   */
  markers() {
    const tagged = this.all.filter(({ number }) => this.tags[number]);
    return (this.dotted ? tagged.reverse() : tagged).map(({ number, lines: [path], box }) => {
      const html = element("span", "", this.tags[number]);
      let spot = L.point(box.getCenter().x, box.min.y);
      let look = { className: "tag name", iconAnchor: [0, TAG_INSET] };
      if (path?.length > 2) {
        const last = L.point(path.slice(-2));
        spot = L.point(path.slice(0, 2));
        const iconAnchor = spot.subtract(last).multiplyBy(TAG_INSET / spot.distanceTo(last));
        look = { className: "tag", iconAnchor };
      }
      const icon = L.divIcon({ ...look, html, iconSize: [0, 0] });
      return L.marker(MERCATOR.pointToLatLng(spot, 0), { icon, interactive: false, keyboard: false });
    });
  }
}

function draw(pen, symbol, perMetre, fill) {
  const width = Math.max(symbol.width, symbol.ground_width_m * perMetre);
  if (symbol.casing) {
    Object.assign(pen, { strokeStyle: symbol.casing, lineWidth: width + 2 }).stroke();
  }
  if (fill) Object.assign(pen, { fillStyle: fill, globalAlpha: symbol.fill_opacity }).fill("evenodd");
  if (symbol.hatched) Object.assign(pen, { fillStyle: hatching(pen, symbol.stroke) }).fill("evenodd");
  pen.setLineDash(symbol.dash);
  Object.assign(pen, { strokeStyle: symbol.stroke, lineWidth: width, globalAlpha: 1 }).stroke();
  pen.setLineDash([]);
}

function hatching(pen, colour) {
  const tile = Object.assign(document.createElement("canvas"), { width: HATCH, height: HATCH });
  const ink = Object.assign(tile.getContext("2d"), { strokeStyle: colour });
  ink.stroke(new Path2D(`M0 ${HATCH} L${HATCH} 0`));
  return pen.createPattern(tile, "repeat");
}

/** By the even-odd rule, so a hole is outside. */
function encloses(rings, { x, y }) {
  let inside = false;
  for (const ring of rings) {
    for (let i = 2; i < ring.length; i += 2) {
      const x0 = ring[i - 2], y0 = ring[i - 1], x1 = ring[i], y1 = ring[i + 1];
      if (y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0)) inside = !inside;
    }
  }
  return inside;
}

function distance(path, point) {
  const vertex = (i) => L.point(path[i], path[i + 1]);
  let least = point.distanceTo(vertex(0));
  for (let i = 2; i < path.length; i += 2) {
    least = Math.min(least, L.LineUtil.pointToSegmentDistance(point, vertex(i - 2), vertex(i)));
  }
  return least;
}
