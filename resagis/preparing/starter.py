"""Writes a new study: a commented study file and its three inputs."""

import json
import textwrap
from collections.abc import Mapping
from pathlib import Path

import jinja2
import pandas as pd

from resagis.inputs.areas import recommended_sizes
from resagis.outputs.tables import csv_text
from resagis.preparing.airports import ListedAirport
from resagis.preparing.placeholder import cell_for
from resagis.preparing.route_lines import routes_geojson
from resagis.preparing.suited import frequency_for, locations_for
from resagis.version import FORMAT
from resagis.writing import write_files

INPUTS = {"runways": "runways.csv", "routes": "routes.geojson", "traffic": "traffic.csv"}
FILES = ("study.toml", *INPUTS.values())


def write_starter(
    listed: ListedAirport, routes: pd.DataFrame, traffic: pd.DataFrame, folder: Path
) -> None:
    """Write all four files or none, and never over a file that is there."""
    texts = (
        study_text(listed, traffic, INPUTS),
        csv_text(listed.table),
        routes_geojson(routes, listed.airport),
        csv_text(traffic),
    )
    contents = {name: text.encode() for name, text in zip(FILES, texts, strict=True)}
    write_files(folder, contents, replace=False)


def study_text(listed: ListedAirport, traffic: pd.DataFrame, files: Mapping[str, str]) -> str:
    """Give the study file. `files` names those of the runways, the routes and the traffic."""
    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    environment.filters.update(quoted=_quoted, remark=_remark)
    template = Path(__file__).with_name("starter.toml.j2").read_text("utf-8")
    return environment.from_string(template).render(
        format=FORMAT,
        listed=listed,
        files=files,
        areas=recommended_sizes(listed.airport),
        cell=cell_for(traffic),
        frequency=frequency_for(listed.code),
        locations=locations_for(traffic),
        has_light_aircraft="C172" in set(traffic["aircraft"]),
    )


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)


def _quoted(text: str) -> str:
    """A JSON string of printable characters is a TOML string too."""
    return json.dumps(_printable(text), ensure_ascii=False)


def _remark(text: str) -> str:
    return textwrap.fill(_printable(text), 100, initial_indent="# - ", subsequent_indent="#   ")
