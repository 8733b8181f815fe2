"""Small studies, and their reports as a reader sees them."""

import re
import warnings
from html import unescape

import pandas as pd
import shapely

from resagis.analyses.findings import assess
from resagis.outputs.report.page import write_report
from tests.studies import layer, study, traffic

COARSE = {"cell": 50, "levels": [1e-6, 1e-7]}
AREA = {"name": "East", "beyond": "09", "length": 150, "width": 90}


def findings(settings, **inputs):
    flights = traffic({}, {"operation": "takeoff"}, aircraft="B738", movements=20_000)
    return assess(study(settings, **{"traffic": flights} | inputs))


def everything(names=("Fence", "Wall"), **sections):
    """Every analysis but uncertainty. The names go to the study, and to all else that has one."""
    dates = ["2024-01-10 12:00", "2024-07-10 12:00"]
    flights = pd.concat(
        traffic({}, *({"operation": "takeoff", "route": name} for name in names), time=date)
        for date in dates
    ).assign(aircraft="B738")
    places = [shapely.Point(200 + 40 * n, 10 * n) for n in range(len(names))]
    lines = [shapely.LineString([(0, 0), (4000, 0), (9000, 900 * n)]) for n in range(len(names))]
    settings = {
        "name": " ".join(names),
        "airport": {"timezone": "UTC"},
        "inputs": {"traffic_years": 1},
        "individual_risk": COARSE,
        "safety_areas": {"area": [AREA | {"name": name} for name in names]},
        "zones": {},
        "obstacles": {},
        "energy": {"cell": 25},
        "people": {"criterion": {"f": 1e-5}, "growth": [2], "limit": {"ggr": 1e-9}},
        "sites": {"rule": "nl-regional-2009"},
    }
    village = layer([shapely.box(600, -200, 1400, 200)], population=[900], houses=[400])
    return findings(
        settings | sections,
        traffic=flights.reset_index(drop=True),
        routes=layer(lines, runway="09", operation="takeoff", route=list(names)),
        obstacles=layer(places, name=list(names), category=3),
        population=village,
        houses=village,
        sites=layer(shapely.buffer(places, 15, cap_style="square"), name=list(names)),
    )


def written(found, folder):
    """The page. A warning, such as that of a missing glyph, is an error."""
    folder.mkdir(exist_ok=True)
    with warnings.catch_warnings(action="error"):
        write_report(folder, found)
    return (folder / "report.html").read_text("utf-8")


def text_of(page, section=None):
    start, end = (f'<section id="{section}"', "</section>") if section else ("<body>", "</body>")
    markup = re.sub(r"</?(bdi|b|i|span|a)\b[^>]*>", "", page.split(start)[1].split(end)[0])
    markup = markup.partition(">")[2] if section else markup
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def images_in(folder):
    return {path.stem.removeprefix("figure_") for path in folder.glob("figure_*.png")}
