"""Keeps one `resagis serve` alive, and talks to it without ever making QGIS wait."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from functools import partial
from itertools import count

from qgis.core import QgsProcessingException
from qgis.PyQt.QtCore import QObject, QProcess, QProcessEnvironment, Qt, pyqtSignal

from .child import clean_environment
from .engine import Engine, Summary, find_engine, message_in, variables_of

Listener = Callable[[Summary], None]

_LAST_WORDS = 600  # characters of its standard error that a message quotes
_EXIT_MS = 3000


def failure(message: str) -> Summary:
    """Give an error of the plugin's own in the form that the engine gives one."""
    return {"type": "error", "message": message, "problems": []}


class Connection(QObject):
    """Each request gets its `progress` lines and then one other, even if the engine dies.

    The engine is started by the first request, and again by the first after it has died.
    """

    engine_failed = pyqtSignal()  # it is missing, too old, or has stopped
    _heard = pyqtSignal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.process: QProcess | None = None
        self._listeners: dict[int, Listener] = {}
        self._ids, self._errors = count(1), b""
        # A process says no more while its last line is being handled, which may open a dialog.
        self._heard.connect(self._pass_on, Qt.ConnectionType.QueuedConnection)

    @property
    def is_idle(self) -> bool:
        return not self._listeners

    def ask(self, request: Summary, listener: Listener) -> None:
        """Send a request. The listener is called later, and never from within this call."""
        number = next(self._ids)
        self._listeners[number] = listener
        try:
            process = self.process or self._start(find_engine())
        except QgsProcessingException as error:
            self._fail(str(error))
        else:
            process.write(json.dumps({"id": number, **request}).encode() + b"\n")

    def close(self) -> None:
        """End the engine. What it has not answered is cancelled."""
        self._end()
        for number in self._listeners:
            self._heard.emit({"id": number, "type": "cancelled"})

    def _start(self, engine: Engine) -> QProcess:
        environment, variables = QProcessEnvironment(), variables_of(engine.executable)
        for name, value in {**clean_environment(os.environ), **variables}.items():
            environment.insert(name, value)
        self.process, self._errors = QProcess(self), b""
        process = self.process
        process.setProcessEnvironment(environment)
        process.readyReadStandardOutput.connect(partial(self._read, process, engine))
        process.readyReadStandardError.connect(partial(self._read_errors, process))
        process.finished.connect(self._stopped)
        process.errorOccurred.connect(self._check_started)
        process.start(engine.executable, ["serve"])
        return process

    def _read(self, process: QProcess, engine: Engine) -> None:
        while self.process is not None and process.canReadLine():
            message = message_in(bytes(process.readLine()).decode(errors="replace"))
            try:
                engine.check_format(message)
            except QgsProcessingException as error:
                self._fail(str(error))
            else:
                self._heard.emit(message)

    def _read_errors(self, process: QProcess) -> None:
        self._errors = (self._errors + bytes(process.readAllStandardError()))[-_LAST_WORDS:]

    def _check_started(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._stopped()

    def _stopped(self) -> None:
        self._fail(
            "The engine stopped before it answered. Your edits are kept, and it starts again when "
            "you next edit or run. If this happens each time, the study may need more memory than "
            "there is, or choose Plugins > resagis > Install the Engine.\n"
            + self._errors.decode(errors="replace")
        )

    def _fail(self, message: str) -> None:
        self._end()
        for number in self._listeners:
            self._heard.emit({"id": number, **failure(message)})
        self.engine_failed.emit()

    def _end(self) -> None:
        process, self.process = self.process, None
        if process is not None:
            process.blockSignals(True)
            # A result folder stays whole even if the engine is killed while it writes.
            process.kill()
            process.waitForFinished(_EXIT_MS)
            process.deleteLater()

    def _pass_on(self, message: Summary) -> None:
        number = message.get("id")
        if number in self._listeners:
            is_last = message["type"] != "progress"
            (self._listeners.pop(number) if is_last else self._listeners[number])(message)
