"""Finds the panel's groups and layers in a project, however the user renames or moves them."""

from __future__ import annotations

from enum import Enum

from qgis.core import QgsLayerTreeGroup, QgsMapLayer, QgsProject

_PROPERTY = "resagis/role"


class Role(Enum):
    """What a group holds, from the top of the map to its bottom."""

    INPUTS = "inputs"
    PREVIEW = "preview"
    COMPARISON = "comparison"
    RESULTS = "results"

    def layers(self) -> list[QgsMapLayer]:
        """Give its layers from the top of the map down."""
        nodes = QgsProject.instance().layerTreeRoot().findLayers()
        return [node.layer() for node in nodes if role_of(node.layer()) is self]

    def claim(self, layer: QgsMapLayer) -> None:
        layer.setCustomProperty(_PROPERTY, self.value)

    def group(self, title: str) -> QgsLayerTreeGroup:
        """Give its group this title, and give the group. It is made if the project lacks it."""
        root, group = QgsProject.instance().layerTreeRoot(), self._found()
        if group is None:
            above = [role._found() for role in list(Role)[: list(Role).index(self)]]
            places = [n for n, node in enumerate(root.children(), 1) if node in above]
            group = root.insertGroup(max(places, default=0), title)
            group.setCustomProperty(_PROPERTY, self.value)
        group.setName(title)
        return group

    def clear(self) -> None:
        """Take its layers out of the project, and its group unless that holds others too."""
        QgsProject.instance().removeMapLayers([layer.id() for layer in self.layers()])
        if (group := self._found()) is not None and not group.children():
            group.parent().removeChildNode(group)

    def _found(self) -> QgsLayerTreeGroup | None:
        groups = QgsProject.instance().layerTreeRoot().findGroups(True)
        return next((one for one in groups if one.customProperty(_PROPERTY) == self.value), None)


def role_of(layer: QgsMapLayer | None) -> Role | None:
    value = layer.customProperty(_PROPERTY) if layer is not None else None
    return Role(value) if value else None
