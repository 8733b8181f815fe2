"""Says which factors of a logistic model nobody supplied, for whom, and which way that errs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from resagis.models.factors import WEATHER_FACTORS, column_of
from resagis.models.frequency import FrequencyModel
from resagis.notices import Log
from resagis.traffic.sensitivity import Flown
from resagis.wording import listing, rough_percent

_MUCH = 0.05  # our own limit: a factor that is unknown for less of the traffic gets only a note


@dataclass
class _Gap:
    """What is not known of one factor, over all the events whose rules ask for it."""

    asked: float = 0.0  # movements
    lacking: float = 0.0
    is_averaged: bool = False
    is_linear: bool = False
    # For each of the factor's values: the accidents that would be added if the lacking had it.
    effects: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def share(self) -> float:
        return self.lacking / (self.asked or 1)

    def add(self, part: Flown, factor: str) -> None:
        """Count the flights under one rule."""
        self.asked += part.movements.sum()
        lacking = part.movements * np.isnan(part.situations.effect_of(factor))
        self.lacking += lacking.sum()
        accidents = float(part.situations.as_flown @ lacking)
        for term in part.situations.rule.factors[factor] if lacking.any() else ():
            self.is_averaged |= term.share > 0
            self.is_linear |= term.is_linear
            self.effects[term.in_words()] += math.expm1(term.b) * accidents

    def treatment(self, column: str) -> str:
        """Say how the model takes the factor, and which way that errs."""
        if self.is_averaged:
            return "averages over normal operations, which errs low if this airport's are worse"
        if self.is_linear and column == "log_criticality":
            return "takes 0, as if the whole runway were needed, which errs high for most flights"
        if self.is_linear:
            return "takes 0, which may err either way"
        if min(self.effects.values()) >= 0:
            return "takes the base level, which errs low"
        if max(self.effects.values()) <= 0:
            return "takes the base level, which errs high"
        return "takes the base level, which may err either way"


def note_unknown_factors(flown: Sequence[Flown], model: FrequencyModel, log: Log) -> None:
    """Raise a notice for each set of factors that have one treatment and one share unknown."""
    gaps = defaultdict[str, _Gap](_Gap)
    for part in flown:
        for factor in part.situations.rule.factors:
            gaps[column_of(factor)].add(part, factor)

    # Daylight also follows from a flight's time.
    of_weather = [gaps[name].share for name in gaps.keys() & set(WEATHER_FACTORS) - {"daylight"}]
    if model.without_weather and min(of_weather, default=0) > 0.5:
        text = f"{model.name} has no weather for most flights. {model.without_weather}"
        log.caution("unknown_factor", text)

    alike = defaultdict[tuple[str, str], list[str]](list)
    for name, gap in sorted(gaps.items(), key=lambda item: -round(item[1].share, 6)):
        if gap.lacking:
            alike[rough_percent(gap.share), gap.treatment(name)].append(name)
    for (share, treatment), names in alike.items():
        who = f"{listing(names, 30)} for {share} of the traffic"
        text = f"{model.name} lacks {who}: it {treatment}."
        if gaps[names[0]].share >= _MUCH:
            log.caution("unknown_factor", text)
        else:
            log.note("unknown_factor", text)
