"""What the steps of earlier runs gave, so that a later run need not take them again."""

from dataclasses import dataclass, field
from typing import Any

from resagis.analyses.facets import Facets
from resagis.engine import Grove, Rendering
from resagis.notices import Notice
from resagis.reading.readings import Readings
from resagis.sameness import is_same


@dataclass(frozen=True, eq=False)
class Step:
    """One step of a run as it was last taken: the rates of an analysis, or an analysis."""

    facets: Facets  # those of the study that it depends on
    outcome: Any
    notices: list[Notice]
    renderings: list[Rendering]


@dataclass(eq=False, repr=False)
class Memory:
    """The latest of each step, by its name. So it does not grow with the number of runs.

    Each step stands alone. The memory stays sound if a run is stopped, or takes only some steps.
    """

    steps: dict[str, Step] = field(default_factory=dict)
    groves: list[Grove] = field(default_factory=list)  # the engine's, for the steps' renderings
    readings: Readings = field(default_factory=dict)  # kept by a caller who loads the studies too

    def copy(self) -> "Memory":
        """Give a memory that a run may change, while this one stays as it is."""
        return Memory(dict(self.steps), self.groves, dict(self.readings))

    def recall(self, name: str, facets: Facets) -> Step | None:
        """Give the step of this name, if it was taken with just these facets."""
        step = self.steps.get(name)
        return step if step and is_same(step.facets, facets) else None

    @property
    def renderings(self) -> list[Rendering]:
        return [rendering for step in self.steps.values() for rendering in step.renderings]
