"""Shows the notices of a run in the log and in the message bar, with the critical ones first."""

from __future__ import annotations

from html import escape
from textwrap import shorten

from qgis.core import Qgis, QgsMessageLog, QgsProcessingFeedback
from qgis.gui import QgisInterface

from .about import NAME
from .engine import Summary

_UNTIL_CLOSED = 0
_IN_THE_BAR = 150  # characters
HEADINGS = {
    "critical": "CRITICAL: the results may be wrong, or are not about the real airport",
    "caution": "Cautions",
    "note": "Notes for the auditor",
}


def by_level_of(summary: Summary) -> dict[str, list[str]]:
    """Give the texts at each level that has any, from the most serious down."""
    texts: dict[str, list[str]] = {}
    for record in summary.get("notice_records", []):
        texts.setdefault(record["level"], []).append(record["text"])
    return texts


def log_notices(feedback: QgsProcessingFeedback, summary: Summary) -> None:
    """Write every notice to an algorithm's log. Only the notes are not warnings."""
    for level, texts in by_level_of(summary).items():
        feedback.pushInfo(HEADINGS[level])
        push = feedback.pushInfo if level == "note" else feedback.pushWarning
        for text in texts:
            push(text)


def show_notices(iface: QgisInterface, title: str, summary: Summary) -> None:
    """Push one message for them all, since a stack of messages shows only its last."""
    by_level = by_level_of(summary)
    if not by_level:
        return
    kinds = {
        "critical": Qgis.MessageLevel.Critical,
        "caution": Qgis.MessageLevel.Warning,
        "note": Qgis.MessageLevel.Info,
    }
    in_full = ""
    for level, texts in by_level.items():
        in_full += f"<h4>{HEADINGS[level]}</h4>"
        for text in texts:
            in_full += f"<p>{escape(text)}</p>"
            QgsMessageLog.logMessage(f"{title}: {text}", NAME, kinds[level], notifyUser=False)
    level, (first, *_) = next(iter(by_level.items()))
    opening = f"{level.capitalize()}: {shorten(first, _IN_THE_BAR, placeholder='…')}"
    if (number := len(summary["notice_records"])) > 1:
        opening += f" (1 of {number} notices)"
    iface.messageBar().pushMessage(title, escape(opening), in_full, kinds[level], _UNTIL_CLOSED)
