"""resagis:run_study"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterString

from ..engine import Summary
from .base import Job, ResultsAlgorithm


class RunStudy(ResultsAlgorithm):
    """Runs every analysis in a study file, and loads the results.

    <b>Study file</b>: a study.toml, such as <i>Start a study of an airport</i> writes. Edits to
    layers in its folder are saved first.

    <b>Changes</b> replace settings for this run only, one on each line, as in
    <i>individual_risk.cell=50</i>.

    <b>Result folder</b>: gets the rasters, layers and tables, a web map and a report. Earlier
    results in it are replaced. A temporary folder is lost when QGIS closes.

    Read the notices in the log: they say what was assumed, and which models are provisional.
    """

    key = "run_study"
    title = "Run a study"

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_study()
        changes = QgsProcessingParameterString("CHANGES", "Changes", multiLine=True, optional=True)
        self.add(changes, advanced=True)
        self.add_results()

    def compute(self, job: Job, folder: Path) -> Summary:
        lines = (job.text("CHANGES") or "").splitlines()
        changes = [f"--set={line.strip()}" for line in lines if line.strip()]
        return job.engine("run", job.path("STUDY"), *job.result_options(folder), *changes)
