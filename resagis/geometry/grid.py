"""Square grids whose lines fall on multiples of the cell size."""

import math
from dataclasses import dataclass, replace

import numpy as np
from affine import Affine
from pyproj import CRS

from resagis.arrays import Bools, Floats, Ints
from resagis.geometry.plane import Plane

Bounds = tuple[float, float, float, float]

TILE = 2400  # cells each way; work on a larger grid goes tile by tile, to keep within memory


@dataclass(frozen=True)
class Grid:
    """Cell (i, j) has its corner at (i, j) * cell. Arrays are [row, column], from the south."""

    cell: float
    west: int
    south: int
    east: int
    north: int

    @classmethod
    def covering(cls, bounds: Bounds | Floats, cell: float) -> "Grid":
        # Rounded, so that a bound on a grid line gains no cell from a unit conversion.
        west, south, east, north = (round(float(bound) / cell, 6) for bound in bounds)
        return cls(cell, math.floor(west), math.floor(south), math.ceil(east), math.ceil(north))

    @property
    def shape(self) -> tuple[int, int]:
        return self.north - self.south, self.east - self.west

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def bounds(self) -> Bounds:
        cell = self.cell
        return self.west * cell, self.south * cell, self.east * cell, self.north * cell

    def centres(self) -> tuple[Floats, Floats]:
        """Give the x of each column and the y of each row."""
        x = (np.arange(self.west, self.east) + 0.5) * self.cell
        return x, (np.arange(self.south, self.north) + 0.5) * self.cell

    def padded(self, cells: int) -> "Grid":
        return Grid(
            self.cell, self.west - cells, self.south - cells, self.east + cells, self.north + cells
        )

    def overlap(self, other: "Grid") -> "Grid":
        west, south = max(self.west, other.west), max(self.south, other.south)
        east, north = min(self.east, other.east), min(self.north, other.north)
        return Grid(self.cell, west, south, max(west, east), max(south, north))

    def holds(self, part: "Grid") -> bool:
        """Tell whether every cell of another grid is a cell of this one."""
        return self.overlap(part) == part

    def outside(self, part: "Grid") -> list["Grid"]:
        """Give up to four grids that hold all cells of this one but those of a part of it."""
        beside = replace(self, south=part.south, north=part.north)
        strips = (
            replace(self, north=part.south),
            replace(self, south=part.north),
            replace(beside, east=part.west),
            replace(beside, west=part.east),
        )
        return [strip for strip in strips if strip.size]

    def window(self, part: "Grid") -> tuple[slice, slice]:
        """Give where a part of this grid lies in this grid's array."""
        rows = slice(part.south - self.south, part.north - self.south)
        return rows, slice(part.west - self.west, part.east - self.west)

    @property
    def is_one_tile(self) -> bool:
        return self.size <= TILE**2

    def tiles(self, side: int | None = None) -> list["Grid"]:
        """Cut the grid along multiples of `side` cells, unless it is no larger than one tile."""
        side = side or TILE
        if self.size <= side**2:
            return [self]
        return [
            self.overlap(Grid(self.cell, west, south, west + side, south + side))
            for south in range(self.south // side * side, self.north, side)
            for west in range(self.west // side * side, self.east, side)
        ]

    def index(self, xy: Floats) -> tuple[Ints, Ints, Bools]:
        """Give the row and column of each point's cell, and whether it is on the grid."""
        column, row = (np.floor(xy / self.cell).astype(np.int64) - [self.west, self.south]).T
        rows, columns = self.shape
        return row, column, (row >= 0) & (row < rows) & (column >= 0) & (column < columns)


@dataclass(frozen=True, eq=False)
class Raster:
    """One number for each cell of a grid."""

    cells: Floats
    grid: Grid
    plane: Plane

    @property
    def values(self) -> Floats:
        """The cells with north at the top, as in the GeoTIFF."""
        return self.cells[::-1]

    @property
    def crs(self) -> CRS:
        return self.plane.crs

    @property
    def transform(self) -> Affine:
        step = self.grid.cell / self.plane.unit
        return Affine(step, 0, self.grid.west * step, 0, -step, self.grid.north * step)

    def sample(self, xy: Floats) -> Floats:
        """Interpolate between cell centres as the contours do. A point off the grid gives NaN."""
        grid = self.grid
        last = np.array(grid.shape[::-1]) - 1
        position = np.clip(xy / grid.cell - [grid.west + 0.5, grid.south + 0.5], 0, last)
        low = position.astype(np.int64)
        (i0, j0), (i1, j1), (u, v) = low.T, np.minimum(low + 1, last).T, (position - low).T
        below = self.cells[j0, i0] * (1 - u) + self.cells[j0, i1] * u
        above = self.cells[j1, i0] * (1 - u) + self.cells[j1, i1] * u
        return np.where(grid.index(xy)[2], below * (1 - v) + above * v, np.nan)
