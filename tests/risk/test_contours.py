"""Our marching squares, against contourpy's and against closed forms."""

import math

import numpy as np
import pytest
import shapely
from contourpy import FillType, contour_generator
from scipy import ndimage

from resagis.geometry.contours import contour
from resagis.geometry.grid import Grid, Raster
from resagis.geometry.plane import Plane

CELL = 10.0


def raster_of(cells):
    rows, columns = cells.shape
    grid = Grid(CELL, -3, 5, columns - 3, rows + 5)
    return Raster(cells.astype(np.float32), grid, Plane.utm(3, 50))


def by_contourpy(raster, level):
    """The outermost cells are repeated on the grid's edge."""
    (x, y), (west, south, east, north) = raster.grid.centres(), raster.grid.bounds
    generator = contour_generator(
        np.r_[west, x, east],
        np.r_[south, y, north],
        np.pad(raster.cells, 1, "edge"),
        fill_type=FillType.OuterOffset,
    )
    parts = []
    for points, offsets in zip(*generator.filled(level * (1 - 1e-7), np.inf), strict=True):
        shell, *holes = np.split(points, offsets[1:-1])
        parts.append(shapely.make_valid(shapely.Polygon(shell, holes)))
    return shapely.union_all(parts)


@pytest.mark.parametrize("seed", range(40))
def test_random_fields_with_saddles_holes_and_open_edges_agree_with_contourpy(seed):
    random = np.random.default_rng(seed)
    cells = ndimage.gaussian_filter(random.random(random.integers(2, 40, 2)), seed % 3)
    if seed % 4 == 0:  # many cells are then equal to the level
        cells = cells.round(1)
    raster = raster_of(cells)
    level = float(np.quantile(raster.cells, random.uniform(0.1, 0.9), method="nearest"))
    ours, _ = contour(raster, level)
    assert ours.is_valid
    assert ours.area > 0
    assert (ours ^ by_contourpy(raster, level)).area < 1e-6 * CELL**2 * cells.size


def test_an_island_in_a_hole_keeps_its_own_hole():
    distance = np.hypot(*(np.indices((201, 201)) - 100))
    # This is at least 1 from 10 to 30 cells out, and again from 50 to 70.
    cells = np.where(distance < 80, 1 - np.cos(distance * math.pi / 20), 0)
    land, closed = contour(raster_of(cells), 1.0)
    assert closed
    assert [len(part.interiors) for part in land.geoms] == [1, 1]
    rings = [math.pi * (outer**2 - inner**2) * CELL**2 for inner, outer in ((10, 30), (50, 70))]
    assert sorted(part.area for part in land.geoms) == pytest.approx(rings, rel=0.001)
