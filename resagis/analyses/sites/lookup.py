"""Answers for one site or one point, without mapping the whole study."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
import shapely

from resagis.analyses.individual_risk import Hazard
from resagis.analyses.individual_risk.attribution import risk_at
from resagis.analyses.individual_risk.point import position_of, task_with_hazard
from resagis.analyses.sites.inputs import SITES, SiteLayer
from resagis.analyses.sites.rule import LandUseRule, rule_in
from resagis.analyses.sites.screening import screen
from resagis.analyses.sites.uses import STATUSES
from resagis.errors import refuse
from resagis.inputs.study import Features, Study
from resagis.notices import Notice
from resagis.wording import suggest


@dataclass(frozen=True, eq=False)
class Answer:
    """The risk at a point, or at the highest point of a site, and what the rule makes of it."""

    risk: float
    peak: tuple[float, float]  # where that is, in the CRS of the results
    contributions: pd.DataFrame  # CONTRIBUTIONS
    # SCREENED. A site has one row. A point has one for each use and status, a new dwelling first.
    cases: pd.DataFrame
    rule: LandUseRule | None
    notices: list[Notice]


def at_point(study: Study, x: float, y: float, lonlat: bool) -> Answer:
    """Answer for the user's coordinates."""
    rule, point = rule_in(study.models), shapely.Point(position_of(study, x, y, lonlat))
    cases = product(rule.vocabulary.terms, STATUSES) if rule else [("dwelling", "new")]
    table = SITES.from_rows(("", use, "", status, "", np.nan) for use, status in cases)
    return _answer(study, Features(table, np.full(len(table), point)))


def at_site(study: Study, name: str) -> Answer:
    """Answer for the site of this name. Case and spacing matter only where they tell two apart."""
    sites = study.own_inputs.get(SiteLayer)
    if sites is None:
        cause = f"has no [sites] to find '{name}' among; for a point, give both X and Y"
        raise refuse(study.name, cause)
    names = sites.table["name"]
    found = np.flatnonzero(names == name)
    if not len(found):
        found = np.flatnonzero(names.map(_plain) == _plain(name))
    if not len(found):
        raise refuse(study.name, f"has no site '{name}'; {suggest(name, names)}")
    if len(found) > 1:
        cause = f"has {len(found):,} sites called '{name}'; give each a name of its own"
        raise refuse(study.name, cause)
    return _answer(study, Features(sites.table.iloc[found], sites.shapes[found]))


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _answer(study: Study, sites: Features) -> Answer:
    task = task_with_hazard(study)
    cases = screen(sites, task, mapped=None).table
    peak = cases[["x", "y"]].to_numpy()[0]
    risk, contributions = risk_at(task.shared[Hazard], peak)
    x, y = (peak / study.plane.unit).tolist()
    return Answer(risk, (x, y), contributions, cases, rule_in(study.models), task.log.notices)
