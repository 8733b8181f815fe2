"""Shows the ground that is not covered: hatched on every kind of map, and without a figure."""

from collections.abc import Iterable

import geopandas as gpd

from resagis.outputs import palette
from resagis.outputs.drawing.map_sheet import MapSheet
from resagis.outputs.styles import LayerStyle, StyleRule
from resagis.outputs.webmap.content import FeatureLayer, Height, Symbol
from resagis.wording import NOT_COVERED, Write, each

FAINTEST = 1e-12  # per year; a lower risk shows little but where the engine cuts its tails off
LABEL = "Not covered: veer-offs are left out"
STYLE = LayerStyle([StyleRule(LABEL, "", palette.NEUTRAL, fill="b_diagonal", width=0.2)])


def web_layer(ground: gpd.GeoDataFrame | None) -> FeatureLayer | None:
    """Give the web map's layer, if there is any such ground. It lies under the contours."""
    if ground is None or ground.empty:
        return None
    symbol = Symbol("Beside a runway", palette.NEUTRAL, hatched=True)
    return FeatureLayer(
        "Not covered",
        ground.geometry,
        [symbol] * len(ground),
        [f"Not covered: beside runway {name}" for name in ground["runway"]],
        {},
        legend=[symbol],
        height=Height.UNDER,
        caption=NOT_COVERED,
        is_context=True,
    )


def draw(sheet: MapSheet, ground: gpd.GeoDataFrame) -> None:
    """Hatch the ground on a map of the report."""
    sheet.draw(ground.geometry, LABEL, palette.NEUTRAL, width=0.4, hatch="///")


def known_risks(write: Write, risks: Iterable[float], covered: Iterable[bool]) -> list[str]:
    """Word each risk, unless it is NaN, too small to mean anything, or on ground not covered."""
    words = each(lambda risk: write(risk) if risk >= FAINTEST else f"under {FAINTEST:g}", risks)
    pairs = zip(words, covered, strict=True)
    return ["not covered" if text and not is_known else text for text, is_known in pairs]
