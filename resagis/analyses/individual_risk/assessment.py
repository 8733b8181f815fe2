"""The risk and the crashes as rasters, their contours, and their totals."""

from dataclasses import dataclass

import geopandas as gpd

from resagis.analyses.individual_risk.coverage import ground_not_covered
from resagis.analyses.individual_risk.crashes import hazard_of
from resagis.analyses.individual_risk.hazard import Hazard
from resagis.analyses.individual_risk.rasters import contours_of, plan, risk_rasters
from resagis.analyses.task import Task
from resagis.engine import Kernels
from resagis.geometry.grid import Raster
from resagis.inputs.settings import IndividualRiskSettings
from resagis.wording import level_name, listing


@dataclass(frozen=True, eq=False)
class IndividualRisk:
    """All figures are per year."""

    risk: Raster
    crash_probability: Raster
    contours: gpd.GeoDataFrame  # CONTOURS
    not_covered: gpd.GeoDataFrame  # NOT_COVERED
    accidents_per_year: float
    risk_volume_m2: float
    theoretical_risk_volume_m2: float
    total_risk_weight_t: float


def provide(settings: IndividualRiskSettings, task: Task) -> None:
    """Share the study's Hazard."""
    rates = task.rates_by_analysis.get(task.name)
    task.shared.add(hazard_of(task.study, settings, rates, task.log, task.renderer))


def foresee(settings: IndividualRiskSettings, task: Task) -> None:
    """Raise the problems that `assess` would."""
    plan(task.shared[Hazard])
    ground_not_covered(task.shared[Hazard], task.log)


def assess(settings: IndividualRiskSettings, task: Task) -> IndividualRisk:
    """Map the individual risk."""
    hazard = task.shared[Hazard]
    accidents = hazard.accidents["accidents"]
    counting = Kernels.for_points(
        hazard.layout, settings.cell, hazard.per_plume(hazard.crashes["accidents"].to_numpy())
    )
    risk, crash_probability = risk_rasters(hazard, [counting], task.advance)
    contours = contours_of(risk, settings)

    if empty := [level_name(level) for level in contours.loc[contours["area_m2"] == 0, "level"]]:
        task.log.caution(
            "no_contour",
            f"No cell reaches {listing(empty)}, so there is no contour for that. The risk at a "
            "point can be higher than a cell's mean.",
        )
    for margin in settings.margin:
        task.log.caution(
            "traffic_margin",
            f"The {level_name(margin.level)} contour is drawn with {margin.traffic:.0%} more "
            "traffic; the raster is not.",
        )
    return IndividualRisk(
        risk=risk,
        crash_probability=crash_probability,
        contours=contours,
        not_covered=ground_not_covered(hazard, task.log),
        accidents_per_year=float(accidents.sum()),
        risk_volume_m2=float(risk.cells.sum(dtype=float)) * settings.cell**2,
        theoretical_risk_volume_m2=float(hazard.volumes.sum()),
        total_risk_weight_t=float((accidents * hazard.accidents["mtow_kg"]).sum()) / 1000,
    )
