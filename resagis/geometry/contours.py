"""The land at or above a level of risk, by marching squares.

A library's marching squares, such as contourpy's, needs the coordinates and the value of every cell
in double precision. This looks up only the cells along the outline, which is quicker.
"""

import numpy as np
import shapely

from resagis.arrays import Bools, Floats, Ints
from resagis.geometry.grid import Raster
from resagis.geometry.plane import Shapes

_RIM = 2  # nodes round the cells: the outermost cells once more, and then nodes that are outside
_MOST_SHARE = 1 - 1e-6  # of the way to an outside node, so that no two rings meet on it


def contour(raster: Raster, level: float) -> tuple[shapely.MultiPolygon, bool]:
    """Give the land at or above a level, and whether the grid's edge leaves it whole.

    The outline is in plane metres, and linear between cell centres.
    """
    # In the raster's own precision, so that a cell equal to the level is inside.
    inside = raster.cells >= raster.cells.dtype.type(level)
    rows, columns = (np.flatnonzero(inside.any(axis=axis)) for axis in (1, 0))
    if not len(rows):
        return shapely.MultiPolygon(), True
    closed = not (inside[[0, -1]].any() or inside[:, [0, -1]].any())
    south, west = max(rows[0] - 1, 0), max(columns[0] - 1, 0)
    lattice = _Lattice(raster, inside[south : rows[-1] + 2, west : columns[-1] + 2], south, west)
    # Just under the level, so that a cell equal to it has some area.
    points, following = lattice.crossings(level * (1 - 1e-7))
    order, ring = _rings(following)
    return as_multipolygon(_polygons(shapely.linearrings(points[order], indices=ring))), closed


class _Lattice:
    """The centres of some cells as nodes, which are numbered row by row.

    Past the grid's edge the last cell is repeated at that edge, and there the outline closes.
    """

    def __init__(self, raster: Raster, inside: Bools, south: int, west: int) -> None:
        self._raster, self._south, self._west = raster, south - _RIM, west - _RIM
        self._inside = np.pad(np.pad(inside, 1, "edge"), 1).ravel()
        self._width = inside.shape[1] + 2 * _RIM

    def crossings(self, level: float) -> tuple[Floats, Ints]:
        """Give each point where the outline passes between two nodes, and the index of the next.

        The outline runs with the inside on its left. A crossing is known by the node on its left,
        and by the side of that node on which it lies.
        """
        inside = self._inside
        steps = np.array([1, self._width, -1, -self._width])  # to each side, anticlockwise
        keys = []
        for axis, step in enumerate(steps[:2]):
            node = np.flatnonzero(inside[:-step] != inside[step:])
            keys.append(np.where(inside[node], 4 * node + axis, 4 * (node + step) + axis + 2))
        known = np.sort(np.concatenate(keys))
        left, side = np.divmod(known, 4)
        right, heading = left + steps[side], (side + 1) % 4
        left_ahead, right_ahead = left + steps[heading], right + steps[heading]

        # At a saddle, the mean of the four nodes says whether the two inside are joined.
        values = [self._values(node) for node in (left, right, left_ahead, right_ahead)]
        turns_right = inside[right_ahead] & (inside[left_ahead] | (sum(values) / 4 > level))
        following = np.select(
            [turns_right, inside[left_ahead]],
            [4 * right_ahead + (side + 3) % 4, 4 * left_ahead + side],
            default=4 * left + heading,
        )
        fall = values[0] - values[1]  # nil at the grid's edge, where both nodes lie on that edge
        share = np.minimum((values[0] - level) / np.where(fall > 0, fall, np.inf), _MOST_SHARE)
        start, end = self._points(left), self._points(right)
        return start + share[:, None] * (end - start), np.searchsorted(known, following)

    def _cells(self, node: Ints) -> tuple[Ints, Ints]:
        row, column = np.divmod(node, self._width)
        return row + self._south, column + self._west

    def _values(self, node: Ints) -> Floats:
        (row, column), (rows, columns) = self._cells(node), self._raster.grid.shape
        values = self._raster.cells[row.clip(0, rows - 1), column.clip(0, columns - 1)]
        return np.asarray(values, float)

    def _points(self, node: Ints) -> Floats:
        (row, column), grid = self._cells(node), self._raster.grid
        x = grid.west + (column + 0.5).clip(0, grid.shape[1])
        y = grid.south + (row + 0.5).clip(0, grid.shape[0])
        return np.column_stack([x, y]) * grid.cell


def _rings(following: Ints) -> tuple[list[int], Ints]:
    """Follow each ring round. Gives the points in that order, and the number of each one's ring."""
    unvisited, order, ends = following.tolist(), [], []
    for point in range(len(unvisited)):
        if unvisited[point] >= 0:
            while (after := unvisited[point]) >= 0:
                order.append(point)
                unvisited[point], point = -1, after
            ends.append(len(order))
    return order, np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))


def _polygons(rings: Shapes) -> shapely.Geometry:
    """Give each hole, which runs clockwise, to the smallest shell round it."""
    is_shell = shapely.is_ccw(rings)
    shells, holes = rings[is_shell], rings[~is_shell]
    filled = shapely.polygons(shells)
    shell, hole = shapely.STRtree(shapely.get_point(holes, 0)).query(filled, "intersects")
    smallest_first = np.argsort(shapely.area(filled)[shell], kind="stable")
    hole, first = np.unique(hole[smallest_first], return_index=True)
    owner = np.r_[np.arange(len(shells)), shell[smallest_first][first]]
    order = np.argsort(owner, kind="stable")  # which keeps each shell before its holes
    parts = shapely.polygons(np.r_[shells, holes[hole]][order], indices=owner[order])
    return shapely.multipolygons(parts)


def as_multipolygon(shape: shapely.Geometry) -> shapely.MultiPolygon:
    if not shape.is_valid:
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))
