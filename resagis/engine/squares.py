"""The squares of a quadtree, and the blocks of cells that hold them.

A square of tier n is 2 ** n cells wide: tier 0 is a cell, and tier -2 a sixteenth of one. A block
is the largest square. Blocks are named by their column and row, packed into one key.
"""

from dataclasses import dataclass

import numpy as np

from resagis.arrays import Bools, Floats, Ints, pack

BLOCK_TIER = 5
BLOCK = 2**BLOCK_TIER  # cells along the side of a block


def block_of(column: Ints, row: Ints) -> Ints:
    """Give the key of the block that holds each cell."""
    return pack(column >> BLOCK_TIER, row >> BLOCK_TIER)


@dataclass(frozen=True, eq=False)
class Squares:
    """Squares of one tier, with their south-west corners at (column, row) times their width.

    Each holds the density of one swath, so ground that two swaths reach has squares of both.
    """

    swath: Ints
    column: Ints
    row: Ints

    def __len__(self) -> int:
        return len(self.swath)

    def __getitem__(self, which: Bools | Ints) -> "Squares":
        return Squares(self.swath[which], self.column[which], self.row[which])

    def first_cells(self, tier: int) -> tuple[Ints, Ints]:
        """Give the column and the row of the cell that holds each square's south-west corner."""
        if tier >= 0:
            return self.column << tier, self.row << tier
        return self.column >> -tier, self.row >> -tier

    def quarters(self) -> "Squares":
        """Split each square into four of the next lower tier."""
        return Squares(
            np.repeat(self.swath, 4),
            np.add.outer(2 * self.column, [0, 1, 0, 1]).ravel(),
            np.add.outer(2 * self.row, [0, 0, 1, 1]).ravel(),
        )

    def lattice(self, steps: Floats, size: float) -> tuple[Floats, Floats]:
        """Give x and y at these fractions of each side, to broadcast as (y, x, square)."""
        x = (self.column + steps[:, None]) * size
        y = (self.row + steps[:, None]) * size
        return x, y[:, None]
