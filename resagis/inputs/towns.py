"""Finds the towns on a piece of ground, in the bundled table from GeoNames."""

import math
import zipfile

import numpy as np
import pandas as pd
import shapely

from resagis.bundled import bundled
from resagis.geometry.grid import Bounds
from resagis.geometry.plane import WGS84, Plane
from resagis.inputs.study import Features

CREDIT = "GeoNames (CC BY 4.0)"
_TEXTS = {"name": str, "other_names": str}


def towns_within(bounds: Bounds, plane: Plane) -> Features:
    """Give the `name`, `other_names` and `population` of the towns within bounds in plane metres.

    The largest town comes first.
    """
    box = shapely.box(*bounds)
    rim = plane.to_crs(shapely.get_coordinates(box.segmentize(box.length / 40)), WGS84)
    table = _between_latitudes(rim[:, 1].min(), rim[:, 1].max())
    # A projection can fold the far side of the earth onto the near one.
    middle = plane.to_crs(shapely.get_coordinates(box.centroid), WGS84)[0, 0]
    off_middle = np.abs((np.r_[rim[:, 0], table["lon"]] - middle + 180) % 360 - 180)
    table = table[off_middle[len(rim) :] <= off_middle[: len(rim)].max()]
    table = table.sort_values("population", ascending=False, kind="stable")
    points = shapely.points(plane.project(table[["lon", "lat"]].to_numpy(float), WGS84))
    inside = shapely.intersects(box, points)
    return Features(
        table.loc[inside, [*_TEXTS, "population"]].reset_index(drop=True), points[inside]
    )


def _between_latitudes(south: float, north: float) -> pd.DataFrame:
    """Read the tables of the whole degrees that these latitudes touch."""
    names = [f"{degree}.csv" for degree in range(math.floor(south), math.floor(north) + 1)]
    with zipfile.ZipFile(bundled("data", "towns", "towns.zip")) as archive:
        # Without keep_default_na, the town of None in Italy would have no name.
        tables = [
            pd.read_csv(archive.open(name), dtype=_TEXTS, keep_default_na=False)
            for name in names
            if name in archive.namelist()
        ]
    if not tables:
        return pd.DataFrame({"lon": [], "lat": [], "population": []} | dict.fromkeys(_TEXTS, ""))
    return pd.concat(tables, ignore_index=True)
