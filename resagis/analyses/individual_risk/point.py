"""The individual risk at one point."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from resagis.analyses.individual_risk.attribution import risk_at
from resagis.analyses.individual_risk.coverage import ground_not_covered, is_covered
from resagis.analyses.individual_risk.crashes import hazard_of
from resagis.analyses.individual_risk.hazard import Hazard
from resagis.analyses.task import Task
from resagis.arrays import Floats
from resagis.by_type import ByType
from resagis.errors import refuse
from resagis.geometry.plane import WGS84
from resagis.inputs.study import Study
from resagis.models.events import EVENTS
from resagis.notices import Log, Notice
from resagis.traffic.rates import accident_rates

FARTHEST = 300_000.0


class PointRisk(NamedTuple):
    """Where `covered` is false, the risk lacks the aircraft that veer off a runway."""

    risk: float
    contributions: pd.DataFrame  # CONTRIBUTIONS
    covered: bool
    notices: list[Notice]


def risk_at_point(study: Study, x: float, y: float, lonlat: bool) -> PointRisk:
    """Give the risk at the user's coordinates."""
    point, task = position_of(study, x, y, lonlat), task_with_hazard(study)
    hazard = task.shared[Hazard]
    (covered,) = is_covered(shapely.points([point]), ground_not_covered(hazard, Log()), study.plane)
    return PointRisk(*risk_at(hazard, point), bool(covered), task.log.notices)


def position_of(study: Study, x: float, y: float, lonlat: bool) -> Floats:
    """Turn the user's coordinates into plane metres. Raises InputError if they are far away."""
    crs = WGS84 if lonlat else CRS.from_user_input(study.settings.crs or study.plane.crs)
    (point,) = study.plane.project(np.array([[x, y]]), crs)
    (airport,) = study.plane.project(np.array([study.lonlat]), WGS84)
    if not np.hypot(*(point - airport)) < FARTHEST:
        hint = (
            "give the longitude first"
            if crs.is_geographic
            else "for longitude and latitude, add --lonlat"
        )
        raise refuse("", f"{x:.10g}, {y:.10g} in {crs.name} is nowhere near the airport; {hint}")
    return np.asarray(point)


def task_with_hazard(study: Study) -> Task:
    """Take a run as far as its Hazard, which the task then shares. Nothing is mapped."""
    settings = study.settings.individual_risk
    if not settings:
        raise refuse(study.name, "has no [individual_risk] section")
    name, log = "individual_risk", Log(study.logged_notices)
    rates = {name: accident_rates(study, name, EVENTS, log)} if len(study.traffic) else {}
    hazard = hazard_of(study, settings, rates.get(name), log)
    ground_not_covered(hazard, log)
    return Task(name, study, log, rates, ByType(hazard))
