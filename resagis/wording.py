"""How resagis words numbers, lists and names, in messages, the terminal, the map and the report.

No figure is rounded to zero, or across a limit that it must keep.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

NOT_COVERED = (
    "Aircraft that veer off the runway are left out, so the risk on this ground is not known. It "
    "may be far higher than any figure or colour there says."
)
ABSENT = "–"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

Write = Callable[[float], str]


@dataclass(frozen=True)
class TextTable:
    """A small table that is already in words. The first `left` columns are not figures."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1


def listing(items: Iterable[object], most: int = 12) -> str:
    """Write "a, b and c", cut short where it would run on."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def count(number: float, noun: str) -> str:
    """Write "1 row" or "2,500 rows"."""
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def duration(hours: float) -> str:
    """Write a length of time in hours, or from two days on in days."""
    return count(hours, "hour") if hours < 48 else count(hours / 24, "day")


def suggest(word: str, known: Iterable[str]) -> str:
    """Offer the nearest known word as a question, or else the list to choose from."""
    choices = {choice.casefold(): choice for choice in known}
    near = get_close_matches(word.casefold(), choices, n=1)
    if near:
        return f"did you mean '{choices[near[0]]}'?"
    return f"the choices are {listing(choices.values(), 20)}" if choices else "there are none"


def in_words(key: str) -> str:
    """Write one of our own keys for people: "takeoff_overrun" is "take-off overrun"."""
    return key.replace("takeoff", "take-off").replace("veer_off", "veer-off").replace("_", " ")


def as_heading(key: str) -> str:
    """Write one of our own keys with a capital."""
    return in_words(key).capitalize()


def yes_no(value: bool) -> str:
    return "yes" if value else "no"


def each(write: Write, values: Iterable[float | None], absent: str = "") -> list[str]:
    """Write each value, with `absent` for one that is None or NaN."""
    return [absent if value is None or math.isnan(value) else write(value) for value in values]


def figure(value: float | None, style: str = ".3g") -> str:
    """Write a number in ASCII, for the terminal, with a dash for one that is None or NaN."""
    return "-" if value is None or math.isnan(value) else format(value, style)


def exact(value: float) -> str:
    """Write a figure that was given, not computed."""
    return f"{value:,.10g}"


def whole(number: float) -> str:
    """Write a number of things, which need not be whole."""
    return "under 1" if 0 < number < 1 else f"{number:,.0f}"


def significant(value: float, digits: int) -> str:
    """Write so many digits, trailing zeros included: 0.0350, 4.20, 1,200."""
    rounded = float(f"{value:.{digits}g}")
    if not rounded:
        return "0"
    return f"{rounded:,.{max(digits - 1 - math.floor(math.log10(abs(rounded))), 0)}f}"


def amount(value: float) -> str:
    """Write three digits, with a power of ten where there would be too many zeros."""
    return significant(value, 3) if abs(value) >= 0.001 else chance(value)


def roughly(value: float) -> str:
    """Write at most two digits: 0.035, 4, 1,200, 2 × 10⁻⁵."""
    value = float(f"{value:.2g}")
    return exact(value) if value == 0 or 1e-3 <= abs(value) < 1e9 else as_power(value, 2)


def percent(share: float) -> str:
    return "under 0.1\xa0%" if 0 < share < 0.001 else f"{share * 100:.1f}\xa0%"


def rough_percent(share: float) -> str:
    """Write a share in whole per cents, in ASCII, without rounding it to none or to all."""
    if 0 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"


def metres(length: float) -> str:
    """Write a length with its unit."""
    return f"{length:,.{0 if length >= 1000 else 1}f}".removesuffix(".0") + " m"


def whole_metres(value: float) -> str:
    """Write a position or a size whose unit stands in a heading."""
    return f"{round(value):,}".replace("-", "−")


def land(area_m2: float, closed: bool = True) -> str:
    """Write an area. That of a contour which the grid cuts is only a lower limit."""
    area = f"{area_m2:,.0f}\xa0m²" if 0 < area_m2 < 1e4 else f"{amount(area_m2 / 1e6)}\xa0km²"
    return area if closed else f"at least {area}"


def square_km(area_m2: float) -> str:
    """Write an area in km², without the unit. A small one, as at a helipad, gets more decimals."""
    return f"{area_m2 / 1e6:,.{5 if 0 < area_m2 < 10_000 else 3}f}"


def level_name(level: float, digits: int = 3) -> str:
    """Write a level in ASCII: 1e-5, 2.5e-6."""
    mantissa, exponent = f"{level:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def as_power(level: float, digits: int = 3) -> str:
    """Write a level as 10⁻⁵ or 2.5 × 10⁻⁶."""
    mantissa, exponent = level_name(level, digits).split("e")
    power = "10" + exponent.translate(_RAISED)
    return power if mantissa == "1" else f"{mantissa} × {power}"


def as_odds(level: float) -> str:
    """Write a level as 1 in 100,000, 1 in a million or 1 in 10 million."""
    odds = float(f"{1 / level:.2g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if odds >= size:
            return f"1 in {'a' if odds == size else format(odds / size, ',g')} {word}"
    return f"1 in {odds:,.0f}"


def chance(value: float, digits: int = 3) -> str:
    """Write a computed probability or frequency: 4.70 × 10⁻⁸. Unlike a level, it keeps zeros."""
    if not math.isfinite(value):
        return ABSENT
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa} × {as_power(10.0 ** int(exponent))}" if value else "0"


def beside(limit: float) -> Write:
    """Make a writer of chances that uses enough digits to show their side of a limit."""

    def side(value: float) -> int:
        return int(value > limit) - int(value < limit)

    def write(value: float) -> str:
        enough = (n for n in range(3, 17) if side(float(f"{value:.{n}g}")) == side(value))
        return chance(value, next(enough, 17))

    return write


def yearly(level: float) -> str:
    return f"{as_odds(level)} per year"


def once_in(per_year: float) -> str:
    """Write a frequency as "once in 600 years"."""
    if per_year <= 0:
        return "never in this model"
    if per_year > 0.5:
        return f"{roughly(per_year)} times a year"
    if per_year < 1e-12:
        return "less than once in 1,000 billion years"
    return f"once in {as_odds(per_year).removeprefix('1 in ')} years"


def risk(value: float) -> str:
    """Write an individual risk both as odds and as a power of ten."""
    return f"about {yearly(value)} ({_unbroken_power(value, 2)})"


def frequency(per_year: float) -> str:
    """Write a frequency both as an interval and as a power of ten."""
    if per_year < 1e-12:
        return once_in(per_year)
    return f"{once_in(per_year)} ({_unbroken_power(per_year, 2)} per year)"


def per_movement(value: float) -> str:
    """Write three digits, because the figure is set against a target."""
    return f"{_unbroken_power(value, 3)} per movement"


def _unbroken_power(value: float, digits: int) -> str:
    return as_power(value, digits).replace(" ", "\xa0")
