"""Seeded edits to the files of a study, as a planner would make them."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

TYPES = ["B738", "A320", "B744", "DH8D", "E190"]


def move_a_route(study: Path, random: np.random.Generator) -> None:
    """Drag one corner of one route, off the runway, by about 500 m."""
    path = study.with_name("routes.geojson")
    layer = json.loads(path.read_text())
    route = random.choice(layer["features"])
    points = route["geometry"]["coordinates"]
    outwards = points if route["properties"]["operation"] == "takeoff" else points[::-1]
    corner = outwards[random.integers(min(2, len(points) - 1), len(points))]
    corner[:] = (corner + random.normal(0, [0.005, 0.003])).tolist()
    path.write_text(json.dumps(layer))


def _change_a_row(study: Path, random: np.random.Generator, column: str, values: list) -> None:
    path = study.with_name("traffic.csv")
    table = pd.read_csv(path, dtype=str)
    row = random.integers(len(table))
    table.loc[row, column] = random.choice([v for v in values if v != table.loc[row, column]])
    table.to_csv(path, index=False)


def change_a_count(study: Path, random: np.random.Generator) -> None:
    _change_a_row(study, random, "movements", [str(n) for n in range(500, 20_000, 7)])


def change_a_type(study: Path, random: np.random.Generator) -> None:
    """Change the aircraft of one row, or its generation if the traffic names no types."""
    if "aircraft" in pd.read_csv(study.with_name("traffic.csv")):
        _change_a_row(study, random, "aircraft", TYPES)
    else:
        _change_a_row(study, random, "generation", ["2", "3"])


def change_a_level(study: Path, random: np.random.Generator) -> None:
    settings = tomllib.loads(study.read_text())
    settings["individual_risk"]["levels"] = [1e-5, 1e-6 * random.uniform(0.5, 2), 1e-7]
    study.write_text(tomli_w.dumps(settings))
