"""resagis:compare_results"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingParameterFile

from ..engine import Summary
from .base import Job, ResultsAlgorithm


class CompareResults(ResultsAlgorithm):
    """Shows what changes from one run to another.

    <b>Results before</b> and <b>Results after</b> are the result folders of two runs at the same
    airport: today's traffic and a forecast, say, or two sets of routes.

    It loads the land that each contour gains and loses, the sites and named places, and rasters of
    the difference and the ratio of individual risk. The tables in the result folder also compare
    houses, people, safety areas and obstacles, where both runs have them.
    """

    key = "compare_results"
    title = "Compare two results"

    def initAlgorithm(self, configuration: Any = None) -> None:
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.add(QgsProcessingParameterFile("BEFORE", "Results before", folder))
        self.add(QgsProcessingParameterFile("AFTER", "Results after", folder))
        self.add_results(report=False)

    def compute(self, job: Job, folder: Path) -> Summary:
        return job.engine("compare", job.path("BEFORE"), job.path("AFTER"), "--out", folder)
