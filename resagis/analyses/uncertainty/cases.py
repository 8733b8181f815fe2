"""The hazards that [uncertainty] draws the contours of, each with some figures changed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal, NamedTuple

from resagis.analyses.individual_risk import Hazard
from resagis.analyses.individual_risk.crashes import hazard_of
from resagis.inputs.settings import UncertaintySettings
from resagis.models.events import EVENTS
from resagis.models.location import Stretch
from resagis.notices import Log
from resagis.traffic.rates import accident_rates

Cause = Literal["upper_limit", "rates", "estimates", "models"]


class Case(NamedTuple):
    cause: Cause
    words: str  # how it differs from the usual hazard
    hazard: Hazard


@dataclass(frozen=True, eq=False)
class Cases:
    """All cases of a study that its models allow. Of the two for the rates, the lower is first."""

    each: list[Case]

    @classmethod
    def of(cls, settings: UncertaintySettings, usual: Hazard, log: Log) -> "Cases":
        """Make the cases that are asked for, with a notice for any that cannot be made."""
        makers = (
            (settings.upper_limit, _at_upper_limits),
            (settings.rates, _at_limits_of_rates),
            (settings.estimates, _with_estimates_varied),
            (settings.models, _under_other_models),
        )
        return cls([case for wanted, make in makers if wanted for case in make(usual, log)])

    @property
    def upper_limit(self) -> Hazard | None:
        """The hazard with rates, crash area and lethality all at their upper limits (NLR 8.3)."""
        return next((case.hazard for case in self.each if case.cause == "upper_limit"), None)


def _has_rate_limits(hazard: Hazard) -> bool:
    return bool(hazard.rates and hazard.rates.has_limits)


def _at_upper_limits(usual: Hazard, log: Log) -> Iterator[Case]:
    study, rates = usual.study, usual.rates
    has_disc_limits = rates and any(rule.upper_lethality for rule in study.consequence.crash)
    if not _has_rate_limits(usual) and not has_disc_limits:
        log.caution(
            "no_uncertainty_limits",
            "The models give no upper limits, so there is no upper-limit contour.",
        )
        return
    upper = hazard_of(study, usual.settings, rates, log, usual.renderer, upper=True)
    upper = upper.with_accidents("most")
    for what, column in (("accident rate", "accidents"), ("lethality", "lethality")):
        if (upper.crashes[column] == usual.crashes[column]).any():
            log.caution(
                "no_uncertainty_limits",
                f"Some traffic has no published limit for its {what}, and keeps its usual one in "
                "the uncertainty bands.",
            )
    yield Case("upper_limit", "at the upper limits", upper)


def _at_limits_of_rates(usual: Hazard, log: Log) -> Iterator[Case]:
    if not _has_rate_limits(usual):
        name = usual.rates.frequency.name if usual.rates else "The helicopter model"
        log.caution(
            "no_uncertainty_limits",
            f"{name} gives no confidence limits, so there is no band for the rates.",
        )
        return
    yield Case("rates", "with the lowest accident rates", usual.with_accidents("fewest"))
    yield Case("rates", "with the highest accident rates", usual.with_accidents("most"))


def _with_estimates_varied(usual: Hazard, log: Log) -> Iterator[Case]:
    """Yield all halvings and doublings of the estimates, if a location model is provisional."""
    models = usual.rates.locations.values() if usual.rates else ()
    provisional = [model for model in models if model.status == "provisional"]
    if not provisional:
        return
    for location in provisional:
        if not location.marks_estimates:
            log.note(
                "all_laws_varied",
                f"{location.name} marks no law as `estimated`, so the band halves and doubles them "
                "all.",
            )
    for along, across in product((0.5, 2.0), repeat=2):
        stretch = Stretch(along, across)
        varied = hazard_of(
            usual.study, usual.settings, usual.rates, log, usual.renderer, stretch=stretch
        )
        yield Case("estimates", "with the location model's estimates halved or doubled", varied)


def _under_other_models(usual: Hazard, log: Log) -> Iterator[Case]:
    """Yield the hazard with each compared model in place of the study's location model."""
    study, analysis = usual.study, "individual_risk"
    if not study.compared_locations:
        why = "names only the study's own" if usual.rates else "does not bear on helicopters"
        log.caution("no_uncertainty_limits", f"`models` {why}, so there is no band for it.")
    for model in study.compared_locations:
        other = replace(study, models=study.models | {(analysis, "location"): model})
        its_log, said = Log(), {one.text for one in log.notices if one.analysis == analysis}
        rates = accident_rates(other, analysis, EVENTS, its_log)
        for notice in its_log.notices:
            if notice.text not in said:
                log.add(replace(notice, text=f"For the band with {model.name}: {notice.text}"))
        varied = hazard_of(other, usual.settings, rates, Log(), usual.renderer)
        yield Case("models", f"under {model.name}", varied)
