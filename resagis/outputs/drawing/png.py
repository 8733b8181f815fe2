"""Writes pixels as a PNG image.

Pillow tries five filters on every row. They suit photographs: with the flat colours of a chart,
a file without filters is smaller, and takes under half the time to make.
"""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

from resagis.units import FOOT

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS, _RGB, _PER_METRE = 8, 2, 1  # as the PNG standard numbers them
_INCH = FOOT / 12
_COMPRESSION = 4  # zlib's usual 6 takes a third longer, to save 3 %


def png_of(pixels: NDArray[np.uint8], dpi: float) -> bytes:
    """Encode pixels given as [row, column, red green blue], with the top row first."""
    height, width, _ = pixels.shape
    # Each row starts with the number of its filter, and 0 is none.
    rows = np.pad(pixels.reshape(height, -1), [(0, 0), (1, 0)])
    per_metre = round(dpi / _INCH)
    chunks = [
        _chunk(b"IHDR", struct.pack(">IIBB3x", width, height, _BITS, _RGB)),
        _chunk(b"pHYs", struct.pack(">IIB", per_metre, per_metre, _PER_METRE)),
        _chunk(b"IDAT", zlib.compress(rows.tobytes(), _COMPRESSION)),
        _chunk(b"IEND", b""),
    ]
    return _SIGNATURE + b"".join(chunks)


def _chunk(kind: bytes, content: bytes) -> bytes:
    checksum = zlib.crc32(kind + content)
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", checksum)
