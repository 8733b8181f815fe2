"""Layers as JSON: a row for each feature, and QGIS styles to draw them in."""

from dataclasses import replace
from typing import Any

import geopandas as gpd
import shapely

from resagis.outputs import palette
from resagis.outputs.styles import GEOMETRIES, LayerStyle, layer_style
from resagis.outputs.summary import plain


def rows_of(layer: gpd.GeoDataFrame) -> list[dict[str, Any]]:
    """Give each feature's values, with its shape under `wkb`."""
    shapes = shapely.to_wkb(layer.geometry.to_numpy(), hex=True)
    return [row | {"wkb": shape} for row, shape in zip(plain(layer), shapes, strict=True)]


def styles_of(layer: gpd.GeoDataFrame, style: LayerStyle) -> dict[str, str]:
    """Give the QML of the layer for its points, and that for its polygons."""
    return {GEOMETRIES[dimension]: layer_style(style, layer, dimension) for dimension in (0, 2)}


def as_outlines(style: LayerStyle) -> LayerStyle:
    """Give a style in bold lines and no fill, under which the results of a run still show."""
    rules = [
        replace(rule, colour=palette.firm(rule.colour), fill="no", width=0.7)
        for rule in style.rules
    ]
    return LayerStyle(rules)
