"""A small study that can be edited in every way, and the test that two runs agree."""

import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import shapely

from tests.studies import END, layer, runways, study, traffic

BOUNDS = [END[0] - 3400, END[1] - 900, END[0] + 3000, END[1] + 1500]


@dataclass
class Draft:
    settings: dict
    inputs: dict

    def copy(self):
        return copy.deepcopy(self)

    def study(self):
        return study(self.settings, **self.inputs)

    def set(self, key, value):
        """Change a setting by its dotted key, or leave it out for None."""
        *tables, last = key.split(".")
        table = self.settings
        for name in tables:
            table = table[int(name)] if name.isdigit() else table.setdefault(name, {})
        if value is None:
            table.pop(last, None)
        else:
            table[last] = value

    def put(self, name, row, column, value):
        self.inputs[name].loc[row, column] = value

    def move(self, name, row, shape):
        """Give a feature a shape in metres past the runway end, and to the left."""
        self.put(name, row, "geometry", layer([shape]).geometry[0])


def departure(turn_at, x, y):
    return shapely.LineString([(0, 0), (turn_at, 0), (x, y)])


def two_routes():
    """Individual risk alone, with take-offs on two drawn routes and landings on none."""
    lines = [departure(900, 2500, 1500), departure(1400, 3000, -900)]
    rows = [
        {"operation": "takeoff", "route": "LEFT", "aircraft": "B738"},
        {"operation": "takeoff", "route": "RIGHT", "aircraft": "B738"},
        {"operation": "takeoff", "route": "RIGHT", "aircraft": "A320"},
        {"operation": "landing", "route": None, "aircraft": "A320"},
    ]
    return Draft(
        {"individual_risk": {"cell": 50, "bounds": BOUNDS, "levels": [1e-5, 1e-6]}},
        {
            "runways": runways(),
            "routes": layer(lines, runway="09", operation="takeoff", route=["LEFT", "RIGHT"]),
            "traffic": traffic(*rows, movements=20_000).drop(columns="mtow_kg"),
        },
    )


def every_analysis():
    draft = two_routes()
    draft.inputs["traffic"] = draft.inputs["traffic"].iloc[:2]
    draft.settings |= {
        "safety_areas": {"area": [{"name": "East", "beyond": "09", "length": 200, "width": 150}]},
        "zones": {},
        "obstacles": {},
        "energy": {"cell": 50},
        "uncertainty": {"upper_limit": False, "rates": True, "estimates": False},
        "people": {},
        "sites": {"rule": "nl-regional-2009"},
    }
    homes = [shapely.box(500, 100, 900, 400), shapely.box(1200, -300, 1500, 0)]
    draft.inputs |= {
        "obstacles": layer([shapely.box(250, -20, 270, 20)], name="Shed", category=2),
        "terrain": layer([shapely.box(60, -90, 160, 90)], ground="mud"),
        "houses": layer(homes, houses=[100, 40]),
        "sites": layer([shapely.Point(700, 30), shapely.Point(2000, 900)], name=["Near", "Far"]),
    }
    return draft


def assert_alike(ours, fresh):
    """All that two runs give is the same, but for the last digit of single precision."""
    assert ours.notices == fresh.notices
    assert ours.rasters.keys() == fresh.rasters.keys()
    for name, raster in fresh.rasters.items():
        assert ours.rasters[name].transform == raster.transform, name
        np.testing.assert_allclose(ours.rasters[name].values, raster.values, 1e-6, 1e-18)
    for found, expected in ((ours.tables, fresh.tables), (ours.layers, fresh.layers)):
        assert found.keys() == expected.keys()
        for name, table in expected.items():
            pd.testing.assert_frame_equal(_plain(found[name]), _plain(table), obj=name, atol=1e-18)
    assert _flat(ours.summary) == {
        key: pytest.approx(value, rel=1e-5) if isinstance(value, float) else value
        for key, value in _flat(fresh.summary).items()
    }


def _plain(table):
    """A layer's shapes are put as their areas, lengths and bounds."""
    if "geometry" not in table:
        return table
    sizes = table.bounds.assign(area=table.area, length=table.length).add_prefix("shape_")
    return pd.DataFrame(table.drop(columns="geometry")).join(sizes)


def _flat(value, path=""):
    if not isinstance(value, dict | list):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {key: leaf for name, one in items for key, leaf in _flat(one, f"{path}/{name}").items()}
