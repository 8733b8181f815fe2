"""Each check passes on a sound run, and fails once the figure that it guards is spoiled."""

from dataclasses import replace

import pytest

from resagis.analyses import (
    airfield,
    energy,
    individual_risk,
    obstacles,
    people,
    safety_areas,
    sites,
)
from resagis.analyses.individual_risk.crashes import hazard_of
from resagis.analyses.task import Task
from resagis.by_type import ByType
from resagis.notices import Log
from tests.report.reports import everything


@pytest.fixture(scope="module")
def found():
    return everything(individual_risk={"levels": [1e-6]})


def scaled(table, column, factor):
    return table.assign(**{column: table[column] * factor})


SPOILED = [
    ("Movements", "airfield", "runways", lambda table: scaled(table, "landings", 0.99)),
    ("Risk volume", "individual_risk", "risk_volume_m2", lambda volume: volume * 1.04),
    ("Risk volume", "individual_risk", "risk_volume_m2", lambda volume: volume * 0.96),
    ("Risk volume", "individual_risk", "risk_volume_m2", lambda volume: float("nan")),
    ("Closed contours", "individual_risk", "contours", lambda table: table.assign(closed=False)),
    ("Cell size", "individual_risk", "contours", lambda t: t.set_geometry(t.buffer(20))),
    ("Risk to houses", "people", "ggr", lambda ggr: ggr * 1.1),
    ("Expected deaths", "people", "population_times_risk", lambda deaths: deaths * 1.1),
    ("FN curve", "people", "fn_curve", lambda table: scaled(table, "f_per_year", 1.03)),
    ("Risk of sites", "sites", "sites", lambda table: scaled(table, "risk_max", 1.03)),
    ("Safety areas", "safety_areas", "areas", lambda table: scaled(table, "p_outside", 1.01)),
    ("Obstacle total", "obstacles", "hit_per_year", lambda hits: hits * 7),
    ("Obstacle total", "obstacles", "hit_per_year", lambda hits: hits / 7),
    ("Overruns mapped", "energy", "return_period", lambda r: replace(r, cells=r.cells * 1.05)),
]


CHECKED = {
    "airfield": (airfield.Airfield, airfield.check),
    "individual_risk": (individual_risk.IndividualRisk, individual_risk.check),
    "people": (people.People, people.check),
    "sites": (sites.Sites, sites.check),
    "safety_areas": (safety_areas.SafetyAreas, safety_areas.check),
    "obstacles": (obstacles.ObstacleRisk, obstacles.check),
    "energy": (energy.Energy, energy.check),
}


def verdicts(found, analysis, field, spoil):
    kind, check = CHECKED[analysis]
    result = found.results[kind]
    spoiled = replace(result, **{field: spoil(getattr(result, field))})
    rates = found.rates["individual_risk"]
    hazard = hazard_of(found.study, found.study.settings.individual_risk, rates, Log())
    task = Task(analysis, found.study, Log(), found.rates, ByType(hazard), advance=print)
    return {one.name: one.passed for one in check(spoiled, task)}


def test_a_sound_run_passes_all(found):
    passed = {check.name: check.passed for check in found.checks}
    assert passed == dict.fromkeys((case[0] for case in SPOILED), True)


@pytest.mark.parametrize(("name", "analysis", "field", "spoil"), SPOILED)
def test_a_spoiled_figure_fails_its_own_check(found, name, analysis, field, spoil):
    passed = verdicts(found, analysis, field, spoil)
    assert [other for other in passed if passed[other] is False] == [name]


def test_a_check_that_cannot_be_made_is_not_passed(found):
    passed = verdicts(found, "people", "population_times_risk", lambda _: None)
    assert passed["Expected deaths"] is None


def test_sums_that_are_nil_but_for_rounding_agree(found):
    result = found.results[people.People]
    nil = replace(result, ggr=1e-21, contributions=scaled(result.contributions, "risk", 0))
    assert next(people.check(nil, None)).passed
    assert not next(people.check(replace(nil, ggr=1e-12), None)).passed
