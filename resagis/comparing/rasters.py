"""Brings the rasters of two results onto one grid."""

import math
from itertools import product

import numpy as np
import shapely

from resagis.arrays import Floats
from resagis.errors import refuse
from resagis.geometry.grid import Grid, Raster
from resagis.geometry.plane import Plane
from resagis.notices import Log


def moved(xy: Floats, source: Plane, target: Plane) -> Floats:
    """Turn metres on one plane into metres on another."""
    return target.project(xy / source.unit, source.crs)


def on_one_grid(before: Raster, after: Raster, log: Log) -> tuple[Raster, Raster]:
    """Give both rasters where both have values, in the larger of the two cells."""
    plane, cell = before.plane, max(before.grid.cell, after.grid.cell)
    rim = moved(shapely.get_coordinates(shapely.box(*after.grid.bounds)), after.plane, plane)
    grid = Grid(cell, 0, 0, 0, 0)
    if (np.abs(rim) < 1e9).all():
        grid = Grid.covering(before.grid.bounds, cell).overlap(
            Grid.covering(np.r_[rim.min(axis=0), rim.max(axis=0)], cell)
        )
    if not grid.size:
        raise refuse("", "the two results do not overlap; are they of the same airport?")
    if before.grid.cell != after.grid.cell or plane != after.plane:
        log.note(
            "grids_differ",
            f"The two grids differ, so the rasters are compared as means over cells of {cell:g} m. "
            "The risk of a named place comes from each result's own cells.",
        )
    return _resampled(before, grid, plane), _resampled(after, grid, plane)


def _resampled(raster: Raster, grid: Grid, plane: Plane) -> Raster:
    if raster.plane == plane and raster.grid.holds(grid):
        return Raster(raster.cells[raster.grid.window(grid)], grid, plane)
    parts = 2 * math.ceil(min(grid.cell / raster.grid.cell, 8))
    steps = ((np.arange(parts) + 0.5) / parts - 0.5) * grid.cell
    cells = np.zeros(grid.shape, np.float32)
    for tile in grid.tiles(512):
        centres = moved(
            np.stack(np.meshgrid(*tile.centres()), axis=-1).reshape(-1, 2), plane, raster.plane
        )
        # Within a tile the two planes differ by a rotation, so only the centres need projecting.
        corner = np.array(tile.bounds[:2]) + np.array([[0, 0], [1, 0], [0, 1]])
        origin, *axes = moved(corner, plane, raster.plane)
        for step in product(steps, repeat=2):
            row, column, inside = raster.grid.index(
                centres + np.array(step) @ (np.array(axes) - origin)
            )
            values = np.where(inside, raster.cells[row * inside, column * inside], np.nan)
            cells[grid.window(tile)] += values.reshape(tile.shape) / parts**2
    return Raster(cells, grid, plane)
