"""Runs every analysis that a study asks for, and its checks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from resagis.analyses import airfield, helipads
from resagis.analyses.checks import Check
from resagis.analyses.table import ANALYSES, NEEDS
from resagis.analyses.task import Task
from resagis.by_type import ByType
from resagis.inputs.needs import asked_for
from resagis.inputs.study import Study
from resagis.notices import Log, Notice
from resagis.traffic.rates import Rates, accident_rates

# Is told what is being done, and the share of the whole that is finished.
Progress = Callable[[str, float], None]


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """All that a run found. `results` has the Airfield, any Helipads, and each analysis's own."""

    study: Study
    rates: dict[str, Rates]  # by analysis
    results: ByType
    checks: list[Check]
    notices: list[Notice]  # as they were raised, so not yet ranked


def _rates(study: Study, log: Log) -> dict[str, Rates]:
    """Give the rates of each analysis that needs any. Raises InputError with all problems."""
    rates = {}
    for name, needs in asked_for(study.settings, NEEDS).items():
        if needs.events and len(study.traffic):
            with log.about(name), log.carrying_on():
                rates[name] = accident_rates(study, name, needs.events, log)
    log.raise_problems()
    return rates


def foresee(study: Study) -> list[Notice]:
    """Take a run as far as it could still be refused, and give its notices up to there.

    Raises InputError with the problems that the run would meet. Nothing is mapped.
    """
    log, shared = Log(study.logged_notices), ByType()
    rates = _rates(study, log)
    for name, needs in asked_for(study.settings, NEEDS).items():
        if not (needs.builds_on and log.problems):
            task = Task(name, study, log, rates, shared, advance=lambda done: None)
            with log.about(name), log.carrying_on():
                ANALYSES[name].foresee(getattr(study.settings, name), task)
    log.raise_problems()
    return log.notices


def assess(study: Study, progress: Progress = lambda stage, done: None) -> Findings:
    """Work out the rates, and then run and check the analyses in the order of their table."""
    asked = asked_for(study.settings, NEEDS)
    stages = ["rates", *asked]

    def advance(stage: str, done: float) -> None:
        progress(stage.replace("_", " "), (stages.index(stage) + done) / len(stages))

    advance("rates", 0)
    log = Log(study.logged_notices)
    rates = _rates(study, log)
    results, shared, checks = ByType(), ByType(), list[Check]()
    for name in asked:
        advance(name, 0)
        task = Task(name, study, log, rates, shared, partial(advance, name))
        with log.about(name):
            result = ANALYSES[name].assess(getattr(study.settings, name), task)
        checks += ANALYSES[name].check(result, task)
        results.add(result)
        shared.add(result)

    # Every study has runways and routes, whatever it asks for.
    task = Task("airfield", study, log, rates, shared, advance=lambda done: None)
    results.add(airfield.describe(task))
    if study.helicopters:
        results.add(helipads.describe(study.helicopters, study.plane))
    checks = [*airfield.check(results[airfield.Airfield], task), *checks]
    for check in checks:
        if check.passed is False:
            log.critical(check.code, f"The check '{check.name}' failed. {check.detail}")
    return Findings(study, rates, results, checks, log.notices)
