"""Keeps the squares of swaths, for every later density that has some of the same swaths.

Squares depend on no weight and no disc. So an uncertainty case, or a study with other traffic,
finds all or most of its swaths grown already.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from resagis.arrays import Ints
from resagis.engine.layout import Batch, Layout, Swath
from resagis.engine.quadtree import Branch, Graft, branches_of
from resagis.parallel import in_threads
from resagis.progress import Advance

_MOST_LEAVES = 1_000_000  # of about 100 bytes each, beside those of the latest density


@dataclass(frozen=True, eq=False)
class Grove:
    """All leaves of one batch on some blocks. It never changes, so runs may share it."""

    cell: float
    swaths: list[Swath]  # for each shape of the batch
    blocks: Ints
    branches: list[Branch]

    @property
    def leaf_count(self) -> int:
        return sum(len(branch.block) for branch in self.branches)


class Forest:
    """Groves of which no two have the same swath on the same block."""

    def __init__(self, groves: Iterable[Grove] = ()) -> None:
        self._groves = list(groves)  # from the one that has gone unused for longest

    def groves_with(self, swaths: Collection[tuple[Swath, float]]) -> list[Grove]:
        """Give the groves that have any of these swaths, each in cells of its size."""
        return [
            grove
            for grove in self._groves
            if any((swath, grove.cell) in swaths for swath in grove.swaths)
        ]

    def grafts(self, layout: Layout, blocks: Ints, cell: float, advance: Advance) -> list[Graft]:
        """Give all leaves of a layout on these blocks, among others. What is missing is grown."""
        numbers = {swath: number for number, swath in enumerate(layout.swaths)}
        useful = self.groves_with({(swath, cell) for swath in numbers})
        self._make_room(useful)
        jobs = [
            (lacking, batch, missing)
            for lacking, missing in _gaps(layout, useful, blocks)
            for batch in lacking.batches
        ]

        def grown(job: tuple[Layout, Batch, Ints]) -> Grove:
            lacking, batch, missing = job
            swaths = [lacking.swaths[number] for number in batch.swaths]
            return Grove(cell, swaths, missing, branches_of(batch, missing, cell))

        for done, grove in enumerate(in_threads(grown, jobs), 1):
            self._groves.append(grove)
            useful.append(grove)
            advance(done / len(jobs))
        return [
            Graft(np.array([numbers.get(swath, -1) for swath in grove.swaths]), grove.branches)
            for grove in useful
        ]

    def _make_room(self, useful: list[Grove]) -> None:
        """Keep the useful groves, and as many of the others as there is room for."""
        others = [grove for grove in self._groves if grove not in useful]
        leaves = sum(grove.leaf_count for grove in self._groves)
        while others and leaves > _MOST_LEAVES:
            leaves -= others.pop(0).leaf_count
        self._groves = others + useful


def _gaps(layout: Layout, groves: list[Grove], blocks: Ints) -> list[tuple[Layout, Ints]]:
    """Give each group of swaths that the groves lack on some of these blocks, with those blocks."""
    homes: dict[Swath, set[Grove]] = {swath: set() for swath in layout.swaths}
    for grove in groves:
        for swath in homes.keys() & grove.swaths:
            homes[swath].add(grove)
    together = defaultdict[frozenset[Grove], list[Swath]](list)
    for swath, home in homes.items():
        together[frozenset(home)].append(swath)
    gaps = []
    for home_groves, swaths in together.items():
        covered = np.concatenate([blocks[:0], *(grove.blocks for grove in home_groves)])
        if len(missing := np.setdiff1d(blocks, covered, assume_unique=True)):
            gaps.append((Layout.of_swaths(swaths), missing))
    return gaps
