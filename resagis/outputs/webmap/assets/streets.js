const PATIENCE_MS = 15000;

/**
 * The button that switches a base map on. One that does not come is switched off again, with a
 * message. `none` is the empty base layer.
 */
function offerStreets(map, baseMaps, none) {
  const button = byId("streets");
  if (!baseMaps.length) return button.remove();
  let chosen = baseMaps[0];
  const switchTo = (wanted) => {
    for (const layer of [none, ...baseMaps]) if (layer !== wanted) layer.remove();
    wanted.addTo(map);
  };
  const reflect = () => {
    const shown = baseMaps.find((layer) => map.hasLayer(layer));
    chosen = shown ?? chosen;
    button.textContent = say(shown ? "streets.hide" : "streets.show");
    document.body.classList.toggle("with-streets", Boolean(shown));
  };
  button.addEventListener("click", () => {
    tell();
    switchTo(map.hasLayer(chosen) ? none : chosen);
  });
  for (const layer of baseMaps) {
    const watch = () => watchTiles(layer, (key) => {
      if (!map.hasLayer(layer)) return;
      switchTo(none);
      tell(say(key));
    });
    layer.on("add", watch).on("add remove", reflect);
    if (map.hasLayer(layer)) {
      watch();
      layer.redraw(); // its first tiles may have come or failed unseen
    }
  }
  reflect();
}

/** Calls `fail` with the key of a message if no tile comes, or if the first one is a refusal. */
function watchTiles(layer, fail) {
  const noTile = () => setTimeout(fail, 0, "streets.failed"); // not while Leaflet handles the tile
  const timer = setTimeout(noTile, PATIENCE_MS);
  const stop = () => {
    clearTimeout(timer);
    layer.off(events);
  };
  const events = {
    load: noTile, // every tile has had its turn, and none has come
    remove: stop,
    // A refusal can come as a picture, and only its status tells it from a map.
    tileload: async ({ tile }) => {
      stop();
      const response = await fetch(tile.src).catch(() => undefined);
      const isJustAbsent = response?.status === 404; // as beyond the edge of a local map
      if (response?.status >= 400 && !isJustAbsent) fail("streets.refused");
    },
  };
  layer.on(events);
}
