"""Answers for sites or for one point, without mapping the whole study."""

from dataclasses import dataclass, replace
from itertools import product

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from resagis.analyses.individual_risk import Hazard
from resagis.analyses.individual_risk.attribution import risk_at
from resagis.analyses.individual_risk.point import position_of, task_with_hazard
from resagis.analyses.sites.assessment import note_not_covered
from resagis.analyses.sites.inputs import SITES, SiteLayer
from resagis.analyses.sites.rule import LandUseRule, rule_in
from resagis.analyses.sites.screening import note_untested, screen
from resagis.analyses.sites.uses import STATUSES
from resagis.analyses.task import Task
from resagis.analyses.uncertainty import Cases
from resagis.errors import refuse
from resagis.inputs.study import Features, Study
from resagis.notices import Log, Notice
from resagis.wording import suggest


@dataclass(frozen=True, eq=False)
class Answer:
    """The risk at a point, or at the highest point of a site, and what the rule makes of it."""

    site: str | None  # its name
    position: tuple[float, float]  # a point as it was given, or a site's in the results' CRS
    risk: float
    contributions: pd.DataFrame  # CONTRIBUTIONS
    # SCREENED. A site has one row. A point has one for each use and status, a new dwelling first.
    rows: pd.DataFrame
    rule: LandUseRule | None
    notices: list[Notice]


def at_point(study: Study, x: float, y: float, lonlat: bool) -> Answer:
    """Answer for the user's coordinates."""
    rule, point = rule_in(study.models), shapely.Point(position_of(study, x, y, lonlat))
    purposes = product(rule.vocabulary.terms, STATUSES) if rule else [("dwelling", "new")]
    table = SITES.from_rows(("", use, "", status, "", np.nan) for use, status in purposes)
    answer = _answer(study, Features(table, np.full(len(table), point)))
    return replace(answer, site=None, position=(x, y))


def at_site(study: Study, name: str) -> Answer:
    """Answer for the site of this name. Case and spacing matter only where they tell two apart."""
    sites = study.own_inputs.get(SiteLayer)
    if sites is None:
        cause = f"a point needs both X and Y, and there are no [sites] to find '{name}' among"
        raise refuse(study.name, cause)
    names = sites.table["name"]
    found = np.flatnonzero(names == name)
    if not len(found):
        found = np.flatnonzero(names.map(_plain) == _plain(name))
    if not len(found):
        raise refuse(
            study.name, f"has no site '{name}'; {suggest(name, names)} (a point needs both X and Y)"
        )
    if len(found) > 1:
        cause = f"has {len(found):,} sites called '{name}'; give each a name of its own"
        raise refuse(study.name, cause)
    return _answer(study, Features(sites.table.iloc[found], sites.shapes[found]))


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def screen_all(study: Study) -> tuple[gpd.GeoDataFrame, list[Notice]]:
    """Give all sites of a study that has [sites] as a layer of SCREENED, and the notices."""
    sites = study.own_inputs[SiteLayer]
    rows, task = _screened(study, sites)
    note_not_covered(rows, task.log)
    return study.plane.layer(rows, sites.shapes), task.log.notices


def _screened(study: Study, sites: Features) -> tuple[pd.DataFrame, Task]:
    task = task_with_hazard(study)
    hazard = task.shared[Hazard]
    # A run refuses cells that are too small for its discs, but the risk at a point needs none.
    cell = max(hazard.settings.cell, hazard.least_cell)
    task.shared.add(replace(hazard, settings=hazard.settings.model_copy(update={"cell": cell})))
    asked, rule = study.settings.uncertainty, rule_in(study.models)
    cases = Cases.of(asked, task.shared[Hazard], Log()).each if asked and rule else []
    screening = screen(sites, task, None, cases)
    note_untested(screening, task.log)
    return screening.table, task


def _answer(study: Study, sites: Features) -> Answer:
    rows, task = _screened(study, sites)
    peak = rows[["x", "y"]].to_numpy()[0]
    x, y = (peak / study.plane.unit).tolist()
    risk, contributions = risk_at(task.shared[Hazard], peak)
    rule, notices = rule_in(study.models), task.log.notices
    return Answer(rows["name"].iloc[0], (x, y), risk, contributions, rows, rule, notices)
