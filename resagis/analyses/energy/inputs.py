"""Reads the input `terrain`."""

import shapely

from resagis.inputs.needs import Loading
from resagis.inputs.study import Features
from resagis.reading.columns import Column
from resagis.reading.shapes import SHAPE_COLUMNS
from resagis.reading.source import sources_of

_GROUND = Column(
    "ground",
    "choice",
    "terrain ground_type",
    required=True,
    words={
        "grass": "turf",
        "pavement": "asphalt concrete paved",
        "mud": "",
        "gravel": "",
        "water": "",
    },
)


class GroundCover(Features):
    """Polygons, each with its kind of `ground`."""


def read(loading: Loading) -> GroundCover:
    """Read one layer or several. A study without any has an empty cover."""
    cover, reader = GroundCover(), loading.reader
    if sources := sources_of(loading.settings.inputs.terrain):
        with reader.entering("terrain") as entry:
            tables = [reader.table(source, (_GROUND, *SHAPE_COLUMNS)) for source in sources]
            cover = GroundCover.joined(
                [Features(t.data[["ground"]], loading.airport.shapes(t, "polygon")) for t in tables]
            )
            entry.totals["area_m2"] = shapely.area(cover.shapes).sum()
    return cover
