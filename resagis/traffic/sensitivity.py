"""How much each factor of a logistic model matters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from resagis.arrays import Floats
from resagis.models.logistic import Situations
from resagis.traffic.tables import SENSITIVITY

_BASE = "base level"  # any value for which the model has no term


@dataclass(frozen=True, eq=False)
class Flown:
    """The situations of some flights under one logistic rule, and the movements in each."""

    event: str
    situations: Situations
    movements: Floats


def sensitivity_of(flown: Sequence[Flown]) -> pd.DataFrame:
    """Give each factor's best and worst value, and the mean probability if all flights had it."""
    rows = []
    for event in dict.fromkeys(part.event for part in flown):
        parts = [part for part in flown if part.event == event]
        as_flown = _mean_probability(parts)
        for factor in dict.fromkeys(
            name for part in parts for name in part.situations.rule.factors
        ):
            means = {
                value: _mean_probability(parts, factor, effects)
                for value, effects in _values_to_try(parts, factor).items()
            }
            best, worst = min(means, key=means.__getitem__), max(means, key=means.__getitem__)
            rows.append((event, factor, as_flown, best, means[best], worst, means[worst]))
    return SENSITIVITY.from_rows(rows)


def _values_to_try(parts: Sequence[Flown], factor: str) -> dict[str, dict[Flown, float]]:
    """Give a factor's values in words, each with what it adds to the logit of each part.

    A factor in classes tries every class. A linear one tries the two ends of its range as flown.
    """
    classes: dict[str, dict[Flown, float]] = {_BASE: {}}
    slopes: dict[Flown, float] = {}
    numbers: list[float] = []
    for part in parts:
        for term in part.situations.rule.factors.get(factor, []):
            if not term.is_linear:
                classes.setdefault(term.in_words(), {})[part] = term.b
            elif term.b:
                slopes[part] = term.b
                values = part.situations.effect_of(factor) / term.b
                numbers += values[~np.isnan(values)].tolist()
    if not numbers:
        return classes
    return {
        f"{number:.3g}": {part: slope * number for part, slope in slopes.items()}
        for number in (min(numbers), max(numbers))
    }


def _mean_probability(
    parts: Sequence[Flown], factor: str = "", effects: Mapping[Flown, float] = {}
) -> float:
    """Give the mean per movement: as flown, or with one factor forced to have these effects."""
    accidents = sum(
        part.situations.probability(forced=(factor, effects.get(part, 0.0))) @ part.movements
        for part in parts
    )
    movements = sum(part.movements.sum() for part in parts)
    return float(accidents / (movements or 1))
