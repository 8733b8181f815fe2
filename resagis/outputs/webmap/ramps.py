"""Colours a raster of the web map in classes."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence

from resagis.geometry.grid import Raster
from resagis.language import Language
from resagis.outputs.palette import firm
from resagis.outputs.webmap.content import RasterLayer, Symbol
from resagis.wording import Write


def stepped(limits: Sequence[float], colours: Sequence[str]) -> Callable[[float], str | None]:
    """Make the function that colours a value. Each colour starts at its limit."""
    return lambda value: (None, *colours)[bisect_right(limits, value)]


def legend_of(limits: Sequence[float], colours: Sequence[str], label: Write) -> list[Symbol]:
    """Give the legend of those classes, from the highest down."""
    return [
        Symbol(label(limit), firm(colour), colour, width=0.5)
        for limit, colour in zip(limits, colours, strict=True)
    ][::-1]


def top_decades_layer(
    raster: Raster, title: str, quantity: str, write: Write, colours: Sequence[str], say: Language
) -> RasterLayer:
    """Show a quantity with no customary levels by the highest powers of ten that it reaches."""
    top = math.floor(math.log10(float(raster.cells.max()) or 1))
    floor, *limits = (float(f"1e{power}") for power in range(top - len(colours), top + 1))
    return RasterLayer(
        title,
        quantity,
        raster,
        floor,
        write,
        say("numbers.less_than", number=write(floor)),
        stepped(limits, colours),
        legend_of(limits, colours, lambda limit: say("numbers.at_least", number=write(limit))),
    )
