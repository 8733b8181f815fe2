"""The map on which to check nominal routes against the tracks that they came from."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from resagis import wording
from resagis.inputs.airport import Airport
from resagis.language import ENGLISH
from resagis.outputs import palette
from resagis.outputs.backdrop import Backdrop
from resagis.outputs.sections.airfield import runway_symbol
from resagis.outputs.webmap.content import Content, FeatureLayer, Symbol
from resagis.outputs.webmap.page import OfflineMap, write_map
from resagis.preparing.tracks.nominal import NominalRoutes
from resagis.preparing.tracks.paths import STATIONS
from resagis.wording import TextTable

_MOST_TRACKS = 1000  # in one layer, which keeps the page light
_SHOWN_WITHIN = 25_000.0
_SMOOTHING = 10.0
# Okabe and Ito's colours, dealt in the order of the designators so that parallels differ.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_OPERATIONS = {"takeoff": "Take-off", "landing": "Landing"}
_DASHES = {"takeoff": (), "landing": (7, 5)}


def write_preview(path: Path, found: NominalRoutes) -> None:
    used = sorted(set(found.routes["runway"]))
    colours = {runway: palette.firm(_COLOURS[n % len(_COLOURS)]) for n, runway in enumerate(used)}
    routes = _routes(found, colours)
    content = Content(
        title=found.survey.name,
        subtitle="Nominal routes from ADS-B tracks",
        meaning=[
            "Each route is the median of a bundle of tracks. Check that every track has the "
            "colour of its own runway, and that none of this airport's was left out."
        ],
        layers=[_left_out(found), _tracks(found, colours), routes, _runways(found.survey.airport)],
        view=routes.shapes,
        models=[],
        notices=found.notices,
        backdrop=Backdrop.round_about(
            found.survey.airport.centre, found.survey.airport.plane, None
        ),
        settings=found.survey.settings.map,
        language=ENGLISH,  # this page is for the analyst, like the terminal
        tables=_tables(found),
    )
    write_map(path, OfflineMap(content))


def _series(airport: Airport, shapes: Sequence[shapely.Geometry]) -> gpd.GeoSeries:
    return airport.plane.layer({"number": range(len(shapes))}, shapes).geometry


def _every(total: int) -> tuple[int, str]:
    """Give the stride that thins a layer of tracks, and the caption that says so."""
    stride = max(math.ceil(total / _MOST_TRACKS), 1)
    return stride, f"One in {stride} is drawn." if stride > 1 else ""


def _runways(airport: Airport) -> FeatureLayer:
    runways, symbol = airport.runways.values(), runway_symbol(ENGLISH)
    lines = [r.frame.to_ground(np.array([[0, 0], [r.length, 0]])) for r in runways]
    return FeatureLayer(
        "Runways",
        _series(airport, shapely.linestrings(lines)),
        [replace(symbol, ground_width_m=runway.width) for runway in runways],
        [f"Runway {name}" for name in airport.runways],
        {},
        legend=[symbol],
        tags=list(airport.runways),
    )


def _routes(found: NominalRoutes, colours: dict[str, str]) -> FeatureLayer:
    routes = found.routes.sort_values("observed", kind="stable")
    keys = list(zip(routes["runway"], routes["operation"], routes["route"], strict=True))
    widths = 1.5 + 3 * np.sqrt(routes["observed"] / routes["observed"].max())
    symbols = {
        (on, kind): Symbol(
            f"{_OPERATIONS[kind]}, {on}", colours[on], width=3, dash=_DASHES[kind], casing="#ffffff"
        )
        for on, kind, _ in sorted(keys)
    }
    return FeatureLayer(
        "Nominal routes",
        _series(found.survey.airport, list(routes["line"])),
        [replace(symbols[key[:2]], width=round(w, 1)) for key, w in zip(keys, widths, strict=True)],
        [f"{_OPERATIONS[kind]} route {name}, runway {on}" for on, kind, name in keys],
        {"Movements observed": wording.each(wording.whole, routes["observed"])},
        legend=list(symbols.values()),
        caption="Wider is busier.",
    )


def _tracks(found: NominalRoutes, colours: dict[str, str]) -> FeatureLayer:
    stride, caption = _every(len(found.movements))
    drawn = found.movements[::stride]
    lines = []
    for movement, _ in drawn:
        flight, length = movement.flight, STATIONS[-1] + movement.runway.length
        last = np.searchsorted(flight.flown, min(length, movement.reach))
        lines.append(shapely.LineString(flight.xy[: last + 1]).simplify(_SMOOTHING))
    return FeatureLayer(
        "Tracks counted",
        _series(found.survey.airport, lines),
        [Symbol("", colours[movement.runway.name]) for movement, _ in drawn],
        [movement.flight.name for movement, _ in drawn],
        {
            "Counted as": [f"{_OPERATIONS[m.operation]}, runway {m.runway.name}" for m, _ in drawn],
            "Route": [route for _, route in drawn],
        },
        legend=[Symbol("In the colour of its runway", palette.NEUTRAL)],
        opacity=0.45,
        caption=caption,
    )


def _left_out(found: NominalRoutes) -> FeatureLayer:
    airport = found.survey.airport
    other = Symbol("Other traffic, and taxiing", "#c4c4c4", width=0.7)
    doubtful = Symbol("May be of this airport", palette.RUNWAY, width=1.2, dash=(2, 3))
    entries = sorted(found.left_out, key=lambda entry: entry.reason.may_be_a_movement)
    stride, caption = _every(len(entries))
    drawn = [entry for entry in entries[::stride] if len(entry.flight.xy) > 1]
    window = (*airport.centre - _SHOWN_WITHIN, *airport.centre + _SHOWN_WITHIN)
    lines = [
        shapely.clip_by_rect(shapely.LineString(entry.flight.xy), *window).simplify(_SMOOTHING)
        for entry in drawn
    ]
    return FeatureLayer(
        "Tracks left out",
        _series(airport, lines),
        [doubtful if entry.reason.may_be_a_movement else other for entry in drawn],
        [entry.flight.name for entry in drawn],
        {"Left out": [entry.reason.meaning for entry in drawn]},
        legend=[doubtful, other],
        opacity=0.7,
        caption=caption,
    )


def _tables(found: NominalRoutes) -> list[TextTable]:
    counts = Counter((movement.runway.name, movement.operation) for movement, _ in found.movements)
    rows = [
        [name, *(f"{counts[name, operation]:,}" for operation in _OPERATIONS)]
        for name in found.survey.airport.runways
    ]
    tables = [TextTable("Movements observed", ["Runway", "Take-offs", "Landings"], rows)]
    if reasons := Counter(entry.reason for entry in found.left_out):
        rows = [[reason.meaning, f"{number:,}"] for reason, number in reasons.most_common()]
        tables.append(TextTable("Left out", ["Reason", "Tracks"], rows))
    return tables
