"""Individual risk on a web map, for a run and for both sides of a comparison."""

from dataclasses import replace

import geopandas as gpd
import pandas as pd

from resagis.geometry.grid import Raster
from resagis.language import Language
from resagis.outputs import palette
from resagis.outputs.webmap.content import (
    FeatureLayer,
    Height,
    RasterLayer,
    RiskBand,
    RiskRange,
    RiskReading,
    lightly_filled,
)
from resagis.outputs.webmap.ramps import legend_of, stepped

FLOOR = 1e-9  # per year; the least risk that a map holds
PLANNING_LEVEL = 1e-6  # where most land-use rules draw their line, so where the map opens


def headline_level(layer: pd.DataFrame) -> float:
    """Pick, of the levels that hold any land, the nearest to the planning level."""
    levels = list(layer.loc[layer["area_m2"] > 0, "level"]) or list(layer["level"])
    return float(min(levels, key=lambda x: max(x / PLANNING_LEVEL, PLANNING_LEVEL / x)))


def risk_reading(
    risk: Raster, contours: gpd.GeoDataFrame, not_covered: FeatureLayer | None, say: Language
) -> RiskReading:
    """Give the contours and the surface, with what a click says of them."""
    outlines = replace(contour_layer(contours, say), read_when="never")
    return RiskReading(outlines, _bands(contours, say), _surface(risk, not_covered, say))


def risk_range(low: Raster, high: Raster, meaning: str, say: Language) -> RiskRange:
    """Give the range that a click sets beside the figure."""
    faint = say("numbers.under", number=say.odds(FLOOR))
    ends = [RasterLayer("", "", raster, FLOOR, say.odds, faint) for raster in (low, high)]
    return RiskRange(ends[0], ends[1], meaning)


def _surface(raster: Raster, not_covered: FeatureLayer | None, say: Language) -> RasterLayer:
    return RasterLayer(
        say("risk.surface"),
        say("risk.quantity"),
        raster,
        FLOOR,
        say.risk,
        say("risk.below_floor", yearly=say.yearly(FLOOR), power=say.power(FLOOR)),
        stepped(palette.RISK_LEVELS, palette.RISK_COLOURS),
        legend_of(
            palette.RISK_LEVELS,
            palette.RISK_COLOURS,
            lambda level: say("numbers.at_least", number=say.yearly(level)),
        ),
        meaning=lambda risk: say("risk.figure_means", number=say.one_in(risk)),
        read_when="never",
        not_covered=not_covered,
    )


def _bands(contours: pd.DataFrame, say: Language) -> list[RiskBand]:
    """Give the band outside all contours, and then that of each from the lowest level up."""
    contours = contours.sort_values("level")
    odds = [say.odds(level) for level in contours["level"]]
    bands = [RiskBand(say("risk.outside"), say("risk.outside_detail", odds=odds[0]), "#c9ced4", 0)]
    for row, own, higher in zip(contours.to_dict("records"), odds, [*odds[1:], ""], strict=True):
        detail = say("risk.band", low=own, high=higher) if higher else say("risk.top_band", low=own)
        if (factor := row["traffic_factor"]) != 1:
            detail += " " + say("risk.band_margin", share=_margin(factor, say))
        colour = palette.risk_colour(row["level"])
        bands.append(RiskBand(say("risk.inside", odds=own), detail, colour, row["level"] / factor))
    return bands


def _margin(traffic_factor: float, say: Language) -> str:
    return say.digits(f"{(traffic_factor - 1) * 100:.3g}\xa0%")


def contour_caveats(contours: pd.DataFrame, say: Language) -> list[str]:
    """Say of each contour whether it is empty, cut off or drawn with more traffic."""
    return [
        "; ".join(
            caveat
            for caveat, applies in (
                (say("risk.nowhere"), area == 0),
                (say("risk.cut"), not closed),
                (say("risk.margin", share=_margin(factor, say)), factor != 1),
            )
            if applies
        )
        for area, closed, factor in zip(
            contours["area_m2"], contours["closed"], contours["traffic_factor"], strict=True
        )
    ]


def contour_layer(contours: gpd.GeoDataFrame, say: Language) -> FeatureLayer:
    """Give the contours as lightly filled bands, from the lowest level up."""
    contours = contours.sort_values("level")
    levels, caveats = list(contours["level"]), contour_caveats(contours, say)
    symbols = [
        lightly_filled(
            say.yearly(level),
            palette.risk_colour(level),
            note=", ".join(filter(None, [say.power(level), caveat])),
        )
        for level, caveat in zip(levels, caveats, strict=True)
    ]
    return FeatureLayer(
        say("risk.contours"),
        contours.geometry,
        symbols,
        [say("risk.inside", odds=say.odds(level)) for level in levels],
        {say("risk.note"): caveats},
        legend=symbols[::-1],
        height=Height.FIELDS,
        light_fill=True,
        caption=say("risk.contours_caption"),
        nested=True,
    )
