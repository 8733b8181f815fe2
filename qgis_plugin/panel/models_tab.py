"""The tab in which the models, the weather and the uncertainty are chosen.

Each choice goes into the study file at once, so a run from the command line gives the same.
"""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QTimeZone
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QFileDialog, QFormLayout, QWidget

from .widgets import button, choice, fill, open_file, row
from .workbench import Workbench

# By their key in the study file: the label, and the kind of model.
_MODELS = {
    "individual_risk.frequency": ("Accident rates", "frequency"),
    "individual_risk.location": ("Crash locations", "location"),
    "individual_risk.consequence": ("Crash areas", "consequence"),
    "safety_areas.frequency": ("Safety areas: rates", "frequency"),
    "safety_areas.location": ("Safety areas: locations", "location"),
}
_CASES = {
    "rates": ("Rates", "The lowest and the highest accident rates"),
    "estimates": ("Estimates", "The location model's estimates halved and doubled"),
    "upper_limit": ("Upper limit", "Rates, crash area and lethality all at their upper limits"),
}
_CELLS = ("5 m", "10 m", "25 m", "50 m", "100 m")


class ModelsTab(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.form = bench, QFormLayout(self)
        self.models = {key: self._choice(label, key) for key, (label, _) in _MODELS.items()}
        self.cell = self._choice("Cell size", "individual_risk.cell")
        self.weather = button(
            bench, "", "Choose a file of METARs or of decoded weather", self._find_weather
        )
        self.no_weather = button(
            bench, "Remove", "Do without weather", partial(bench.save, {"inputs.weather": None})
        )
        self.form.addRow("Weather", row(self.weather, self.no_weather))
        self.zone = self._choice("Time zone", "airport.timezone")
        self.cases = {key: QCheckBox(label) for key, (label, _) in _CASES.items()}
        for key, box in self.cases.items():
            box.setToolTip(_CASES[key][1])
            box.clicked.connect(self._save_uncertainty)
        self.form.addRow("Uncertainty", row(*self.cases.values()))
        self.rival = choice("Second location model")
        self.rival.activated.connect(self._save_uncertainty)
        self.form.addRow("Second location model", self.rival)
        tip = "Edit study.toml, which has all settings. The panel follows when you save it."
        self.form.addRow(
            button(bench, "Open the study file", tip, lambda: open_file(bench.study.path))
        )
        bench.settings_read.connect(self._show_settings)

    def _choice(self, label: str, key: str) -> QComboBox:
        box = choice(label)
        box.activated.connect(lambda: self.bench.save({key: box.currentData()}))
        self.form.addRow(label, box)
        return box

    def _show_settings(self) -> None:
        study = self.bench.study
        for key, box in self.models.items():
            fill(box, study.models(_MODELS[key][1]), study.written(key) or study.setting(key))
            box.setEnabled(bool(study.setting(key)))
        cell = study.setting("individual_risk.cell")
        fill(self.cell, _CELLS, f"{cell:g} m" if cell else None)
        for control in (self.cell, self.rival, *self.cases.values()):
            control.setEnabled(bool(cell))
        weather = [study.file_of(source).name for source in study.sources("weather")]
        self.weather.setText(weather[0].replace("&", "&&") if weather else "Choose a file")
        self.no_weather.setEnabled(bool(weather))
        zones = (bytes(one).decode() for one in QTimeZone.availableTimeZoneIds())
        fill(
            self.zone,
            ["UTC", *(one for one in zones if "/" in one)],
            study.setting("airport.timezone"),
            "Not set",
        )
        for key, box in self.cases.items():
            box.setChecked(bool(study.setting(f"uncertainty.{key}")))
        fill(self.rival, study.models("location"), " and ".join(self._rivals()), "None")

    def _rivals(self) -> list[str]:
        written = self.bench.study.written("uncertainty.models") or []
        return [written] if isinstance(written, str) else written

    def _find_weather(self) -> None:
        study = self.bench.study
        if name := QFileDialog.getOpenFileName(self, "Weather", str(study.folder))[0]:
            self.bench.save({"inputs.weather": study.name_for(Path(name))})

    def _save_uncertainty(self) -> None:
        rival = self.rival.currentData()
        section: dict[str, Any] = {key: box.isChecked() for key, box in self.cases.items()}
        if rival:
            section["models"] = self._rivals() if rival == " and ".join(self._rivals()) else [rival]
        self.bench.save({"uncertainty": section if any(section.values()) else None})
