"""The risk near some sites: as cells, and at the points between them."""

from collections.abc import Iterator

import numpy as np
import shapely

from resagis.analyses.individual_risk import Hazard
from resagis.analyses.individual_risk.probing import Probe
from resagis.analyses.individual_risk.rasters import risk_on
from resagis.arrays import Bools, Floats, Ints, pack
from resagis.geometry import grid as grids
from resagis.geometry.grid import Grid, Raster
from resagis.geometry.plane import Shapes

NEGLIGIBLE = 2e-11  # per year; an error this small is 2 % of the least risk that a map holds
_BORDER = 4  # cells round the sites, for the differences below
# Cells whose fourth differences are under this share of their value tell the risk between them.
_SMOOTH = 0.03


def neighbourhoods(shapes: Shapes, cell: float) -> Iterator[tuple[Ints, Grid]]:
    """Yield groups of shapes by index, each with a grid of about a tile at most that holds them."""
    bounds = shapely.bounds(shapes)
    tile = (bounds[:, :2] - bounds[:, :2].min(axis=0, initial=np.inf)) // (grids.TILE * cell)
    keys = pack(*tile.astype(np.int64).T)
    for key in np.unique(keys):
        some = np.flatnonzero(keys == key)
        yield some, Grid.covering(shapely.total_bounds(shapes[some]), cell).padded(_BORDER)


def cells_on(grid: Grid, hazard: Hazard, mapped: Raster | None) -> Raster:
    """Give the risk on a grid. It is cut from the raster that was `mapped`, if that has it all."""
    if mapped and mapped.grid.holds(grid):
        return Raster(mapped.cells[mapped.grid.window(grid)], grid, mapped.plane)
    return risk_on(hazard, grid)


class Surface:
    """The risk at any point of a neighbourhood.

    Where the cells are smooth it is interpolated, which is a thousand times quicker than the probe.
    """

    def __init__(self, means: Raster, probe: Probe) -> None:
        from scipy import ndimage  # slow to load, and no other analysis needs it

        self._grid, self._probe = means.grid, probe
        second = [ndimage.correlate1d(means.cells, [1, -2, 1], axis) for axis in (0, 1)]
        fourth = [ndimage.correlate1d(second[axis], [1, -2, 1], axis) for axis in (0, 1)]
        # A cell's mean exceeds the value at its centre by a 24th of its second differences.
        self._centres = means.cells - (second[0] + second[1]) / 24
        is_rough = abs(fourth[0]) + abs(fourth[1]) > _SMOOTH * means.cells + 10 * NEGLIGIBLE
        self._is_rough = ndimage.maximum_filter(is_rough, 3)

    def is_rough(self, xy: Floats) -> Bools:
        """Tell at which points the risk has detail that is finer than the cells."""
        row, column, _ = self._grid.index(xy)
        return np.asarray(self._is_rough[row, column])

    def at(self, xy: Floats) -> Floats:
        """Give the yearly risk at each point."""
        risk = self._interpolated(xy)
        if (is_rough := self.is_rough(xy)).any():
            # Neighbouring triangles and parcels ask for the same points.
            distinct, which = np.unique(xy[is_rough], axis=0, return_inverse=True)
            risk[is_rough] = self._probe.at(distinct).sum(axis=1)[which]
        return risk

    def _interpolated(self, xy: Floats) -> Floats:
        """Lay cubics through the 4 x 4 cell centres round each point."""
        position = xy / self._grid.cell - [self._grid.west + 0.5, self._grid.south + 0.5]
        (column, row), u = position.astype(np.int64).T, position.T % 1
        weights = [  # Lagrange's, for the centres at -1, 0, 1 and 2
            -u * (u - 1) * (u - 2) / 6,
            (u + 1) * (u - 1) * (u - 2) / 2,
            -(u + 1) * u * (u - 2) / 2,
            (u + 1) * u * (u - 1) / 6,
        ]
        risk = np.zeros(len(xy))
        for i, j in np.ndindex(4, 4):
            risk += weights[i][0] * weights[j][1] * self._centres[row + j - 1, column + i - 1]
        return np.maximum(risk, 0)
