"""Reads population and houses from points, polygons or rasters."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from resagis.arrays import Floats, Texts
from resagis.errors import refuse
from resagis.geometry.plane import Shapes
from resagis.inputs.airport import Airport
from resagis.inputs.study import Occupants
from resagis.notices import Log
from resagis.reading import copies, doubts
from resagis.reading.columns import Column
from resagis.reading.formats import Format, format_of
from resagis.reading.reader import Reader
from resagis.reading.shapes import SHAPE_COLUMNS
from resagis.reading.sheet import texts_in
from resagis.reading.source import Layers, Source, renaming, sources_of
from resagis.reading.table import Table
from resagis.wording import count, listing

_NOT_HOUSES = {
    *("garage", "garages", "shed", "barn", "greenhouse", "hangar", "roof", "carport", "warehouse"),
    *("industrial", "commercial", "retail", "office", "school", "church", "non-residential"),
}
_COLUMNS = {
    "population": (
        Column("population", also="pop people persons inhabitants residents poptot", counts=True),
        Column("day", also="daytime population_day day_population pop_day", counts=True),
        Column("night", also="nighttime population_night night_population pop_night", counts=True),
    ),
    "houses": (Column("houses", also="dwellings homes households dwelling_total", counts=True),),
}
_NAME = Column("name", "text", "place place_name village town district naam", incidental=True)


def read_occupants(
    reader: Reader, given: Layers, what: str, airport: Airport, boundary: shapely.Geometry | None
) -> Occupants:
    """Read one layer or several. `what` is "population" or "houses"."""
    parts = [_read_one(reader, source, what, airport) for source in sources_of(given)]
    coverage = None
    if any(part.coverage for part in parts):
        coverage = shapely.union_all(
            [
                part.coverage or shapely.GeometryCollection(list(part.shapes)).convex_hull
                for part in parts
            ]
        )
    occupants = Occupants(
        np.concatenate([part.shapes for part in parts]),
        np.concatenate([part.amounts for part in parts]),
        coverage,
        np.concatenate([part.names for part in parts]),
    )
    return occupants if boundary is None else _outside(occupants, boundary, what, reader.log)


def read_boundary(reader: Reader, given: Layers, airport: Airport) -> shapely.Geometry:
    parts = []
    for source in sources_of(given):
        table = reader.table(source, SHAPE_COLUMNS)
        parts.append(airport.shapes(table, "polygon"))
        copies.doubt_overlaps(table, parts[-1], ", or merge them")
    return shapely.union_all(np.concatenate(parts))


def _read_one(reader: Reader, source: Source, what: str, airport: Airport) -> Occupants:
    columns, coverage = (*_COLUMNS[what], _NAME, *SHAPE_COLUMNS), None
    with reader.opened(source) as paths:
        if paths and format_of(paths[0]) is Format.RASTER:
            from resagis.inputs.rasters import read_counts

            shapes, amounts, coverage = read_counts(reader, source, paths[0], airport, what)
            names = np.full(len(shapes), np.nan, object)
        else:
            table = reader.bind(reader.sheet_from(paths, source, columns), source, columns)
            shapes, amounts, names = _from_table(table, what, airport)
    amounts = _usable(amounts, source.file, what, reader.log)
    there = ~shapely.is_missing(shapes)
    return Occupants(shapes[there], amounts[there], coverage, names[there])


def _from_table(table: Table, what: str, airport: Airport) -> tuple[Shapes, Floats, Texts]:
    """Give the shapes, their amounts by day and by night, and their names."""
    shapes = airport.shapes(table, "point", "polygon")
    if table.has("day") != table.has("night"):
        raise refuse(
            table.file,
            "has only one of the columns day and night; give both, or rename it",
            "header",
        )
    if table.has("day", "night"):
        everyone = table.data["population"]
        amounts = np.column_stack(
            [table.data[period].fillna(everyone) for period in ("day", "night")]
        )
    elif table.has(what):
        doubts.doubt_scale(table, what)
        amounts = table.data[[what, what]].to_numpy()
    elif what == "houses":
        doubts.doubt_default_count(table, "houses")
        _doubt_other_buildings(table)
        table.log.note(
            "one_house_each",
            f"{table.file} has no houses column, so each {table.sheet.noun} is one house.",
        )
        amounts = np.ones((len(shapes), 2))
    else:
        raise refuse(
            table.file,
            "needs the column population, or day and night; this input's `columns` renames one",
            "header",
        )
    _doubt_copies(table, shapes, amounts[:, 0])
    # The parts of a multipoint share its people evenly.
    points = shapely.get_dimensions(shapes) == 0
    xy, owner = shapely.get_coordinates(shapes[points], return_index=True)
    shares = amounts[points][owner] / np.bincount(owner)[owner, None]
    names = table.data["name"].to_numpy(object)
    return (
        np.r_[shapes[~points], shapely.points(xy)],
        np.r_[amounts[~points], shares],
        np.r_[names[~points], names[points][owner]],
    )


def _doubt_other_buildings(table: Table) -> None:
    """Doubt that each feature is a house, if a column says that some are sheds or shops."""
    for heading, cells in doubts.unused_columns(table).items():
        texts = texts_in(doubts.sample_of(cells)).unique()
        if others := [text for text in texts if text.casefold() in _NOT_HOUSES]:
            table.log.critical(
                "column_ignored",
                f"{table.file}: those with '{heading}' {listing(others, 4)} count as houses too. "
                f"Pick the homes with `where`, or confirm with {renaming(heading)}.",
            )


def _doubt_copies(table: Table, shapes: Shapes, amounts: Floats) -> None:
    """Doubt counts that stand twice for one place. Uncounted houses may share one, as flats do."""
    counts = [name for name in ("population", "day", "houses") if name in table.positions]
    if not counts or table.confirmed.intersection(counts):
        return
    places = pd.factorize(shapely.to_wkb(shapes))[0]
    copies.doubt_repeats(table, table.sheet.cells.assign(place=places))
    copies.doubt_versions(table, places, amounts, years_are_meant=False)
    is_repeat = pd.Series(places).duplicated().to_numpy()
    if table.sheet.shapes is not None and not is_repeat.any():
        copies.doubt_split_features(table, amounts)
    # The versions of one polygon have been dealt with.
    occupied = shapes.copy()
    occupied[is_repeat | ~(amounts > 0)] = None
    copies.doubt_overlaps(table, occupied, f", or {doubts.how_to_confirm(table, counts[0])}")


def _usable(amounts: Floats, file: str, what: str, log: Log) -> Floats:
    """Statistics offices mark secret and unknown counts with negative numbers, or not at all."""
    for cause, odd in (("a negative", amounts < 0), ("no", ~np.isfinite(amounts))):
        if number := odd.any(axis=1).sum():
            log.caution(
                "occupants_missing",
                f"{file}: {count(number, 'place')} with {cause} value for {what}, counted as "
                "empty.",
            )
    amounts = np.where(np.isfinite(amounts) & (amounts > 0), amounts, 0)
    if not amounts.any():
        raise refuse(file, f"holds no {what} near the airport")
    return amounts


def _outside(occupants: Occupants, boundary: shapely.Geometry, what: str, log: Log) -> Occupants:
    """Leave out who is inside the boundary: of a polygon, its share by area."""
    shapely.prepare(boundary)
    shapes, amounts = occupants.shapes.copy(), occupants.amounts.copy()
    touched = np.flatnonzero(shapely.intersects(boundary, shapes))
    rest, area = shapely.difference(shapes[touched], boundary), shapely.area(shapes[touched])
    kept = np.divide(shapely.area(rest), area, out=np.zeros(len(area)), where=area > 0)
    amounts[touched] *= kept[:, None]
    shapes[touched] = np.where(kept > 0, rest, shapes[touched])
    gone = (occupants.amounts - amounts).sum(axis=0).max()
    noun = "houses" if what == "houses" else "people"
    log.note("airport_boundary", f"{gone:,.0f} {noun} inside the airport boundary are left out.")
    return replace(occupants, shapes=shapes, amounts=amounts)
