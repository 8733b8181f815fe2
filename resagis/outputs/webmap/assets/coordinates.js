/** The ground that the map knows of, as a lattice from the study's coordinates to degrees. */
class Ground {
  constructor(lattice) {
    Object.assign(this, lattice);
    this.extent = L.latLngBounds(this.lats.map((lat, node) => [lat, this.lngs[node]]));
  }

  /** The same place with a longitude that suits the map across the date line, if it is on the map. */
  holding(lat, lng) {
    const turns = Math.round((this.extent.getCenter().lng - lng) / 360);
    const latlng = L.latLng(lat, lng + 360 * turns);
    return this.extent.contains(latlng) ? latlng : undefined;
  }

  fromPlane(x, y) {
    const [west, south, east, north] = this.bounds;
    const u = (x - west) / (east - west), v = (y - south) / (north - south);
    if (!(u >= 0 && v >= 0 && u < 1 && v < 1)) return undefined;
    return L.latLng(interpolate(this.lats, this.count, u, v), interpolate(this.lngs, this.count, u, v));
  }

  /**
   * Reads typed coordinates. It gives nothing for other text, and no `latlng` for a place off the
   * map. Two bare numbers are degrees or the study's x and y, in whichever order lies on the map.
   */
  find(text) {
    const own = ["north", "south", "east", "west"].map((side) => say(`answer.${side}`).toUpperCase());
    const pair = parseCoordinates(text, own) ?? parseCoordinates(text, [..."NSEW"]);
    if (!pair) return undefined;
    const [a, b] = pair.values, onGlobe = (lat, lng) => Math.abs(lng) <= 360 && this.holding(lat, lng);
    if (pair.isLabelled) return { latlng: onGlobe(a, b) };
    // In "92.000 442.600" the points mark thousands.
    const grouped = text.match(/^(\d+[.,]\d{3})[\s,;]+(\d+[.,]\d{3})$/)?.slice(1).map((n) => n.replace(/\D/, ""));
    const [x, y] = grouped ?? pair.values;
    return { latlng: onGlobe(a, b) || onGlobe(b, a) || this.fromPlane(x, y) || this.fromPlane(y, x) };
  }
}

/**
 * The two `values` in "52.3, 4.86", "52,3 4,86", "52°18'03"N 4°51'50"E" or "521803N 0045150E".
 * `letters` stand for north, south, east and west. If the text has those, latitude comes first.
 */
function parseCoordinates(typed, letters) {
  let text = typed.toUpperCase().replace(/[−–]/g, "-").replace(/º/g, "°");
  if (!text.includes(".") && /[\s;]|,.*,/.test(text)) text = text.replace(/(\d),(\d+)/g, "$1.$2");
  text = text.replace(/\b([NZ])B\b|\b([OW])L\b/g, "$1$2"); // Dutch writes NB and OL
  text = text.replace(/(?<![\d.])(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)(?=\p{L})/gu, "$1 $2 $3"); // as in an AIP
  const numbers = text.match(/-?\d+(\.\d+)?/g) ?? [];
  const sides = (text.match(/\p{L}+/gu) ?? []).map((word) => letters.indexOf(word));
  const isLatitude = (side) => side < 2, isNegative = (side) => side % 2 === 1;
  const isLabelled = sides.length === 2 && !sides.includes(-1) && isLatitude(sides[0]) !== isLatitude(sides[1]);
  if (![2, 4, 6].includes(numbers.length) || (sides.length && !isLabelled)) return undefined;
  const halves = [numbers.slice(0, numbers.length / 2), numbers.slice(numbers.length / 2)];
  if (halves.some((parts) => parts.slice(1).some((part) => !(part >= 0 && part < 60)))) return undefined;
  const values = halves.map((parts, half) => {
    const size = parts.reduce((sum, part, i) => sum + Math.abs(part) / 60 ** i, 0);
    return parts[0].startsWith("-") || isNegative(sides[half]) ? -size : size;
  });
  return { values: isLabelled && !isLatitude(sides[0]) ? values.reverse() : values, isLabelled };
}

function inDegrees(latlng) {
  const { lat, lng } = latlng.wrap();
  const angle = (value, up, down) => `${inDigits(Math.abs(value), 5)}° ${say(`answer.${value < 0 ? down : up}`)}`;
  return `${angle(lat, "north", "south")}, ${angle(lng, "east", "west")}`;
}
