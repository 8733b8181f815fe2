"""Answers the requests that compute something. Each function gives the last line of its answer."""

from pathlib import Path
from typing import Any

from resagis.analyses.findings import foresee
from resagis.analyses.memory import Memory
from resagis.analyses.preview import PREVIEWED, preview
from resagis.analyses.sites.lookup import screen_all
from resagis.analyses.sites.rule import rule_in
from resagis.analyses.table import NEEDS
from resagis.inputs.loader import load, open_study, study_file
from resagis.inputs.study import Study
from resagis.language import ENGLISH
from resagis.notices import for_json
from resagis.outputs import not_covered
from resagis.outputs.sections.individual_risk import contour_style
from resagis.outputs.sections.sites import site_style
from resagis.outputs.summary import ledger_of
from resagis.progress import Progress
from resagis.running import run_into
from resagis.serving.layers import as_outlines, rows_of, styles_of
from resagis.serving.requests import RunRequest, ScreenRequest, StudyRequest

Answer = dict[str, Any]

_SCREENED = [*PREVIEWED.names, "firm", "doubt", "people", "expected_deaths", "geometry"]


def previewed(request: StudyRequest, memory: Memory, progress: Progress) -> Answer:
    """Give the contours and the sites' verdicts. Nothing is written."""
    study = _loaded(request, memory, progress)
    found = preview(study, lambda stage, done: progress(stage, 0.1 + 0.9 * done), memory)
    contours, ground, sites = found.risk.contours, found.risk.not_covered, found.sites
    styles = {
        "contours": styles_of(contours, as_outlines(contour_style(contours))),
        "not_covered": styles_of(ground, not_covered.STYLE),
    }
    if sites is not None:
        styles["sites"] = styles_of(sites, site_style(sites))
    return {
        "type": "preview",
        **_about(study),
        **for_json(found.notices),
        "contours": rows_of(contours),
        "not_covered": rows_of(ground),
        "sites": [] if sites is None else rows_of(sites),
        "styles": styles,
    }


def checked(request: StudyRequest, memory: Memory, progress: Progress) -> Answer:
    """Do as `resagis check` does."""
    study = _loaded(request, memory, progress)
    return {"type": "checked", **_about(study), **for_json(foresee(study))}


def screened(request: ScreenRequest, memory: Memory, progress: Progress) -> Answer:
    """Give each site its figures and its verdict, as `resagis at` does. Nothing is mapped."""
    path = study_file(Path(request.study))
    own, _ = open_study(path, request.changes)
    rule = request.rule or (own.sites and own.sites.rule)
    changes = request.changes | {"sites": {"rule": rule}}
    study = _loaded(request.model_copy(update={"changes": changes}), memory, progress)
    progress("sites", 0.2)
    sites, notices = screen_all(study)
    return {
        "type": "screened",
        **_about(study),
        **for_json(notices),
        "sites": rows_of(sites[_SCREENED]),
        "styles": {"sites": styles_of(sites, site_style(sites))},
    }


def run_and_written(request: RunRequest, memory: Memory, progress: Progress) -> Answer:
    """Do as `resagis run` does, and give the summary."""
    progress("reading", 0)
    _, summary = run_into(
        request.folder, Path(request.study), request.changes, request.report, progress, memory
    )
    return {"type": "summary", "folder": str(request.folder), **summary}


def _loaded(request: StudyRequest, memory: Memory, progress: Progress) -> Study:
    progress("reading", 0)
    return load(Path(request.study), NEEDS, request.changes, memory.readings)


def _about(study: Study) -> Answer:
    rule = rule_in(study.models)
    return {
        "name": study.name,
        "crs": study.plane.name,
        "movements_per_year": study.movements,
        "rule": rule.name if rule else None,
        "screening": ENGLISH("sites.screening") if rule else None,
        "inputs": ledger_of(study),
    }
