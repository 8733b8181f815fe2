const PAINTED_MARGIN = 0.25; // of the view on each side, so that a drag uncovers no bare edge

/**
 * A layer that paints what is in view on one canvas, afresh after every move. While the map is
 * dragged the canvas only slides, so a pan is as smooth with many features as with few.
 *
 * `paint(canvas, frame)` does the painting. The frame has the canvas's `corner` and `size` in the
 * pixels of its `zoom`, and the `density` of dots to a pixel that looks sharp.
 */
const Painted = L.SVGOverlay.extend({
  initialize(paint, options) {
    this._paint = paint;
    this._turn = 0;
    const canvas = document.createElement("canvas");
    L.SVGOverlay.prototype.initialize.call(this, canvas, [[0, 0], [0, 0]], options);
  },

  onAdd(map) {
    L.SVGOverlay.prototype.onAdd.call(this, map);
    this.setZIndex(this.options.zIndex); // an SVGOverlay does not apply it itself
    map.on("moveend", this._repaint, this);
    this._repaint();
  },

  onRemove(map) {
    map.off("moveend", this._repaint, this);
    L.SVGOverlay.prototype.onRemove.call(this, map);
  },

  async _repaint() {
    const [map, canvas, turn] = [this._map, this.getElement(), ++this._turn];
    const isPrinting = document.body.classList.contains("printing");
    const margin = map.getSize().multiplyBy(isPrinting ? 0 : PAINTED_MARGIN).round();
    const frame = {
      zoom: map.getZoom(),
      corner: map.getPixelBounds().min.round().subtract(margin),
      size: map.getSize().add(margin.multiplyBy(2)),
      density: isPrinting ? 3 : Math.min(devicePixelRatio, 2),
    };
    if (!frame.size.x || !frame.size.y) return;
    canvas.setAttribute("aria-busy", "true");
    const draft = document.createElement("canvas");
    await this._paint(draft, frame);
    if (turn !== this._turn) return;
    [canvas.width, canvas.height] = [draft.width, draft.height];
    canvas.getContext("2d").drawImage(draft, 0, 0);
    const corners = [frame.corner, frame.corner.add(frame.size)];
    this.setBounds(L.latLngBounds(corners.map((corner) => map.unproject(corner, frame.zoom))));
    canvas.removeAttribute("aria-busy");
  },
});
