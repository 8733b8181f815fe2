"""Renders a raster from the one that is most like it, since risk is a sum over swaths."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from resagis.arrays import Floats
from resagis.engine.density import GridDensity
from resagis.engine.forest import Forest, Grove
from resagis.engine.kernels import Kernels
from resagis.engine.layout import Layout
from resagis.engine.loads import Change, Loads, change_between
from resagis.geometry.grid import Grid
from resagis.parallel import in_threads
from resagis.progress import Advance, unheeded

# A rendering takes 8 bytes a cell.
_LARGEST_GRID = 12_000_000  # cells; a larger grid is always rendered whole
_MOST_CELLS = 80_000_000  # that one run keeps, in all its renderings together
_RESIDUE = 1e-11  # of a cell's earlier value; weights count as equal within as much
_ROWS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Rendering:
    """Some rasters on one grid, each with what it is the sum of. Nothing ever writes to them.

    The sums are in double precision and may be negative, so that a swath which is taken out again
    leaves only about 1e-16 of itself behind, and no error builds up over many edits.
    """

    grid: Grid
    loads: list[Loads]
    sums: list[Floats]


class _Start(NamedTuple):
    """A rendering to start from, and the change to each of its rasters."""

    rendering: Rendering
    changes: list[Change]


class Renderer:
    """Renders all rasters of one run, and does no work that it or an earlier run has done."""

    def __init__(self, earlier: Iterable[Rendering] = (), groves: Iterable[Grove] = ()) -> None:
        self._earlier = list(earlier)
        self._forest = Forest(groves)
        self._latest: GridDensity | None = None
        self.used: list[Rendering] = []  # a later run may start from these

    def groves_of(self, renderings: Iterable[Rendering]) -> list[Grove]:
        """Give the groves that a later run may need in order to change these renderings."""
        loads = [one for rendering in renderings for one in rendering.loads]
        return self._forest.groves_with({(s, one.cell) for one in loads for s in one.by_swath})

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
        loads = [Loads.of(layout, kernels) for kernels in wanted]
        start = self._best_start(grid, loads)
        if start and start.rendering.grid.holds(grid) and all(map(_is_nothing, start.changes)):
            rendering = start.rendering
        elif start:
            rendering = Rendering(grid, loads, self._from(start, layout, grid, wanted, advance))
        else:
            rendering = Rendering(grid, loads, self._whole(layout, grid, wanted, advance))
        kept = sum(one.grid.size * len(one.sums) for one in {*self.used, rendering})
        if kept <= _MOST_CELLS:
            self.used.append(rendering)
        window = rendering.grid.window(grid)
        return list(in_threads(_finished, (sums[window] for sums in rendering.sums[: len(wanted)])))

    def _new_density(self, layout: Layout, grid: Grid, wanted: Sequence[Kernels]) -> GridDensity:
        return GridDensity(layout, grid, max(kernels.halo for kernels in wanted), self._forest)

    def _best_start(self, grid: Grid, loads: list[Loads]) -> _Start | None:
        """Give the rendering that leaves the fewest terms times cells to do, if any saves work."""
        terms = sum(map(len, loads))
        best, least = None, terms * grid.size
        shapes = [(one.cell, one.halo) for one in loads]
        for rendering in dict.fromkeys([*self.used, *self._earlier]):
            theirs = rendering.loads[: len(loads)]
            shared = grid.overlap(rendering.grid).size
            if [(one.cell, one.halo) for one in theirs] == shapes and shared:
                changes = list(map(change_between, theirs, loads))
                work = sum(one.size for one in changes) * shared + terms * (grid.size - shared)
                if work < least:
                    best, least = _Start(rendering, changes), work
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
        differences = [loads for one in changes for loads in (one.added, one.removed)]
        changed = Layout.of_swaths({s: None for loads in differences for s in loads.by_swath})
        density = self._new_density(changed, grid, wanted)
        mosaics = [density.mosaic(kernels.halo) for kernels in wanted]

        def carry_over(number: int) -> None:
            before = old.sums[number][old.grid.window(shared)]
            np.multiply(before, changes[number].factor, out=mosaics[number].cells(shared))

        list(in_threads(carry_over, range(len(wanted))))
        jobs = [
            (mosaic, loads.kernels(changed))
            for mosaic, change in zip(mosaics, changes, strict=True)
            for loads in (change.added, change.removed)
            if len(loads)
        ]
        if jobs:
            density.add_to(jobs, advance)

        def clear_residue(number: int) -> None:
            before = old.sums[number][old.grid.window(shared)]
            _clear_residue(mosaics[number].cells(shared), before, changes[number].factor)

        list(in_threads(clear_residue, [n for n, one in enumerate(changes) if len(one.removed)]))
        for margin in grid.outside(shared):
            whole = self._whole(layout, margin, wanted, lambda _: advance(1))
            for mosaic, sums in zip(mosaics, whole, strict=True):
                mosaic.cells(margin)[:] = sums
        return [mosaic.cells(grid) for mosaic in mosaics]


def _clear_residue(sums: Floats, before: Floats, factor: float) -> None:
    """Make cells nil that hold only the rounding of what was taken out of them.

    A fresh run has exactly 0 there, and a check that compares two such sums would fail on the rest.
    """
    for top in range(0, len(sums), _ROWS_AT_ONCE):
        now, then = (cells[top : top + _ROWS_AT_ONCE] for cells in (sums, before))
        now[np.abs(now) < _RESIDUE * factor * np.abs(then)] = 0


def _is_nothing(change: Change) -> bool:
    return change.factor == 1 and not change.size


def _finished(sums: Floats) -> Floats:
    """Give the sums in single precision. A cubic may dip below zero where the density is nil."""
    cells = sums.astype(np.float32)
    return np.maximum(cells, 0, out=cells)
