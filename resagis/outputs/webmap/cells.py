"""Packs a raster for the page, on its own grid, so that a click reads the raster's own cell.

A cell is kept to two significant digits, which is within 4.8 % and just what the page prints.
The grid is cut into blocks that are compressed apart, so the page unpacks only those it needs.
"""

import heapq
import math
import zlib
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from resagis.arrays import Floats, Ints
from resagis.geometry.grid import Raster
from resagis.geometry.plane import WGS84
from resagis.outputs.globe import in_degrees
from resagis.outputs.webmap.content import RasterLayer
from resagis.parallel import in_threads

BLOCK = 256  # cells along a side
MAX_STEP = 64  # cells along the side of the largest square that is merged
PER_DECADE = 90  # 1.0, 1.1, ... 9.9
NO_VALUE = -(2**15)
_NODE_SPACING, _MAX_NODES = 1000.0, 129  # bilinear over 1 km is true to 4 cm at 60° north


def encode(values: Floats, floor: float) -> Ints:
    """Number the two-digit values from `floor`, a power of ten, which is 1. The sign is kept."""
    codes = np.where(np.isnan(values), NO_VALUE, 0).astype("<i2")
    kept = np.abs(values) >= values.dtype.type(floor)
    size = np.maximum(np.abs(values[kept], dtype=float) / floor, 1)
    decade = np.floor(np.log10(size))
    digits = np.rint(size * 10 ** (1 - decade))
    codes[kept] = np.copysign(decade * PER_DECADE + digits - 9, values[kept])
    return codes


def decode(code: int, floor: float) -> float:
    decade, digits = divmod(abs(code) - 1, PER_DECADE)
    return math.copysign(float(f"{digits + 10}e{decade - 1 + round(math.log10(floor))}"), code)


@dataclass(frozen=True, eq=False)
class _Block:
    """Each code stands for a square of `step` by `step` cells."""

    layer: RasterLayer
    row: int
    column: int
    step: int
    codes: Ints  # those that occur
    text: str


def _block(layer: RasterLayer, row: int, column: int, step: int = 1) -> _Block | None:
    """Encode one block, or give None if it is all below the floor."""
    cells = layer.raster.cells[row * BLOCK :, column * BLOCK :][:BLOCK, :BLOCK]
    if np.abs(cells).max() < cells.dtype.type(layer.floor):
        return None
    codes = encode(_means(cells, step) if step > 1 else cells, layer.floor)
    square = np.pad(codes, [(0, BLOCK // step - length) for length in codes.shape], "edge")
    # Neighbours differ little, so their differences compress well. These wrap, as in the page.
    differences = np.diff(square.ravel(), prepend=np.int16(0)).astype("<i2")
    text = b64encode(zlib.compress(differences.tobytes())).decode()
    return _Block(layer, row, column, step, np.unique(codes), text)


def _means(cells: Floats, step: int) -> Floats:
    rows, columns = (np.arange(0, length, step) for length in cells.shape)

    def sums(values: Floats) -> Floats:
        return np.add.reduceat(np.add.reduceat(values, rows, dtype=float), columns, axis=1)

    return sums(cells) / sums(np.ones_like(cells))


def _fitted(blocks: list[_Block], budget: int) -> list[_Block]:
    """Coarsen the faintest ground first, so that full detail lasts where decisions are made."""

    def claim(block: _Block) -> float:
        peak = np.abs(block.codes[block.codes != NO_VALUE]).max(initial=0)
        return float(peak / PER_DECADE + math.log2(block.step))

    excess = sum(len(block.text) for block in blocks) - budget
    queue = sorted((claim(block), number) for number, block in enumerate(blocks))
    while excess > 0 and queue:
        _, number = heapq.heappop(queue)
        fine = blocks[number]
        coarse = _block(fine.layer, fine.row, fine.column, fine.step * 2)
        assert coarse is not None
        blocks[number], excess = coarse, excess - len(fine.text) + len(coarse.text)
        if coarse.step < MAX_STEP:
            heapq.heappush(queue, (claim(coarse), number))
    return blocks


class PackedCells(NamedTuple):
    """A raster's compressed blocks by their number, and what the page needs to read them."""

    blocks: dict[int, dict[str, Any]]
    description: dict[str, Any]


def pack_blocks(rasters: Sequence[RasterLayer], budget: int) -> dict[RasterLayer, PackedCells]:
    """Give each raster's blocks, in `budget` characters in all."""
    jobs = [
        (layer, row, column)
        for layer in rasters
        for row, column in np.ndindex(*(math.ceil(n / BLOCK) for n in layer.raster.grid.shape))
    ]
    blocks = _fitted(list(filter(None, in_threads(lambda at: _block(*at), jobs))), budget)
    return {
        layer: _packed(layer, [block for block in blocks if block.layer is layer])
        for layer in rasters
    }


def _packed(layer: RasterLayer, blocks: list[_Block]) -> PackedCells:
    across = math.ceil(layer.raster.grid.shape[1] / BLOCK)
    used = {code for block in blocks for code in block.codes.tolist()} - {0, NO_VALUE}
    values = {code: decode(code, layer.floor) for code in sorted(used)}
    codes = {
        code: {"value": value, "words": layer.words(value), "meaning": layer.meaning(value)}
        for code, value in values.items()
    }
    return PackedCells(
        {b.row * across + b.column: {"step": b.step, "text": b.text} for b in blocks},
        {
            "side": BLOCK,
            "codes": {0: {"value": 0, "words": layer.below_floor}} | codes,
            "colours": {c: colour for c, x in values.items() if (colour := layer.colour(x))},
        },
    )


def lattice(raster: Raster, near: float) -> dict[str, Any]:
    """Give the column and row at even steps of longitude and latitude, for the page to interpolate.

    So the page needs no projection library, and follows PROJ through any CRS and datum.
    """
    grid, plane = raster.grid, raster.plane
    rim = shapely.box(*grid.padded(1).bounds).segmentize(_NODE_SPACING)
    west, south, east, north = in_degrees(plane.layer({}, [rim]), near)[0].bounds
    count = int(np.clip(max(grid.shape) * grid.cell / _NODE_SPACING, 9, _MAX_NODES))
    nodes = np.meshgrid(np.linspace(west, east, count), np.linspace(south, north, count))
    xy = plane.project(np.stack(nodes, axis=-1).reshape(-1, 2), WGS84)
    columns, rows = (xy / grid.cell - [grid.west, grid.south]).round(3).T.tolist()
    return {"bounds": [west, south, east, north], "count": count, "columns": columns, "rows": rows}
