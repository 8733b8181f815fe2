"""Answers the requests of a program in which a user puts a study together. None computes risk."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from resagis.analyses.sites.rule import rule_in
from resagis.analyses.sites.uses import STATUSES, Vocabulary, standard_uses
from resagis.analyses.table import MODEL_KINDS, NEEDS
from resagis.errors import refuse
from resagis.files import toml_text
from resagis.geometry.plane import WGS84
from resagis.geometry.route import runways_for
from resagis.inputs.airport_names import search_airports
from resagis.inputs.loader import open_study, study_file
from resagis.inputs.needs import asked_for
from resagis.inputs.runways import read_airport
from resagis.inputs.study import STRAIGHT
from resagis.inputs.study_models import read_own_models
from resagis.inputs.traffic import read_traffic
from resagis.models.catalogue import built_in, read_model
from resagis.notices import Log, for_json
from resagis.outputs.summary import plain
from resagis.preparing.airports import find_airport
from resagis.preparing.editing import save_changes
from resagis.preparing.placeholder import PLACEHOLDER, placeholder_traffic, straight_routes
from resagis.preparing.starter import study_text
from resagis.schema import parse_toml
from resagis.serving.answers import Answer
from resagis.serving.layers import rows_of
from resagis.serving.requests import (
    AirportsRequest,
    RouteRequest,
    SettingsRequest,
    StarterRequest,
    TrafficRequest,
)

_MOST_AIRPORTS = 30
_MOST_ROWS = 5000  # of traffic that a person would edit in a table


def settings(request: SettingsRequest) -> Answer:
    """Give what a study file holds, after saving any changes, and the choices that there are."""
    path = study_file(Path(request.study))
    if request.save:
        save_changes(path, request.save)
    given, reader = open_study(path)
    rule = rule_in(read_own_models(given, asked_for(given, NEEDS), reader, path.name))
    uses = rule.vocabulary if rule else Vocabulary.of(standard_uses())
    content = parse_toml(toml_text(path, path.name, Log()), path.name)
    models = [
        read_model(one, MODEL_KINDS) for kind in MODEL_KINDS for one in built_in(kind).values()
    ]
    return {
        "type": "settings",
        "content": json.loads(json.dumps(content, default=str)),  # a date becomes text
        "settings": given.model_dump(mode="json"),
        "models": [{"kind": one.kind, "name": one.name, "status": one.status} for one in models],
        "uses": list(uses.words),
        "statuses": STATUSES,
    }


def airports(request: AirportsRequest) -> Answer:
    """Give the airports that the start of a name or a code fits."""
    found = search_airports(request.text, _MOST_AIRPORTS)
    listed = [
        {"code": one.ident, "title": f"{one}{', closed' if one.closed else ''}"} for one in found
    ]
    return {"type": "airports", "airports": listed}


def starter(request: StarterRequest) -> Answer:
    """Give what `resagis init` would write, for a caller who keeps each input as a GeoPackage."""
    listed = find_airport(request.airport)
    plane, directions = listed.airport.plane, listed.airport.runways.values()
    routes, traffic = straight_routes(directions), placeholder_traffic(directions)
    # Traffic that is imported without routes then flies these, and follows if they are moved.
    routes["route"] = traffic["route"] = STRAIGHT
    ends = shapely.points(plane.project(listed.table[["lon", "lat"]].to_numpy(float), WGS84))
    files = {name: f"{name}.gpkg" for name in ("runways", "routes", "traffic")}
    return {
        "type": "starter",
        "name": listed.name,
        "crs": plane.name,
        **for_json([PLACEHOLDER, *listed.notices]),
        "study": study_text(listed, traffic, files),
        "runways": rows_of(plane.layer(listed.table.drop(columns=["lon", "lat"]), ends)),
        "routes": rows_of(plane.layer(routes.drop(columns="line"), routes["line"])),
        "traffic": plain(traffic),
    }


def traffic(request: TrafficRequest) -> Answer:
    """Give the study's traffic as it is read, in our columns and units, and for one year.

    There are no rows if a table could not stand in for the file: if it has dates or times, which
    choose the weather and the season, or if it is very long.
    """
    path = study_file(Path(request.study))
    given, reader = open_study(path, request.changes)
    if not given.inputs.traffic:
        raise refuse(path.name, "is missing", "inputs.traffic")
    with reader.entering("traffic"):
        table, years = read_traffic(reader, given.inputs.traffic, given)
    reader.log.raise_problems()
    rows: pd.DataFrame = table.data.dropna(axis="columns", how="all")
    is_table = len(rows) <= _MOST_ROWS and not {"time", "date"} & set(rows.columns)
    entry = reader.ledger["traffic"]
    entry.totals = {"movements_per_year": rows["movements"].sum(), "years_covered": years}
    return {
        "type": "traffic",
        **for_json(reader.log.notices),
        "inputs": plain({"traffic": entry.for_json()}),
        "rows": plain(rows) if is_table else None,
    }


def route(request: RouteRequest) -> Answer:
    """Give each runway and operation that a line could be a route of, from the likeliest."""
    path = study_file(Path(request.study))
    given, reader = open_study(path, request.changes)
    if not given.inputs.runways:
        raise refuse(path.name, "is missing", "inputs.runways")
    airport = read_airport(reader, given.inputs.runways, given.crs, given.airport.elevation)
    reader.log.raise_problems()
    line = airport.plane.project(np.array(request.lonlats), WGS84)
    found = runways_for(line, airport.runways.values()) if np.isfinite(line).all() else []
    return {"type": "route", "fits": [{"runway": name, "operation": op} for name, op in found]}
