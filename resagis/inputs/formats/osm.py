"""What the features of an OpenStreetMap extract are, by their tags."""

import re

import numpy as np
import pandas as pd

from resagis.reading.columns import Column
from resagis.reading.sheet import Sheet

CREDIT = "© OpenStreetMap contributors"
# The layers that GDAL makes of relations such as bus routes. Their ways are among the lines too.
RELATION_LAYERS = ("multilinestrings", "other_relations")

_LAND = ("landuse", "leisure", "natural", "aeroway")
_TAGS = ("building", "highway", "railway", "waterway", "place", *_LAND)
TAG_COLUMNS = tuple(Column(tag, "text", incidental=True) for tag in _TAGS)
_PACKED = ("addr:street", "addr:housenumber", "addr:postcode", *_TAGS)
_WATER = ("water", "reservoir", "basin", "bay")


def is_extract(sheet: Sheet) -> bool:
    """Tell whether a layer has the column of identifiers that some tool for OpenStreetMap adds."""
    return not {"osm_id", "osm_way_id", "@id"}.isdisjoint(sheet.header)


def unpack_tags(sheet: Sheet) -> None:
    """Give a column to each tag that we read, where GDAL has packed it into `other_tags`."""
    if "other_tags" not in sheet.header:
        return
    position = sheet.header.index("other_tags")
    packed = sheet.cells[position].fillna("").astype(str)
    for tag in _PACKED:
        if tag not in sheet.header:
            values = packed.str.extract(rf'(?:^|,)"{re.escape(tag)}"=>"((?:[^"\\]|\\.)*)"')[0]
            sheet.add_column(tag, values.str.replace(r"\\(.)", r"\1", regex=True))
    sheet.read_as(position, "tags")


def kinds_by_tags(tags: pd.DataFrame) -> np.ndarray:
    """Give each feature's kind of context, or "" if no tag of TAG_COLUMNS tells."""
    has = tags[list(_TAGS)].notna() & (tags[list(_TAGS)] != "no")
    conditions = {
        "building": has["building"],
        "water": has["waterway"] | tags["natural"].isin(_WATER) | tags["landuse"].isin(_WATER),
        "street": has["highway"],
        "railway": has["railway"],
        "place": has["place"],
        "area": has[list(_LAND)].any(axis=1),
    }
    return np.select(list(conditions.values()), list(conditions), "").astype(object)
