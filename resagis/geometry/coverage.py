"""Shares the contents of polygons among grid cells by exact area."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from resagis.arrays import Floats, Ints, expand, sums_by
from resagis.geometry.grid import Grid
from resagis.geometry.plane import Shapes


@dataclass(frozen=True, eq=False)
class Edges:
    """The edges of polygons, each with its polygon's densities and the inside to its left."""

    tails: Floats
    heads: Floats
    densities: Floats  # (edge, channel), per square metre
    polygon: Ints  # for each edge

    @classmethod
    def of(cls, polygons: Shapes, amounts: Floats) -> "Edges":
        parts, polygon = shapely.get_parts(shapely.orient_polygons(polygons), return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        xy, ring = shapely.get_coordinates(rings, return_index=True)
        joined = ring[:-1] == ring[1:]
        densities = amounts / shapely.area(polygons)[:, None]
        owner = polygon[part[ring[:-1][joined]]]
        return cls(xy[:-1][joined], xy[1:][joined], densities[owner], owner)


class _Pieces(NamedTuple):
    """Edges cut at the grid lines. Each adds its signed height to all that lies east of it.

    Font rasterisers fill their outlines in the same way.
    """

    edge: Ints
    slot: Ints  # its cell, in a flat array with one more column to the west and two to the east
    area: Floats  # its height times the width of a cell
    passed_on: Floats  # the share of that which only starts in the next cell


def cover(edges: Edges, grid: Grid) -> Floats:
    """Give the amount in each cell, as (channel, row, column)."""
    (rows, columns), (edge, slot, area, passed_on) = grid.shape, _cut(edges, grid)
    width, amounts = columns + 3, np.empty((edges.densities.shape[1], rows, columns))
    for channel, density in enumerate(edges.densities.T):
        weight = area * density[edge]
        steps = np.bincount(slot, weight * (1 - passed_on), rows * width)
        steps += np.bincount(slot + 1, weight * passed_on, rows * width)
        total = steps.reshape(rows, width).cumsum(axis=1)[:, 1:-2]
        # The running sum leaves rounding dust where it should return to zero.
        dust = 1e-10 * np.abs(weight).max(initial=0)
        amounts[channel] = np.where(total > dust, total, 0)
    return amounts


def sums_under(edges: Edges, grid: Grid, layers: Sequence[Floats]) -> Floats:
    """Give (layer, polygon): the sum over cells of a layer times the polygon's first amount there.

    It takes one pass, however many polygons there are.
    """
    edge, slot, area, passed_on = _cut(edges, grid)
    sums = []
    for cells in layers:
        padded = np.pad(cells.astype(float), ((0, 0), (1, 2)))
        eastwards = padded[:, ::-1].cumsum(axis=1)[:, ::-1].ravel()
        under = (1 - passed_on) * eastwards[slot] + passed_on * eastwards[slot + 1]
        parts = under * area * edges.densities[edge, 0]
        sums.append(sums_by(edges.polygon[edge], parts, edges.polygon.max() + 1))
    return np.array(sums)


def _cut(edges: Edges, grid: Grid) -> _Pieces:
    rows, columns = grid.shape
    corner = np.array([grid.west, grid.south])
    (x0, y0), (x1, y1) = ((end / grid.cell - corner).T for end in (edges.tails, edges.heads))
    bottom, top = np.clip(np.minimum(y0, y1), 0, rows), np.clip(np.maximum(y0, y1), 0, rows)
    crossed = np.where((top > bottom) & (np.minimum(x0, x1) < columns), np.ceil(top), 0)
    edge, step = expand(np.maximum(crossed - np.floor(bottom), 0).astype(np.int64))

    # Cut the edges at the row lines ...
    row = np.floor(bottom[edge]) + step
    low, high = np.maximum(row, bottom[edge]), np.minimum(row + 1, top[edge])
    slope = (x1 - x0)[edge] / (y1 - y0)[edge]
    ends = [x0[edge] + (y - y0[edge]) * slope for y in (low, high)]
    left, right = np.minimum(*ends), np.maximum(*ends)
    height = (high - low) * np.sign(y0 - y1)[edge]

    # ... and then at the column lines. Column -1 takes all that lies west of the grid.
    first, last = (np.clip(np.floor(x), -1, columns) for x in (left, right))
    piece, step = expand((last - first + 1).astype(np.int64))
    column = first[piece] + step
    west = np.where(step == 0, left[piece], column)
    east = np.where(column == last[piece], right[piece], column + 1)
    whole = (first == last)[piece]
    share = np.divide(east - west, (right - left)[piece], out=np.ones_like(west), where=~whole)
    area = height[piece] * share * grid.cell**2
    passed_on = np.clip((west + east) / 2 - column, 0, 1)
    slot = (row[piece] * (columns + 3) + column + 1).astype(np.int64)
    return _Pieces(edge[piece], slot, area, passed_on)
