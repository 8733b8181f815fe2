"""Reads the input `terrain`."""

import shapely

from resagis.inputs.airport import Airport
from resagis.inputs.needs import Loading
from resagis.inputs.study import Features
from resagis.reading.columns import Column
from resagis.reading.reader import Reader
from resagis.reading.shapes import SHAPE_COLUMNS
from resagis.reading.source import Source, sources_of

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
            cover = reader.reusing(_read_layers, sources, loading.airport)
            entry.totals["area_m2"] = shapely.area(cover.shapes).sum()
    return cover


def _read_layers(reader: Reader, sources: list[Source], airport: Airport) -> GroundCover:
    tables = [reader.table(source, (_GROUND, *SHAPE_COLUMNS)) for source in sources]
    return GroundCover.joined(
        [Features(table.data[["ground"]], airport.shapes(table, "polygon")) for table in tables]
    )
