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
   * map. Two bare numbers are latitude and longitude, or else whichever pair lies on the map.
   */
  find(text) {
    const pair = parseCoordinates(text);
    if (!pair) return undefined;
    const [a, b] = pair.values;
    const others = pair.isLabelled ? undefined : this.holding(b, a) ?? this.fromPlane(a, b);
    const isDegrees = Math.max(Math.abs(a), Math.abs(b)) <= 360;
    return { latlng: isDegrees ? this.holding(a, b) ?? others : this.fromPlane(a, b) };
  }
}

/** The `values` in "52.3, 4.86", "52,3 4,86" or "52°18'03"N 4°51'50"E". With letters, latitude leads. */
function parseCoordinates(typed) {
  const own = ["north", "south", "east", "west"].map((side) => say(`answer.${side}`).toUpperCase());
  const sideOf = (letter) => (own.includes(letter) ? own.indexOf(letter) : "NSEW".indexOf(letter));
  let text = typed.toUpperCase().replace("−", "-").trim();
  if (!text.includes(".") && /[\s;]|,.*,/.test(text)) text = text.replace(/(\d),(\d+)/g, "$1.$2");
  const numbers = text.match(/-?\d+(\.\d+)?/g) ?? [];
  const sides = (text.replace(/º/g, "").match(/\p{L}+/gu) ?? []).map((word) => (word.length > 1 && !own.includes(word) ? -1 : sideOf(word)));
  const isLabelled = sides.length === 2 && sides[0] < 2 !== sides[1] < 2;
  if (![2, 4, 6].includes(numbers.length) || sides.includes(-1) || (sides.length && !isLabelled)) return undefined;
  const halves = [numbers.slice(0, numbers.length / 2), numbers.slice(numbers.length / 2)];
  if (halves.some((parts) => parts.slice(1).some((part) => !(part >= 0 && part < 60)))) return undefined;
  const values = halves.map((parts, half) => {
    const size = parts.reduce((sum, part, i) => sum + Math.abs(part) / 60 ** i, 0);
    return parts[0].startsWith("-") || sides[half] % 2 === 1 ? -size : size;
  });
  return { values: sides[0] >= 2 ? values.reverse() : values, isLabelled };
}

function inDegrees(latlng) {
  const { lat, lng } = latlng.wrap();
  const angle = (value, up, down) => `${inDigits(Math.abs(value), 5)}° ${say(`answer.${value < 0 ? down : up}`)}`;
  return `${angle(lat, "north", "south")}, ${angle(lng, "east", "west")}`;
}
