"""What the panel and the algorithms note in the project, and how they save its edits."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from qgis.core import QgsProcessingException, QgsProject, QgsVectorLayer

from .about import NAME
from .loading import layers_from


def remembered(key: str) -> str:
    """Give what is noted in the project under this key, or else a blank."""
    return str(QgsProject.instance().readEntry(NAME, key, "")[0])


def remember(key: str, value: str) -> None:
    QgsProject.instance().writeEntry(NAME, key, value)


def remembered_study() -> Path | None:
    """Give the study file that the panel has open in this project."""
    written = remembered("study")
    return Path(QgsProject.instance().readPath(written)).resolve() if written else None


def save_layers(project: QgsProject, folder: Path, others: Collection[QgsVectorLayer] = ()) -> None:
    """Save the edits of all layers in a study's folder, and of these others.

    The engine reads only what is saved. A layer that cannot be saved keeps its edits.
    """
    for layer in [*layers_from(project, folder), *others]:
        is_edited = isinstance(layer, QgsVectorLayer) and layer.isModified()
        if is_edited and not layer.commitChanges(False):
            causes = " ".join(layer.commitErrors())
            raise QgsProcessingException(f"The layer {layer.name()} was not saved: {causes}")
