"""The inputs of a study as layers of the project, and the edits that those hold."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsLayerTreeGroup,
    QgsProcessingException,
    QgsProject,
    QgsProviderRegistry,
    QgsProviderSublayerDetails,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..engine import Summary
from ..loading import file_of, source_of
from ..project import save_layers
from ..snapshot import edited_features, save_edits_aside
from ..templates import Template
from .forms import dress, link_forms
from .roles import Role
from .study import Source, Study, as_written

# The inputs that are loaded, from the top of the map down, if their file is one that QGIS edits
# without loss. A spreadsheet is not: only the engine knows which of its cells are data.
TITLES = {
    "sites": "Sites",
    "obstacles": "Obstacles",
    "runways": "Runway ends",
    "routes": "Routes",
    "traffic": "Traffic",
}
_EDITABLE = (".gpkg", ".geojson", ".shp", ".fgb")
_OF_THE_FILE = ("layer", "sheet", "encoding", "hidden_rows")  # options that a copy must not have
_SHAPES = {
    QgsWkbTypes.GeometryType.PointGeometry: "points",
    QgsWkbTypes.GeometryType.LineGeometry: "lines",
    QgsWkbTypes.GeometryType.PolygonGeometry: "areas",
}


def layers_on(study: Study, source: Source) -> list[QgsVectorLayer]:
    """Give the project's layers that show one file of an input, whoever has added them."""
    file = study.file_of(source)
    return [
        layer
        for layer in QgsProject.instance().mapLayers().values()
        if isinstance(layer, QgsVectorLayer)
        and layer.providerType() == "ogr"
        and file_of(layer) == file
        and _is_table(source_of(layer).get("layerName"), source)
    ]


def _is_table(name: str | None, source: Source) -> bool:
    return not name or source.get("layer", name).casefold() == name.casefold()


def layers_of(study: Study, name: str) -> list[QgsVectorLayer]:
    """Give the layers of all files of one input."""
    return [layer for source in study.sources(name) for layer in layers_on(study, source)]


def all_layers(study: Study) -> list[QgsVectorLayer]:
    return list(dict.fromkeys(layer for name in study.inputs for layer in layers_of(study, name)))


def group_of_inputs(study: Study) -> QgsLayerTreeGroup:
    return Role.INPUTS.group(f"Inputs: {study.name}")


def load_inputs(study: Study) -> None:
    """Bring the group of inputs up to date with the study."""
    project, wanted = QgsProject.instance(), all_layers(study)
    gone = [one for one in Role.INPUTS.layers() if one not in wanted and not one.isModified()]
    project.removeMapLayers([layer.id() for layer in gone])
    group, position = group_of_inputs(study), 0
    for name in TITLES:
        for source in study.sources(name):
            for layer in [] if layers_on(study, source) else _opened(study, name, source):
                Role.INPUTS.claim(layer)
                group.insertLayer(position, project.addMapLayer(layer, False))
            position += sum(
                group.findLayer(one.id()) is not None for one in layers_on(study, source)
            )
    ours = Role.INPUTS.layers()
    link_forms(
        study, {name: [one for one in layers_of(study, name) if one in ours] for name in TITLES}
    )


def _opened(study: Study, name: str, source: Source) -> Iterator[QgsVectorLayer]:
    """Yield a layer for each kind of shape in a file."""
    file = study.file_of(source)
    if file.suffix.lower() not in _EDITABLE:
        return
    flags = Qgis.SublayerQueryFlag.ResolveGeometryType
    found = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(str(file), flags)
    options = QgsProviderSublayerDetails.LayerOptions(QgsProject.instance().transformContext())
    for table in (one for one in found if _is_table(one.name(), source)):
        layer = table.toLayer(options)
        shapes = _SHAPES.get(layer.geometryType()) if name in ("sites", "obstacles") else None
        layer.setName(f"{TITLES[name]} ({shapes})" if shapes else TITLES[name])
        if layer.listStylesInDatabase()[0] <= 0:  # else the user has saved a style of their own
            dress(layer, name)
        yield layer


def own_layer(study: Study, name: str, template: Template) -> QgsVectorLayer | None:
    """Give a layer of an input that the panel may write to, since it means what its fields say."""
    shape = QgsWkbTypes.geometryType(QgsWkbTypes.parseType(template.geometry))
    needed = [column.name for column in template.columns if column.required]
    for source in study.sources(name):
        for layer in layers_on(study, source) if source.keys() <= {"path", "layer"} else []:
            is_alike = template.geometry == "None" or layer.geometryType() == shape
            if is_alike and all(layer.fields().lookupField(one) >= 0 for one in needed):
                return layer
    return None


def start_editing(layer: QgsVectorLayer) -> None:
    if not layer.isEditable() and not layer.startEditing():
        raise QgsProcessingException(f"The layer {layer.name()} cannot be edited; is it read-only?")


def save_edits(study: Study) -> None:
    """Save every layer that the study may read."""
    save_layers(QgsProject.instance(), study.folder, all_layers(study))


def unsaved_changes(study: Study, aside: Path) -> dict[str, Any]:
    """Give the changes under which the engine sees the inputs as QGIS shows them.

    Copies of the layers that have unsaved edits are written to the folder `aside`.
    """
    changes: dict[str, Any] = {}
    for name, sources in study.inputs.items():
        now = [
            _as_edited(study, source, aside / f"{name}-{number}")
            for number, source in enumerate(sources)
            if name not in ("routes", "sites") or not _is_emptied(layers_on(study, source))
        ]
        if now != sources:
            changes[f"inputs.{name}"] = as_written(now)
        if name == "sites" and not now:
            changes["sites"] = None
    return changes


def _is_emptied(layers: list[QgsVectorLayer]) -> bool:
    """Tell whether the user has deleted the last feature. The engine refuses an empty file."""
    seems_empty = bool(layers) and all(one.isValid() and not one.featureCount() for one in layers)
    return seems_empty and next(edited_features(layers), None) is None


def _as_edited(study: Study, source: Source, folder: Path) -> Source:
    layers = layers_on(study, source)
    if not any(layer.isModified() for layer in layers):
        return source
    folder.mkdir()
    copy = folder / f"{study.file_of(source).stem}.gpkg"  # so that a problem names the same file
    save_edits_aside(copy, layers)
    return {key: value for key, value in source.items() if key not in _OF_THE_FILE} | {
        "path": str(copy)
    }


def fingerprint(study: Study) -> str:
    """Give a text that changes with the settings or the inputs, whether saved or not.

    A layer counts by its features, since a GeoPackage changes even by being opened.
    """
    digest = hashlib.sha256(json.dumps(study.answer["content"]).encode())
    others = sorted(set(study.folder.glob("*.toml")) - {study.path})  # models and rules
    for source in study.all_sources:
        if not (layers := layers_on(study, source)):
            others.append(study.file_of(source))
        for feature in edited_features(layers) if layers else []:
            digest.update(repr(feature.attributes()).encode() + bytes(feature.geometry().asWkb()))
    for state in (file.stat() for file in others if file.exists()):
        digest.update(f"{state.st_size} {state.st_mtime:.0f}".encode())
    return digest.hexdigest()


def select_place(study: Study, problem: Summary) -> QgsVectorLayer | None:
    """Select the feature that a problem is in, and give its layer, if the project has it."""
    number = re.match(r"(?:feature|row) ([\d,]+)", problem["place"])
    for source in sources_named(study, problem["file"]):
        if number and (layers := layers_on(study, source)):
            position = int(number[1].replace(",", "")) - 1
            for feature in islice(edited_features(layers), position, position + 1):
                for layer in layers:
                    layer.selectByExpression(f"$id = {feature.id()}")
                    if layer.selectedFeatureCount():
                        return layer
    return None


def sources_named(study: Study, file: str) -> list[Source]:
    """Give the inputs' files that a message could mean by this name."""
    return [one for one in study.all_sources if study.file_of(one).stem == Path(file).stem]
