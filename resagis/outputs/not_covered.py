"""Shows the ground that is not covered: hatched on every kind of map, and without a figure."""

from collections.abc import Iterable

import geopandas as gpd

from resagis.language import ENGLISH, Language
from resagis.outputs import palette
from resagis.outputs.drawing.map_sheet import MapSheet
from resagis.outputs.styles import LayerStyle, StyleRule
from resagis.outputs.webmap.content import FeatureLayer, Height, Symbol
from resagis.wording import FAINTEST, Write, each

LABEL = "Not covered: veer-offs are left out"
STYLE = LayerStyle([StyleRule(LABEL, "", palette.NEUTRAL, fill="b_diagonal", width=0.2)])


def web_layer(ground: gpd.GeoDataFrame | None, say: Language) -> FeatureLayer | None:
    """Give the web map's layer, if there is any such ground. It lies under the contours."""
    if ground is None or ground.empty:
        return None
    symbol = Symbol(say("not_covered.legend"), palette.NEUTRAL, hatched=True)
    return FeatureLayer(
        say("not_covered.title"),
        ground.geometry,
        [symbol] * len(ground),
        [say("not_covered.name", runway=name) for name in ground["runway"]],
        {},
        legend=[symbol],
        height=Height.UNDER,
        caption=say("not_covered.meaning"),
        comes_last=True,
    )


def draw(sheet: MapSheet, ground: gpd.GeoDataFrame) -> None:
    """Hatch the ground on a map of the report."""
    sheet.draw(ground.geometry, LABEL, palette.NEUTRAL, width=0.4, hatch="///")


def known_risks(
    write: Write, risks: Iterable[float], covered: Iterable[bool], say: Language = ENGLISH
) -> list[str]:
    """Word each risk, unless it is NaN or on ground that is not covered.

    A risk of nil is written as too faint to tell, since that is only where a tail was cut off.
    """
    words = each(lambda risk: write(max(risk, FAINTEST / 2)), risks)
    pairs, unknown = zip(words, covered, strict=True), say("answer.not_covered")
    return [unknown if text and not is_known else text for text, is_known in pairs]
