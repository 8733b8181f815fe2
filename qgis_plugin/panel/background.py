"""Runs work that waits for a child process on a thread of QGIS's task manager."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsTask
from qgis.PyQt.QtCore import pyqtSignal


class _Feedback(QgsProcessingFeedback):
    worded = pyqtSignal(str)

    def setProgressText(self, text: str) -> None:
        self.worded.emit(text)


class Work(QgsTask):
    """A job that gets a Processing feedback, as it does in an algorithm.

    It must not touch the project. `ended` is called on the main thread, with this task.
    """

    def __init__(
        self, title: str, job: Callable[[QgsProcessingFeedback], Any], ended: Callable[[Work], None]
    ) -> None:
        super().__init__(title, QgsTask.Flag.CanCancel)
        self.feedback, self._job, self._ended = _Feedback(), job, ended
        self.feedback.progressChanged.connect(self.setProgress)
        self.outcome: Any = None
        self.error = ""

    def run(self) -> bool:
        try:
            self.outcome = self._job(self.feedback)
        except (QgsProcessingException, OSError) as error:
            self.error = str(error)
        except Exception:  # the task manager would hide it
            self.error = traceback.format_exc()
        return True

    def cancel(self) -> None:
        self.feedback.cancel()
        super().cancel()

    def finished(self, result: bool) -> None:
        self._ended(self)
