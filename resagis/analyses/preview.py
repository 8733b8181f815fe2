"""So much of a run as a planner watches while editing: the contours and the sites' verdicts."""

from dataclasses import dataclass

import geopandas as gpd

from resagis.analyses.individual_risk import IndividualRisk
from resagis.analyses.memory import Memory
from resagis.analyses.run import Run
from resagis.analyses.sites.assessment import note_not_covered
from resagis.analyses.sites.inputs import SiteLayer
from resagis.analyses.sites.screening import SCREENED, screen
from resagis.errors import refuse
from resagis.inputs.study import Study
from resagis.notices import Notice
from resagis.progress import Progress

# Whether a verdict is firm depends on the uncertainty cases, which a preview leaves out.
PREVIEWED = SCREENED.only(
    *("name", "use", "use_given", "status", "risk_max", "risk_mean", "band", "share_in_band"),
    *("verdict", "reason", "share_allowed", "leading_route", "covered"),
)


@dataclass(frozen=True, eq=False)
class Preview:
    """Each figure is that of a whole run. The notices are those of the steps that were taken."""

    risk: IndividualRisk
    sites: gpd.GeoDataFrame | None  # PREVIEWED; None without [sites]
    notices: list[Notice]


def preview(study: Study, progress: Progress, memory: Memory) -> Preview:
    """Map and check the individual risk, and screen any sites. `memory` is as for a whole run."""
    if not study.settings.individual_risk:
        raise refuse(study.name, "has no [individual_risk] section, so there is nothing to preview")
    stages = ["individual_risk", *(["sites"] if study.settings.sites else [])]
    run = Run(study, stages, memory, progress)
    run.work_out_rates()
    run.analyse("individual_risk")
    risk, sites = run.shared[IndividualRisk], None
    if study.settings.sites:
        given = study.own_inputs[SiteLayer]
        with run.log.about("sites"):
            table = screen(given, run.task("sites"), risk.risk).table
            note_not_covered(table, run.log)
        sites = study.plane.layer(PREVIEWED.of(table), given.shapes)
    run.report_failures(run.checks)
    return Preview(risk, sites, run.log.notices)
