"""Shows the helipads and their sectors."""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import shapely

from resagis.analyses.helipads import Helipads
from resagis.language import Language
from resagis.outputs import palette
from resagis.outputs.drawing.canvas import name_labels
from resagis.outputs.drawing.map_sheet import MapSheet
from resagis.outputs.products import PackageLayer, Product
from resagis.outputs.sections.airfield import movement_facts
from resagis.outputs.sections.base import Section
from resagis.outputs.styles import Label, LayerStyle, StyleRule
from resagis.outputs.webmap.content import FeatureLayer, Height, Layer, Symbol

_PAD_STYLE = LayerStyle([StyleRule("Helipad", "", palette.RUNWAY)], Label("pad", "$geometry"))
_SECTOR_STYLE = LayerStyle([StyleRule("Sector", "", palette.ROUTE, fill="no", dash="dash")])


class HelipadSection(Section[Helipads]):
    name = "helipads"
    title = "Helipads"
    result_type = Helipads

    def products(self) -> Iterator[Product]:
        yield PackageLayer("helipads", self.result.pads, _PAD_STYLE)
        yield PackageLayer("helipad_sectors", self.result.sectors, _SECTOR_STYLE)

    def map_meaning(self) -> Iterator[str]:
        yield self.say("helipads.meaning")

    def map_layers(self) -> Iterator[Layer]:
        yield _sector_layer(self.result.sectors, self.say)
        yield pad_layer(self.result.pads, self.say)

    def map_focus(self) -> Iterator[gpd.GeoSeries]:
        yield self.result.sectors.geometry


def pad_layer(pads: gpd.GeoDataFrame, say: Language) -> FeatureLayer:
    """Give the web map's layer of the pads."""
    symbol = Symbol(say("helipads.legend"), palette.RUNWAY, "#ffffff", casing=palette.RUNWAY)
    return FeatureLayer(
        say("helipads.title"),
        pads.geometry,
        [symbol] * len(pads),
        [say("helipads.name", pad=name) for name in pads["pad"]],
        movement_facts(pads, say),
        legend=[symbol],
        comes_last=True,
    )


def _sector_layer(sectors: gpd.GeoDataFrame, say: Language) -> FeatureLayer:
    symbol = Symbol(say("helipads.sector"), palette.ROUTE, dash=(7, 5))
    bearings = [
        say(
            "numbers.range",
            low=say.digits(f"{row.from_deg:g}°"),
            high=say.digits(f"{row.to_deg:g}°"),
        )
        for row in sectors.itertuples()
    ]
    return FeatureLayer(
        say("helipads.sectors"),
        sectors.geometry,
        [symbol] * len(sectors),
        [
            say("helipads.sector_name", sector=row.sector, pad=row.pad)
            for row in sectors.itertuples()
        ],
        {say("helipads.bearings"): bearings} | movement_facts(sectors, say),
        legend=[symbol],
        height=Height.RUNWAYS,
        comes_last=True,
        caption=say("helipads.sectors_caption"),
    )


def draw_helipads(sheet: MapSheet, helipads: Helipads, named: bool = True) -> None:
    """Draw the sectors and the pads on a map of the report."""
    sheet.draw(helipads.sectors.geometry, "Sector of flight", palette.ROUTE, width=0.6, dashes="--")
    sheet.draw(helipads.pads.geometry, "Helipad", palette.RUNWAY)
    if named:
        places = shapely.get_coordinates(helipads.pads.geometry)
        labels = name_labels(helipads.pads["pad"], room=24).values()
        for label, xy in zip(labels, places, strict=True):
            sheet.label(xy, label, towards=np.array([0.0, 1.0]), inverse=True)
