"""Reads the layers by which people find themselves on a map. No figure rests on them."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from resagis.arrays import Bools, Floats, Texts
from resagis.errors import refuse
from resagis.geometry.plane import Shapes
from resagis.inputs.airport import Airport
from resagis.inputs.formats import osm
from resagis.inputs.settings import ContextSource
from resagis.inputs.study import Features
from resagis.reading.columns import Column, words_of
from resagis.reading.formats import Format, format_of
from resagis.reading.layers import layer_names
from resagis.reading.reader import Reader
from resagis.reading.shapes import SHAPE_COLUMNS
from resagis.reading.table import Table
from resagis.tables import Columns
from resagis.wording import listing

REACH = 40_000.0  # metres from the airport, within which a map shows its surroundings
MOST_FEATURES = 200_000  # more would make the page too large for a phone
LARGEST_BUILDING_M2 = 20_000.0  # a larger polygon of no known kind is taken for an area

CONTEXT = Columns(
    kind="a ContextKind",
    name="its name or its address; blank if it has neither",
    other_names="by which a search finds it too, apart by |",
    credit="whose data it is; may be blank",
)
_COLUMNS = (
    Column("name", "text", "naam label title", incidental=True),
    Column("address", "text", "adres full_address street_address", incidental=True),
    Column(
        "street",
        "text",
        "addr_street street_name road road_name straat straatnaam openbare_ruimte stt_naam",
        incidental=True,
    ),
    Column("number", "text", "addr_housenumber house_number huisnummer", incidental=True),
    Column("letter", "text", "huisletter house_letter", incidental=True),
    Column("kind", "text", incidental=True),
    Column("postcode", "text", "addr_postcode postal_code zip zip_code", incidental=True),
    *osm.TAG_COLUMNS,
)
# The words, in the singular, that tell a kind in the column `kind` or in a layer's or file's name.
_WORDS_OF_KINDS = {
    "address": "address adressen",
    "area": "area landuse natural parcel percelen",
    "building": "building gebouw gebouwen pand panden",
    "place": "place town village hamlet plaatsen",
    "railway": "railway rail railroad spoor spoorwegen",
    "street": "street road weg wegen wegvakken straat straten",
    "water": "water waterway waterlopen waterdeel river lake canal",
}
_KIND_OF_WORD = {word: kind for kind, words in _WORDS_OF_KINDS.items() for word in words.split()}


def read_context(reader: Reader, sources: Sequence[ContextSource], airport: Airport) -> Features:
    """Give the CONTEXT near the airport. Of a file with several layers, all are read."""
    parts = [part for source in sources for part in _read_file(reader, source, airport)]
    everything = Features.joined([features for _, features in parts])
    distances = shapely.distance(everything.shapes, shapely.Point(airport.centre))
    reach = reach_for(distances)
    if reach < REACH:
        reader.log.caution(
            "context_cut",
            f"The context has over {MOST_FEATURES:,} features, so the maps draw only those within "
            f"{reach / 1000:.1f} km of the airport. To reach further, clip it to the contours or "
            "leave a layer out.",
        )
    is_drawn = ~(distances > reach)  # a rejected row has no shape, and its own message
    ends = np.cumsum([len(features) for _, features in parts])
    for (table, features), drawn in zip(parts, np.split(is_drawn, ends[:-1]), strict=True):
        table.leave_out(~drawn, "too far from the airport")
        kinds = features.table["kind"][drawn].value_counts()
        drawn_as = listing(f"{kind} {number:,}" for kind, number in kinds.items())
        table.sheet.account.remark = f"Drawn as: {drawn_as or 'nothing'}."
    return Features(everything.table[is_drawn].reset_index(drop=True), everything.shapes[is_drawn])


def reach_for(distances: Floats) -> float:
    """Give the distance from the airport up to which features at these distances are drawn."""
    near = distances[distances <= REACH]
    return float(np.sort(near)[MOST_FEATURES - 1]) if len(near) > MOST_FEATURES else REACH


def _read_file(
    reader: Reader, source: ContextSource, airport: Airport
) -> list[tuple[Table, Features]]:
    """Give each layer that has anything to draw, as the table for the ledger and as CONTEXT."""
    with reader.opened(source) as paths:
        tables = _tables(reader, source, paths)
        parts = [(table, _features(table, source, airport)) for table in tables]
    if not parts:
        raise refuse(source.file, "has no features with a geometry")
    return parts


def _tables(reader: Reader, source: ContextSource, paths: Sequence[Path]) -> Iterator[Table]:
    if format_of(paths[0]) is not Format.LAYER:
        columns = (*_COLUMNS, *SHAPE_COLUMNS)
        sheet = reader.sheet_from(paths, source, columns)
        sheet.account.heed("kind", "attribution")
        yield reader.bind(sheet, source, columns)
        return
    # The folders of a KML file and the tracks of a GPX file are read as one layer.
    is_one = source.layer or paths[0].suffix.lower() in (".kml", ".gpx")
    names = [] if is_one else layer_names(paths, source.file)
    if skipped := [name for name in names if name in osm.RELATION_LAYERS]:
        text = f"Of {source.file}, the relations ({listing(skipped)}) are not drawn."
        reader.log.note("file_chosen", text)
    each = [source.model_copy(update={"layer": n}) for n in names if n not in skipped]
    for one in each if len(names) > 1 else [source]:
        sheet = reader.sheet_from(paths, one, _COLUMNS, lines=True)
        sheet.account.heed("kind", "attribution", "crs", "columns")
        if one is not source:
            sheet.account.file = f"{source.file}, layer {one.layer}"
        if sheet.shapes is None:
            raise refuse(source.file, "has no geometry")
        sheet.leave_out(shapely.is_missing(sheet.shapes) | shapely.is_empty(sheet.shapes), "empty")
        if len(sheet.cells):
            osm.unpack_tags(sheet)
            yield reader.bind(sheet, one, _COLUMNS)


def _features(table: Table, source: ContextSource, airport: Airport) -> Features:
    shapes = airport.shapes(table, "point", "line", "polygon")
    names, other_names = _names(table.data)
    is_osm = osm.is_extract(table.sheet)
    tagged = osm.kinds_by_tags(table.data)
    is_clutter = _is_clutter(table, shapes, names, tagged) & is_osm & (source.kind is None)
    kinds = _kinds(table, source, shapes, tagged)
    is_place = kinds == "place"  # which is only a name, even if its outline is given
    shapes[is_place] = shapely.point_on_surface(shapes[is_place])
    credit = source.attribution or (osm.CREDIT if is_osm else "")
    columns = {"kind": kinds, "name": names, "other_names": other_names, "credit": credit}
    table.leave_out(is_clutter, "of no help in finding a place")
    return Features(CONTEXT.of(pd.DataFrame(columns))[~is_clutter], shapes[~is_clutter])


def _names(data: pd.DataFrame) -> tuple[Texts, Texts]:
    """Give each feature's name or else its address, and what else a search should find it by."""
    parts = ["name", "address", "street", "number", "letter", "postcode"]
    text = data[parts].astype(object).fillna("")
    number = text["number"].str.removesuffix(".0")  # as a column with a blank is often saved
    address = (text["street"] + " " + number + text["letter"]).str.strip()
    address = text["address"].where(text["address"] != "", address)
    names = text["name"].where(text["name"] != "", address)
    others = (address + " " + text["postcode"]).str.strip()
    return names.to_numpy(object), others.where(others != names, "").to_numpy(object)


def _kinds(table: Table, source: ContextSource, shapes: Shapes, tagged: Texts) -> Texts:
    """Go by the option `kind`, that column, the tags, the layer's name, and lastly the shape."""
    kinds, dimensions = tagged.copy(), shapely.get_dimensions(shapes)
    # The last word is the one that tells, as in "Water Lane buildings".
    words = reversed(words_of(table.source.layer or Path(source.file).name))
    titled = next(filter(None, map(_kind_called, words)), "")
    # The lines and polygons of "village.gpkg" are its streets and buildings, and no place names.
    kinds[(kinds == "") & ((dimensions == 0) | (titled != "place"))] = titled
    own = table.data["kind"].astype(object).fillna("").map(cache(_kind_called)).to_numpy(object)
    kinds = np.where(own == "", kinds, own)
    if source.kind:
        kinds[:] = source.kind
    is_small = shapely.area(shapes) <= LARGEST_BUILDING_M2
    by_shape = np.select([dimensions == 1, is_small], ["street", "building"], "area")
    kinds = np.where(kinds == "", by_shape, kinds)
    return np.where((dimensions == 0) & (kinds != "place"), "address", kinds).astype(object)


def _kind_called(word: str) -> str:
    """Give the kind that a word stands for, also in the plural, or else ""."""
    forms = (word.casefold().removesuffix(ending) for ending in ("", "s", "es"))
    return next((_KIND_OF_WORD[form] for form in forms if form in _KIND_OF_WORD), "")


def _is_clutter(table: Table, shapes: Shapes, names: Texts, tagged: Texts) -> Bools:
    """Mark what an OpenStreetMap extract has beside the ground: lamps, fences, borders and such."""
    is_nameless_point = (shapely.get_dimensions(shapes) == 0) & (names == "")
    if not table.has("highway") and not table.has("building"):  # an export without the tags
        return np.asarray(is_nameless_point)
    is_unknown_shape = (shapely.get_dimensions(shapes) > 0) & np.isin(tagged, ["", "place"])
    return np.asarray(is_nameless_point | is_unknown_shape)
