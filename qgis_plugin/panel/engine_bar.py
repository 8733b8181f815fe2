"""The top of the panel, which shows only while the engine has to be installed or upgraded."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qgis.core import QgsProcessingException
from qgis.PyQt.QtWidgets import QFileDialog, QFrame, QVBoxLayout

from ..about import NAME
from ..engine import HOW_TO_INSTALL, Engine, find_engine
from ..installing import install_engine, is_outdated
from .widgets import button, plain_label, row
from .workbench import Workbench

OUTDATED = "This plugin comes with another engine than the one that you have. Upgrade it."
_ABOUT = (
    "The engine does the computing. Installing it takes a few minutes and 750 MB in your QGIS "
    "profile, and needs no administrator."
)


class EngineBar(QFrame):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.text = bench, plain_label()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.install = button(bench, "", "Fetch its libraries from the internet", self.start)
        tip = "Take its libraries from a folder of wheels, without internet"
        layout = QVBoxLayout(self)
        layout.addWidget(self.text)
        layout.addLayout(row(self.install, button(bench, "From a folder", tip, self._from_folder)))
        bench.connection.engine_failed.connect(self.check)
        bench.working.connect(lambda: self.setEnabled(bench.stop is None))

    def check(self) -> None:
        """Show the bar if there is reason to, and else hide it."""
        try:
            find_engine()
        except QgsProcessingException as error:
            self.offer(f"{str(error).partition(HOW_TO_INSTALL)[0]}{_ABOUT}")
        else:
            self.offer(OUTDATED)
            self.setVisible(is_outdated())

    def offer(self, text: str = _ABOUT) -> None:
        self.text.setText(text)
        self.install.setText("Upgrade the engine" if is_outdated() else "Install the engine")
        self.show()

    def start(self, wheels: Path | None = None) -> None:
        self.bench.in_background("Installing", partial(install_engine, wheels=wheels), self._end)
        self.bench.connection.close()  # Windows cannot delete the engine while it runs

    def _from_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, "The folder of wheels"):
            self.start(Path(name))

    def _end(self, engine: Engine | None) -> None:
        if engine:
            self.bench.iface.messageBar().pushSuccess(
                NAME, f"resagis {engine.version} is installed."
            )
            self.resume()

    def resume(self) -> None:
        """Go on with the engine that is in use now."""
        self.bench.connection.close()
        self.check()
        self.bench.open(self.bench.path)
