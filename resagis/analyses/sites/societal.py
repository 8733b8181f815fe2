"""What the people of the sites add to the FN curve.

One crash can strike a site and its neighbours together, so curves do not add up. What a site adds
is the curve with its people less that without them. The two differ only in the crashes that reach
the site, so both are worked out on a small grid round it.
"""

import numpy as np
import pandas as pd
import shapely

from resagis.analyses.individual_risk import Hazard
from resagis.analyses.people.settlement import Settlement
from resagis.analyses.people.societal import societal_risk
from resagis.analyses.sites.surface import neighbourhoods
from resagis.arrays import Floats
from resagis.geometry.grid import Grid
from resagis.geometry.plane import Shapes
from resagis.inputs.study import Occupants
from resagis.notices import Log

_CELLS_ACROSS = 600  # cells are as small as this allows, within the next two limits
_LARGEST_CELL = 25.0
_CELLS_PER_RADIUS = 20  # of the largest disc
_NEXT_TO_NOBODY = 1e-12
_ROUNDING = 1e-9  # of a frequency; a smaller difference between two curves is none


def added_curve(shapes: Shapes, people: Floats, hazard: Hazard) -> "pd.Series[float]":
    """Give, by N, how many more crashes a year kill more than N people with these sites there."""
    reach, added = float(hazard.crashes["radius"].max()), pd.Series(dtype=float)
    sites = _as_occupants(shapes, people)
    for some, _ in neighbourhoods(shapes, _LARGEST_CELL):
        bounds = shapely.total_bounds(shapes[some]) + np.array([-1, -1, 1, 1]) * reach
        across = (bounds[2:] - bounds[:2]).max()
        cell = min(max(across / _CELLS_ACROSS, reach / _CELLS_PER_RADIUS), _LARGEST_CELL)
        grid = Grid.covering(bounds, cell).padded(2)
        added = added.add(_added_on(grid, sites, hazard, reach), fill_value=0)
    return added


def _as_occupants(shapes: Shapes, people: Floats) -> Occupants:
    """Share each site's people among its parts: by area, or evenly among its points."""
    parts, site = shapely.get_parts(shapes, return_index=True)
    size = np.where(shapely.get_dimensions(parts) == 2, shapely.area(parts), 1)
    amounts = people[site] * size / np.bincount(site, size)[site]
    return Occupants(parts, np.c_[amounts, amounts], None)


def _added_on(grid: Grid, sites: Occupants, hazard: Hazard, reach: float) -> "pd.Series[float]":
    around = shapely.box(*grid.bounds).buffer(reach + 2 * grid.cell, join_style="mitre")
    shapely.prepare(around)
    population = hazard.study.population or Occupants(sites.shapes[:0], sites.amounts[:0], None)
    is_near = shapely.intersects(around, population.shapes) & population.amounts.any(axis=1)

    def curve(share_of_sites: float) -> "pd.Series[float]":
        everyone = Occupants(
            np.r_[population.shapes[is_near], sites.shapes],
            np.r_[population.amounts[is_near], sites.amounts * share_of_sites],
            None,
        )
        found = societal_risk(hazard, Settlement.of(everyone, grid.cell), grid, Log())
        return found.fn_curve.set_index("n")["f_per_year"]

    with_sites = curve(1)
    if not is_near.any():
        return with_sites
    # The sites stay in, all but empty, so that both curves sum over the same crash positions.
    added = with_sites.sub(curve(_NEXT_TO_NOBODY), fill_value=0)
    return added.where(added > _ROUNDING * with_sites.reindex(added.index), 0.0)
