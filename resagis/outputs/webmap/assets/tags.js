const MOST_TAGS = 120;
const MOST_TRIED = 3000; // of one layer's tags in view
const TAG_HEIGHT = 16; // pixels, like the next four
const LETTER_WIDTH = 7.2;
const WIDEST_TAG = 170;
const TAG_INSET = 14;
const REPEAT_FROM = 260; // the same name stands twice only so far apart

/**
 * Writes names on the map, afresh after every move. A name that would lie on another waits for a
 * closer zoom. The top layer's names are placed first, and of those the top feature's.
 */
function writeTags(map, layers) {
  const written = L.layerGroup().addTo(map);
  const write = () => {
    written.clearLayers();
    const zoom = map.getZoom(), view = map.getPixelBounds(), placed = [];
    const shown = layers.filter(({ source, group }) => source.tags?.length && map.hasLayer(group));
    for (const tag of shown.reverse().flatMap(({ source }) => tagsIn(source, view, zoom))) {
      if (placed.length === MOST_TAGS) break;
      if (!view.contains(tag.box) || placed.some((other) => isInTheWay(other, tag))) continue;
      placed.push(tag);
      written.addLayer(tagMarker(tag, zoom));
    }
  };
  map.on("moveend overlayadd overlayremove", write);
  write();
}

function isInTheWay(other, tag) {
  const isRepeat = other.text === tag.text && other.middle.distanceTo(tag.middle) < REPEAT_FROM;
  return isRepeat || other.box.overlaps(tag.box);
}

/** The tags that a layer would like to have in view, in the pixels of this zoom. */
function tagsIn(source, view, zoom) {
  const scale = 2 ** zoom;
  const features = source.near(view.min.divideBy(scale), view.max.divideBy(scale), 0)
    .filter(({ number, symbol }) => source.tags[number] && zoom >= symbol.tag_from_zoom);
  return features.slice(-MOST_TRIED).reverse().flatMap((feature) => {
    const text = source.tags[feature.number], look = feature.symbol.tag_look;
    const place = placeOfTag(feature, view, scale);
    if (!place) return [];
    // A town's name keeps some room round it, or a dense region would be all names.
    const room = ["town", "city"].includes(look) ? 10 : 2;
    const width = Math.min(text.length * LETTER_WIDTH, WIDEST_TAG);
    const cos = Math.abs(Math.cos(place.angle)), sin = Math.abs(Math.sin(place.angle));
    const half = L.point(width * cos + TAG_HEIGHT * sin + room, width * sin + TAG_HEIGHT * cos + room).divideBy(2);
    return { text, look, ...place, box: L.bounds(place.middle.subtract(half), place.middle.add(half)) };
  });
}

/** The `middle` and the `angle` of a feature's tag, or nothing if it has no place in view. */
function placeOfTag(feature, view, scale) {
  const { lines: [path], box, symbol } = feature;
  if (symbol.tag_look === "runway") { // a little way along it, as its number is painted
    const start = vertex(path, 0).multiplyBy(scale), end = vertex(path, path.length - 2).multiplyBy(scale);
    return { middle: start.add(end.subtract(start).multiplyBy(TAG_INSET / start.distanceTo(end))), angle: 0 };
  }
  if (path?.length > 2) return alongLine(feature.lines, view, scale);
  // The pin stands above a point, so its name goes below.
  const isBelow = symbol.tag_look === "finding" || path;
  const point = isBelow ? L.point(box.getCenter().x, box.max.y) : pointOn(feature);
  return { middle: point.multiplyBy(scale).add([0, isBelow ? symbol.radius + 10 : 0]), angle: 0 };
}

/** The middle of the longest straight stretch that is in view, with the text upright. */
function alongLine(lines, view, scale) {
  let best, longest = 20;
  for (const path of lines) {
    for (let i = 2; i < path.length; i += 2) {
      const ends = [i - 2, i].map((at) => vertex(path, at).multiplyBy(scale));
      const [a, b] = L.LineUtil.clipSegment(...ends, view) || [];
      if (!a || a.distanceTo(b) <= longest) continue;
      longest = a.distanceTo(b);
      best = { middle: a.add(b).divideBy(2), angle: Math.atan((b.y - a.y) / (b.x - a.x)) };
    }
  }
  return best;
}

function tagMarker({ text, look, middle, angle }, zoom) {
  const html = element("span", "", text);
  html.style.maxWidth = `${WIDEST_TAG}px`;
  html.style.transform = `translate(-50%, -50%) rotate(${angle}rad)`;
  html.setAttribute("aria-hidden", "true"); // the search box is the way to them without sight
  const icon = L.divIcon({ className: `tag ${look}`, html, iconSize: [0, 0] });
  return L.marker(MERCATOR.pointToLatLng(middle, zoom), { icon, interactive: false, keyboard: false });
}
