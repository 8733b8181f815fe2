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
from resagis.outputs import palette
from resagis.outputs.webmap.content import Symbol
from resagis.outputs.webmap.risk import headline_level

_SURROUNDINGS = 1800.0  # metres round the largest change
_LITTLE_LAND = 0.02  # the share of a contour that must change for that to count
_MOST_HOMES = 20_000

LAND = {
    "kept": Symbol("Inside before and after", "#8a8a8a", "#d4d4d4"),
    "lost": Symbol("No longer inside", palette.FALLS[1], palette.FALLS[1], width=0.5),
    "gained": Symbol("Newly inside", palette.RISES[1], palette.RISES[1], width=0.5),
}
CHANGES = {
    "": Symbol("Less change, or not known", "#8f959c", "#8f959c"),
    "falls": Symbol("Risk falls by more than half", palette.FALLS[3], palette.FALLS[3]),
    "rises": Symbol("Risk rises by more than half", palette.RISES[3], palette.RISES[3]),
}
ROUTES = {
    "kept": Symbol("Route that stays", "#8394a7"),
    "before": Symbol("Route before", palette.GOOD, width=2.5, dash=(8, 5)),
    "after": Symbol("Route after", palette.BAD, width=2.5),
}


def change_at(places: pd.DataFrame) -> list[str]:
    """Give each site's or place's key in CHANGES."""
    factors = factor(places)
    return list(np.select([factors > RISE, factors < FALL], ["rises", "falls"], "").tolist())


def routes_by_look(comparison: Comparison) -> Iterator[tuple[str, gpd.GeoDataFrame]]:
    """Yield each key of ROUTES that has any routes, and those with their row of ROUTE_CHANGES."""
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
