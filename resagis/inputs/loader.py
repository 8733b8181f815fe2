"""Puts a study together from its file, reporting every problem in one go."""

import copy
import math
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from resagis.by_type import ByType
from resagis.errors import refuse
from resagis.files import toml_text
from resagis.geometry.grid import Bounds, Grid
from resagis.geometry.route import Route
from resagis.inputs import needs, references, study_models
from resagis.inputs.aircraft import fill_from_types, read_types
from resagis.inputs.aircraft_matching import match_types
from resagis.inputs.airport import Airport
from resagis.inputs.areas import read_areas
from resagis.inputs.changes import apply_change
from resagis.inputs.context import read_context
from resagis.inputs.helicopters import HELICOPTERS, match_sectors, read_helicopters
from resagis.inputs.helipads import read_helipads
from resagis.inputs.languages import read_language
from resagis.inputs.needs import Loading, Needs
from resagis.inputs.obstacles import read_obstacles
from resagis.inputs.people import read_boundary, read_occupants
from resagis.inputs.routes import read_routes
from resagis.inputs.runways import read_airport
from resagis.inputs.settings import MapSettings, Settings
from resagis.inputs.study import Features, Helicopters, RouteKey, Study
from resagis.inputs.totals import totals_of
from resagis.inputs.traffic import read_traffic
from resagis.inputs.traffic_doubts import doubt_capacity
from resagis.inputs.weather import read_weather
from resagis.limits import MAX_CELLS
from resagis.models.helicopter import HelicopterModel
from resagis.reading.reader import Reader
from resagis.reading.table import Table
from resagis.schema import parse_toml, validate


def study_file(path: Path) -> Path:
    """A folder stands for the study.toml in it."""
    return path / "study.toml" if path.is_dir() else path


def study_name(path: Path) -> str:
    """Give the name of a study's file, or that of the folder of a study.toml."""
    return path.resolve().parent.name if path.stem == "study" else path.stem


def load(
    path: Path, analyses: Mapping[str, Needs], changes: Mapping[str, object] | None = None
) -> Study:
    """Read a study file and its inputs.

    `changes` replace values in the file, by dotted keys such as "individual_risk.cell".
    """
    path = study_file(path)
    return assemble(*open_study(path, changes), analyses, path.name)


def open_study(path: Path, changes: Mapping[str, object] | None = None) -> tuple[Settings, Reader]:
    """Give a study file's settings, and a reader for the inputs that it names."""
    reader = Reader(path.parent)
    data = parse_toml(toml_text(path, path.name, reader.log), path.name)
    for key, value in (changes or {}).items():
        apply_change(data, key, value, path.name)
    data.setdefault("name", study_name(path))
    reader.record(path)
    return validate(Settings, data, path.name), reader


def build(
    data: Mapping[str, Any], inputs: Mapping[str, object], analyses: Mapping[str, Needs]
) -> Study:
    """Make a study from a study file's content, with inputs as tables in memory or as paths."""
    content = copy.deepcopy({"name": "Study", "inputs": {}, **data})
    tables = {name: given for name, given in inputs.items() if isinstance(given, pd.DataFrame)}
    for name, given in inputs.items():
        if given is not None:
            options = content["inputs"].get(name)
            path = name if name in tables else str(given) if isinstance(given, PathLike) else given
            content["inputs"][name] = {
                **(options if isinstance(options, dict) else {}),
                "path": path,
            }
    settings = validate(Settings, content, "settings")
    return assemble(settings, Reader(Path(), in_memory=tables), analyses, "settings")


def assemble(settings: Settings, reader: Reader, analyses: Mapping[str, Needs], file: str) -> Study:
    """Read every input that the study's analyses use. Raises InputError with all problems."""
    log, inputs = reader.log, settings.inputs
    if caveat := (settings.caveat or "").strip():
        log.critical("study_caveat", caveat)
    asked = needs.asked_for(settings, analyses)
    missing = list(needs.missing_parts(settings, asked))
    for key, cause in missing:
        log.problem(file, key, cause)
    if "inputs.runways" in dict(missing):  # every other input is placed by them
        log.raise_problems()
    needs.note_unused_inputs(settings, analyses, log)
    models = study_models.read_models(settings, asked, reader, file)
    models |= study_models.read_own_models(settings, asked, reader, file)
    compared = study_models.read_compared_locations(settings, models, reader, file)
    airport = table = types = None
    parts: dict[str, Any] = {}
    routes: dict[RouteKey, Route | None] | None = None
    years = 1.0
    if inputs.runways:
        with reader.entering("runways"):
            airport = read_airport(reader, inputs.runways, settings.crs, settings.airport.elevation)
    with reader.entering("aircraft"):
        types = read_types(reader, inputs.aircraft)
    if isinstance(model := models.get(("individual_risk", "helicopter")), HelicopterModel):
        airport, parts["helicopters"] = _read_helicopters(settings, reader, airport, types, model)
    if inputs.weather:
        with reader.entering("weather"):
            parts["weather"] = read_weather(reader, inputs.weather, settings)
    if inputs.traffic:
        with reader.entering("traffic"):
            table, years = read_traffic(reader, inputs.traffic, settings)
    if airport:
        with reader.entering("routes"):
            routes = read_routes(reader, inputs.routes, airport) if inputs.routes else {}
    if airport and table:
        references.reject_unknown_runways(table, airport, bool(inputs.weather))
        doubt_capacity(table, airport)
        # Only individual risk follows routes, so no other analysis needs them to exist.
        if settings.individual_risk and routes is not None:
            references.resolve_routes(table, airport, routes)
    used = needs.columns_read(asked, models, table)
    if types is not None:
        types, settings = match_types(types, table, settings, used, log, file)
    if types is not None and table:
        fill_from_types(table, types, used)
        needs.reject_incomplete_traffic(table, settings, asked, models, file)
        if airport:
            references.reject_unusable_runways(table, airport)
            references.reject_long_intersections(table, airport)
            references.doubt_short_runways(table, airport)
            references.doubt_approaches(table, airport)
    if airport:
        parts |= _read_surroundings(settings, asked, reader, airport, table, file)
        parts["own_inputs"] = _read_own_inputs(asked, Loading(settings, reader, airport, models))
    parts |= _read_for_maps(settings.map, reader, airport, file)
    log.raise_problems()
    assert airport is not None
    assert types is not None
    study = Study(
        name=settings.name,
        settings=settings,
        plane=airport.plane,
        lonlat=airport.lonlat,
        runways=airport.runways,
        routes={key: route for key, route in (routes or {}).items() if route},
        traffic=table.data if table else pd.DataFrame(),
        traffic_file=inputs.traffic.file if inputs.traffic else "",
        traffic_years=years,
        aircraft=types,
        models=models,
        other_models=study_models.second_opinions(asked, models),
        compared_locations=compared,
        logged_notices=log.notices,
        hashes=reader.hashes,
        paths=frozenset(reader.paths),
        ledger=reader.ledger,
        **parts,
    )
    for name, entry in study.ledger.items():
        entry.totals |= totals_of(name, study)
    return study


def _mean_wingspan(traffic: Table | None) -> float:
    """Give the mean wingspan of the movements, or NaN if none has one."""
    if traffic is None:
        return math.nan
    known = traffic.data[["wingspan_m", "movements"]].dropna()
    total = known["movements"].sum()
    return float(known["wingspan_m"] @ known["movements"] / total) if total else math.nan


def _read_helicopters(
    settings: Settings,
    reader: Reader,
    airport: Airport | None,
    types: pd.DataFrame | None,
    model: HelicopterModel,
) -> tuple[Airport | None, Helicopters | None]:
    """Give the airport, which the pads place if it has no runways, and any helicopters read."""
    inputs, sectors = settings.inputs, None
    if inputs.helipads and (airport or not inputs.runways):
        with reader.entering("helipads"):
            airport, sectors = read_helipads(reader, inputs.helipads, airport, settings.crs)
    helicopters = None
    if inputs.helicopters and types is not None:
        with reader.entering("helicopters"):
            table, years = read_helicopters(reader, inputs.helicopters, settings, types, model)
            if sectors:
                match_sectors(table, sectors)
                helicopters = Helicopters(sectors, HELICOPTERS.of(table.data), years, model)
    return airport, helicopters


def _read_obstacles(
    settings: Settings, reader: Reader, airport: Airport, traffic: Table | None
) -> Features:
    """Read the obstacles. A study that only looks for them in its safety areas can do without."""
    assert settings.inputs.obstacles is not None
    log, own = reader.log, settings.obstacles.categories if settings.obstacles else {}
    user = next(name for name in ("obstacles", "energy", "safety_areas") if getattr(settings, name))
    obstacles = Features()
    with log.about(user):
        with log.setting_problems_aside() as problems, reader.entering("obstacles"):
            span = _mean_wingspan(traffic)
            obstacles = read_obstacles(reader, settings.inputs.obstacles, airport, own, span)
        if user != "safety_areas":
            log.problems += problems
        elif problems:
            reader.ledger.pop("obstacles", None)
            log.caution(
                "input_unused",
                "The obstacles could not be read, so the safety areas were not checked for any. "
                f"The first problem is {problems[0]}",
            )
            return Features()
    return obstacles


def _read_surroundings(
    settings: Settings,
    asked: Mapping[str, Needs],
    reader: Reader,
    airport: Airport,
    traffic: Table | None,
    file: str,
) -> dict[str, Any]:
    """Read the parts of a study that lie round the runways, by their name in `Study`."""
    inputs, entering, about = settings.inputs, reader.entering, reader.log.about
    used = {name for one in asked.values() for name in one.all_inputs}
    parts: dict[str, Any] = {}
    if settings.individual_risk and settings.individual_risk.bounds:
        with reader.log.carrying_on():
            parts["grid"] = _grid(
                settings.individual_risk.bounds, settings.individual_risk.cell, airport, file
            )
    if settings.safety_areas:
        with about("safety_areas"):
            parts["areas"] = read_areas(reader, settings.safety_areas, airport, file)
    if inputs.obstacles and "obstacles" in used:
        parts["obstacles"] = _read_obstacles(settings, reader, airport, traffic)
    if settings.people:
        if settings.people.boundary:
            with entering("people.boundary"):
                parts["boundary"] = read_boundary(reader, settings.people.boundary, airport)
        for what, source in (("population", inputs.population), ("houses", inputs.houses)):
            if source:
                with about("people"), entering(what):
                    parts[what] = read_occupants(
                        reader, source, what, airport, parts.get("boundary")
                    )
    return parts


def _read_own_inputs(asked: Mapping[str, Needs], loading: Loading) -> ByType:
    """Have each analysis read the inputs that it alone uses."""
    found, log = ByType(), loading.reader.log
    for name, one in asked.items():
        if one.read:
            with log.about(name), log.carrying_on():
                found.add(one.read(loading))
    return found


def _read_for_maps(
    settings: MapSettings, reader: Reader, airport: Airport | None, file: str
) -> dict[str, Any]:
    """Read what only the maps use, by its name in `Study`."""
    parts: dict[str, Any] = {}
    if settings.language:
        with reader.log.carrying_on():
            parts["language"] = read_language(settings.language, reader, file)
    if settings.context and airport:
        with reader.entering("map.context") as entry:
            parts["context"] = read_context(reader, settings.context, airport, entry)
    return parts


def _grid(bounds: Bounds, cell: float, airport: Airport, file: str) -> Grid:
    place = "individual_risk.bounds"
    west, south, east, north = bounds
    corners = np.array([[west, south], [east, south], [east, north], [west, north]])
    corners = airport.plane.project(corners, airport.stated_crs or airport.plane.crs)
    if not (np.abs(corners) < 1e9).all():
        raise refuse(file, "are not coordinates in the study's CRS", place)
    grid = Grid.covering(np.r_[corners.min(axis=0), corners.max(axis=0)], cell)
    if grid.size > MAX_CELLS or min(grid.shape) < 2:
        size = f"{grid.shape[1]:,} by {grid.shape[0]:,} cells of {cell:g} m"
        cause = (
            f"the grid is too large: {size}, and the limit is {MAX_CELLS:,}; use a larger cell or "
            "smaller bounds"
        )
        raise refuse(file, cause if grid.size > MAX_CELLS else f"the grid is only {size}", place)
    distance = shapely.box(*grid.bounds).distance(shapely.Point(airport.centre))
    if distance > 50_000:
        crs = (airport.stated_crs or airport.plane.crs).name
        raise refuse(
            file,
            f"lie {distance / 1000:,.0f} km from the runways; they are [west, south, east, north] "
            f"in {crs}",
            place,
        )
    return grid
