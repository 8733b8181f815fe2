"""Tells whether two parts of a study are the same in every detail that could change a result."""

import math
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pydantic import BaseModel
from pyproj import CRS


def is_same(one: Any, other: Any) -> bool:
    """Compare two values through and through. Order and type count, and NaN is the same as NaN.

    Two objects of a class that is not known here are never the same, so they cost only time.
    """
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if isinstance(one, str | int | frozenset | set | type):
        return bool(one == other)
    if isinstance(one, float):
        return one == other or (math.isnan(one) and math.isnan(other))
    if isinstance(one, list | tuple):
        return len(one) == len(other) and all(map(is_same, one, other))
    if isinstance(one, dict):
        return is_same(list(one.items()), list(other.items()))
    if isinstance(one, np.ndarray | np.generic):
        return _is_same_array(np.asarray(one), np.asarray(other))
    if isinstance(one, pd.DataFrame):
        return _is_same_table(one, other)
    if isinstance(one, shapely.Geometry):
        return bool(shapely.equals_identical(one, other))
    if isinstance(one, CRS):
        return bool(one.srs == other.srs)
    if isinstance(one, BaseModel):
        return one.model_fields_set == other.model_fields_set and is_same(list(one), list(other))
    if is_dataclass(one):
        return all(is_same(getattr(one, f.name), getattr(other, f.name)) for f in fields(one))
    return False


def _is_same_array(one: np.ndarray[Any, Any], other: np.ndarray[Any, Any]) -> bool:
    if (one.shape, one.dtype) != (other.shape, other.dtype):
        return False
    if one.dtype != object:
        return one.tobytes() == other.tobytes()
    if shapely.is_geometry(one).all() and shapely.is_geometry(other).all():
        return bool(shapely.equals_identical(one, other).all())
    return is_same(one.tolist(), other.tolist())


def _is_same_table(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    # `equals` overlooks the order of categories, which is the order of groups in a result.
    return one.equals(other) and all(
        ours.categories.equals(theirs.categories)
        for ours, theirs in zip(one.dtypes, other.dtypes, strict=True)
        if isinstance(ours, pd.CategoricalDtype)
    )
