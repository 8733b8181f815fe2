"""The tab in which scenarios are shown, compared and presented."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import Qgis, QgsPrintLayout
from qgis.PyQt.QtWidgets import QFileDialog, QFormLayout, QWidget

from ..loading import folder_of
from ..sheet import export_sheet
from .roles import Role
from .scenarios import Scenarios
from .widgets import button, choice, fill, open_file, row
from .workbench import Workbench


class ResultsTab(QWidget):
    def __init__(self, bench: Workbench, scenarios: Scenarios) -> None:
        super().__init__()
        self.bench, self.scenarios = bench, scenarios
        self.shown, self.before = choice("Show"), choice("Compare with")
        press, form = partial(button, bench), QFormLayout(self)
        form.addRow("Show", self.shown)
        compare = press(
            "Compare", "Show what changes from this scenario to the one shown", self._compare
        )
        form.addRow("Compare with", row(self.before, compare))
        pages = [
            press(text, f"Open the {what}, or that of the comparison", partial(self._open, page))
            for text, what, page in (
                ("Web map", "map for residents", "map.html"),
                ("Report", "full report", "report.html"),
            )
        ]
        form.addRow("Open", row(*pages))
        layout = press("Layout", "Open the sheet as a print layout", self._open_sheet)
        form.addRow(
            "Committee sheet", row(layout, press("Save as PDF", "Save the sheet", self._export))
        )
        self.shown.activated.connect(
            lambda: bench.attempt(scenarios.show, self.shown.currentData())
        )
        scenarios.changed.connect(self._list)

    def _list(self) -> None:
        names, shown = self.scenarios.names, self.scenarios.shown
        fill(self.shown, names, shown, "" if shown else "None")
        others, chosen = [name for name in names if name != shown], self.before.currentData()
        fill(self.before, others, chosen if chosen in others else None)

    def _compare(self) -> None:
        self.scenarios.compare(self.before.currentData(), self.scenarios.shown)

    def _open(self, page: str) -> None:
        compared = next(filter(None, map(folder_of, Role.COMPARISON.layers())), None)
        open_file((compared or Path(self.scenarios.summary(self.scenarios.shown)["folder"])) / page)

    def _sheet(self) -> QgsPrintLayout:
        scenarios = self.scenarios
        if not Role.RESULTS.layers():  # the user has removed them
            scenarios.show(scenarios.shown)
        return scenarios.update_sheet(scenarios.summary(scenarios.shown), create=True)

    def _say_of_sheet(self, text: str) -> None:
        shown, levels = self.scenarios.shown, Qgis.MessageLevel
        if self.scenarios.is_current(shown):
            self.bench.say(text, levels.Success)
        else:
            self.bench.say(f"It shows {shown} as run, not today's inputs. {text}", levels.Warning)

    def _open_sheet(self) -> None:
        self.bench.iface.openLayoutDesigner(self._sheet())
        self._say_of_sheet("The sheet is open.")

    def _export(self) -> None:
        sheet, start = self._sheet(), self.bench.study.folder / f"{self.scenarios.shown}.pdf"
        name, _ = QFileDialog.getSaveFileName(self, "Save the sheet", str(start), "PDF (*.pdf)")
        if name:
            self._say_of_sheet(f"The sheet is in {export_sheet(sheet, Path(name))}")
