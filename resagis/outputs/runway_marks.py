"""Shows the declared distances on the maps: in QGIS, on the web and in the report."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np

from resagis.language import ENGLISH, Language
from resagis.outputs.drawing.map_sheet import MapSheet
from resagis.outputs.palette import firm
from resagis.outputs.styles import LayerStyle, StyleRule
from resagis.outputs.webmap.content import FeatureLayer, Symbol
from resagis.wording import each


class _Look(NamedTuple):
    colour: str
    distance: str  # the key of the name of the distance that it bounds
    is_dashed: bool = False


# From Okabe and Ito's colour-blind-safe set. A dashed mark lets one in the same place show through.
_TAKEOFF, _LANDING, _STOPWAY = "#cc79a7", "#56b4e9", "#e69f00"
_LOOKS = {
    "stopway": _Look(_STOPWAY, "sizes.length"),
    "threshold": _Look("#009e73", "runways.lda"),
    "landing_end": _Look(_LANDING, "runways.lda"),
    "takeoff_end": _Look(_TAKEOFF, "runways.tora", True),
    "takeoff_start": _Look(_STOPWAY, "runways.tora", True),
    "intersection": _Look("#777777", "runways.tora"),
}


def style() -> LayerStyle:
    """Give the QGIS style."""
    rules = [
        StyleRule(
            ENGLISH(f"marks.{kind}"),
            f"\"kind\" = '{kind}'",
            look.colour,
            width=0.8,
            dash="dot" if look.is_dashed else "solid",
        )
        for kind, look in _LOOKS.items()
    ]
    return LayerStyle(rules)


def web_layer(marks: gpd.GeoDataFrame, say: Language) -> FeatureLayer:
    """Give the web map's layer."""
    symbols = {
        kind: Symbol(say(f"marks.{kind}"), firm(look.colour), width=3, dash=(2, 5) * look.is_dashed)
        for kind, look in _LOOKS.items()
    }
    marks = marks.sort_values("kind", key=lambda kinds: kinds.map(list(_LOOKS).index))
    bounded = marks["kind"].map(lambda kind: _LOOKS[kind].distance)
    facts = {
        say(key): each(say.metres, marks["distance_m"].where(bounded == key))
        for key in bounded.unique()
    }
    return FeatureLayer(
        say("marks.title"),
        marks.geometry,
        [symbols[kind] for kind in marks["kind"]],
        [
            say("marks.name", mark=symbols[kind].label, runway=runway)
            for kind, runway in zip(marks["kind"], marks["runway"], strict=True)
        ],
        facts,
        legend=[symbols[kind] for kind in marks["kind"].unique()],
        comes_last=True,
    )


def declared_facts(runways: gpd.GeoDataFrame, say: Language) -> dict[str, list[str]]:
    """Give what a click on a runway says of its declared distances and its approaches."""
    lengths = {
        say(f"runways.{name}"): each(say.metres, runways[f"{name}_m"])
        for name in ("tora", "toda", "asda", "lda")
    }
    return lengths | {
        say("marks.stopway"): each(say.metres, runways["stopway_m"].replace(0, np.nan)),
        say("runways.equipment"): list(map(say.quoted, runways["approach"].fillna(""))),
        say("runways.precision"): each(say.percent, runways["precision_share"]),
        say("runways.non_precision"): each(say.percent, runways["non_precision_share"]),
    }


def draw(sheet: MapSheet, marks: gpd.GeoDataFrame) -> None:
    """Draw the marks on a map of the report."""
    for kind, look in _LOOKS.items():
        shapes = marks.geometry[marks["kind"] == kind]
        dashes = (0, (1, 1)) if look.is_dashed else "-"
        sheet.draw(shapes, ENGLISH(f"marks.{kind}"), look.colour, width=1.8, dashes=dashes)
