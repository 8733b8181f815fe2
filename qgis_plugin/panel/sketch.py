"""A map tool with which the user marks a point, a line or an outline."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsProject,
    QgsWkbTypes,
)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QKeyEvent

POINT = QgsWkbTypes.GeometryType.PointGeometry
LINE = QgsWkbTypes.GeometryType.LineGeometry
OUTLINE = QgsWkbTypes.GeometryType.PolygonGeometry
WGS84 = QgsCoordinateReferenceSystem("EPSG:4326")

_FEWEST = {POINT: 1, LINE: 2, OUTLINE: 3}


def transformed(
    shape: QgsGeometry, source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem
) -> QgsGeometry:
    if not source.isValid():
        raise QgsProcessingException("The project has no CRS; set one under Project > Properties.")
    copy = QgsGeometry(shape)
    try:
        copy.transform(QgsCoordinateTransform(source, target, QgsProject.instance()))
    except QgsCsException:
        raise QgsProcessingException("That place is too far from the airport.") from None
    return copy


class Sketch(QgsMapTool):
    """A click adds a corner, Backspace takes one back, a right click ends, and Escape gives up.

    What was drawn stays on the map until it is wiped.
    """

    def __init__(self, canvas: QgsMapCanvas, done: Callable[[QgsGeometry], None]) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._done, self._kind = done, POINT  # `done` gets the shape in the CRS of the map
        self._corners: list[QgsPointXY] = []
        self._band: QgsRubberBand | None = None

    def start(self, kind: QgsWkbTypes.GeometryType) -> None:
        self.wipe()
        self._kind = kind
        self.canvas().setMapTool(self)
        self.canvas().setFocus()

    def wipe(self) -> None:
        self._corners = []
        if self._band is not None:
            self.canvas().scene().removeItem(self._band)
            self._band = None

    def stop(self) -> None:
        self.wipe()
        self.canvas().unsetMapTool(self)

    def deactivate(self) -> None:
        if self._corners:  # of a shape that was not finished
            self.wipe()
        super().deactivate()

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self._corners:
            self._show([*self._corners, event.mapPoint()])

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        is_left = event.button() == Qt.MouseButton.LeftButton
        if is_left:
            self._corners.append(event.snapPoint())
            self._show(self._corners)
        if (self._kind == POINT or not is_left) and len(self._corners) >= _FEWEST[self._kind]:
            shape, self._corners = self._show(self._corners), []
            self._done(shape)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.stop()
        elif event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete) and self._corners:
            self._corners.pop()
            self._show(self._corners)
            event.ignore()  # so that QGIS deletes no selected feature

    def _show(self, corners: list[QgsPointXY]) -> QgsGeometry:
        if self._band is None:
            self._band = QgsRubberBand(self.canvas(), self._kind)
            self._band.setColor(QColor(200, 0, 160))
            self._band.setFillColor(QColor(200, 0, 160, 60))
            self._band.setWidth(2)
            self._band.setIconSize(12)
        if self._kind == POINT:
            shape = QgsGeometry.fromPointXY(corners[-1])
        elif self._kind == LINE or len(corners) < _FEWEST[OUTLINE]:
            shape = QgsGeometry.fromPolylineXY(corners)
        else:
            shape = QgsGeometry.fromPolygonXY([corners])
        self._band.setToGeometry(shape, None)
        return shape
