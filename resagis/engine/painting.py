"""Multiplies the moments of a quadtree by their kernels, and adds the results up by block.

Each block is painted on a canvas of its own, which has the kernels' halo on every side. An array
of canvases is (block, row, column). A stamp is what one square adds to its canvas. Squares that are
smaller than a cell reach the same cells as all others in that cell, so those share a stamp.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from resagis.arrays import Floats, Ints, group_bounds, sums_by
from resagis.engine.kernels import Kernels
from resagis.engine.moments import MOMENTS
from resagis.engine.quadtree import Quadtree
from resagis.engine.squares import BLOCK, BLOCK_TIER, block_of

_STAMP_CELLS_AT_ONCE = 200_000
_LEAF_CELLS_AT_ONCE = 50_000
_DENSE_POSITIONS = 16  # with no more than this, a dense product is the faster one


def paint(tree: Quadtree, kernels: Kernels) -> Floats:
    """Give the canvases of the tree's blocks."""
    side = BLOCK + 2 * kernels.halo
    canvases = np.zeros((len(tree.blocks), side * side))
    for tier, leaves in tree.tiers.items():
        if tier <= 0 and not kernels.has_discs:
            _count(tree, tier, kernels, canvases)
            continue
        for stamps in _stamps(tree, tier, kernels):
            weights = kernels.weight[leaves.squares.swath[stamps.leaves], None]
            values = stamps.values(leaves.moments.take(stamps.leaves, axis=0) * weights)
            if tier == BLOCK_TIER:  # each stamp is a whole canvas, so none overlap
                canvases[stamps.block] += values
            else:
                np.add.at(canvases.ravel(), stamps.cells(side).ravel(), values.ravel())
    return canvases.reshape(-1, side, side)


def _count(tree: Quadtree, tier: int, kernels: Kernels, canvases: Floats) -> None:
    """Paint squares of a cell or less without discs: each adds its probability to its own cell."""
    leaves, side = tree.tiers[tier], BLOCK + 2 * kernels.halo
    column, row = leaves.squares.first_cells(tier)
    block = np.searchsorted(tree.blocks, block_of(column, row))
    cell = (block * side + row % BLOCK + kernels.halo) * side + column % BLOCK + kernels.halo
    np.add.at(canvases.ravel(), cell, leaves.moments[:, 0] * kernels.weight[leaves.squares.swath])


def weigh(tree: Quadtree, kernels: Kernels, canvases: Floats) -> Floats:
    """Give, for each swath, the sum over all cells of what it would paint times these canvases.

    This is `paint` run backwards, so it costs one pass, however many swaths there are.
    """
    totals = np.zeros(len(kernels.weight))
    for tier, leaves in tree.tiers.items():
        for stamps in _stamps(tree, tier, kernels):
            per_moment = stamps.per_moment(canvases.ravel()[stamps.cells(canvases.shape[1])])
            per_leaf = (leaves.moments[stamps.leaves] * per_moment).sum(axis=1)
            totals += sums_by(leaves.squares.swath[stamps.leaves], per_leaf, len(totals))
    return totals * kernels.weight


@dataclass(frozen=True, eq=False)
class _Stamps:
    """Some stamps of one tier and one kernel."""

    leaves: Ints  # indices into the tier's leaves, in the order of their stamps
    bounds: Ints  # where each stamp begins in `leaves`, and where the last one ends
    position: Ints  # for each leaf, its entry in `responses`
    responses: Floats  # (position, moment, cell of a stamp)
    block: Ints  # for each stamp, its canvas
    corner: Ints  # for each stamp, the flat index of its first cell on that canvas

    def values(self, moments: Floats) -> Floats:
        """Turn the (leaf, moment) array into the values of the stamps, as (stamp, cell)."""
        # One matrix product does it all. Row n of this matrix holds the moments of the leaves of
        # stamp n, each in the columns that belong to its position.
        responses = self.responses.reshape(-1, self.responses.shape[-1])
        first_column = self.position.astype(np.int32) * MOMENTS
        columns = first_column[:, None] + np.arange(MOMENTS, dtype=np.int32)
        row_bounds = (self.bounds * MOMENTS).astype(np.int32)
        matrix = csr_array(
            (moments.ravel(), columns.ravel(), row_bounds), shape=(len(self.block), len(responses))
        )
        if len(self.responses) <= _DENSE_POSITIONS:
            matrix = matrix.toarray()
        return np.asarray(matrix @ responses)

    def per_moment(self, cells: Floats) -> Floats:
        """Turn a (stamp, cell) array into its sum against each response, as (leaf, moment)."""
        stamp = np.repeat(np.arange(len(self.block)), np.diff(self.bounds))
        if len(self.responses) == 1:
            return np.asarray((cells @ self.responses[0].T)[stamp])
        part_count = len(stamp) * cells.shape[1] // _LEAF_CELLS_AT_ONCE + 1
        sums = [
            np.einsum("lmc,lc->lm", self.responses[self.position[part]], cells[stamp[part]])
            for part in np.array_split(np.arange(len(stamp)), part_count)
        ]
        return np.concatenate(sums)

    def cells(self, side: int) -> Ints:
        """Give (stamp, cell): the flat indices of each stamp on canvases of this side."""
        steps = np.arange(math.isqrt(self.responses.shape[-1]))
        within_stamp = np.add.outer(steps * side, steps).ravel()
        return np.asarray(np.add.outer(self.block * side**2 + self.corner, within_stamp))


def _stamps(tree: Quadtree, tier: int, kernels: Kernels) -> Iterator[_Stamps]:
    """Group the leaves of one tier into stamps, and yield those a kernel and a few at a time."""
    squares, side = tree.tiers[tier].squares, BLOCK + 2 * kernels.halo
    leaves = np.flatnonzero(kernels.weight[squares.swath])
    column, row = squares[leaves].first_cells(tier)
    block = np.searchsorted(tree.blocks, block_of(column, row))
    corner = row % BLOCK * side + column % BLOCK
    kernel = kernels.kernel_of[squares.swath[leaves]]

    # Leaves with the same kernel, block and corner make one stamp.
    key = (kernel * len(tree.blocks) + block) * side**2 + corner
    order = np.argsort(key, kind="stable")
    leaves, bounds = leaves[order], group_bounds(key[order])
    first = order[bounds[:-1]]
    block, corner, kernel = block[first], corner[first], kernel[first]

    stamp_side = 2 ** max(tier, 0) + 2 * kernels.halo
    step = _STAMP_CELLS_AT_ONCE // stamp_side**2 + 1
    for begin, end in pairwise(group_bounds(kernel)):
        for start in range(begin, end, step):
            stop = min(start + step, end)
            some = leaves[bounds[start] : bounds[stop]]
            responses, position = kernels.distinct[kernel[start]].responses(
                tier, squares.column[some], squares.row[some]
            )
            own_bounds = bounds[start : stop + 1] - bounds[start]
            yield _Stamps(
                some, own_bounds, position, responses, block[start:stop], corner[start:stop]
            )
