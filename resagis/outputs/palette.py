"""The colours of the maps. Each quantity has a ramp of its own.

Lightness falls as the quantity rises, so a ramp reads in grey and to the colour-blind.
"""

from collections.abc import Iterable

import numpy as np

# By the power of ten of the yearly risk.
_RAMP = {
    -9: "#fffde6",
    -8: "#fff0a8",
    -7: "#fec44f",
    -6: "#ec7014",
    -5: "#b1214b",
    -4: "#4a1070",
    -3: "#14063a",
}

PAPER = "#f7f7f4"  # under everything on the web map
LINE_CONTRAST = 3.0  # what WCAG 2.1 (1.4.11) asks of a line against what lies beside it

# From Okabe and Ito's colour-blind-safe set.
GOOD, BAD, NEUTRAL, ROUTE, ZONE = "#0072b2", "#d55e00", "#777777", "#1f3b57", "#009e73"
RUNWAY = "#222222"
PALE_ROUTE = "#7b8ca0"  # so that a bundle of routes does not hide the contours
# From light to dark. All are Cynthia Brewer's (ColorBrewer): RdBu, and then one scheme each.
FALLS = ("#d1e5f0", "#92c5de", "#4393c3", "#2166ac")
RISES = ("#fddbc7", "#f4a582", "#d6604d", "#b2182b")
SEVERE_HITS = ("#dadaeb", "#bcbddc", "#9e9ac8", "#756bb1", "#54278f")  # Purples
OVERRUN_STOPS = ("#c6dbef", "#9ecae1", "#6baed6", "#3182bd", "#08519c")  # Blues
ENERGY = ("#c7e9c0", "#a1d99b", "#74c476", "#31a354", "#006d2c")  # Greens
CRASHES = ("#d9d9d9", "#bdbdbd", "#969696", "#636363", "#252525")  # Greys
DEATHS = ("#fcc5c0", "#fa9fb5", "#f768a1", "#c51b8a", "#7a0177")  # RdPu


def channels(colour: str) -> tuple[int, int, int]:
    return int(colour[1:3], 16), int(colour[3:5], 16), int(colour[5:7], 16)


def _from_channels(values: Iterable[int]) -> str:
    return "#{:02x}{:02x}{:02x}".format(*values)


def risk_colour(level: float) -> str:
    ramp = np.array([channels(colour) for colour in _RAMP.values()])
    mixed = [round(float(np.interp(np.log10(level), list(_RAMP), channel))) for channel in ramp.T]
    return _from_channels(mixed)


# The classes of every raster of risk. Each colour starts at its level.
RISK_LEVELS = (1e-8, 1e-7, 1e-6, 1e-5, 1e-4)
RISK_COLOURS = tuple(map(risk_colour, RISK_LEVELS))


def firm(colour: str, beside: str = PAPER) -> str:
    """Darken a colour until a line in it stands out from a lighter one."""
    while _contrast(colour, beside) < LINE_CONTRAST and colour != "#000000":
        colour = _from_channels(int(one * 0.96) for one in channels(colour))
    return colour


def faded(colour: str, opacity: float) -> str:
    """Give the colour that a fill of this opacity has on PAPER."""
    mixed = np.multiply(channels(colour), opacity) + np.multiply(channels(PAPER), 1 - opacity)
    return _from_channels(mixed.round().astype(int))


def _contrast(dark: str, light: str) -> float:
    """Give WCAG's contrast ratio, which is under 1 if `dark` is the lighter."""
    return (_luminance(light) + 0.05) / (_luminance(dark) + 0.05)


def _luminance(colour: str) -> float:
    srgb = np.divide(channels(colour), 255)
    linear = np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    return float(linear @ [0.2126, 0.7152, 0.0722])
