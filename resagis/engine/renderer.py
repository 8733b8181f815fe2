"""Renders a raster from the one that is most like it, since risk is a sum over swaths."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resagis.arrays import Floats
from resagis.engine.density import GridDensity, without_dips
from resagis.engine.forest import Forest, Grove
from resagis.engine.kernels import Kernels
from resagis.engine.layout import Layout
from resagis.engine.summands import ALIKE, Change, Summands, change_between
from resagis.geometry.grid import Grid
from resagis.parallel import in_threads
from resagis.progress import Advance, unheeded

# A rendering takes 8 bytes a cell.
_LARGEST_GRID = 12_000_000  # cells; a larger grid is always rendered whole
_MOST_CELLS = 80_000_000  # that one run keeps, in all its renderings together
_ROWS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Rendering:
    """Some rasters on one grid, each with what it is the sum of. Nothing ever writes to them.

    The sums are in double precision and may be negative, so that a swath which is taken out again
    leaves only about 1e-16 of itself behind, and no error builds up over many edits.
    """

    grid: Grid
    summands: list[Summands]
    sums: list[Floats]


class _Start(NamedTuple):
    """A rendering to start from, and the change to each of its rasters."""

    rendering: Rendering
    changes: list[Change]

    def is_all_of(self, grid: Grid) -> bool:
        """Tell whether it has the wanted cells of this grid already."""
        return self.rendering.grid.holds(grid) and all(one.is_nothing for one in self.changes)


class _Carried(NamedTuple):
    """The cells that a raster shares with its start: as they were, and as they are being made."""

    before: Floats
    after: Floats
    change: Change

    def copy_over(self) -> None:
        np.multiply(self.before, self.change.factor, out=self.after)

    def clear_residue(self) -> None:
        """Make cells nil that hold only the rounding of a swath that was taken out of them."""
        if not len(self.change.removed):
            return
        for top in range(0, len(self.after), _ROWS_AT_ONCE):
            rows = slice(top, top + _ROWS_AT_ONCE)
            before, after = self.before[rows], self.after[rows]
            after[np.abs(after) < ALIKE * self.change.factor * np.abs(before)] = 0


class Renderer:
    """Renders all rasters of one run, and does no work that it or an earlier run has done."""

    def __init__(self, earlier: Iterable[Rendering] = (), groves: Iterable[Grove] = ()) -> None:
        self._earlier = list(earlier)
        self._forest = Forest(groves)
        self._latest: GridDensity | None = None
        self.used: list[Rendering] = []  # a later run may start from these

    def groves_of(self, renderings: Iterable[Rendering]) -> list[Grove]:
        """Give the groves that a later run may need in order to change these renderings."""
        summands = [one for rendering in renderings for one in rendering.summands]
        return self._forest.groves_with({(s, one.cell) for one in summands for s in one.by_swath})

    def density(self, layout: Layout, grid: Grid, halo: int) -> GridDensity:
        """Give a density for rasters that are not worth keeping. The latest is used again."""
        if not (self._latest and self._latest.layout is layout and self._latest.grid == grid):
            self._latest = GridDensity(layout, grid, halo, self._forest)
        return self._latest

    def render(
        self, layout: Layout, grid: Grid, wanted: Sequence[Kernels], advance: Advance = unheeded
    ) -> list[Floats]:
        """Give the cells of the grid, in float32, for each set of kernels."""
        if grid.size > _LARGEST_GRID:
            return self._new_density(layout, grid, wanted).render(wanted, advance)
        summands = [Summands.of(layout, kernels) for kernels in wanted]
        start = self._best_start(grid, summands)
        if start and start.is_all_of(grid):
            rendering = start.rendering
        elif start:
            rendering = Rendering(grid, summands, self._from(start, layout, grid, wanted, advance))
        else:
            rendering = Rendering(grid, summands, self._whole(layout, grid, wanted, advance))
        kept = sum(one.grid.size * len(one.sums) for one in {*self.used, rendering})
        if kept <= _MOST_CELLS:
            self.used.append(rendering)
        window = rendering.grid.window(grid)
        return list(in_threads(_finished, (sums[window] for sums in rendering.sums[: len(wanted)])))

    def _new_density(self, layout: Layout, grid: Grid, wanted: Sequence[Kernels]) -> GridDensity:
        return GridDensity(layout, grid, max(kernels.halo for kernels in wanted), self._forest)

    def _best_start(self, grid: Grid, summands: list[Summands]) -> _Start | None:
        """Give the rendering that leaves the fewest summands times cells, if any saves work."""
        count = sum(map(len, summands))
        best, least = None, count * grid.size
        shapes = [(one.cell, one.halo) for one in summands]
        for rendering in dict.fromkeys([*self.used, *self._earlier]):
            theirs = rendering.summands[: len(summands)]
            shared = grid.overlap(rendering.grid).size
            if [(one.cell, one.halo) for one in theirs] == shapes and shared:
                changes = list(map(change_between, theirs, summands))
                work = sum(one.size for one in changes) * shared + count * (grid.size - shared)
                if work < least:
                    best, least = _Start(rendering, changes), work
                    if best.is_all_of(grid):
                        break
        return best

    def _whole(
        self, layout: Layout, grid: Grid, wanted: Sequence[Kernels], advance: Advance
    ) -> list[Floats]:
        density = self._new_density(layout, grid, wanted)
        jobs = [(density.mosaic(kernels.halo), kernels) for kernels in wanted]
        density.add_to(jobs, advance)
        return [mosaic.cells(grid) for mosaic, _ in jobs]

    def _from(
        self, start: _Start, layout: Layout, grid: Grid, wanted: Sequence[Kernels], advance: Advance
    ) -> list[Floats]:
        """Change the cells that the start has, and render the others whole."""
        old, changes = start
        shared = grid.overlap(old.grid)
        differences = [summands for one in changes for summands in (one.added, one.removed)]
        changed = Layout.of_swaths({s: None for summands in differences for s in summands.by_swath})
        density = self._new_density(changed, grid, wanted)
        mosaics = [density.mosaic(kernels.halo) for kernels in wanted]

        carried = [
            _Carried(sums[old.grid.window(shared)], mosaic.cells(shared), change)
            for sums, mosaic, change in zip(old.sums, mosaics, changes, strict=False)
        ]
        list(in_threads(_Carried.copy_over, carried))
        jobs = [
            (mosaic, summands.kernels(changed))
            for mosaic, change in zip(mosaics, changes, strict=True)
            for summands in (change.added, change.removed)
            if len(summands)
        ]
        if jobs:
            density.add_to(jobs, advance)
        list(in_threads(_Carried.clear_residue, carried))
        for margin in grid.outside(shared):
            whole = self._whole(layout, margin, wanted, lambda _: advance(1))
            for mosaic, sums in zip(mosaics, whole, strict=True):
                mosaic.cells(margin)[:] = sums
        return [mosaic.cells(grid) for mosaic in mosaics]


def _finished(sums: Floats) -> Floats:
    return without_dips(sums.astype(np.float32))
