"""Saves features as the user sees them: memory layers, selections and unsaved edits too."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsFields,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from .loading import source_of
from .rows import fields_of

# Processing may be set to skip invalid polygons. The engine repairs them, and says so.
_EVERY_FEATURE = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks


def has_geometry(source: QgsProcessingFeatureSource) -> bool:
    return bool(source.wkbType() != QgsWkbTypes.Type.NoGeometry)


def save_snapshot(
    path: Path,
    sources: Sequence[QgsProcessingFeatureSource],
    transforms: QgsCoordinateTransformContext,
    feedback: QgsProcessingFeedback,
    *,
    placed: bool = True,
) -> int:
    """Merge the sources into one GeoPackage layer, in the first's CRS. Gives its feature count.

    `placed` is False for a table whose geometry, if it has any, means nothing to the engine.
    """
    placed = placed and has_geometry(sources[0])
    for source in sources:
        if placed and not source.sourceCrs().isValid():
            raise QgsProcessingException(
                f"The layer {source.sourceName()} has no CRS; set it in the layer's properties."
            )
    crs = sources[0].sourceCrs() if placed else QgsCoordinateReferenceSystem()
    request = QgsFeatureRequest().setDestinationCrs(crs, transforms)

    def features() -> Iterator[QgsFeature]:
        for source in sources:
            for feature in source.getFeatures(request, _EVERY_FEATURE):
                if feedback.isCanceled():
                    raise QgsProcessingException("Cancelled.")
                yield feature

    return _write(path, _merged_fields(sources), crs if placed else None, features())


def edited_features(layers: Sequence[QgsVectorLayer]) -> Iterator[QgsFeature]:
    """Yield the features of one table as they will be once these layers of it are saved.

    That includes those which the layers do not show, since the engine reads the whole table.
    """
    parts = source_of(layers[0])
    whole = {key: parts[key] for key in ("path", "layerName") if parts.get(key)}
    saved = QgsVectorLayer(QgsProviderRegistry.instance().encodeUri("ogr", whole), "", "ogr")
    changed: dict[int, QgsVectorLayer] = {}
    deleted, added = set(), []
    for layer in layers:
        if (edits := layer.editBuffer()) is not None:
            deleted |= set(edits.deletedFeatureIds())
            ids = {*edits.changedGeometries(), *edits.changedAttributeValues()}
            changed |= dict.fromkeys(ids, layer)
            # Their ids count down from -1.
            added += [feature for _, feature in sorted(edits.addedFeatures().items(), reverse=True)]
    for feature in saved.getFeatures():
        if feature.id() not in deleted:
            layer = changed.get(feature.id())
            yield feature if layer is None else layer.getFeature(feature.id())
    yield from added


def save_edits_aside(path: Path, layers: Sequence[QgsVectorLayer]) -> None:
    """Write one table with the unsaved edits of its layers to another file."""
    crs = layers[0].crs() if layers[0].isSpatial() else None
    _write(path, _merged_fields(layers), crs, edited_features(layers))


def _write(
    path: Path,
    fields: QgsFields,
    crs: QgsCoordinateReferenceSystem | None,
    features: Iterable[QgsFeature],
) -> int:
    """Write a GeoPackage, which without a CRS has no shapes, and give its number of features."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "GPKG", "UTF-8"
    options.layerOptions = ["FID=resagis_fid", "GEOMETRY_NAME=resagis_geometry", "SPATIAL_INDEX=NO"]
    placed, written = crs is not None, 0
    writer = QgsVectorFileWriter.create(
        str(path),
        fields,
        QgsWkbTypes.Type.Unknown if placed else QgsWkbTypes.Type.NoGeometry,
        crs if placed else QgsCoordinateReferenceSystem(),
        QgsCoordinateTransformContext(),
        options,
    )
    try:
        for feature in features:
            if not writer.addFeature(_copy(feature, fields, placed)):
                raise QgsProcessingException(f"{path.name}: {writer.errorMessage()}")
            written += 1
    finally:
        del writer  # closes the file, which a traceback would otherwise hold open
    return written


def _merged_fields(sources: Sequence[QgsFeatureSource]) -> QgsFields:
    """Numbers stay numbers. All else becomes text, for the engine to read by its own rules."""
    numeric: dict[str, bool] = {}
    for source in sources:
        names = [name.lower() for name in source.fields().names()]
        if twins := {name for name in names if names.count(name) > 1}:
            raise QgsProcessingException(
                f"The layer {source.sourceName()} has two fields named {min(twins)}; rename one."
            )
        for name, field in zip(names, source.fields()):
            numeric[name] = numeric.get(name, True) and field.isNumeric()
    numeric.pop("fid", None)  # the row number of a GeoPackage, which is text until it is saved
    return fields_of(
        {name: "double" if is_number else "string" for name, is_number in numeric.items()}
    )


def _copy(feature: QgsFeature, fields: QgsFields, placed: bool) -> QgsFeature:
    row = dict(zip(map(str.lower, feature.fields().names()), feature.attributes()))
    copy = QgsFeature(fields)
    copy.setAttributes([_cell(row.get(field.name()), field.isNumeric()) for field in fields])
    if placed:
        geometry = feature.geometry()
        geometry.convertToStraightSegment()
        copy.setGeometry(geometry)
    return copy


def _cell(value: Any, is_number: bool) -> Any:
    if value is None or value == NULL:
        return None
    if isinstance(value, (QDate, QDateTime, QTime)):
        # As text, a time keeps its zone, or its lack of one.
        return value.toString(Qt.DateFormat.ISODate)
    return value if is_number else str(value)
