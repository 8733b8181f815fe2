"""Does what a request asks, and gives the last line of its answer."""

from pathlib import Path
from typing import Any

import geopandas as gpd
import shapely

from resagis.analyses.memory import Memory
from resagis.analyses.preview import preview
from resagis.analyses.table import NEEDS
from resagis.inputs.loader import load
from resagis.notices import for_json
from resagis.outputs.summary import plain
from resagis.progress import Progress
from resagis.running import run_into
from resagis.serving.requests import PreviewRequest, RunRequest

Answer = dict[str, Any]


def previewed(request: PreviewRequest, memory: Memory, progress: Progress) -> Answer:
    """Give the contours and the sites' verdicts. Nothing is written."""
    progress("reading", 0)
    study = load(Path(request.study), NEEDS, request.changes, memory.readings)
    found = preview(study, lambda stage, done: progress(stage, 0.1 + 0.9 * done), memory)
    return {
        "type": "preview",
        "name": study.name,
        "crs": study.plane.name,
        **for_json(found.notices),
        "contours": _rows(found.risk.contours),
        "not_covered": _rows(found.risk.not_covered),
        "sites": [] if found.sites is None else _rows(found.sites),
    }


def _rows(layer: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    shapes = shapely.to_wkb(layer.geometry.to_numpy(), hex=True)
    return [row | {"wkb": shape} for row, shape in zip(plain(layer), shapes, strict=True)]


def run_and_written(request: RunRequest, memory: Memory, progress: Progress) -> Answer:
    """Do as `resagis run` does, and give the summary."""
    progress("reading", 0)
    _, summary = run_into(
        request.folder, Path(request.study), request.changes, request.report, progress, memory
    )
    return {"type": "summary", "folder": str(request.folder), **summary}
