"""Asks before a run replaces results that today's inputs would not give again."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QLineEdit

from .scenarios import Scenarios
from .widgets import Dialog, plain_label


class ReplaceDialog(Dialog):
    def __init__(self, scenarios: Scenarios, name: str) -> None:
        super().__init__(scenarios.bench, "Replace the results?", "Run")
        self.scenarios, self.name = scenarios, QLineEdit(name)
        self.name.setAccessibleName("Scenario")
        self.name.selectAll()
        text = f"The inputs have changed since {name} was run. Type a new name to keep its results."
        self.form.addRow(plain_label(text))
        self.form.addRow("Scenario", self.name)

    def confirm(self) -> None:
        self.scenarios.run(self.name.text().strip())
        self.accept()
