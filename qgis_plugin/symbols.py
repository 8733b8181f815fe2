"""How inputs are drawn. They lie over the results, so they are thin, and in other colours."""

from __future__ import annotations

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

_DARK, _ROUTE = "#222222", "#1f5fa8"
# A site is named by the layer that has its verdict.
_LABELS = {
    "runways": '"runway"',
    "routes": "concat(\"route\", ' (', \"runway\", ')')",
    "sites": "",
}


def set_symbols(layer: QgsVectorLayer, name: str) -> None:
    """Style and label a layer of the input that has this name."""
    kinds, colour = QgsWkbTypes.GeometryType, _ROUTE if name == "routes" else _DARK
    if layer.geometryType() == kinds.PointGeometry:
        marker = {"name": "square", "size": "2", "color": colour, "outline_color": "white"}
        ring = {"name": "circle", "size": "3.2", "color": "transparent", "outline_color": colour}
        symbol = QgsMarkerSymbol.createSimple(ring if name == "sites" else marker)
    elif layer.geometryType() == kinds.LineGeometry:
        symbol = QgsLineSymbol.createSimple({"line_color": colour, "line_width": "0.4"})
    elif layer.geometryType() == kinds.PolygonGeometry:
        symbol = QgsFillSymbol.createSimple({"style": "no", "outline_color": colour})
    else:
        return
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    if text := _LABELS.get(name, '"name"'):
        _label(layer, text, colour)


def _label(layer: QgsVectorLayer, expression: str, colour: str) -> None:
    text, settings = QgsTextFormat(), QgsPalLayerSettings()
    text.setSize(8)
    text.setColor(QColor(colour))
    text.buffer().setEnabled(True)
    settings.setFormat(text)
    settings.fieldName, settings.isExpression, settings.dist = expression, True, 1
    if layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
        settings.placement = QgsPalLayerSettings.Placement.Line
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
