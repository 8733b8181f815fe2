"""What lies under the results on every map, so that people can find themselves."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from resagis.analyses.findings import Findings
from resagis.analyses.individual_risk import IndividualRisk
from resagis.analyses.people import People
from resagis.arrays import Floats
from resagis.geometry.grid import Bounds, Raster
from resagis.geometry.plane import Plane
from resagis.inputs import towns
from resagis.inputs.context import CONTEXT, LARGEST_BUILDING_M2, REACH, reach_for
from resagis.inputs.study import Features, Study

_LEAST_CITY = 50_000  # people
_LEAST_PLACE = 10  # people or houses; fewer under one name are taken for one address


class Look(NamedTuple):
    """How one kind of feature is drawn. Each stroke has 3:1 against the paper."""

    stroke: str
    fill: str | None
    width: float  # pixels


# From the bottom up. "home", "town" and "city" are ours, and the others are the kinds of context.
LOOKS = {
    "area": Look("#86927f", "#ebefe4", 0.3),
    "water": Look("#5b93bd", "#cfe2f1", 0.6),
    "building": Look("#8d8d8d", "#dedddb", 0.4),
    "address": Look("#8d8d8d", None, 0.4),
    "street": Look("#8d8d8d", None, 0.9),
    "railway": Look("#5f5f5f", None, 1.0),
    "home": Look("#5d6773", "#c3c8ce", 0.5),
    "place": Look("#39434e", None, 0.5),
    "town": Look("#5d6773", None, 0.5),
    "city": Look("#39434e", None, 0.5),
}
SETTLEMENTS = ("place", "city", "town")  # the kinds that are only a name


@dataclass(frozen=True, eq=False)
class Backdrop:
    """`features` has the columns of CONTEXT, with any kind in LOOKS.

    They are in the order of LOOKS. Towns and places run from the smallest to the largest.
    """

    plane: Plane
    bounds: Bounds  # of the ground that a map knows of, in plane metres
    features: gpd.GeoDataFrame

    @classmethod
    def round_about(cls, centre: Floats, plane: Plane, risk: Raster | None, *own: Features) -> Self:
        """Put the towns round an airport and on its grid together with a study's own features."""
        corners = np.array([centre - REACH, centre + REACH])
        if risk:
            corners = np.r_[corners, np.reshape(risk.grid.bounds, (2, 2))]
        west, south, east, north = np.r_[corners.min(axis=0), corners.max(axis=0)].tolist()
        found = towns.towns_within((west, south, east, north), plane)
        kinds = np.where(found.table["population"] >= _LEAST_CITY, "city", "town")
        named = found.table.assign(kind=kinds, credit=towns.CREDIT)
        joined = Features.joined([Features(named[::-1], found.shapes[::-1]), *filter(len, own)])
        table = joined.table.reindex(columns=CONTEXT.names).astype(object).fillna("")
        order = np.argsort(table["kind"].map(list(LOOKS).index).to_numpy(), kind="stable")
        features = plane.layer(table.iloc[order].reset_index(drop=True), joined.shapes[order])
        return cls(plane, (west, south, east, north), features)

    def of_kind(self, *kinds: str) -> gpd.GeoDataFrame:
        """Give the features of these kinds."""
        return self.features[self.features["kind"].isin(kinds)]

    @cached_property
    def credits(self) -> list[str]:
        """Whose data it is."""
        return [credit for credit in self.features["credit"].unique() if credit]


def backdrop_of(found: Findings) -> Backdrop:
    """Give the backdrop of a run: towns, the study's context, and its homes and named places."""
    study, risk = found.study, found.results.get(IndividualRisk)
    people, centre = found.results.get(People), study.origins.mean(axis=0)
    places = _places(people.places, study) if people else Features()
    own = [study.context, places, *_homes(study, places, centre)]
    return Backdrop.round_about(centre, study.plane, risk.risk if risk else None, *own)


def _places(places: gpd.GeoDataFrame, study: Study) -> Features:
    """Give those of a layer of PLACES that are no address, from the smallest.

    A point or a building with a number in its name is an address, however many live there.
    """
    sizes = places[["people", "houses"]].astype(float).max(axis=1)
    is_place = sizes >= _LEAST_PLACE
    has_number = places["name"].astype(str).str.contains(r"\d")
    for occupants in filter(None, (study.houses, study.population)):
        of_homes = occupants.names[shapely.area(occupants.shapes) <= LARGEST_BUILDING_M2]
        is_place &= ~(has_number & places["name"].isin(of_homes))
    large = places.loc[sizes[is_place].sort_values(kind="stable").index]
    table = pd.DataFrame({"kind": "place", "name": large["name"]})
    return Features(table, study.plane.shapes_of(large))


def _homes(study: Study, places: Features, centre: Floats) -> Iterator[Features]:
    """Yield the points and buildings where people live, without saying how many live there."""
    for occupants in filter(None, (study.houses, study.population)):
        shapes = occupants.shapes
        names = pd.Series(occupants.names, dtype=object)
        addresses = names.mask(names.isin(places.table.get("name", [])))
        is_home = occupants.amounts.any(axis=1) & (shapely.area(shapes) <= LARGEST_BUILDING_M2)
        if occupants.coverage:  # the cells of a raster are no homes
            is_home &= names.notna().to_numpy()
        if study.houses and occupants is study.population:  # it only adds the names that they lack
            is_home &= (addresses.notna() & ~names.isin(study.houses.names)).to_numpy()
        distances = shapely.distance(shapes, shapely.Point(centre))
        is_home &= distances <= reach_for(distances[is_home])
        yield Features(pd.DataFrame({"kind": "home", "name": addresses[is_home]}), shapes[is_home])
