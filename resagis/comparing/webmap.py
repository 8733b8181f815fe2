"""The map of two runs: before, after and the difference."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import folium
import geopandas as gpd
import pandas as pd
from pydantic import ValidationError

from resagis import wording
from resagis.comparing import looks, words
from resagis.comparing.comparison import Comparison
from resagis.comparing.saved import Saved
from resagis.geometry.grid import Raster
from resagis.inputs.basemaps import MapSettings
from resagis.outputs import not_covered, palette
from resagis.outputs.sections.airfield import runway_layer
from resagis.outputs.sections.helipads import pad_layer
from resagis.outputs.sections.individual_risk import IndividualRiskSection
from resagis.outputs.sections.obstacles import obstacle_layer
from resagis.outputs.sections.safety_areas import safety_area_layer
from resagis.outputs.webmap.content import Content, FeatureLayer, Layer, RasterLayer
from resagis.outputs.webmap.page import OfflineMap
from resagis.outputs.webmap.ramps import legend_of, stepped
from resagis.outputs.webmap.risk import FLOOR, contour_layer, risk_layer
from resagis.wording import TextTable, as_odds, each

_LISTED = 8  # sites and places in the panel
_NAMED = 30  # on the map


def comparison_map(comparison: Comparison) -> folium.Map:
    """Give a map that opens on the largest change."""
    meaning = ["Before is “{}”, and after is “{}”.".format(*comparison.names)]
    if comparison.land is not None:
        meaning.append(IndividualRiskSection.meaning)
    options = _options(comparison.after)
    layers = _risk_layers, _route_layers, _airfield_layers, _place_layers
    return OfflineMap(
        Content(
            title=comparison.title,
            subtitle="Change in the risk from aircraft accidents",
            meaning=meaning,
            layers=[layer for layers_of in layers for layer in layers_of(comparison)],
            view=looks.largest_change(comparison),
            models=comparison.models,
            notices=comparison.notices,
            basemaps=options.basemaps,
            attribution=options.attribution,
            answer=list(words.findings(comparison)),
            tables=list(_tables(comparison)),
        )
    )


def _options(saved: Saved) -> MapSettings:
    with suppress(KeyError, ValidationError):  # a provider may have closed since that run
        return MapSettings.model_validate(saved.summary["provenance"]["settings"]["map"])
    return MapSettings()


def _of_side(layer: FeatureLayer, side: str, shown: bool) -> FeatureLayer:
    names = [f"{side}: {name}" for name in layer.names]
    return replace(layer, title=f"{side}: {layer.title.lower()}", names=names, shown=shown)


def _risk_layers(comparison: Comparison) -> Iterator[Layer]:
    land, sides = comparison.land, {"Before": comparison.before, "After": comparison.after}
    if comparison.difference is None or land is None:
        return
    for side, saved in sides.items():
        assert saved.risk is not None
        risk = risk_layer(saved.risk, not_covered.web_layer(saved.layers.get("not_covered")))
        yield replace(
            risk, title=f"{side}: risk surface", quantity=f"{risk.quantity}, {side.lower()}"
        )
    ground = comparison.layers("not_covered")
    hatched = not_covered.web_layer(pd.concat(ground).drop_duplicates()) if ground else None
    if hatched:
        yield hatched
    yield replace(_difference_layer(comparison.difference), not_covered=hatched)
    for side, saved in sides.items():
        yield _of_side(contour_layer(saved.layers["contours"]), side, shown=False)
    shown_level = looks.level_to_show(land)
    for level in sorted(set(land["level"])):
        yield replace(_changed_land(land, level), shown=level == shown_level)


def _airfield_layers(comparison: Comparison) -> Iterator[Layer]:
    for name, draw in (
        ("runways", runway_layer),
        ("helipads", pad_layer),
        ("safety_areas", safety_area_layer),
        ("obstacles", obstacle_layer),
    ):
        for side, saved in (("Before", comparison.before), ("After", comparison.after)):
            if name in saved.layers:
                yield _of_side(draw(saved.layers[name]), side, shown=side == "After")


def _route_layers(comparison: Comparison) -> Iterator[Layer]:
    titles = {"kept": "Routes that stay", "before": "Before: routes", "after": "After: routes"}
    for look, routes in looks.routes_by_look(comparison):
        symbol = looks.ROUTES[look]
        facts = {
            f"Flights a year, {side}": each(wording.whole, routes[f"movements_{side}"])
            for side in ("before", "after")
        }
        names = [f"{symbol.label}: {name}" for name in routes["name"]]
        symbols = [symbol] * len(routes)
        yield FeatureLayer(
            titles[look], routes.geometry, symbols, names, facts, [symbol], is_context=True
        )


def _place_layers(comparison: Comparison) -> Iterator[Layer]:
    if (homes := looks.homes_to_draw(comparison)) is not None:
        symbols = {change: replace(one, casing="#ffffff") for change, one in looks.CHANGES.items()}
        what = homes["what"].iloc[0]
        yield FeatureLayer(
            what.capitalize(),
            homes.geometry,
            [symbols[change] for change in homes["change"]],
            [
                f"{what.capitalize()} here: {number}"
                for number in each(wording.whole, homes["number"])
            ],
            {},
            legend=list(symbols.values())[::-1],
            opacity=0.75,
        )
    if len(places := comparison.places):
        symbols = {
            change: replace(
                one, fill_opacity=0.4 if change else 0.0, width=2, casing=palette.RUNWAY
            )
            for change, one in looks.CHANGES.items()
        }
        tags = places["name"].where(places.index < _NAMED, "")[::-1]
        places = places[::-1]  # so that the largest change lies on top
        yield FeatureLayer(
            "Sites and places",
            places.geometry,
            [symbols[change] for change in looks.change_at(places)],
            list(places["name"]),
            words.place_words(places, wording.risk),
            legend=list(symbols.values())[::-1],
            dotted=True,
            tags=list(tags),
        )


def _tables(comparison: Comparison) -> Iterator[TextTable]:
    """Yield tables that are narrow enough for the panel."""
    places = comparison.places.head(_LISTED)
    changes = words.place_words(places, wording.risk)["Change"]
    rows = [pair for pair in zip(places["name"], changes, strict=True) if pair[1]]
    yield TextTable("The largest changes", ["Site or place", "Risk after"], rows)
    yield from words.occupant_tables(comparison)
    yield from words.contour_tables(comparison, wording.land, ("before", "after"))
    yield words.safety_area_table(comparison, wording.chance)
    yield words.differences_table(comparison)


def _risk_change(change: float) -> str:
    return f"{'rises' if change > 0 else 'falls'} by {wording.risk(abs(change))}"


def _difference_layer(raster: Raster) -> RasterLayer:
    limits = palette.RISK_LEVELS[: len(palette.RISES)]
    rise, fall = stepped(limits, palette.RISES), stepped(limits, palette.FALLS)
    return RasterLayer(
        "Difference",
        "Change",
        raster,
        FLOOR,
        _risk_change,
        f"none, or less than {wording.yearly(FLOOR)}",
        lambda change: rise(change) or fall(-change),
        [
            *legend_of(limits, palette.RISES, as_odds, "rises by"),
            *legend_of(limits, palette.FALLS, as_odds, "falls by")[::-1],
        ],
        caption="The yearly chance of death:",
    )


def _changed_land(land: gpd.GeoDataFrame, level: float) -> FeatureLayer:
    pieces = land[land["level"] == level].set_index("change").loc[list(looks.LAND)]
    areas, symbols = wording.each(wording.land, pieces["area_m2"]), list(looks.LAND.values())
    return FeatureLayer(
        f"Change in the {as_odds(level)} contour",
        pieces.geometry,
        symbols,
        [f"{symbol.label}: the {as_odds(level)} contour" for symbol in symbols],
        {"All such land": areas},
        legend=[replace(s, note=area) for s, area in zip(symbols, areas, strict=True)][::-1],
        opacity=0.85,
    )
