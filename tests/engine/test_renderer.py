"""Rasters that start from others, on crashes spread evenly over rectangles of 100 by 40 m."""

import math

import numpy as np
import pytest

from resagis.engine import Kernels, Renderer, forest, lay_out
from resagis.engine.summands import Summands, change_between
from resagis.geometry.frames import Frame
from resagis.geometry.grid import Grid
from tests.engine.plumes import box

CELL = 10.0
GRID = Grid.covering((-50, -400, 150, 400), CELL)
RADII = np.array([4.0, 8.0])


def boxes(weights):
    """A layout and its kernels. Each box is given by its y, with its weight on each of RADII."""
    layout = lay_out([box(frame=Frame(0.0, y, 0.0)) for y in weights])
    return layout, Kernels.for_discs(layout, CELL, RADII, np.array([*weights.values()], float))


def render(renderer, weights, grid=GRID):
    layout, kernels = boxes(weights)
    (cells,) = renderer.render(layout, grid, [kernels])
    return cells


def at(cells, y, grid=GRID):
    row, column, _ = grid.index(np.array([[55, y + 5]]))
    return cells[row, column].item()


def inside(weights):
    """The risk well inside a box: its density times the areas of its discs."""
    return pytest.approx(math.pi * RADII**2 @ weights / 4000, rel=0.001)


@pytest.fixture
def grown(monkeypatch):
    """Collects the y of each box that is covered with squares."""
    found, grow = [], forest.branches_of

    def counting(batch, blocks, cell):
        found.extend(batch.shapes.y.tolist())
        return grow(batch, blocks, cell)

    monkeypatch.setattr(forest, "branches_of", counting)
    return found


USUAL = {-300.0: (1, 0), -200.0: (1, 1), 0.0: (0, 2), 100.0: (3, 0)}


@pytest.mark.parametrize(
    ("now", "factor", "added", "removed"),
    [
        (USUAL, 1, [], []),
        (USUAL | {100.0: (1, 0)}, 1, [-2], []),
        (USUAL | {100.0: (0, 0)}, 1, [], [-3]),
        (USUAL | {100.0: (0, 5)}, 1, [5], [-3]),
        (USUAL | {200.0: (7, 0)}, 1, [7], []),
        ({y: np.multiply(weights, 1.1) for y, weights in USUAL.items()}, 1.1, [], []),
        ({y: np.multiply(w, 2) for y, w in USUAL.items()} | {100.0: (0, 1)}, 2, [1], [-6]),
    ],
    ids=["nothing", "count", "no traffic", "discs", "new", "growth", "growth and discs"],
)
def test_a_change_has_only_the_swaths_that_differ(now, factor, added, removed):
    change = change_between(Summands.of(*boxes(USUAL)), Summands.of(*boxes(now)))
    assert change.factor == factor
    assert [summand.weight for summand in change.added.by_swath.values()] == added
    assert [summand.weight for summand in change.removed.by_swath.values()] == removed

    render(earlier := Renderer(), USUAL)
    cells = render(Renderer(earlier.used), now)
    assert [at(cells, y) for y in now] == [inside(weights) for weights in now.values()]


def test_a_moved_box_leaves_nothing_behind_and_only_it_is_grown(grown):
    render(earlier := Renderer(), USUAL | {200.0: (1e6, 3)})
    grown.clear()
    later = Renderer(earlier.used, earlier.groves_of(earlier.used))
    cells = render(later, USUAL | {300.0: (1, 0)})
    assert grown == [300]
    assert not cells[GRID.window(Grid.covering((-50, 160, 150, 240), CELL))].any()
    assert at(cells, 300) == inside((1, 0))


def test_other_weights_and_discs_on_the_same_swaths_grow_nothing(grown):
    render(renderer := Renderer(), USUAL)
    assert sorted(grown) == sorted(USUAL)
    other = {y: (number, 3) for number, y in enumerate(USUAL)}
    cells = render(renderer, other)
    assert sorted(grown) == sorted(USUAL)
    assert [at(cells, y) for y in other] == [inside(weights) for weights in other.values()]


@pytest.mark.parametrize(
    "first", [(20, -330, 70, 130), (-400, -500, 400, 500), (60, -900, 900, -250), (900, 0, 999, 99)]
)
def test_a_grid_takes_the_cells_that_another_has_and_renders_the_rest(first):
    render(earlier := Renderer(), USUAL, Grid.covering(first, CELL))
    now = USUAL | {0.0: (0, 5)}
    cells = render(Renderer(earlier.used, earlier.groves_of(earlier.used)), now)
    np.testing.assert_allclose(cells, render(Renderer(), now), rtol=1e-6, atol=1e-15)


def test_groves_are_forgotten_from_the_oldest_once_there_is_no_room(grown, monkeypatch):
    render(renderer := Renderer(), {0.0: (1, 0)})
    (grove,) = renderer.groves_of(renderer.used)
    monkeypatch.setattr(forest, "_MOST_LEAVES", 1.5 * grove.leaf_count)
    for y, weights in ((100.0, (1, 0)), (200.0, (1, 0)), (200.0, (0, 1)), (0.0, (0, 1))):
        render(renderer, {y: weights})
    assert grown == [0, 100, 200, 0]


@pytest.mark.parametrize("limit", ["_LARGEST_GRID", "_MOST_CELLS"])
def test_a_raster_that_is_too_large_to_keep_is_right_all_the_same(limit, monkeypatch):
    monkeypatch.setattr(f"resagis.engine.renderer.{limit}", GRID.size - 1)
    assert at(render(renderer := Renderer(), USUAL), 0) == inside((0, 2))
    assert renderer.used == []
