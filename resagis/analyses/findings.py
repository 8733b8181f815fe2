"""Runs every analysis that a study asks for, and its checks."""

from dataclasses import dataclass

from resagis.analyses import airfield, helipads
from resagis.analyses.checks import Check
from resagis.analyses.memory import Memory
from resagis.analyses.run import Run
from resagis.analyses.table import ANALYSES, NEEDS
from resagis.by_type import ByType
from resagis.inputs.needs import asked_for
from resagis.inputs.study import Study
from resagis.notices import Notice
from resagis.progress import Progress, unheeded
from resagis.traffic.rates import Rates


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """All that a run found. `results` has the Airfield, any Helipads, and each analysis's own."""

    study: Study
    rates: dict[str, Rates]  # by analysis
    results: ByType
    checks: list[Check]
    notices: list[Notice]  # as they were raised, so not yet ranked


def foresee(study: Study) -> list[Notice]:
    """Take a run as far as it could still be refused, and give its notices up to there.

    Raises InputError with the problems that the run would meet. Nothing is mapped.
    """
    asked = asked_for(study.settings, NEEDS)
    run = Run(study, list(asked))
    run.work_out_rates()
    for name, needs in asked.items():
        if not (needs.builds_on and run.log.problems):
            with run.log.about(name), run.log.carrying_on():
                settings, task = getattr(study.settings, name), run.task(name)
                ANALYSES[name].provide(settings, task)
                ANALYSES[name].foresee(settings, task)
    run.log.raise_problems()
    return run.log.notices


def assess(study: Study, progress: Progress = unheeded, memory: Memory | None = None) -> Findings:
    """Work out the rates, and then run and check the analyses in the order of their table.

    What `memory` has is not done again, and it is brought up to date with this run.
    """
    asked = list(asked_for(study.settings, NEEDS))
    run = Run(study, asked, memory, progress)
    run.work_out_rates()
    results = ByType(*map(run.analyse, asked))
    run.forget_other_steps()

    # Every study has runways and routes, whatever it asks for.
    task = run.task("airfield")
    results.add(airfield.describe(task))
    if study.helicopters:
        results.add(helipads.describe(study.helicopters, study.plane))
    checks = [*airfield.check(results[airfield.Airfield], task), *run.checks]
    run.report_failures(checks)
    return Findings(study, run.rates, results, checks, run.log.notices)
