"""Writes seeded studies of any size. Each function gives the study file."""

import json
import shutil
import tomllib
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import tomli_w

from resagis.bundled import bundled

CENTRE = np.array([112_000.0, 481_000.0])


def schiphol(folder: Path, **changes: dict[str, Any] | None) -> Path:
    """A copy of Schiphol 2010 with these sections changed, or left out for None."""
    shutil.copytree(bundled("examples", "schiphol-2010"), folder)
    study = tomllib.loads((folder / "study.toml").read_text())
    del study["caveat"]  # so that every release can run the jobs
    for name, section in changes.items():
        if section is None:
            del study[name]
        else:
            study[name] = study.get(name, {}) | section
    (folder / "study.toml").write_text(tomli_w.dumps(study))
    return folder / "study.toml"


def _types(number: int) -> list[str]:
    """Evenly through the bundled types that have field lengths, by mass."""
    types = pd.read_csv(bundled("data", "aircraft", "aircraft.csv")).dropna(
        subset=["wingspan_m", "takeoff_distance_m", "landing_distance_m"]
    )
    codes = types.sort_values("mtow_kg")["aircraft"].to_numpy()
    return list(codes[np.linspace(len(codes) - 1, 0, number).astype(int)])


def _with_fleet(study: Path, number: int) -> Path:
    """Every route gets its own mixture of the types."""
    path = study.with_name("traffic.csv")
    routes = (
        pd.read_csv(path, dtype={"runway": str, "route": str})
        .groupby(["runway", "operation", "route"])["movements"]
        .sum()
    )
    table = routes.reset_index().merge(pd.DataFrame({"aircraft": _types(number)}), "cross")
    table["movements"] *= np.random.default_rng(1).dirichlet(np.ones(number), len(routes)).ravel()
    table.to_csv(path, index=False)
    return study


def cells(folder: Path, number: int) -> Path:
    return schiphol(folder, individual_risk={"cell": 56_000 / round(number**0.5)})


def uncertainty(folder: Path) -> Path:
    return schiphol(folder, uncertainty={})


def aircraft_types(folder: Path, number: int) -> Path:
    return _with_fleet(schiphol(folder), number)


def routes(folder: Path, number: int) -> Path:
    """Copies of the 75 routes, each with its far corners moved by about a kilometre."""
    study, copies, random = schiphol(folder), number // 75, np.random.default_rng(1)
    layer = json.loads(study.with_name("routes.geojson").read_text())
    features = []
    for copy in range(copies):
        for feature in layer["features"]:
            points, about = np.array(feature["geometry"]["coordinates"]), feature["properties"]
            points[slice(2, None) if about["operation"] == "takeoff" else slice(-2)] += (
                random.normal(0, 0.01, 2)
            )
            line = {"type": "LineString", "coordinates": points.tolist()}
            features.append(
                feature
                | {"properties": about | {"route": f"{about['route']}/{copy}"}, "geometry": line}
            )
    study.with_name("routes.geojson").write_text(json.dumps(layer | {"features": features}))
    table = pd.read_csv(study.with_name("traffic.csv"), dtype={"runway": str, "route": str})
    parts = [
        table.assign(route=table["route"] + f"/{copy}", movements=table["movements"] / copies)
        for copy in range(copies)
    ]
    pd.concat(parts).to_csv(study.with_name("traffic.csv"), index=False)
    return study


def flights(folder: Path, number: int) -> Path:
    """A year's log with half-hourly METARs, for the safety areas of all ten runway ends."""
    study = schiphol(
        folder,
        airport={"timezone": "Europe/Amsterdam"},
        inputs={"weather": "metar.txt"},
        individual_risk=None,
        safety_areas={},
    )
    random, start = np.random.default_rng(1), pd.Timestamp("2025-01-01")
    log = {
        "time": start
        + pd.to_timedelta(np.sort(random.integers(0, 365 * 86_400, number)), unit="s"),
        "runway": random.choice(
            pd.read_csv(study.with_name("runways.csv"), dtype=str)["runway"], number
        ),
        "operation": random.choice(["takeoff", "landing"], number),
        "aircraft": random.choice(_types(30), number),
    }
    pd.DataFrame(log).to_csv(study.with_name("traffic.csv"), index=False)
    skies = ["9999 FEW030", "CAVOK", "6000 -RA BKN012", "1200 SN OVC004", "0400 FG VV001"]
    study.with_name("metar.txt").write_text(
        "".join(
            f"{time:%Y%m%d%H%M} METAR EHAM {time:%d%H%M}Z "
            f"{random.integers(1, 37) * 10:03d}{random.integers(25):02d}KT "
            f"{random.choice(skies)} {random.integers(30):02d}/00 Q1013 NOSIG=\n"
            for time in pd.date_range(start, periods=365 * 48, freq="30min")
        )
    )
    return study


def flight_log(folder: Path, number: int) -> Path:
    """Such a log and its METARs for the individual risk, with each flight on one of the routes."""
    study = flights(folder, number)
    settings = tomllib.loads(study.read_text())
    del settings["safety_areas"]
    settings["individual_risk"] = tomllib.loads(schiphol(folder / "plain").read_text())[
        "individual_risk"
    ]
    study.write_text(tomli_w.dumps(settings))
    keys = ["runway", "operation", "route"]
    flown = pd.read_csv(folder / "plain" / "traffic.csv", dtype=str)[keys]
    log = pd.read_csv(study.with_name("traffic.csv"), dtype=str)
    log[keys] = flown.sample(number, replace=True, random_state=1).to_numpy()
    log.to_csv(study.with_name("traffic.csv"), index=False)
    return study


def _footprints(number: int, random: np.random.Generator) -> np.ndarray:
    """Rotated outlines of six corners, a fifth of them L-shaped, over 12 by 12 km."""
    corners = np.tile(np.array([0, 1, 1 + 0.5j, 1 + 1j, 0.5 + 1j, 1j]), (number, 1))
    corners[::5, 3] = 0.5 + 0.5j
    turned = (
        corners
        * (random.uniform(8, 25, number) * np.exp(2j * np.pi * random.random(number)))[:, None]
    )
    xy = (
        np.stack([turned.real, turned.imag], axis=-1)
        + CENTRE
        + random.uniform(-6000, 6000, (number, 1, 2))
    )
    return shapely.polygons(xy)


def obstacles(folder: Path, number: int) -> Path:
    """Footprints as obstacles, with 30 aircraft types."""
    study = _with_fleet(
        schiphol(folder, inputs={"obstacles": "o.gpkg"}, individual_risk=None, obstacles={}), 30
    )
    random = np.random.default_rng(1)
    shapes = _footprints(number, random)
    columns = {
        "name": [f"B{i}" for i in range(number)],
        "category": random.choice([1, 2, 3, 4], number, p=[0.1, 0.7, 0.1, 0.1]),
    }
    gpd.GeoDataFrame(columns, geometry=shapes, crs=28992).to_file(study.with_name("o.gpkg"))
    return study


def buildings(folder: Path, number: int) -> Path:
    """Footprints as the map's context, each with an address, in no order."""
    if not number:
        return schiphol(folder)
    study, random = schiphol(folder, map={"context": "b.gpkg"}), np.random.default_rng(1)
    columns = {
        "street": [f"Street {n}" for n in random.integers(number // 50, size=number)],
        "number": random.integers(1, 200, number),
    }
    layer = gpd.GeoDataFrame(columns, geometry=_footprints(number, random), crs=28992)
    layer.to_file(study.with_name("b.gpkg"))
    return study


def population(folder: Path, number: int) -> Path:
    """Districts that tile the whole grid, with people and houses."""
    study = schiphol(folder, inputs={"population": "p.gpkg", "houses": "p.gpkg"}, people={})
    random = np.random.default_rng(1)
    seeds = shapely.multipoints(CENTRE + random.uniform(-30_000, 30_000, (number, 2)))
    districts = shapely.intersection(
        shapely.get_parts(shapely.voronoi_polygons(seeds)), seeds.envelope
    )
    people = random.exponential(3e6 / number, number)
    gpd.GeoDataFrame(
        {"population": people, "houses": people / 2.2}, geometry=districts, crs=28992
    ).to_file(study.with_name("p.gpkg"))
    return study


def parcels(folder: Path, number: int, spread: float, people: int = 0, types: int = 0) -> Path:
    """Rectangles of 20 to 120 m a side, turned at random, up to `spread` metres each way.

    Each has so many `people`. With `types`, the traffic has that many, each with its own disc.
    """
    study = schiphol(folder, inputs={"sites": "sites.gpkg"}, sites={"rule": "nl-regional-2009"})
    random = np.random.default_rng(1)
    half_sides = random.uniform(10, 60, (2, number, 1))
    corners = half_sides[0] * [-1, 1, 1, -1] + 1j * half_sides[1] * [-1, -1, 1, 1]
    corners *= np.exp(1j * random.uniform(0, np.pi, (number, 1)))
    centres = CENTRE + random.uniform(-spread, spread, (number, 1, 2))
    table = {
        "name": [f"Parcel {n}" for n in range(number)],
        "use": random.choice(["house", "school", "office", "warehouse"], number),
    }
    shapes = shapely.polygons(centres + np.stack([corners.real, corners.imag], axis=-1))
    layer = gpd.GeoDataFrame(table, geometry=shapes, crs="EPSG:28992")
    (layer.assign(people=people) if people else layer).to_file(study.with_name("sites.gpkg"))
    return _with_fleet(study, types) if types else study
