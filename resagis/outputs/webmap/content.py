"""What a map shows, apart from how it is packed and drawn."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import Any

import geopandas as gpd

from resagis.geometry.grid import Raster
from resagis.notices import Notice
from resagis.wording import TextTable


class Height(IntEnum):
    """Where a layer lies among those of a run. Layers of one height keep their sections' order."""

    UNDER = auto()
    FIELDS = auto()  # of risk or energy, which cover much ground
    ZONES = auto()
    RUNWAYS = auto()
    ON_TOP = auto()


@dataclass(frozen=True)
class Symbol:
    """How features are drawn, and their line in the legend. Widths are in pixels."""

    label: str
    stroke: str
    fill: str | None = None
    fill_opacity: float = 1.0
    width: float = 1.0
    dash: tuple[float, ...] = ()
    casing: str | None = None  # an edge round the stroke, to part it from what lies below
    ground_width_m: float = 0.0  # the stroke's width, once that is more than `width`
    note: str = ""
    hatched: bool = False  # in the colour of the stroke


@dataclass(frozen=True, eq=False)
class FeatureLayer:
    """A layer of shapes, each drawn over those before it.

    `symbols`, `names` and each of `facts` have an entry for each shape. An empty fact is not shown.
    """

    title: str
    shapes: gpd.GeoSeries
    symbols: Sequence[Symbol]
    names: Sequence[str]
    facts: Mapping[str, Sequence[str]]
    legend: Sequence[Symbol]
    height: Height = Height.ON_TOP
    shown: bool = True
    opacity: float = 1.0
    caption: str = ""
    is_context: bool = False  # it is no finding, so it comes last in legend and popup
    nested: bool = False  # each shape lies in the one before, so a click reports the innermost
    dotted: bool = False  # a shape too small to see is drawn as a dot
    tags: Sequence[str] = ()  # written on the start of each line, and above any other shape


@dataclass(frozen=True, eq=False)
class RasterLayer:
    """A raster, to draw and to read at a click. Values nearer zero than `floor` are not kept."""

    title: str
    quantity: str
    raster: Raster
    floor: float
    words: Callable[[float], str]
    below_floor: str
    colour: Callable[[float], str | None]
    legend: Sequence[Symbol]
    height: Height = Height.FIELDS
    always_read: bool = True  # a click reads it even while it is switched off
    shown: bool = False
    opacity: float = 0.8
    caption: str = ""
    is_context: bool = False
    # Ground on which a click reads no value. That layer's caption says why.
    not_covered: FeatureLayer | None = None


Layer = FeatureLayer | RasterLayer


@dataclass(frozen=True, eq=False)
class Content:
    """`layers` run from the bottom up. `view` is what the page opens on, and `models` is as in
    the summary's provenance."""

    title: str
    subtitle: str
    meaning: Sequence[str]
    layers: Sequence[Layer]
    view: gpd.GeoSeries
    models: Sequence[Mapping[str, Any]]
    notices: Sequence[Notice]
    basemaps: Sequence[str]
    attribution: str
    tables: Sequence[TextTable]
    answer: Sequence[str] = ()  # sentences that stand above the legend
