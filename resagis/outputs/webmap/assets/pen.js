const HATCH = 9; // pixels between its lines
const SPECK = 3; // pixels; a smaller shape of the backdrop is drawn as its box
const BATCH = 100; // shapes of the backdrop that are drawn as one path

/** Draws features on the canvas of a Painted layer. */
class Pen {
  constructor(canvas, { zoom, corner, size, density }) {
    [canvas.width, canvas.height] = [size.x * density, size.y * density];
    this.ink = Object.assign(canvas.getContext("2d"), { lineJoin: "round" });
    this.ink.scale(canvas.width / size.x, canvas.height / size.y);
    Object.assign(this, { corner, size, zoom, scale: 2 ** zoom, weight: 1 });
    this.perMetre = pixelsPerMetre(MERCATOR.pointToLatLng(corner, zoom), zoom);
  }

  /** `parts` says whether to draw the `fills`, the `lines` or both. */
  paint(features, parts) {
    const { corner, size, scale } = this;
    const [min, max] = [corner, corner.add(size)].map((point) => point.divideBy(scale));
    const inView = features.near(min, max, (WIDEST_LINE_M * this.perMetre + REACH) / scale)
      .filter(({ symbol }) => this.zoom >= symbol.from_zoom);
    if (features.isBackdrop) this.paintBackdrop(inView, parts);
    else for (const feature of inView) this.paintOne(feature, features.dotted, parts);
  }

  paintOne(feature, dotted, parts) {
    if (dotted && this.span(feature) < 2 * feature.symbol.radius) {
      const { x, y } = feature.box.getCenter();
      this.dots([[x, y]], feature.symbol);
    } else this.shapes([feature], parts);
  }

  /** The order within one symbol does not show, so its shapes are drawn in batches for speed. */
  paintBackdrop(inView, parts) {
    // Far out, full lines would merge into a blot. Close up, a home must not be lost as a speck.
    this.weight = Math.min(Math.max((this.zoom - 11) / 4, 0.5), 1.5);
    const batches = [];
    for (const feature of inView) {
      const last = batches.at(-1);
      if (last?.length < BATCH && last[0].symbol === feature.symbol) last.push(feature);
      else batches.push([feature]);
    }
    const isSpeck = (feature) => feature.rings.length && this.span(feature) < SPECK;
    for (const batch of batches) {
      this.specks(batch.filter(isSpeck), batch[0].symbol);
      this.shapes(batch.filter((feature) => !isSpeck(feature)), parts);
    }
  }

  /** The longer side of a feature's box, in pixels. */
  span({ box: { min, max } }) {
    return Math.max(max.x - min.x, max.y - min.y) * this.scale;
  }

  /** Draws features that share one symbol. */
  shapes(features, parts) {
    if (!features.length) return;
    const { symbol } = features[0], lines = features.flatMap((feature) => feature.lines);
    this.paths(features.flatMap((feature) => feature.rings), symbol, parts, true);
    this.paths(lines.filter((path) => path.length > 2), symbol, { lines: parts.lines }, false);
    this.dots(lines.filter((path) => path.length === 2), symbol);
  }

  paths(paths, symbol, { fills, lines }, closed) {
    if (!paths.length) return;
    const { ink, corner, scale } = this;
    ink.beginPath();
    for (const path of paths) {
      ink.moveTo(path[0] * scale - corner.x, path[1] * scale - corner.y);
      for (let i = 2; i < path.length; i += 2) {
        ink.lineTo(path[i] * scale - corner.x, path[i + 1] * scale - corner.y);
      }
      if (closed && paths.length < 20) ink.closePath(); // slow on a path of many rings
    }
    const width = Math.max(symbol.width * this.weight, symbol.ground_width_m * this.perMetre);
    const fill = (fillStyle, globalAlpha) => {
      Object.assign(ink, { fillStyle, globalAlpha }).fill(); // holes are wound against their shell
      ink.globalAlpha = 1;
    };
    if (lines && symbol.casing) Object.assign(ink, { strokeStyle: symbol.casing, lineWidth: width + 2 }).stroke();
    if (fills && symbol.fill) fill(symbol.fill, symbol.fill_opacity);
    if (fills && symbol.hatched) fill(this.hatching(symbol.stroke), 1);
    if (!lines) return;
    ink.setLineDash(symbol.dash);
    Object.assign(ink, { strokeStyle: symbol.stroke, lineWidth: width }).stroke();
    ink.setLineDash([]);
  }

  dots(points, symbol) {
    const { ink, corner, scale } = this, { fill, stroke, casing } = symbol, radius = symbol.radius * Math.max(this.weight, 1);
    if (!points.length || !radius) return;
    ink.beginPath();
    for (const [x, y] of points) {
      ink.moveTo(x * scale - corner.x + radius, y * scale - corner.y);
      ink.arc(x * scale - corner.x, y * scale - corner.y, radius, 0, 2 * Math.PI);
    }
    if (casing) Object.assign(ink, { strokeStyle: casing, lineWidth: 3 }).stroke();
    Object.assign(ink, { fillStyle: fill ?? stroke, strokeStyle: stroke, lineWidth: 1 }).fill();
    if (fill) ink.stroke();
  }

  specks(features, { stroke }) {
    const { ink, corner, scale } = this;
    Object.assign(ink, { fillStyle: stroke, globalAlpha: 0.6 });
    for (const { box: { min, max } } of features) {
      const [width, height] = [max.x - min.x, max.y - min.y].map((side) => Math.max(side * scale, 0.7));
      ink.fillRect(min.x * scale - corner.x, min.y * scale - corner.y, width, height);
    }
    ink.globalAlpha = 1;
  }

  hatching(colour) {
    const tile = Object.assign(document.createElement("canvas"), { width: HATCH, height: HATCH });
    const line = new Path2D(`M0 ${HATCH} L${HATCH} 0`);
    Object.assign(tile.getContext("2d"), { strokeStyle: colour }).stroke(line);
    return this.ink.createPattern(tile, "repeat");
  }
}
