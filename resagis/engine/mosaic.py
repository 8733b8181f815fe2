"""Joins the canvases of blocks, which overlap by their halos, into the cells of one grid."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from resagis.arrays import Floats, Ints, group_bounds, pack, unpack
from resagis.engine.squares import BLOCK
from resagis.geometry.grid import Grid


def _block_grid(grid: Grid) -> Grid:
    """Give the grid whose cells are the blocks that meet this one."""
    west, south = grid.west // BLOCK, grid.south // BLOCK
    east, north = (grid.east - 1) // BLOCK + 1, (grid.north - 1) // BLOCK + 1
    return Grid(grid.cell * BLOCK, west, south, east, north)


def blocks_of(grid: Grid) -> Ints:
    """Give the keys of the blocks that meet a grid, in ascending order."""
    blocks = _block_grid(grid)
    columns, rows = np.arange(blocks.west, blocks.east), np.arange(blocks.south, blocks.north)
    return pack(columns, rows[:, None]).ravel()


class Mosaic:
    """An array of cells with room for the canvas of every block that meets `area`."""

    def __init__(self, area: Grid, halo: int, dtype: type = float) -> None:
        self._blocks = _block_grid(area)
        self._side = BLOCK + 2 * halo
        overhang = (self._side - 1) // BLOCK  # in blocks, past the last one
        rows, columns = (number + overhang for number in self._blocks.shape)
        west, south = self._blocks.west * BLOCK - halo, self._blocks.south * BLOCK - halo
        self._grid = Grid(area.cell, west, south, west + columns * BLOCK, south + rows * BLOCK)
        self._cells: Floats = np.zeros(self._grid.shape, dtype)
        # As (column of blocks, row of cells, cell within the block).
        self._by_column = self._cells.reshape(-1, columns, BLOCK).swapaxes(0, 1)

    def cells(self, grid: Grid) -> Floats:
        """Give the cells of a grid within the area, as a view that may be written to."""
        return self._cells[self._grid.window(grid)]

    def add(self, blocks: Ints, canvases: Floats) -> None:
        """Add the canvases of these blocks to the cells under them."""
        for under, on_canvases in self._pieces(blocks):
            under += canvases[on_canvases]

    def canvases(self, blocks: Ints) -> Floats:
        """Copy out the cells under the canvases of these blocks."""
        canvases = np.empty((len(blocks), self._side, self._side))
        for under, on_canvases in self._pieces(blocks):
            canvases[on_canvases] = under
        return canvases

    def _pieces(self, blocks: Ints) -> Iterator[tuple[Floats, tuple[slice, slice, slice]]]:
        """Cut the canvases into pieces, and yield a view of the cells under each, and its index.

        Neighbours in a row overlap, but the same upright strip of each does not, if that is no
        wider than a block. So a piece is one such strip of all blocks that stand side by side.
        """
        column, row = unpack(blocks)
        column, row = column - self._blocks.west, (row - self._blocks.south) * BLOCK
        bounds = group_bounds(pack(column, row) - np.arange(len(blocks)) + len(blocks))
        for start, end in pairwise(bounds.tolist()):
            rows = self._by_column[:, row[start] : row[start] + self._side]
            for x in range(0, self._side, BLOCK):
                first = column[start] + x // BLOCK
                under = rows[first : first + end - start, :, : self._side - x]
                yield under, np.s_[start:end, :, x : x + BLOCK]
