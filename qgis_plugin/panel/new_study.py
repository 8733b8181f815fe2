"""Starts a study of an airport that the user finds by its name."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException, QgsProject
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QStandardPaths, Qt, QTimer
from qgis.PyQt.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

from ..engine import Summary
from ..loading import free_name
from ..messages import show_notices
from ..study_file import STUDY
from ..templates import TEMPLATES, write_layer
from .widgets import Dialog, plain_label
from .workbench import Workbench

_PAUSE_MS = 150
_ABOUT = (
    "The runways come from OurAirports, and are not surveyed: check them against the AIP. The "
    "traffic is an invented placeholder until you replace it."
)
_SAID_ABOVE = ("placeholder_traffic", "unsurveyed_runways")  # the codes of the notices on that


def write_starter(starter: Summary, folder: Path) -> Path:
    """Write the engine's starter with a GeoPackage for each input, and give the study file."""
    crs = QgsCoordinateReferenceSystem(starter["crs"])
    files = {name: folder / f"{name}.gpkg" for name in ("runways", "routes", "traffic")}
    if there := [path.name for path in (folder / STUDY, *files.values()) if path.exists()]:
        raise QgsProcessingException(f"{folder} holds {there[0]} already; choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, path in files.items():
        write_layer(path, name, TEMPLATES[name], crs, starter[name])
    (folder / STUDY).write_text(starter["study"], "utf-8")
    return folder / STUDY


class NewStudyDialog(Dialog):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "New study", "Start the study")
        self.search, self.airports, self.folder = QLineEdit(), QListWidget(), QgsFileWidget()
        self.search.setAccessibleName("Airport")
        self.search.setPlaceholderText("A name, a town or a code: Rotterdam, EHRD")
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self._suggested = ""  # the folder, until the user chooses another
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.timeout.connect(self._find)
        self.search.textChanged.connect(self._typed)
        self.airports.currentItemChanged.connect(self._chosen)
        self.ok.setEnabled(False)
        self.form.addRow("Airport", self.search)
        self.form.addRow(self.airports)
        self.form.addRow("Folder", self.folder)
        self.form.addRow(plain_label(_ABOUT))
        self._find()  # the engine starts while the user types

    def _typed(self) -> None:
        self.airports.clear()
        self._pause.start(_PAUSE_MS)

    def _find(self) -> None:
        text = self.search.text()

        def show(answer: Summary) -> None:
            if text == self.search.text():
                self._list(answer)

        self.ask_engine({"do": "airports", "text": text}, show)

    def _list(self, answer: Summary) -> None:
        self.airports.clear()
        for airport in answer.get("airports", []):
            QListWidgetItem(airport["title"], self.airports).setData(
                Qt.ItemDataRole.UserRole, airport["code"]
            )
        self.airports.setCurrentRow(0)
        is_unknown = self.search.text().strip() and not self.airports.count()
        none = "No airport with known runway ends has that name. Try its town or its code."
        self.problem.setText(answer.get("message", none if is_unknown else ""))

    def _chosen(self, item: QListWidgetItem | None) -> None:
        self.ok.setEnabled(item is not None)
        if item is not None and self.folder.filePath() == self._suggested:
            documents = QStandardPaths.StandardLocation.DocumentsLocation
            home = Path(
                QgsProject.instance().homePath() or QStandardPaths.writableLocation(documents)
            )
            taken = [path.name for path in home.glob("*")]
            self._suggested = str(home / free_name(item.data(Qt.ItemDataRole.UserRole), taken))
            self.folder.setFilePath(self._suggested)

    def confirm(self) -> None:
        folder = Path(self.folder.filePath())
        if not folder.is_absolute():
            raise QgsProcessingException("Choose a folder for the study.")
        code = self.airports.currentItem().data(Qt.ItemDataRole.UserRole)
        self.ok.setEnabled(False)
        self.ask_engine(
            {"do": "starter", "airport": code}, lambda answer: self._start(answer, folder)
        )

    def _start(self, answer: Summary, folder: Path) -> None:
        self.ok.setEnabled(True)
        try:
            if answer["type"] != "starter":
                raise QgsProcessingException(answer.get("message", ""))
            path = write_starter(answer, folder)
        except (QgsProcessingException, OSError) as error:
            self.problem.setText(str(error))
            return
        project = QgsProject.instance()
        if not project.count() or not project.crs().isValid() or project.crs().isGeographic():
            project.setCrs(QgsCoordinateReferenceSystem(answer["crs"]))
        self.bench.open(path)
        doubts = [one for one in answer["notice_records"] if one["code"] not in _SAID_ABOVE]
        show_notices(self.bench.iface, answer["name"], {"notice_records": doubts})
        self.accept()
