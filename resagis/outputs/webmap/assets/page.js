const MOST_PER_LAYER = 4; // features listed in one popup

// folium builds the popups that a user adds with this one use of jQuery.
window.$ ??= (html) => document.createRange().createContextualFragment(html).children;

/** Fills each of folium's layer groups, and makes the map answer clicks. */
async function start(map, groups, packed, view) {
  const container = map.getContainer();
  container.before(document.getElementById("heading")); // read first, as it is seen first
  frame(map, view);
  container.setAttribute("aria-label", "Map. Press Enter for the figures at its centre.");
  map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');

  const layers = await Promise.all(packed.map(async ({ text, cells }, number) => {
    const description = await unpack(text), group = groups[number];
    const source = cells ? new Surface(description, cells) : new Features(description);
    const options = { opacity: source.opacity, zIndex: number + 1 };
    group.addLayer(new Painted(source, options));
    source.markers?.().forEach((marker) => group.addLayer(marker));
    const legend = document.getElementById(`legend-${number}`);
    const showLegend = () => (legend.hidden = !map.hasLayer(group));
    group.on("add remove", showLegend);
    showLegend();
    return { source, group };
  }));

  map.on("click", ({ latlng }) => answer(map, layers, latlng));
  container.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target === container) answer(map, layers, map.getCenter(), false);
  });
  document.addEventListener("keyup", () => container.classList.add("by-keyboard"));
  document.addEventListener("pointerdown", () => container.classList.remove("by-keyboard"));
  map.on("zoomend overlayadd overlayremove", thinTags);
  thinTags();
  // A link within a notebook's frame would load the notebook itself.
  document.querySelector(".hint a")?.addEventListener("click", (event) => {
    event.preventDefault();
    document.getElementById("notices").scrollIntoView();
    document.getElementById("notices").focus();
  });
  document.getElementById("unloaded").remove();
  map.invalidateSize();
}

/** Opens on `view`, as soon as the map has a size: in a notebook's hidden tab it has none. */
function frame(map, view) {
  const fit = () => {
    if (!map.invalidateSize().getSize().x) return false;
    return map.fitBounds(L.latLngBounds(view).pad(0.06), { animate: false });
  };
  if (fit()) return;
  const watcher = new ResizeObserver(() => fit() && watcher.disconnect());
  watcher.observe(map.getContainer());
}

/** Hides each name that would lie on another, until the reader zooms in. */
function thinTags() {
  const taken = [];
  for (const tag of document.querySelectorAll(".tag span")) {
    const { left, top, right, bottom } = tag.getBoundingClientRect();
    const box = L.bounds([left, top], [right, bottom]);
    const isFree = !taken.some((other) => other.overlaps(box));
    tag.style.visibility = isFree ? "" : "hidden";
    if (isFree) taken.push(box);
  }
}

/** One popup with the rasters' values at a place, and every visible feature there. */
async function answer(map, layers, latlng, autoPan = true) {
  // What was aimed at comes first: an obstacle, then the contour that it stands in, then a route.
  const readings = [], aimedAt = [], around = [], context = [];
  for (const { source, group } of layers) {
    if (source instanceof Surface) {
      const isRead = source.alwaysRead || map.hasLayer(group);
      if (isRead) readings.push(await source.read(latlng, map.getZoom()));
    } else if (map.hasLayer(group)) {
      const hits = source.at(latlng, map.getZoom());
      const sections = hits.slice(0, MOST_PER_LAYER).map((hit) => source.describe(hit));
      const more = (hits.length - sections.length).toLocaleString("en");
      if (more !== "0") sections.push(element("section", "quiet", `And ${more} more here.`));
      if (source.dotted) aimedAt.unshift(...sections);
      else (source.isContext ? context : around).push(...sections);
    }
  }
  const { lat, lng } = latlng.wrap();
  const degrees = (angle, sides) => `${Math.abs(angle).toFixed(5)}° ${sides[+(angle < 0)]}`;
  const place = element("section", "quiet", `${degrees(lat, "NS")}, ${degrees(lng, "EW")}`);
  const content = element("div", "reading", ...readings, ...aimedAt, ...around, ...context, place);
  const size = map.getSize(), width = Math.min(330, size.x - 100);
  const maxHeight = Math.max(120, autoPan ? size.y * 0.6 : size.y / 2 - 50);
  const options = { minWidth: width, maxWidth: width, maxHeight, autoPan, ...clearOfControls(map) };
  map.openPopup(content, latlng, options);
  document.getElementById("spoken").textContent = content.innerText;
}

/** Leaflet's controls lie over its popups. */
function clearOfControls(map) {
  const control = map.getContainer().querySelector(".leaflet-control-layers");
  const isOpen = control.classList.contains("leaflet-control-layers-expanded");
  return {
    autoPanPaddingTopLeft: isOpen ? [50, 5] : [5, 80],
    autoPanPaddingBottomRight: [isOpen ? control.offsetWidth + 15 : 5, 5],
  };
}
