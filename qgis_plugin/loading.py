"""Has Processing load layers as one group, on the main thread, once an algorithm has finished."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import (
    QgsLayerTreeGroup,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsProviderRegistry,
)

from .canvas import bring_into_view
from .engine import Summary
from .messages import show_notices


@dataclass(frozen=True)
class Entry:
    """A layer, and how it starts in the layer tree."""

    layer: QgsMapLayer
    visible: bool = True


@dataclass
class _Group:
    name: str
    size: int
    summary: Summary | None  # whose notices to show
    node: QgsLayerTreeGroup | None = None
    ranks: list[int] = field(default_factory=list)


class _Placer(QgsProcessingLayerPostProcessorInterface):
    """Moves a layer to its place in the group. Processing loads layers in no set order."""

    def __init__(self, group: _Group, rank: int, visible: bool) -> None:
        super().__init__()
        self.group, self.rank, self.visible = group, rank, visible

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        group, root = self.group, context.project().layerTreeRoot()
        if group.node is None:
            group.node = root.insertGroup(
                0, free_name(group.name, [one.name() for one in root.findGroups()])
            )
        loose = root.findLayer(layer.id())
        node = group.node.insertLayer(sum(rank < self.rank for rank in group.ranks), layer)
        group.ranks.append(self.rank)
        node.setItemVisibilityChecked(self.visible)
        if loose:  # only now: a layer that has no node leaves the project
            loose.parent().removeChildNode(loose)
        unfold(group.node, True)
        unfold(node, self.visible)
        if utils.iface and len(group.ranks) == group.size:
            if group.summary:
                show_notices(utils.iface, group.name, group.summary)
            bring_into_view(utils.iface.mapCanvas(), group.node)


# The context owns a placer, but not its Python half, which must outlive the algorithm.
_placers: list[_Placer] = []


def load_on_completion(
    context: QgsProcessingContext,
    name: str,
    entries: Sequence[Entry],
    summary: Summary | None = None,
) -> None:
    """`entries` run from the top of the group to its bottom."""
    group = _Group(name, len(entries), summary)
    for rank, entry in enumerate(entries):
        layer = entry.layer
        if not layer.isValid():
            raise QgsProcessingException(f"QGIS cannot open {layer.source()}.")
        context.temporaryLayerStore().addMapLayer(layer)
        details = QgsProcessingContext.LayerDetails(layer.name(), context.project())
        details.forceName = True
        placer = _Placer(group, rank, entry.visible)
        details.setPostProcessor(placer)
        _placers.append(placer)
        context.addLayerToLoadOnCompletion(layer.id(), details)


def unfold(node: QgsLayerTreeNode, is_open: bool) -> None:
    node.setExpanded(False)  # the layer panel only heeds a change
    node.setExpanded(is_open)


def free_name(name: str, taken: Collection[str]) -> str:
    """Give this name, or else the first of "name (2)", "name (3)" and so on that is not taken."""
    names = chain([name], (f"{name} ({number})" for number in count(2)))
    return next(one for one in names if one not in taken)


def source_of(layer: QgsMapLayer) -> dict[str, Any]:
    """Give the parts of a layer's source, such as `path` and `layerName`."""
    return dict(QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()))


def file_of(layer: QgsMapLayer) -> Path | None:
    path = source_of(layer).get("path")
    return Path(path).resolve() if path else None


def folder_of(layer: QgsMapLayer) -> Path | None:
    """Give the folder of the layer's file, if it has one."""
    file = file_of(layer)
    return file.parent if file else None


def layers_from(project: QgsProject, folder: Path) -> list[QgsMapLayer]:
    return [layer for layer in project.mapLayers().values() if folder_of(layer) == folder.resolve()]
