"""Takes the steps of one run, or recalls those that nothing has changed for."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar, cast

from resagis.analyses.checks import Check
from resagis.analyses.facets import Facets, facets_of, for_analysis, for_rates
from resagis.analyses.memory import Memory, Step
from resagis.analyses.table import ANALYSES, RUNWAY_USE
from resagis.analyses.task import Task
from resagis.by_type import ByType
from resagis.engine import Renderer
from resagis.inputs.study import Study
from resagis.notices import Log
from resagis.progress import Progress, unheeded
from resagis.traffic.rates import Rates, accident_rates

Outcome = TypeVar("Outcome")


class Run:
    """One run of a study. It reads from `memory`, and leaves there each step that it finishes.

    `analyses` are the names of those that will be taken, in order.
    """

    def __init__(
        self,
        study: Study,
        analyses: Sequence[str],
        memory: Memory | None = None,
        progress: Progress = unheeded,
    ) -> None:
        self.study, self.log = study, Log(study.logged_notices)
        self.rates: dict[str, Rates] = {}  # by analysis
        self.shared = ByType()
        self.checks: list[Check] = []
        self._analyses, self._memory, self._progress = analyses, memory or Memory(), progress
        self._facets = facets_of(study)
        self._renderer = Renderer(self._memory.renderings, self._memory.groves)
        self._steps: set[str] = set()  # those that are finished
        self._done = 0.0

    def task(self, name: str) -> Task:
        """Give the view of the run that an analysis gets."""
        advance = partial(self._advance, name) if name in self._analyses else unheeded
        return Task(name, self.study, self.log, self.rates, self.shared, advance, self._renderer)

    def work_out_rates(self) -> None:
        """Give rates to each analysis that needs any. Raises InputError with all problems."""
        for name in self._analyses:
            self._advance("rates", 0)
            if (events := ANALYSES[name].needs.events) and len(self.study.traffic):
                work = partial(accident_rates, self.study, name, events, self.log)
                with self.log.about(name), self.log.carrying_on():
                    facets = for_rates(self._facets, name)
                    self.rates[name] = self._step(f"rates of {name}", facets, work)
        self.log.raise_problems()
        self._facets[RUNWAY_USE] = self.task("rates").traffic

    def analyse(self, name: str) -> object:
        """Give the result of an analysis, and add its checks to those of the run."""
        analysis, task = ANALYSES[name], self.task(name)
        settings = getattr(self.study.settings, name)

        def work() -> tuple[object, list[Check]]:
            result = analysis.assess(settings, task)
            return result, list(analysis.check(result, task))

        task.advance(0)
        with self.log.about(name):
            analysis.provide(settings, task)
            result, checks = self._step(name, for_analysis(self._facets, name), work)
        self.shared.add(result)
        self.checks += checks
        return result

    def forget_other_steps(self) -> None:
        """Free what the memory has of analyses that this study no longer asks for."""
        memory = self._memory
        memory.steps = {name: step for name, step in memory.steps.items() if name in self._steps}
        memory.groves = self._renderer.groves_of(memory.renderings)

    def report_failures(self, checks: Iterable[Check]) -> None:
        """Raise a critical notice for each check that failed."""
        for check in checks:
            if check.passed is False:
                self.log.critical(check.code, f"The check '{check.name}' failed. {check.detail}")

    def _step(self, name: str, facets: Facets, work: Callable[[], Outcome]) -> Outcome:
        """Give what the work gives, and raise its notices. It is done only if a facet changed."""
        if step := self._memory.recall(name, facets):
            self.log.replay(step.notices)
            self._renderer.used += step.renderings
        else:
            start = len(self._renderer.used)
            with self.log.recording() as notices:
                outcome = work()
            step = Step(facets, outcome, notices, self._renderer.used[start:])
        # With today's facets, so that those of an earlier study can be freed.
        self._memory.steps[name] = replace(step, facets=facets)
        self._steps.add(name)
        if step.renderings:
            self._memory.groves = self._renderer.groves_of(self._memory.renderings)
        return cast(Outcome, step.outcome)

    def _advance(self, stage: str, done: float) -> None:
        stages = ["rates", *self._analyses]
        # A grid that has to be widened starts its stage again, which the caller need not see.
        self._done = max(self._done, (stages.index(stage) + done) / len(stages))
        self._progress(stage.replace("_", " "), self._done)
