"""What the web map and the report's map of a comparison share: their view and their colours."""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from resagis.analyses.individual_risk.attribution import route_names
from resagis.comparing.comparison import Comparison
from resagis.comparing.occupants import FALL, RISE
from resagis.comparing.places import factor
from resagis.comparing.words import notable
from resagis.inputs.study import Features
from resagis.language import ENGLISH, Language
from resagis.outputs import palette
from resagis.outputs.backdrop import Backdrop
from resagis.outputs.webmap.content import Symbol, lightly_filled
from resagis.outputs.webmap.risk import headline_level

_SURROUNDINGS = 1800.0  # metres round the largest change
_LITTLE_LAND = 0.02  # the share of a contour that must change for that to count
_MOST_HOMES = 20_000


def land_symbols(say: Language = ENGLISH) -> dict[str, Symbol]:
    """Give the symbol of the land that a contour keeps, loses or gains."""
    colours = {"kept": "#b5b5b5", "lost": palette.FALLS[2], "gained": palette.RISES[2]}
    return {key: lightly_filled(say(f"compare.land_{key}"), x, 1) for key, x in colours.items()}


def change_symbols(say: Language = ENGLISH) -> dict[str, Symbol]:
    """Give the symbol of a home or a place whose risk "rises", "falls", or does neither ("")."""
    colours = {"": "#868c93", "falls": palette.FALLS[3], "rises": palette.RISES[3]}
    return {
        key: Symbol(say(f"compare.risk_{key or 'stays'}"), colour, colour)
        for key, colour in colours.items()
    }


def route_symbols(say: Language = ENGLISH) -> dict[str, Symbol]:
    """Give the symbol of a route that is "kept", or that is only there "before" or "after"."""
    return {
        "kept": Symbol(say("compare.route_kept"), palette.PALE_ROUTE),
        "before": Symbol(say("compare.route_before"), palette.GOOD, width=2.5, dash=(8, 5)),
        "after": Symbol(say("compare.route_after"), palette.BAD, width=2.5),
    }


def backdrop_of(comparison: Comparison) -> Backdrop:
    """Give the towns, and the context of the results after or else of those before."""
    plane, own = comparison.before.plane, []
    before, after = comparison.before.context, comparison.after.context
    if (layer := before if after is None else after) is not None:
        shapes = plane.project_shapes(layer.geometry.to_numpy(), layer.crs)
        own = [Features(pd.DataFrame(layer), shapes)]
    airfield = plane.shapes_of(pd.concat(comparison.layers("runways", "helipads")))
    centre = shapely.get_coordinates(airfield).mean(axis=0)
    return Backdrop.round_about(centre, plane, comparison.difference, *own)


def change_at(places: pd.DataFrame) -> list[str]:
    """Give each site's or place's key in `change_symbols`."""
    factors = factor(places)
    return list(np.select([factors > RISE, factors < FALL], ["rises", "falls"], "").tolist())


def routes_by_look(comparison: Comparison) -> Iterator[tuple[str, gpd.GeoDataFrame]]:
    """Yield each key of `route_symbols` that has any routes, and those with their ROUTE_CHANGES."""
    changes = comparison.tables["route_changes"].set_index("route")
    for look, saved, statuses in (
        ("kept", comparison.after, ["kept"]),
        ("before", comparison.before, ["moved", "removed"]),
        ("after", comparison.after, ["moved", "added"]),
    ):
        if (routes := saved.layers.get("routes")) is not None:
            routes = routes.assign(name=route_names(routes)).join(changes, "name")
            if len(routes := routes[routes["status"].isin(statuses)]):
                yield look, routes.to_crs(comparison.before.plane.crs)


def homes_to_draw(comparison: Comparison) -> gpd.GeoDataFrame | None:
    """Give the homes whose risk changes most, if there are too many, with those on top."""
    if (homes := comparison.homes) is None or homes.empty:
        return None
    order = np.lexsort([_weight(homes), homes["change"] != ""])
    return homes.iloc[order[-_MOST_HOMES:]]


def _weight(homes: pd.DataFrame) -> "pd.Series[float]":
    return homes["number"] * (homes["risk_after"] - homes["risk_before"]).abs()


def _shares_changed(land: gpd.GeoDataFrame) -> "pd.Series[float]":
    """Give, by level, the share of the land inside either contour that is gained or lost."""
    changed = land[land["change"] != "kept"].groupby("level")["area_m2"].sum()
    return pd.Series(changed / land.groupby("level")["area_m2"].sum(), dtype=float).fillna(0)


def level_to_show(land: gpd.GeoDataFrame) -> float:
    """Pick the level of most concern, unless that contour barely changes and another does."""
    shares, usual = _shares_changed(land), headline_level(land)
    return (
        float(shares.index[int(shares.argmax())])
        if shares[usual] < _LITTLE_LAND <= shares.max()
        else usual
    )


def largest_change(comparison: Comparison) -> gpd.GeoSeries:
    """Give the ground that a map must show.

    That is round the site or place that changes most. Without one it is round the home that
    changes most, and then round the largest piece of land. With no change, it is the airfield.
    """
    plane, homes, land = comparison.before.plane, comparison.homes, comparison.land
    shapes = list(notable(comparison.places).geometry)
    if not shapes and homes is not None and len(homes := homes[homes["change"] != ""]):
        shapes = [homes.geometry.iloc[_weight(homes).argmax()]]
    if not shapes and land is not None and _shares_changed(land).max() >= _LITTLE_LAND:
        changed = land[(land["level"] == level_to_show(land)) & (land["change"] != "kept")]
        pieces = shapely.get_parts(changed.geometry.to_numpy())
        shapes = [pieces[shapely.area(pieces).argmax()]]
    if shapes:
        return gpd.GeoSeries([shapes[0].buffer(_SURROUNDINGS / plane.unit)], crs=plane.crs)
    layers = comparison.layers("runways", "helipads")
    if land is not None:
        layers.append(land[land["level"] == headline_level(land)])
    return gpd.GeoSeries(pd.concat([layer.geometry for layer in layers]))
