"""resagis:run_example"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..engine import Summary
from .base import START, Job, ResultsAlgorithm

EXAMPLES = (
    "schiphol-2010",
    "schiphol-1990",
    "village",
    "village-moved-route",
    "obstacles",
    "easa-aerodrome-a",
    "hospital",
)


class RunExample(ResultsAlgorithm):
    """Runs a study that comes with resagis, and loads the results.

    <b>schiphol-2010</b> and <b>schiphol-1990</b>: individual risk around Amsterdam Airport
    Schiphol, with the traffic of NLR-CR-2000-147 and illustrative routes.

    <b>village</b>: houses, people and building sites round an invented airport.
    <b>village-moved-route</b> is the same with one route moved, to compare with it.

    <b>obstacles</b>: safety areas, obstacles and impact energy at an invented airport.

    <b>easa-aerodrome-a</b>: the worked safety area of EASA (2014).

    <b>hospital</b>: a helipad in an invented town.
    """

    key = "run_example"
    title = "Run an example"
    section = START

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_choice("EXAMPLE", "Example", "schiphol-2010", EXAMPLES)
        self.add_results()

    def compute(self, job: Job, folder: Path) -> Summary:
        return job.engine("demo", *job.result_options(folder), "--", job.text("EXAMPLE"))
