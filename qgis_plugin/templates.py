"""Input layers, with the engine's columns and drop-down lists of its words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsEditorWidgetSetup,
    QgsFieldConstraints,
    QgsProcessingException,
    QgsValueMapFieldFormatter,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from .rows import Row, features_of, kinds_in, memory_layer
from .symbols import set_symbols


@dataclass(frozen=True)
class Column:
    name: str
    kind: str = "string"  # or double
    required: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)  # stored value: label


@dataclass(frozen=True)
class Template:
    title: str
    geometry: str
    columns: tuple[Column, ...]


def _words(*words: str) -> dict[str, str]:
    return {word: word for word in words}


_RUNWAY = Column("runway", required=True)
_OPERATION = Column("operation", required=True, choices=_words("takeoff", "landing"))
_CATEGORIES = {
    "1": "1: any hit is severe (wall, cliff, water)",
    "2": "2: severe above 5 kt (building)",
    "3": "3: severe above 20 kt (ditch, fence)",
    "4": "4: severe above 40 kt (lights)",
}
_OBSTACLE = (Column("name", required=True), Column("category", required=True, choices=_CATEGORIES))
_DECLARED = ("tora", "lda", "asda", "toda", "takeoff_start", "stopway")
_RADIUS = Column("radius_m", "double")

TEMPLATES = {
    "runways": Template(
        "Runway ends",
        "Point",
        (
            _RUNWAY,
            Column("width_m", "double"),
            Column("displaced_threshold_m", "double"),
            Column("elevation_m", "double"),
            Column("glidepath", choices=_words("PAPI", "VASI", "none")),
            Column("approach", choices=_words("precision", "non-precision", "visual")),
            *(Column(f"{name}_share", "double") for name in ("precision", "non_precision")),
            *(Column(f"{name}_m", "double") for name in _DECLARED),
        ),
    ),
    "routes": Template(
        "Routes", "LineString", (_RUNWAY, _OPERATION, Column("route", required=True))
    ),
    "obstacle_points": Template("Obstacle points", "Point", (*_OBSTACLE, _RADIUS)),
    "obstacle_lines": Template("Obstacle lines", "LineString", (*_OBSTACLE, _RADIUS)),
    "obstacle_polygons": Template("Obstacle polygons", "Polygon", _OBSTACLE),
    "safety_area": Template("Safety area", "Polygon", (Column("name"),)),
    "traffic": Template(
        "Traffic",
        "None",
        (
            _RUNWAY,
            _OPERATION,
            Column("movements", "double", required=True),
            Column("aircraft"),
            Column("route"),
            Column("period", choices=_words("day", "night")),
            Column("mtow_kg", "double"),
            Column("wingspan_m", "double"),
            Column("generation", choices=_words("1", "2", "3")),
            Column("surface", choices=_words("dry", "wet", "contaminated")),
            Column("tora_m", "double"),
        ),
    ),
}

_SITE = (Column("name", required=True), Column("use"), Column("status"), Column("people", "double"))
# A layer has one kind of shape, so a study's sites are in two.
SITE_POINTS = Template("Sites (points)", "Point", _SITE)
SITE_AREAS = Template("Sites (areas)", "MultiPolygon", _SITE)


def write_layer(
    path: Path,
    name: str,
    template: Template,
    crs: QgsCoordinateReferenceSystem,
    rows: Sequence[Row] = (),
) -> None:
    """Write a layer into a GeoPackage, with the template's columns and any others of the rows."""
    kinds = {column.name: column.kind for column in template.columns}
    others = {name: kind for name, kind in kinds_in(rows).items() if name not in kinds}
    layer = memory_layer(name, template.geometry, kinds | others)
    layer.setCrs(crs)
    if not layer.dataProvider().addFeatures(features_of(rows, layer.fields(), layer.wkbType()))[0]:
        raise QgsProcessingException(f"{path}: {layer.dataProvider().lastError()}")
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", name
    if path.exists():
        options.actionOnExistingFile = (
            QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        )
    status, cause, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), QgsCoordinateTransformContext(), options
    )
    if status != QgsVectorFileWriter.WriterError.NoError:
        raise QgsProcessingException(f"{path}: {cause}")


def write_templates(path: Path, crs: QgsCoordinateReferenceSystem) -> None:
    """Write all TEMPLATES empty. Their forms are saved with them, and so hold in any project."""
    for name, template in TEMPLATES.items():
        write_layer(path, name, template, crs)
    for name, template in TEMPLATES.items():
        layer = open_template(path, name)
        set_form(layer, template)
        set_symbols(layer, name)
        layer.saveStyleToDatabase(name, "", True, "")


def open_template(path: Path, name: str) -> QgsVectorLayer:
    return QgsVectorLayer(f"{path}|layername={name}", TEMPLATES[name].title, "ogr")


def set_form(layer: QgsVectorLayer, template: Template) -> None:
    """Give those of the template's columns that a layer has their constraints and drop-downs."""
    for index in layer.primaryKeyAttributes():  # the row number
        layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Hidden", {}))
    for column in template.columns:
        if (index := layer.fields().lookupField(column.name)) >= 0 and column.required:
            layer.setFieldConstraint(index, QgsFieldConstraints.Constraint.ConstraintNotNull)
        if column.choices:
            offer(layer, column.name, column.choices)


def offer(layer: QgsVectorLayer, name: str, choices: Mapping[str, str]) -> None:
    """Make a field a drop-down list of values with their labels, if the layer has that field."""
    # Blank comes first, so that no value is taken without being chosen.
    items = [{"": QgsValueMapFieldFormatter.NULL_VALUE}]
    items += [{label: value} for value, label in choices.items()]
    if (index := layer.fields().lookupField(name)) >= 0:
        layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": items}))
