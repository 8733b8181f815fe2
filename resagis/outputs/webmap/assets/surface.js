const CACHED_BLOCKS = 400; // 50 MB

/** A raster on its own grid, as cells.py packs it. Drawing and clicking find a cell alike. */
class Surface {
  constructor(description, blocks) {
    Object.assign(this, description, { blocks });
    this.across = Math.ceil(this.shape[1] / this.side);
    this.notCovered &&= new Features(this.notCovered);
    this.cache = new Map();
    this.pixelOf = new Uint32Array(2 ** 16); // by code, taken as unsigned
    const channels = new Uint8Array(this.pixelOf.buffer);
    for (const [code, colour] of Object.entries(this.colours)) {
      const rgb = [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
      channels.set([...rgb, 255], 4 * (code & 0xffff));
    }
  }

  /** The number of the cell at a place, counted block by block; -1 off the grid. */
  locate(lat, lng) {
    const { bounds, count, columns, rows } = this.lattice;
    const x = (lng - bounds[0]) / (bounds[2] - bounds[0]), y = (lat - bounds[1]) / (bounds[3] - bounds[1]);
    if (!(x >= 0 && y >= 0 && x < 1 && y < 1)) return -1;
    const column = Math.floor(interpolate(columns, count, x, y));
    const row = Math.floor(interpolate(rows, count, x, y));
    if (!(row >= 0 && column >= 0 && row < this.shape[0] && column < this.shape[1])) return -1;
    const side = this.side;
    const block = Math.floor(row / side) * this.across + Math.floor(column / side);
    return (block * side + (row % side)) * side + (column % side);
  }

  blockOf(cell) {
    return Math.floor(cell / (this.side * this.side));
  }

  /** A function from a cell of this block to its code. An absent block is below the floor. */
  async reader(block) {
    if (!this.blocks[block]) return () => 0;
    const { step, text } = this.blocks[block], side = this.side;
    let codes = this.cache.get(block);
    if (!codes) {
      codes = new Int16Array(await inflate(text));
      for (let i = 1; i < codes.length; i++) codes[i] += codes[i - 1];
      if (this.cache.size >= CACHED_BLOCKS) this.cache.delete(this.cache.keys().next().value);
      this.cache.set(block, codes);
    }
    return (cell) => {
      const row = Math.floor(cell / side) % side, column = cell % side;
      return codes[Math.floor(row / step) * (side / step) + Math.floor(column / step)];
    };
  }

  /** The map's layers that draw this raster. */
  painted(zIndex) {
    return [new Painted((canvas, frame) => this.paint(canvas, frame), { zIndex, className: "light" })];
  }

  async paint(canvas, { zoom, corner, size }) {
    const at = (x, y) => MERCATOR.pointToLatLng(corner.add([x + 0.5, y + 0.5]), zoom);
    const lngs = Float64Array.from({ length: size.x }, (_, x) => at(x, 0).lng);
    // The pixels of each block are chained, so that a block is unpacked only once.
    const cells = new Int32Array(size.x * size.y), previous = new Int32Array(cells.length);
    const last = new Int32Array(this.across * Math.ceil(this.shape[0] / this.side)).fill(-1);
    for (let y = 0, pixel = 0; y < size.y; y++) {
      const lat = at(0, y).lat;
      for (let x = 0; x < size.x; x++, pixel++) {
        if ((cells[pixel] = this.locate(lat, lngs[x])) < 0) continue;
        const block = this.blockOf(cells[pixel]);
        previous[pixel] = last[block];
        last[block] = pixel;
      }
    }
    const image = new ImageData(size.x, size.y), pixels = new Uint32Array(image.data.buffer);
    for (const block of Object.keys(this.blocks).map(Number).filter((n) => last[n] >= 0)) {
      const codeOf = await this.reader(block);
      for (let pixel = last[block]; pixel >= 0; pixel = previous[pixel]) {
        pixels[pixel] = this.pixelOf[codeOf(cells[pixel]) & 0xffff];
      }
    }
    [canvas.width, canvas.height] = [size.x, size.y];
    canvas.getContext("2d").putImageData(image, 0, 0);
  }

  /**
   * What the raster says of a place: `words` for its figure, and a `detail` on how to take them.
   * There is a `value` only if the place is on the grid and covered. Below the floor it is 0.
   */
  async read(latlng, zoom) {
    if (this.notCovered?.at(latlng, zoom).length) {
      return { isCovered: false, words: say("answer.not_covered"), detail: this.notCovered.why };
    }
    const cell = this.locate(latlng.lat, latlng.lng), block = this.blockOf(cell);
    const code = cell < 0 ? undefined : (await this.reader(block))(cell);
    if (!(code in this.codes)) {
      return { isCovered: true, words: say("answer.off_grid"), detail: say("answer.not_zero") };
    }
    const step = this.blocks[block]?.step ?? 1;
    const sizes = { cell: inDigits(this.cell, 3), square: inDigits(this.cell * step, 3) };
    let detail = say(step > 1 ? "answer.coarsened" : "answer.cell", sizes);
    // Beside a route the risk can change tenfold within a few cells.
    if (this.cell * pixelsPerMetre(latlng, zoom) < 3) detail += ` ${say("answer.zoom_in")}`;
    return { isCovered: true, ...this.codes[code], detail };
  }

  /** The answer's section for what `read` gave. */
  describe({ words, meaning, detail }, ...more) {
    return element("section", "cell", element("h3", "", this.quantity), element("p", "value", words),
      optional("p", "", meaning), ...more, element("p", "quiet", detail));
  }
}
