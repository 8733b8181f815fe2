// The factor by which the risk at a spot may differ from the mean of its cell, beside a route.
const WITHIN_A_CELL = 1.25;

/** Tells the individual risk at a place: its band, its figure and range, and the rule there. */
class RiskReading {
  /** The description is a RiskReading of content.py, with each layer as its number in `sources`. */
  constructor(description, sources) {
    const { contours, surface, range, rule } = description;
    Object.assign(this, description, { contours: sources[contours], surface: sources[surface] });
    this.range &&= { ...range, low: sources[range.low], high: sources[range.high] };
    this.rule &&= { ...rule, outlines: sources[rule.outlines] };
  }

  /** The answer's sections: the `band`, the `figure` and any `ruling`. */
  async read(latlng, zoom) {
    const cell = await this.surface.read(latlng, zoom);
    const hasRange = this.range && cell.value !== undefined;
    const ends = hasRange ? [this.range.low, this.range.high] : [];
    const [low, high] = await Promise.all(ends.map((end) => end.read(latlng, zoom)));
    const band = bandAt(this.contours, latlng);
    const isOnEdge = cell.value !== undefined && bandOfRisk(this.bands, cell.value) !== band;
    return {
      band: this.describeBand(band, cell),
      figure: this.surface.describe(cell,
        ...this.describeRange(cell, low, high),
        optional("p", "", isOnEdge && say("answer.on_edge"))),
      ruling: this.rule ? this.describeRuling(latlng, cell, low ?? cell, high ?? cell) : "",
    };
  }

  describeBand(number, cell) {
    let { title, detail, colour } = this.bands[number];
    if (cell.value === undefined) { // "outside" and "below the next" would both be read as safe
      detail = "";
      if (!number) title = say(cell.isCovered ? "answer.band_off_grid" : "answer.band_not_covered");
    }
    const section = element("section", "band",
      optional("p", "quiet", this.heading), element("h2", "", title), optional("p", "", detail));
    section.style.borderColor = colour;
    return section;
  }

  describeRange(cell, low, high) {
    if (!this.range) return [optional("p", "", cell.value ? this.noRange : "")];
    if (!high?.value) return [];
    const words = say("answer.range", { low: low.words, high: high.words });
    return [element("p", "range", words), element("p", "quiet", this.range.meaning)];
  }

  describeRuling(latlng, cell, low, high) {
    const { title, outlines, bands, screening } = this.rule, number = bandAt(outlines, latlng);
    if (!number && cell.isCovered && cell.value === undefined) return ""; // off the grid
    const rulings = cell.isCovered ? bands[number].covered : bands[number].notCovered;
    // The rule is the stricter the further in, so the two ends of the doubt tell whether it is firm.
    const ends = cell.value === undefined ? [] : [
      Math.min(low.value, cell.value / WITHIN_A_CELL), Math.max(high.value, cell.value * WITHIN_A_CELL),
    ];
    const inZone = bands[number].least === null ? number : 0; // a zone stays, whatever the risk
    const rivals = ends.map((risk) => bands[Math.max(bandOfRisk(bands, risk), inZone)].covered);
    const areFirm = rulings.map(({ verdict }, i) => rivals.every((other) => other[i].verdict === verdict));
    const lines = rulings.flatMap(({ purpose, verdict, reason }, i) => [
      element("p", "", `${purpose}: `, element("strong", "", areFirm[i] ? verdict : say("verdicts.not_firm", { verdict }))),
      optional("p", "quiet", reason !== rulings[i + 1]?.reason && reason),
    ]);
    return element("section", "ruling", element("h3", "", title), ...lines,
      optional("p", "", areFirm.includes(false) && say("answer.not_firm")), element("p", "quiet", screening));
  }
}

/** The number of the innermost of some nested outlines that holds a place, from 1. Outside is 0. */
function bandAt(outlines, latlng) {
  const point = MERCATOR.latLngToPoint(latlng, 0);
  return (outlines.all.findLast(({ rings }) => encloses(rings, point))?.number ?? -1) + 1;
}

/** The number of the innermost band whose `least` risk is reached. A zone has none. */
function bandOfRisk(bands, risk) {
  return bands.findLastIndex(({ least }) => least !== null && risk >= least);
}
