"""Invented traffic and straight routes, so that a new study runs before it has real ones."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import shapely

from resagis.geometry.runway import Runway
from resagis.notices import Notice, Severity

STRAIGHT_ROUTES = {"takeoff": "straight-out", "landing": "straight-in"}
ROUTE_LENGTH = 15_000.0
PLACEHOLDER = Notice(
    "placeholder_traffic",
    Severity.CRITICAL,
    "The traffic is an invented placeholder, the routes are straight, and the safety areas have "
    "ICAO's recommended size. Replace them with the real ones.",
)

# (least length at sea level, least width, yearly take-offs of each type in each direction)
_FLEETS = (
    (2800, 44, {"B738": 8000, "B789": 2000}),
    (2300, 29, {"B738": 5000, "AT76": 1000}),
    (1400, 22, {"AT76": 2000, "PC12": 1000}),
    (700, 0, {"PC12": 500, "C172": 2000}),
    (0, 0, {"C172": 1000}),
)
_LONGER_PER_METRE_UP = 0.07 / 300  # ICAO's rule of thumb for field length: 7 % per 300 m


def placeholder_traffic(runways: Iterable[Runway]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "runway": runway.name,
            "operation": operation,
            "route": route,
            "aircraft": aircraft,
            "movements": movements,
            "placeholder": "yes",
        }
        for runway in runways
        for operation, route in STRAIGHT_ROUTES.items()
        for aircraft, movements in _fleet(runway).items()
    )


def _fleet(runway: Runway) -> dict[str, int]:
    length = runway.length / (1 + _LONGER_PER_METRE_UP * max(runway.elevation or 0, 0))
    return next(fleet for least, wide, fleet in _FLEETS if length >= least and runway.width >= wide)


def cell_for(traffic: pd.DataFrame) -> int:
    """Choose a cell in metres. Small aircraft have small discs, and so narrow contours."""
    types = set(traffic["aircraft"])
    return 25 if "B738" in types else 10 if "AT76" in types else 5


def straight_routes(runways: Iterable[Runway]) -> pd.DataFrame:
    """Give a straight route for each runway and operation, with its `line` in plane metres."""
    ends = np.array([[0, 0], [ROUTE_LENGTH, 0]])
    return pd.DataFrame(
        {
            "runway": runway.name,
            "operation": operation,
            "route": route,
            "line": shapely.LineString(runway.route_frame(operation).to_ground(ends)),
        }
        for runway in runways
        for operation, route in STRAIGHT_ROUTES.items()
    )
