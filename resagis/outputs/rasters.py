"""Cloud-optimised GeoTIFFs, each with a QGIS style beside it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.io import MemoryFile
from rasterio.shutil import copy
from rasterio.windows import Window

from resagis.arrays import Floats
from resagis.outputs.products import RasterFile
from resagis.outputs.styles import raster_style

_ROWS_AT_ONCE = 512
_TILE = 256  # cells along a side; GDAL's 512 leaves more padding to compress at the edges


def write_raster(folder: Path, product: RasterFile, provenance: Mapping[str, Any]) -> None:
    """Write NAME.tif and NAME.qml."""
    name, raster, unit = product.name, product.raster, product.unit
    values, (rows, columns) = raster.values, raster.grid.shape
    layout = {
        "width": columns,
        "height": rows,
        "count": 1,
        "dtype": "float32",
        "transform": raster.transform,
    }
    nodata = np.nan if product.has_gaps else None
    with rasterio.open(name, "w+", "MEM", crs=raster.plane.name, nodata=nodata, **layout) as image:
        for top in range(0, rows, _ROWS_AT_ONCE):
            some = values[top : top + _ROWS_AT_ONCE]
            image.write(some, 1, window=Window(0, top, columns, len(some)))
        image.update_tags(1, **_statistics(values))
        image.set_band_description(1, product.meaning)
        image.set_band_unit(1, unit)
        software = f"resagis {provenance['resagis']}"
        image.update_tags(UNIT=unit, TIFFTAG_SOFTWARE=software, PROVENANCE=json.dumps(provenance))
        overviews = "average" if product.can_average else "nearest"
        # A copy frees the GIL, where closing a COG would not. It goes to memory first, because
        # GDAL does not report a full disk in every case.
        with MemoryFile() as memory:
            copy(
                image,
                memory.name,
                "COG",
                blocksize=_TILE,
                compress="deflate",
                level=1,
                predictor="yes",
                overview_resampling=overviews,
            )
            (folder / f"{name}.tif").write_bytes(memory.getbuffer())
    (folder / f"{name}.qml").write_text(raster_style(product.classes), "utf-8")


def _statistics(values: Floats) -> dict[str, str]:
    """Give the statistics as GDAL names them, summed a few rows at a time to spare memory."""
    sums, low, high = np.zeros(3), np.inf, -np.inf
    for top in range(0, len(values), _ROWS_AT_ONCE):
        some = values[top : top + _ROWS_AT_ONCE]
        known = some[~np.isnan(some)].astype(float)
        sums += len(known), known.sum(), np.einsum("i,i", known, known)
        low, high = known.min(initial=low), known.max(initial=high)
    if not sums[0]:
        return {}
    mean, square = sums[1:] / sums[0]
    found = {
        "MINIMUM": low,
        "MAXIMUM": high,
        "MEAN": mean,
        "STDDEV": max(square - mean**2, 0) ** 0.5,
    }
    return {f"STATISTICS_{key}": f"{value:.9g}" for key, value in found.items()}
