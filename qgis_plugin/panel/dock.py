"""Lays the panel out, and ties it to the project."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject
from qgis.gui import QgisInterface, QgsDockWidget, QgsScrollArea
from qgis.PyQt.QtWidgets import (
    QFileDialog,
    QFrame,
    QLabel,
    QLineEdit,
    QProgressBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ..canvas import bring_into_view
from ..project import remembered_study
from .engine_bar import EngineBar
from .findings import Findings
from .inputs_tab import InputsTab
from .layers import group_of_inputs
from .models_tab import ModelsTab
from .new_study import NewStudyDialog
from .preview import Preview
from .replace_dialog import ReplaceDialog
from .results_tab import ResultsTab
from .roles import Role
from .scenarios import Scenarios
from .sites_tab import SitesTab
from .widgets import button, plain_label, row
from .workbench import Workbench

_FIRST_SCENARIO = "Today"


class Panel(QgsDockWidget):
    def __init__(self, iface: QgisInterface) -> None:
        super().__init__("resagis", iface.mainWindow())
        self.setObjectName("resagis_panel")
        self.bench = bench = Workbench(iface, self)
        # Before the scenarios, which have something to show as soon as a study opens.
        self.findings, self.engine_bar = Findings(bench), EngineBar(bench)
        self.preview = Preview(bench)
        self.scenarios = Scenarios(bench, self.preview)
        self.inputs, self.sites = (
            InputsTab(bench, self.preview),
            SitesTab(bench, self.findings, self.scenarios),
        )

        self.title, self.scenario = plain_label(), QLineEdit(_FIRST_SCENARIO)
        self.title.setStyleSheet("font-weight: bold")
        self.scenario.setAccessibleName("Scenario")
        self.new = button(
            bench, "New study", "Start a study of an airport", lambda: NewStudyDialog(bench).ask()
        )
        self.open = button(bench, "Open", "Open a study file", self._open)
        self.run = button(bench, "Run", "Save all edits, and run the study", self._run)
        self.progress, self.cancel = (
            QProgressBar(),
            button(bench, "Cancel", "Stop this", self._cancel),
        )
        self.tabs = self._tabs()
        self.setWidget(self._laid_out())

        self.scenario.textChanged.connect(self._label_run)
        self.scenarios.changed.connect(self._show_scenario)
        bench.working.connect(self._show_work)
        bench.settings_read.connect(self._show_state)
        bench.opened.connect(self._show_study)
        project = QgsProject.instance()
        project.cleared.connect(self._close_study)
        project.readProject.connect(self._resume)
        project.writeProject.connect(bench.remember_path)
        project.layersAdded.connect(bench.follow_layers)
        self.engine_bar.check()
        self._resume()

    def _tabs(self) -> QTabWidget:
        tabs, models = QTabWidget(), QgsScrollArea()
        models.setWidget(ModelsTab(self.bench))
        models.setWidgetResizable(True)
        models.setFrameShape(QFrame.Shape.NoFrame)
        tabs.addTab(self.inputs, "Inputs")
        tabs.addTab(self.sites, "Sites")
        tabs.addTab(models, "Models")
        tabs.addTab(ResultsTab(self.bench, self.scenarios), "Results")
        # The long form of the models scrolls, so that the text keeps its room.
        tabs.setMaximumHeight(
            self.inputs.sizeHint().height() + 2 * tabs.tabBar().sizeHint().height()
        )
        return tabs

    def _laid_out(self) -> QWidget:
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.addWidget(self.engine_bar)
        top = row(self.title, self.new, self.open)
        top.setStretch(0, 1)
        layout.addLayout(top)
        layout.addWidget(self.tabs)
        layout.addLayout(row(QLabel("Scenario"), self.scenario, self.run))
        layout.addLayout(row(self.progress, self.cancel))
        layout.addWidget(self.findings, 1)
        return body

    def close_down(self) -> None:
        """Stop all work and leave the map as it was, since the plugin is being unloaded."""
        self._cancel()
        self._close_study()
        self.preview.clear()
        self.bench.connection.close()

    def _resume(self) -> None:
        self.bench.open(remembered_study())

    def _close_study(self) -> None:
        self.inputs.sketch.stop()
        self.bench.open(None)

    def _open(self) -> None:
        start = QgsProject.instance().homePath()
        if name := QFileDialog.getOpenFileName(self, "Open a study", start, "Studies (*.toml)")[0]:
            self.bench.open(Path(name))

    def _run(self) -> None:
        name = self.scenario.text().strip()
        if self._is_known() and not self.scenarios.is_current(name):
            ReplaceDialog(self.scenarios, name).ask()
        else:
            self.scenarios.run(name)

    def _cancel(self) -> None:
        if self.bench.stop:
            self.bench.stop()

    def _show_study(self) -> None:
        self._show_state()
        if self.bench.has_study and not Role.RESULTS.layers():
            bring_into_view(self.bench.iface.mapCanvas(), group_of_inputs(self.bench.study))

    def _show_scenario(self) -> None:
        # Not the one that is shown, which a run of today's inputs would then overwrite.
        self.scenario.setText(next(reversed(self.scenarios.names), _FIRST_SCENARIO))
        self._label_run()

    def _show_work(self, text: str, done: float) -> None:
        self.progress.setFormat(text)
        self.progress.setValue(round(100 * done))
        self._show_state()

    def _show_state(self) -> None:
        bench = self.bench
        is_busy = bench.stop is not None
        self.title.setText(bench.study.name if bench.has_study else "No study")
        self.tabs.setEnabled(bench.has_study)
        self.run.setEnabled(bench.has_study and not is_busy)
        for control in (self.new, self.open):
            control.setEnabled(not is_busy)
        for control in (self.progress, self.cancel):
            control.setVisible(is_busy)

    def _label_run(self) -> None:
        self.run.setText("Run again" if self._is_known() else "Run")

    def _is_known(self) -> bool:
        """Tell whether the scenario that is typed has been run. Windows ignores a folder's case."""
        return self.scenario.text().strip().casefold() in map(str.casefold, self.scenarios.names)
