// folium builds the popups that a user adds with this one use of jQuery.
window.$ ??= (html) => document.createRange().createContextualFragment(html).children;

/** Fills each of folium's layer groups, and sets every control to work. */
async function start(map, { groups, baseMaps, noBaseMap }, page) {
  arrange(map, page);
  frame(map, page.view);
  offerStreets(map, baseMaps, noBaseMap);

  const sources = await Promise.all(page.layers.map(async ({ text, blocks }) =>
    blocks ? new Surface(await unpack(text), blocks) : new Features(await unpack(text))));
  // The sources after the last group are only read, and never drawn.
  const layers = groups.map((group, number) => fill(map, group, sources[number], number));
  writeTags(map, layers);

  const answer = new Answer(map, layers, page.risks.map((risk) => new RiskReading(risk, sources)));
  const ground = new Ground(page.ground), container = map.getContainer();
  const goTo = (latlng, options) => {
    container.focus({ preventScroll: true }); // for the arrows, and to put a phone's keyboard away
    answer.show(latlng, options);
  };
  new SearchBox(map, sources, ground, goTo);
  byId("locate").addEventListener("click", () => goToMyLocation(ground, goTo));
  map.on("dragstart", () => tell());
  map.on("click", ({ latlng }) => answer.show(latlng));
  container.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target === container) answer.show(map.getCenter(), { zoom: map.getZoom() });
  });
  document.addEventListener("keyup", () => container.classList.add("by-keyboard"));
  document.addEventListener("pointerdown", () => container.classList.remove("by-keyboard"));
  addEventListener("hashchange", () => answer.followLink());
  byId("opacity")?.addEventListener("input", ({ target }) =>
    document.body.style.setProperty("--light", target.value / 100));
  fitToPaper(map);

  await answer.followLink();
  byId("unloaded").remove();
  map.invalidateSize({ pan: false });
}

/** Puts folium's and Leaflet's parts where they are seen, so that they are read in that order. */
function arrange(map, { language, credits }) {
  const container = map.getContainer();
  document.documentElement.lang = language;
  container.before(byId("heading"), byId("tools"));
  container.setAttribute("role", "main");
  container.setAttribute("aria-label", say("page.map"));
  const titles = { zoomInTitle: say("page.zoom_in"), zoomOutTitle: say("page.zoom_out") };
  map.zoomControl.remove();
  L.control.zoom(titles).addTo(map);
  L.control.scale({ imperial: language.startsWith("en") }).addTo(map);
  map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');
  for (const credit of credits) map.attributionControl.addAttribution(element("span", "", credit).outerHTML);
  // On the map, the list of layers would hide ground. folium adds it after this script has run.
  queueMicrotask(() => {
    const control = container.querySelector(".leaflet-control-layers");
    byId("layers").append(control.querySelector(".leaflet-control-layers-list"));
    control.remove();
  });
}

/** Draws a source in its group, and shows its legend while the group is on. */
function fill(map, group, source, number) {
  for (const layer of source.painted(2 * number + 1)) group.addLayer(layer);
  const showLegend = () => (byId(`legend-${number}`).hidden = !map.hasLayer(group));
  group.on("add remove", showLegend);
  showLegend();
  return { source, group };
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

/** Gives the map its size on paper before the browser prints, so that it is painted for that size. */
function fitToPaper(map) {
  let onScreen;
  const resize = (isPrinting, zoomFor) => {
    document.body.classList.toggle("printing", isPrinting);
    map.invalidateSize({ pan: false }).setView(onScreen.centre, zoomFor(), { reset: true });
  };
  addEventListener("beforeprint", () => {
    onScreen ??= { centre: map.getCenter(), zoom: map.getZoom(), bounds: map.getBounds() };
    resize(true, () => map.getBoundsZoom(onScreen.bounds));
  });
  addEventListener("afterprint", () => {
    resize(false, () => onScreen.zoom);
    onScreen = undefined;
  });
}
