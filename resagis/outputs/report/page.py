"""The report of one run."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomli_w
from jinja2 import PackageLoader

from resagis import wording
from resagis.analyses.airfield import Airfield
from resagis.analyses.findings import Findings
from resagis.inputs.study import Study
from resagis.models.base import Model
from resagis.models.factors import describe
from resagis.outputs.ledger import files_read, fleet_read
from resagis.outputs.report.filling import environment_for, write_page
from resagis.outputs.report.images import images_of
from resagis.outputs.sections import sections_of
from resagis.outputs.sections.base import Section
from resagis.outputs.summary import provenance_of


def write_report(folder: Path, found: Findings) -> None:
    """Write the report and its figures."""
    sections = sections_of(found)
    images = images_of(found, sections)
    write_page(folder, page_of(found, sections, images), images)


def page_of(found: Findings, sections: Sequence[Section[Any]], images: dict[str, bytes]) -> str:
    """Give the report's HTML, with the images inside it."""
    environment = environment_for(
        PackageLoader("resagis.outputs", "sections"), found.notices, images
    )
    study, provenance = found.study, provenance_of(found.study)
    # A tile address may hold a key, and no number depends on it.
    settings = _without_empty(provenance["settings"] | {"map": {}})
    environment.globals |= {
        "describe": describe,
        "found": found,
        "not_covered_means": wording.NOT_COVERED,
        "study": study,
        "sections": {section.name: section for section in sections},
        "runways": found.results[Airfield].runways,
        "ledger": list(files_read(study)),
        "fleet": [f"{name} {share}" for name, _, share in fleet_read(study, "traffic")],
        "models": _distinct_models(study),
        "provenance": provenance,
        "settings_toml": tomli_w.dumps(settings),
    }
    parts = {
        section: environment.get_template(f"{section.name}.html.jinja").make_module(
            {"section": section, "result": section.result}
        )
        for section in sections
        if section.in_report
    }
    return environment.get_template("report.html.jinja").render(parts=parts) + "\n"


def _distinct_models(study: Study) -> list[tuple[Model, list[str]]]:
    """Give each model once, with the analyses that use it."""
    distinct = {model.model_dump_json(): model for _, _, model in study.models_used}
    return [
        (model, list(dict.fromkeys(user for user, _, other in study.models_used if other == model)))
        for model in distinct.values()
    ]


def _without_empty(settings: dict[str, Any]) -> dict[str, Any]:
    return {
        key: _without_empty(value) if isinstance(value, dict) else value
        for key, value in settings.items()
        if value not in ({}, [])
    }
