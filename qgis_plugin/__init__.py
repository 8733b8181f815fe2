"""resagis in QGIS: a study panel and Processing algorithms, which both run the engine."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .plugin import Plugin


def classFactory(iface: QgisInterface | None) -> Plugin:
    from .plugin import Plugin

    return Plugin(iface)
