"""Checks of the figures on people and houses."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from resagis.analyses.checks import Check, agree
from resagis.analyses.people.assessment import People
from resagis.analyses.task import Task
from resagis.wording import figure

# A year. A sum that should be 0 may keep far less than this from the rounding of earlier edits.
_NIL = 1e-15


def check(result: People, task: Task) -> Iterator[Check]:
    """Check the sums over houses and over people, each against another way to it."""
    if result.ggr is not None:
        by_runway = result.contributions.query("by == 'runway'")["risk"].sum()
        yield _two_sums(
            "Risk to houses",
            "The parts caused by each runway add up to the sum over all houses, within 5 %.",
            f"The runways' parts of the risk to houses add up to {figure(by_runway)} a year, "
            f"against {figure(result.ggr)} in all.",
            by_runway,
            result.ggr,
        )
    if result.expected_fatalities is not None and result.fn_curve is not None:
        yield _expected_deaths(result.expected_fatalities, result.population_times_risk)
        yield _area_under(result.fn_curve, result.expected_fatalities)


def _two_sums(name: str, rule: str, detail: str, value: float, reference: float) -> Check:
    """Two sums over the same occupants part ways where the risk changes much within a cell."""
    passed = agree(value, reference, 0.05) or bool(abs(value) + abs(reference) < _NIL)
    advice = (
        " A home near a route may get a wrong risk from cells this large; use a smaller `cell`."
    )
    return Check(name, rule, detail if passed else detail + advice, passed)


def _expected_deaths(by_crash: float, by_person: float | None) -> Check:
    name = "Expected deaths"
    rule = "Summed over crashes, they equal population × individual risk, within 5 %."
    if by_person is None:
        why = "The population differs between day and night; individual risk is for both together."
        return Check(name, rule, why, None)
    detail = (
        f"Expected deaths are {figure(by_crash)} a year summed over crashes, against "
        f"{figure(by_person)} summed over people."
    )
    return _two_sums(name, rule, detail, by_crash, by_person)


def _area_under(curve: pd.DataFrame, expected: float) -> Check:
    n, f = curve[["n", "f_per_year"]].to_numpy(float).T
    # This is the sum of F over every whole N, where the curve has only some.
    area = float(np.trapezoid(f, n) + (f[0] + f[-1]) / 2)
    return Check(
        "FN curve",
        "The area under it equals the expected deaths (NLR 2000, 8.2.3), within 1 %.",
        f"The area under the FN curve is {figure(area)} a year, against {figure(expected)} "
        "expected deaths.",
        agree(area, expected, 0.01),
    )
