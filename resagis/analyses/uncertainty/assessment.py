"""Draws the contours again with some figures changed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from resagis.analyses.individual_risk import Hazard, IndividualRisk
from resagis.analyses.individual_risk.crashes import hazard_of
from resagis.analyses.individual_risk.rasters import contours_of, plan, risk_rasters
from resagis.analyses.task import Task
from resagis.analyses.uncertainty.extremes import Extremes
from resagis.geometry.contours import as_multipolygon
from resagis.geometry.grid import Raster
from resagis.geometry.plane import Plane, Shapes
from resagis.inputs.settings import UncertaintySettings
from resagis.models.events import EVENTS
from resagis.models.location import LocationModel, Stretch
from resagis.notices import Log
from resagis.traffic.rates import accident_rates

ContoursByCase = dict[str, gpd.GeoDataFrame]


@dataclass(frozen=True, eq=False)
class Range:
    """What all cases span together, with the usual risk among them."""

    causes: list[str]  # those of upper_limit, rates, estimates and models that were run
    inner: gpd.GeoDataFrame  # the land inside each contour in every case, from the highest level
    outer: gpd.GeoDataFrame  # that inside it in any case
    low: Raster
    high: Raster


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """`contours` has the columns of the plain ones, and `case`.

    The cases are upper_limit, and the _inner and the _outer of rates, estimates and models.
    """

    contours: gpd.GeoDataFrame
    upper_risk: Raster | None
    range: Range | None  # None if no case applies


@dataclass(frozen=True, eq=False)
class UpperLimit:
    """The hazard with rates, crash area and lethality all at their upper limits (NLR 8.3)."""

    hazard: Hazard


def foresee(settings: UncertaintySettings, task: Task) -> None:
    """Raise the problems that `assess` would: a case may need larger discs, or a larger grid."""
    for _, varied in variants(settings, task.shared[Hazard], task.log):
        plan(varied)


def variants(
    settings: UncertaintySettings, hazard: Hazard, log: Log
) -> Iterator[tuple[str, Hazard]]:
    """Yield each hazard that the cases are drawn from, after words that say how it differs."""
    if settings.upper_limit and (upper := _upper_limit(hazard, log)):
        yield "at the upper limits", upper.hazard
    if settings.rates and _has_rate_limits(hazard):
        yield "with the lowest accident rates", hazard.with_accidents("fewest")
        yield "with the highest accident rates", hazard.with_accidents("most")
    if settings.estimates and _provisional_locations(hazard):
        for varied in _with_estimates_varied(hazard, log):
            yield "with the location model's estimates halved or doubled", varied
    names = (f"under {model.name}" for model in hazard.study.compared_locations)
    yield from zip(names, _under_other_models(hazard, log), strict=True)


def assess(settings: UncertaintySettings, task: Task) -> Uncertainty:
    """Draw the contours of each case, and leave any UpperLimit for later analyses."""
    hazard, usual, log = task.shared[Hazard], task.shared[IndividualRisk].contours, task.log
    extremes = Extremes(task.shared[IndividualRisk].risk)
    cases: ContoursByCase = {}
    upper_risk = None
    if settings.upper_limit and (upper := _upper_limit(hazard, log)):
        task.shared.add(upper)
        (upper_risk,) = risk_rasters(upper.hazard)
        extremes.include(upper_risk)
        cases["upper_limit"] = contours_of(upper_risk, hazard.settings)
    if settings.rates:
        cases |= _band_of_rates(hazard, extremes, log)
    if settings.estimates and _provisional_locations(hazard):
        cases |= _band_of_estimates(hazard, usual, extremes, log)
    if settings.models:
        cases |= _band_of_models(hazard, usual, extremes, log)
    parts = [contours.assign(case=case) for case, contours in cases.items()]
    contours = pd.concat(parts or [usual[:0].assign(case="")], ignore_index=True)
    if not contours["closed"].all():
        log.caution(
            "uncertainty_band_cut",
            "The grid's edge cuts an uncertainty band; widen `bounds`, or leave them out.",
        )
    return Uncertainty(contours, upper_risk, _range(usual, cases, extremes) if cases else None)


def _range(usual: gpd.GeoDataFrame, cases: ContoursByCase, extremes: Extremes) -> Range:
    causes = dict.fromkeys(case.removesuffix("_inner").removesuffix("_outer") for case in cases)
    band = _band("all", [usual, *cases.values()], extremes.low.plane)
    return Range(list(causes), band["all_inner"], band["all_outer"], extremes.low, extremes.high)


def _contours(hazard: Hazard, extremes: Extremes) -> gpd.GeoDataFrame:
    """Draw the contours of one case, and include its risk in the extremes."""
    (risk,) = risk_rasters(hazard)
    extremes.include(risk)
    return contours_of(risk, hazard.settings)


def _has_rate_limits(hazard: Hazard) -> bool:
    return bool(hazard.rates and hazard.rates.has_limits)


def _provisional_locations(hazard: Hazard) -> list[LocationModel]:
    models = hazard.rates.locations.values() if hazard.rates else ()
    return [model for model in models if model.status == "provisional"]


def _upper_limit(usual: Hazard, log: Log) -> UpperLimit | None:
    study, rates = usual.study, usual.rates
    has_disc_limits = rates and any(rule.upper_lethality for rule in study.consequence.crash)
    if not _has_rate_limits(usual) and not has_disc_limits:
        log.caution(
            "no_uncertainty_limits",
            "The models give no upper limits, so there is no upper-limit contour.",
        )
        return None
    upper = hazard_of(study, usual.settings, rates, log, upper=True).with_accidents("most")
    for what, column in (("accident rate", "accidents"), ("lethality", "lethality")):
        if (upper.crashes[column] == usual.crashes[column]).any():
            log.caution(
                "no_uncertainty_limits",
                f"Some traffic has no published limit for its {what}, and keeps its usual one in "
                "the uncertainty bands.",
            )
    return UpperLimit(upper)


def _band_of_rates(hazard: Hazard, extremes: Extremes, log: Log) -> ContoursByCase:
    if not _has_rate_limits(hazard):
        name = hazard.rates.frequency.name if hazard.rates else "The helicopter model"
        log.caution(
            "no_uncertainty_limits",
            f"{name} gives no confidence limits, so there is no band for the rates.",
        )
        return {}
    return {
        "rates_inner": _contours(hazard.with_accidents("fewest"), extremes),
        "rates_outer": _contours(hazard.with_accidents("most"), extremes),
    }


def _with_estimates_varied(hazard: Hazard, log: Log) -> Iterator[Hazard]:
    for along, across in product((0.5, 2.0), repeat=2):
        stretch = Stretch(along, across)
        yield hazard_of(hazard.study, hazard.settings, hazard.rates, log, stretch=stretch)


def _band_of_estimates(
    hazard: Hazard, usual: gpd.GeoDataFrame, extremes: Extremes, log: Log
) -> ContoursByCase:
    """Give the land that is inside with all halvings and doublings of the estimates, or any."""
    for location in _provisional_locations(hazard):
        if not location.marks_estimates:
            log.note(
                "all_laws_varied",
                f"{location.name} marks no law as `estimated`, so the band halves and doubles them "
                "all.",
            )
    varied = [_contours(one, extremes) for one in _with_estimates_varied(hazard, log)]
    return _band("estimates", [usual, *varied], hazard.study.plane)


def _under_other_models(hazard: Hazard, log: Log) -> Iterator[Hazard]:
    """Yield the hazard with each compared model in place of the study's location model."""
    study, analysis = hazard.study, "individual_risk"
    for model in study.compared_locations:
        other = replace(study, models=study.models | {(analysis, "location"): model})
        its_log, said = Log(), {notice.text for notice in log.notices}
        rates = accident_rates(other, analysis, EVENTS, its_log)
        for notice in its_log.notices:
            if notice.text not in said:
                log.add(replace(notice, text=f"For the band with {model.name}: {notice.text}"))
        yield hazard_of(other, hazard.settings, rates, Log())


def _band_of_models(
    hazard: Hazard, usual: gpd.GeoDataFrame, extremes: Extremes, log: Log
) -> ContoursByCase:
    """Give the land that is inside under all location models, the study's own included, or any."""
    others = [_contours(other, extremes) for other in _under_other_models(hazard, log)]
    if not others:
        why = "names only the study's own" if hazard.rates else "does not bear on helicopters"
        log.caution("no_uncertainty_limits", f"`models` {why}, so there is no band for it.")
        return {}
    return _band("models", [usual, *others], hazard.study.plane)


def _band(name: str, variants: list[gpd.GeoDataFrame], plane: Plane) -> ContoursByCase:
    """Give the land inside the contours of all variants, and that inside those of any."""
    shapes = np.array([contours.geometry.to_numpy() for contours in variants])
    closed = np.array([contours["closed"] for contours in variants])

    def layer_of(outlines: Shapes, is_closed: ArrayLike) -> gpd.GeoDataFrame:
        layer = variants[0].set_geometry([as_multipolygon(one) for one in outlines], crs=plane.crs)
        return layer.assign(area_m2=shapely.area(outlines) * plane.unit**2, closed=is_closed)

    return {
        f"{name}_inner": layer_of(shapely.intersection_all(shapes, axis=0), closed.any(axis=0)),
        f"{name}_outer": layer_of(shapely.union_all(shapes, axis=0), closed.all(axis=0)),
    }
