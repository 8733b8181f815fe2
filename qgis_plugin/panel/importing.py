"""Takes the study's traffic from a workbook, a text file or the clipboard.

The engine reads it, so totals, pivots and decimal commas mean what they do in any study.
"""

from __future__ import annotations

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException, QgsProviderRegistry
from qgis.PyQt.QtWidgets import QApplication, QFileDialog, QTextBrowser

from ..engine import Summary
from ..templates import TEMPLATES, write_layer
from .findings import answer_html
from .layers import save_edits
from .study import Source, as_written
from .widgets import Dialog, choice, fill, plain_label
from .workbench import Workbench

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def paste_traffic(bench: Workbench) -> None:
    text = QApplication.clipboard().text()
    if len(text.strip().splitlines()) < 2:
        raise QgsProcessingException(
            "Copy the table in your spreadsheet first, with its headings: runway, operation, "
            "aircraft and movements."
        )
    aside = TemporaryDirectory(prefix="resagis-")
    file = Path(aside.name, "pasted.txt")
    file.write_bytes(text.encode())
    dialog = ImportDialog(bench, file)
    dialog.finished.connect(lambda: aside.cleanup())
    dialog.ask()


def import_traffic(bench: Workbench) -> None:
    kinds = "Tables (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt);;All files (*)"
    window, folder = bench.iface.mainWindow(), str(bench.study.folder)
    if name := QFileDialog.getOpenFileName(window, "Import the traffic", folder, kinds)[0]:
        ImportDialog(bench, Path(name)).ask()


def _sheets_of(file: Path) -> list[str]:
    if file.suffix.lower() not in _WORKBOOKS:
        return []
    return [one.name() for one in QgsProviderRegistry.instance().querySublayers(str(file))]


class ImportDialog(Dialog):
    """Shows how a file is read, since its notices are gone once its rows are in a table of ours."""

    def __init__(self, bench: Workbench, file: Path) -> None:
        super().__init__(bench, f"Traffic from {file.name}", "Use this traffic")
        self.file, self.sheet, self.text = file, choice("Sheet"), QTextBrowser()
        self.answer: Summary = {}
        if len(sheets := _sheets_of(file)) > 1:
            fill(self.sheet, sheets, None)
            self.sheet.activated.connect(self._read)
            self.form.addRow("Sheet", self.sheet)
        self.form.addRow(self.text)
        note = "It takes the place of the study's traffic, whose file stays in the study's folder."
        self.form.addRow(plain_label(note))
        self._read()

    def _source(self, path: str) -> Source:
        return {"path": path} | ({"sheet": self.sheet.currentData()} if self.sheet.count() else {})

    def _read(self) -> None:
        self.ok.setEnabled(False)
        self.sheet.setEnabled(False)
        self.text.setPlainText("Reading…")
        changes = {"inputs.traffic": self._source(str(self.file)), "inputs.traffic_years": None}
        self.ask_engine(
            {"do": "traffic", "study": str(self.bench.path), "changes": changes}, self._show
        )

    def _show(self, answer: Summary) -> None:
        self.answer = answer
        self.sheet.setEnabled(True)
        if answer["type"] != "traffic":
            self.text.setPlainText(answer.get("message", ""))
            return
        kept = "<p>It has dates or very many rows, so it is kept as a file, and not as a table.</p>"
        self.text.setHtml(answer_html("", answer) + (kept if answer["rows"] is None else ""))
        self.ok.setEnabled(True)

    def confirm(self) -> None:
        study, rows = self.bench.study, self.answer["rows"]
        save_edits(study)
        if rows is None:
            file = study.new_file("traffic", self.file.suffix)
            shutil.copyfile(self.file, file)
            source = self._source(file.name)
        else:
            file = study.new_file("traffic")
            write_layer(file, "traffic", TEMPLATES["traffic"], QgsCoordinateReferenceSystem(), rows)
            source = {"path": file.name}
        self.bench.save({"inputs.traffic": as_written([source]), "inputs.traffic_years": None})
        self.accept()
