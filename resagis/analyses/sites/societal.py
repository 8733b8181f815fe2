"""What the people of the sites add to the FN curve.

One crash can strike a site and its neighbours together, so curves do not add up. What a site adds
is the curve with its people less that without them. The two differ only in the crashes that reach
the site, so both are worked out on a small grid round it.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from resagis.analyses.individual_risk import Hazard
from resagis.analyses.people.settlement import Settlement
from resagis.analyses.people.societal import societal_risk
from resagis.arrays import Floats
from resagis.geometry.grid import Grid
from resagis.geometry.plane import Shapes
from resagis.inputs.study import Occupants
from resagis.notices import Log
from resagis.progress import Advance, in_steps
from resagis.tables import Columns

_CELLS_ACROSS = 600  # cells are as small as this allows, within the next two limits
_LARGEST_CELL = 25.0
_CELLS_PER_RADIUS = 20  # of the largest disc
_NEXT_TO_NOBODY = 1e-12
_ROUNDING = 1e-9  # of a frequency; a smaller difference between two curves is none

# Each is in crashes a year that kill more than N people, and N is the index.
ADDED = Columns(
    added="with the sites' people, less without them",
    missed="without them, near the sites but off the grid of [people], whose curve lacks these",
)


def added_curve(
    shapes: Shapes, people: Floats, hazard: Hazard, mapped: Grid, advance: Advance
) -> pd.DataFrame:
    """Give the curves of ADDED for some sites together. `mapped` is the grid of the study."""
    reach, sites = float(hazard.crashes["radius"].max()), _as_occupants(shapes, people)
    grids = in_steps(list(_grids_round(sites.shapes, reach)), advance)
    parts = [_added_on(grid, sites, hazard, mapped, of_grid) for grid, of_grid in grids]
    return ADDED.of(pd.concat(parts).groupby("n").sum())


def _as_occupants(shapes: Shapes, people: Floats) -> Occupants:
    """Share each site's people among its parts: by area, or evenly among its points."""
    parts, site = shapely.get_parts(shapes, return_index=True)
    size = np.where(shapely.get_dimensions(parts) == 2, shapely.area(parts), 1)
    amounts = people[site] * size / np.bincount(site, size)[site]
    return Occupants(parts, np.c_[amounts, amounts], None)


def _grids_round(shapes: Shapes, reach: float) -> Iterator[Grid]:
    """Yield grids that hold every crash within reach of the shapes, and that share no cell."""

    def reached(some: Shapes) -> Floats:
        return np.asarray(shapely.total_bounds(some) + np.array([-1, -1, 1, 1]) * reach)

    bounds = reached(shapes)
    across = (bounds[2:] - bounds[:2]).max()
    cell = min(max(across / _CELLS_ACROSS, reach / _CELLS_PER_RADIUS), _LARGEST_CELL)
    for tile in Grid.covering(bounds, cell).padded(2).tiles():
        near = shapes[shapely.dwithin(shapely.box(*tile.bounds), shapes, reach)]
        if len(near):
            yield tile.overlap(Grid.covering(reached(near), cell).padded(2))


def _added_on(
    grid: Grid, sites: Occupants, hazard: Hazard, mapped: Grid, advance: Advance
) -> pd.DataFrame:
    """Give the curves of ADDED for the crashes on one grid."""
    around = shapely.box(*grid.padded(hazard.halo(grid.cell) + 1).bounds)
    shapely.prepare(around)
    population = hazard.study.population or Occupants(sites.shapes[:0], sites.amounts[:0], None)
    is_near = shapely.intersects(around, population.shapes) & population.amounts.any(axis=1)

    def curve(share_of_sites: float, on: Grid) -> "pd.Series[float]":
        everyone = Occupants(
            np.r_[population.shapes[is_near], sites.shapes],
            np.r_[population.amounts[is_near], sites.amounts * share_of_sites],
            None,
        )
        found = societal_risk(hazard, Settlement.of(everyone, on.cell), on, Log(), advance)
        return found.fn_curve.set_index("n")["f_per_year"]

    with_sites = curve(1, grid)
    if not is_near.any():
        return pd.DataFrame({"added": with_sites, "missed": 0.0})
    # The sites stay in, all but empty, so that both curves sum over the same crash positions.
    without = curve(_NEXT_TO_NOBODY, grid)
    on_both = grid.overlap(Grid.covering(mapped.bounds, grid.cell))
    if on_both == grid:
        counted = without
    else:
        counted = curve(_NEXT_TO_NOBODY, on_both) if on_both.size else 0 * without
    return pd.DataFrame({"added": _less(with_sites, without), "missed": _less(without, counted)})


def _less(curve: "pd.Series[float]", other: "pd.Series[float]") -> "pd.Series[float]":
    """Subtract a curve from one that is at least as high."""
    difference = curve.sub(other, fill_value=0)
    return difference.where(difference > _ROUNDING * curve.reindex(difference.index), 0.0)
