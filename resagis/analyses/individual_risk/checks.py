"""Checks of the individual risk."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import shapely

from resagis.analyses.checks import Check
from resagis.analyses.individual_risk.assessment import IndividualRisk
from resagis.analyses.individual_risk.cell_size import FINER, AreaError, area_errors
from resagis.analyses.individual_risk.hazard import Hazard
from resagis.analyses.individual_risk.rasters import risk_on
from resagis.analyses.task import Task
from resagis.engine import Plume
from resagis.geometry.grid import Grid
from resagis.geometry.route import REMEMBERED_ROUTES
from resagis.wording import level_name, listing, significant

# Every lobe of a contour begins within so many metres of a runway's end, and these cells show it.
_LOBE_WITHIN, _LOBE_CELL = 500.0, 25.0

# Even steps of probability along and across. Each pair also gets a point of the unit disc, which
# steps of √2 in area and of the golden angle spread evenly.
_ALONG, _ACROSS = (np.arange(128) + 0.5) / 128, (np.arange(32)[:, None] + 0.5) / 32
_STEPS = np.arange(_ACROSS.size * _ALONG.size).reshape(_ACROSS.size, _ALONG.size)
_IN_DISC = np.sqrt(_STEPS * np.sqrt(2) % 1) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * _STEPS)


def check(result: IndividualRisk, task: Task) -> Iterator[Check]:
    """Check that the raster holds all its risk, and that its contours are whole and sharp."""
    hazard = task.shared[Hazard]
    yield _closed(result, hazard)
    yield _cell_size(result, hazard)
    yield _risk_volume(result, hazard)


def _closed(result: IndividualRisk, hazard: Hazard) -> Check:
    contours = result.contours
    beyond = _highest_beside_runways(hazard, result.risk.grid) * contours["traffic_factor"]
    is_cut = ~contours["closed"] | (beyond >= contours["level"])
    cut = [level_name(level) for level in contours.loc[is_cut, "level"]]
    remedy = (
        "widen `bounds`, or leave them out" if hazard.settings.bounds else "use a larger `cell`"
    )
    failure = (
        f"The grid's edge cuts the contour of {listing(cut)}, so its area is too small; {remedy}."
    )
    rule = "No contour reaches the edge of the grid, or has a part beyond it."
    return Check("Closed contours", rule, failure if cut else "All are closed.", not cut)


def _highest_beside_runways(hazard: Hazard, grid: Grid) -> float:
    """Give the highest risk off the grid and near a runway, where a whole lobe may be left out."""
    airfield = shapely.multipoints(hazard.study.origins).buffer(_LOBE_WITHIN).envelope
    if shapely.box(*grid.bounds).covers(airfield):
        return 0.0
    risk = risk_on(hazard, Grid.covering(airfield.bounds, max(grid.cell, _LOBE_CELL)))
    x, y = risk.grid.centres()
    west, south, east, north = grid.bounds
    is_off = ((x < west) | (x > east)) | ((y < south) | (y > north))[:, None]
    return float(risk.cells[is_off].max(initial=0))


def _cell_size(result: IndividualRisk, hazard: Hazard) -> Check:
    risk, name = result.risk, "Cell size"
    rule = "The cells change no contour's area by more than about 5 %, or 1,000 m² if that is more."
    errors = area_errors(hazard, risk, list(risk.plane.shapes_of(result.contours)))
    if too_large := [_in_words(error, risk.grid.cell) for error in errors if error.is_too_large]:
        detail = (
            f"Cells of {risk.grid.cell:g} m are too large. {' '.join(too_large)} Set `cell` under "
            f"[individual_risk] to {risk.grid.cell / 2:g} m or less."
        )
        return Check(name, rule, detail, False)
    drawn = [error for error in errors if error.area]
    if not drawn:
        return Check(name, rule, "There is no contour.", None)
    worst = max(drawn, key=lambda error: error.error / error.area)
    return Check(name, rule, _in_words(worst, risk.grid.cell), True)


def _in_words(error: AreaError, cell: float) -> str:
    area = f"The area inside {level_name(error.level)}"
    if error.finer_area is None:
        return f"{area} is off by an estimated {error.error / error.area:.1%}."
    coarse, fine = (significant(one, 3) for one in (error.area, error.finer_area))
    return f"{area} is {coarse} m², but {fine} m² in cells of {cell / FINER:g} m."


def _risk_volume(result: IndividualRisk, hazard: Hazard) -> Check:
    """Compare the raster with a lattice of crashes, which owes nothing to the engine."""
    volumes = hazard.per_plume(hazard.volumes)
    radii = hazard.per_plume(hazard.volumes * hazard.crashes["radius"].to_numpy()) / volumes
    shares = [
        _share_on(result.risk.grid, plume, round(radius, 1))
        for plume, radius in zip(hazard.plumes, radii.tolist(), strict=True)
    ]
    total = result.theoretical_risk_volume_m2
    expected, found = float(volumes @ shares), result.risk_volume_m2
    return Check(
        "Risk volume",
        "The risk summed over the grid is accidents × crash area × lethality (NLR 2000, 8.2.2), "
        "less what lies beyond the grid, within 3 % of the whole.",
        f"The raster holds a risk volume of {found:.3g} m² a year, where {expected:.3g} of the "
        f"whole {total:.3g} should lie on its grid.",
        bool(abs(found - expected) <= 0.03 * total),
    )


@lru_cache(maxsize=2 * REMEMBERED_ROUTES)
def _share_on(grid: Grid, plume: Plume, radius: float) -> float:
    """Give the share of a plume's risk that lies on the grid. Points are complex numbers here."""
    s = plume.along.reach(_ALONG)
    t = np.sign(_ACROSS - 0.5) * plume.across.reach(2 * np.minimum(_ACROSS, 1 - _ACROSS), s)
    points = plume.points(s, t) @ [1, 1j] + radius * _IN_DISC
    west, south, east, north = grid.bounds
    x, y = points.real, points.imag
    return float(np.mean((west < x) & (x < east) & (south < y) & (y < north)))
