"""No change to a part of a study may pass for none."""

import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import CRS

import resagis
from resagis.analyses.facets import facets_of
from resagis.cli.demo import EXAMPLES
from resagis.inputs.settings import ObstacleSettings
from resagis.sameness import is_same


@dataclass(frozen=True, eq=False)
class Holder:
    value: object


def categories(*names):
    return pd.DataFrame({"runway": pd.Categorical(["09"], names)})


DIFFERENT = {
    "last digit": (0.1, np.nextafter(0.1, 1).item()),
    "NaN": (float("nan"), 0.0),
    "type": (1, True),
    "length": ([1], [1, 1]),
    "order of keys": ({"a": 1, "b": 2}, {"b": 2, "a": 1}),
    "array": (np.array([np.nan, 1]), np.array([np.nan, 2])),
    "array's shape": (np.zeros((2, 3)), np.zeros((3, 2))),
    "texts": (np.array(["a", np.nan], object), np.array(["b", np.nan], object)),
    "shapes": (shapely.points([[0, 0]]), shapely.points([[0, 1e-9]])),
    "direction": (shapely.LineString([(0, 0), (1, 1)]), shapely.LineString([(1, 1), (0, 0)])),
    "cell": (pd.DataFrame({"a": [np.nan, 1]}), pd.DataFrame({"a": [np.nan, 2]})),
    "rows' numbers": (pd.DataFrame({"a": 1}, [2]), pd.DataFrame({"a": 1}, [3])),
    "order of categories": (categories("09", "27"), categories("27", "09")),
    "CRS": (CRS.from_epsg(32631), CRS.from_epsg(25831)),
    "setting": (ObstacleSettings(deceleration=2.0), ObstacleSettings(deceleration=3.0)),
    "default spelled out": (ObstacleSettings(), ObstacleSettings(frequency="acrp-50")),
}


@pytest.mark.parametrize(("one", "other"), DIFFERENT.values(), ids=DIFFERENT)
def test_a_copy_is_the_same_and_the_least_change_is_not(one, other):
    assert is_same(Holder([one]), Holder([copy.deepcopy(one)]))
    assert not is_same(Holder([one]), Holder([other]))


def test_objects_of_an_unknown_class_count_as_changed():
    assert not is_same(range(3), range(3))


@pytest.mark.parametrize("name", ["village", "obstacles", "hospital", "ostrava"])
def test_a_study_that_is_loaded_twice_has_no_part_that_seems_changed(name):
    first, second = (facets_of(resagis.load_study(EXAMPLES[name])) for _ in range(2))
    assert [part for part in first if not is_same(first[part], second[part])] == []
