"""What an analysis is given beside its own settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from resagis.by_type import ByType
from resagis.engine import Renderer
from resagis.inputs.study import Study
from resagis.notices import Log
from resagis.progress import Advance, unheeded
from resagis.traffic.rates import Rates


@dataclass(frozen=True, eq=False)
class Task:
    """One analysis's view of a run."""

    name: str  # of the analysis
    study: Study
    log: Log
    rates_by_analysis: Mapping[str, Rates]
    # The results of earlier analyses, and whatever else they leave for later ones.
    shared: ByType
    advance: Advance = unheeded  # is told the share of this analysis that is done
    renderer: Renderer = field(default_factory=Renderer)

    @property
    def rates(self) -> Rates:
        """The rates under this analysis's own models. Only one that needs events has any."""
        return self.rates_by_analysis[self.name]

    @property
    def traffic(self) -> pd.DataFrame | None:
        """The `movements` by `runway`, `operation` and `route`, or None without traffic.

        If any analysis has rates, the wind has given a runway to the flights that named none.
        If not, their `runway` is missing.
        """
        if self.rates_by_analysis:
            return next(iter(self.rates_by_analysis.values())).groups
        return self.study.traffic if len(self.study.traffic) else None
