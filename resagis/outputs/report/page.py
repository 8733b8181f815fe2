"""The report of one run."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import tomli_w
from jinja2 import PackageLoader
from jinja2.environment import TemplateModule

from resagis.analyses.airfield import Airfield
from resagis.analyses.findings import Findings
from resagis.inputs.study import Study
from resagis.models.base import Model
from resagis.models.factors import describe
from resagis.outputs.ledger import files_read
from resagis.outputs.report.filling import environment_for, title_block, write_page
from resagis.outputs.report.images import images_of
from resagis.outputs.sections import sections_of
from resagis.outputs.sections.base import Section
from resagis.outputs.summary import provenance_of


def write_report(folder: Path, found: Findings) -> None:
    """Write the report and its figures."""
    sections = sections_of(found)
    images = images_of(found, sections)
    write_page(folder, page_of(found, sections, images), images)


class Chapter(NamedTuple):
    """One chapter or appendix. `name` is its id in the page."""

    name: str
    title: str
    html: str
    cautions: Sequence[str] = ()


def page_of(found: Findings, sections: Sequence[Section[Any]], images: dict[str, bytes]) -> str:
    """Give the report's HTML, with the images inside it."""
    environment = environment_for(
        PackageLoader("resagis.outputs", "sections"), found.notices, images
    )
    environment.globals |= _shared_values(found, sections)
    parts: dict[Section[Any], TemplateModule] = {}  # their macros are for page 1 and the sources

    def own(name: str, title: str) -> Chapter:
        template = environment.get_template(f"{name}.html.jinja")
        return Chapter(name, title, template.render(parts=parts))

    def of_sections(is_appendix: bool) -> Iterator[Chapter]:
        for section in sections:
            if section.in_report and section.is_appendix == is_appendix:
                template = environment.get_template(f"{section.name}.html.jinja")
                parts[section] = template.make_module(
                    {"section": section, "result": section.result}
                )
                yield Chapter(section.name, section.title, str(parts[section]), section.cautions)

    # They are made in the order in which they are read, since that numbers the long tables.
    chapters = [
        own("map", "Maps"),
        own("traffic", "The airport and its traffic"),
        *of_sections(is_appendix=False),
        own("inputs", "What was read"),
    ]
    appendices = [
        *of_sections(is_appendix=True),
        *(own(name, name.capitalize()) for name in ("models", "notices", "checks", "provenance")),
    ]
    if environment.globals["long_tables"]:
        appendices.insert(0, own("tables", "Long tables"))
    chapters.insert(0, own("findings", "Conclusion"))
    template = environment.get_template("report.html.jinja")
    return template.render(chapters=chapters, appendices=appendices) + "\n"


def _shared_values(found: Findings, sections: Sequence[Section[Any]]) -> dict[str, Any]:
    """Give what every template of a run's report can use."""
    study, provenance = found.study, provenance_of(found.study)
    # A tile address may hold a key, and no number depends on these two sections.
    settings = _without_empty(provenance["settings"] | {"map": {}, "report": {}})
    flown = {"aeroplanes": study.traffic}
    if study.helicopters:
        flown["helicopters"] = study.helicopters.flights
    return {
        "describe": describe,
        "found": found,
        "study": study,
        "title_block": title_block(study.settings.report),
        "sections": {section.name: section for section in sections},
        "runways": found.results[Airfield].runways,
        "ledger": list(files_read(study)),
        "fleets": {what: _fleet(flights) for what, flights in flown.items() if len(flights)},
        "models": _distinct_models(study),
        "provenance": provenance,
        "settings_toml": tomli_w.dumps(settings),
    }


def _fleet(flights: pd.DataFrame) -> pd.DataFrame:
    """Give each type's `movements`, their `share` and its mean `mtow_kg`, from the busiest."""
    names = flights["aircraft"].astype(object).fillna("not named")
    weighed = flights["movements"].where(flights["mtow_kg"].notna())
    parts = flights[["movements"]].assign(weighed=weighed, mass=weighed * flights["mtow_kg"])
    sums = parts.groupby(names).sum()
    fleet = sums.assign(
        share=sums["movements"] / sums["movements"].sum(), mtow_kg=sums["mass"] / sums["weighed"]
    )
    return fleet.sort_values("movements", ascending=False, kind="stable").reset_index()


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
