"""What the plugin adds to QGIS: the provider, the panel, a menu and a toolbar."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import Path

from qgis import processing
from qgis.core import Qgis, QgsApplication, QgsProcessingException, QgsProject, QgsSettings
from qgis.gui import QgisInterface
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QAction, QFileDialog, QPushButton, QToolBar

from .about import ICON, NAME
from .engine import SETTING, engine_at
from .installing import is_outdated
from .loading import folder_of
from .panel.dock import Panel
from .panel.engine_bar import OUTDATED
from .project import remembered
from .provider import Provider
from .replacing import reopen_results
from .results import is_result

_GREETED = "resagis/greeted"
_OFFER_SECONDS = 60


class Plugin:
    def __init__(self, iface: QgisInterface) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.toolbar: QToolBar | None = None
        self.panel: Panel | None = None
        self.actions: list[QAction] = []

    def initProcessing(self) -> None:
        """All that qgis_process calls, since it has no window."""
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.toolbar = self.iface.addToolBar(NAME)
        self.toolbar.setObjectName(NAME)
        themed = QgsApplication.getThemeIcon
        for text, icon, act, is_on_toolbar in (
            ("Study Panel", QIcon(ICON), self.show_panel, True),
            ("Run an Example…", QIcon(ICON), partial(self._open_dialog, "run_example"), False),
            ("Run a Study…", QIcon(ICON), partial(self._open_dialog, "run_study"), False),
            ("Open the Map", themed("/mIconWms.svg"), partial(self._open_page, "map.html"), True),
            (
                "Open the Report",
                themed("/mIconReport.svg"),
                partial(self._open_page, "report.html"),
                True,
            ),
            ("Install the Engine…", themed("/mActionOptions.svg"), self._offer_engine, False),
            ("Locate the Engine…", themed("/mActionOptions.svg"), self._locate_engine, False),
        ):
            action = self._add(text, icon, act)
            if is_on_toolbar:
                self.toolbar.addAction(action)
        QgsProject.instance().readProject.connect(self._resume_project)
        self._resume_project()
        self._greet()

    def unload(self) -> None:
        for action in self.actions:
            self.iface.removePluginMenu(NAME, action)
            action.deleteLater()
        if self.panel is not None:
            self.panel.close_down()
            self.iface.removeDockWidget(self.panel)
            sip.delete(self.panel)
        if self.toolbar is not None:
            QgsProject.instance().readProject.disconnect(self._resume_project)
            self.toolbar.deleteLater()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)

    def show_panel(self) -> Panel:
        """Show the study panel, and give it. It is made when it is first wanted."""
        if self.panel is None:
            self.panel = Panel(self.iface)
            self.iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
        self.panel.setUserVisible(True)
        return self.panel

    def _resume_project(self, *_: object) -> None:
        reopen_results(QgsProject.instance())  # it may have been saved during a run
        if remembered("study"):
            self.show_panel()

    def _greet(self) -> None:
        """Point a new user to the panel, and offer an upgraded plugin's engine."""
        if is_outdated():
            self._push_button(OUTDATED, "Upgrade the engine", self._upgrade_engine)
        elif not QgsSettings().contains(_GREETED):
            self._push_button("A study starts in the panel.", "Open the panel", self.show_panel)
        QgsSettings().setValue(_GREETED, True)

    def _push_button(self, text: str, label: str, act: Callable[[], object]) -> None:
        bar, button = self.iface.messageBar(), QPushButton(label)
        message = bar.createMessage(NAME, text)
        message.layout().addWidget(button)
        button.clicked.connect(lambda: (act(), bar.popWidget(message)))
        bar.pushWidget(message, Qgis.MessageLevel.Info, _OFFER_SECONDS)

    def _offer_engine(self) -> None:
        self.show_panel().engine_bar.offer()

    def _upgrade_engine(self) -> None:
        panel = self.show_panel()
        panel.bench.attempt(panel.engine_bar.start)

    def _add(self, text: str, icon: QIcon, act: Callable[[], object]) -> QAction:
        action = QAction(icon, text, self.iface.mainWindow())
        action.triggered.connect(lambda: act())
        self.iface.addPluginToMenu(NAME, action)
        self.actions.append(action)
        return action

    def _open_dialog(self, algorithm: str) -> None:
        if hasattr(processing, "execAlgorithmDialog"):
            processing.execAlgorithmDialog(f"{NAME}:{algorithm}")
        else:
            self._warn("Enable Processing under Plugins > Manage and Install Plugins.")

    def _open_page(self, page: str) -> None:
        folder = self._result_folder()
        if folder is None:
            self._warn("This project has no results yet. Run a study first.")
        elif not (folder / page).is_file():
            self._warn(f"The results in {folder} have no {page}.")
        else:
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(folder / page)))

    def _result_folder(self) -> Path | None:
        """Of the selected layer or group, or else of the topmost results."""
        selected = self.iface.layerTreeView().selectedLayersRecursive()
        others = [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]
        results = [
            layer for layer in (*selected, *others) if layer is not None and is_result(layer)
        ]
        return folder_of(results[0]) if results else None

    def _locate_engine(self) -> None:
        path, _ = QFileDialog.getOpenFileName(
            self.iface.mainWindow(),
            "Locate the resagis command",
            QgsSettings().value(SETTING, "", type=str),
            "The resagis command (resagis resagis.exe)",
        )
        if not path:
            return
        try:
            engine = engine_at(path)
        except QgsProcessingException as error:
            self._warn(str(error))
        else:
            QgsSettings().setValue(SETTING, path)
            self.iface.messageBar().pushSuccess(NAME, f"The engine is resagis {engine.version}.")
            if self.panel is not None:
                self.panel.engine_bar.resume()

    def _warn(self, text: str) -> None:
        self.iface.messageBar().pushWarning(NAME, escape(text))
