"""Reads the input `sites`."""

import numpy as np
import pandas as pd
import shapely

from resagis.analyses.sites.rule import rule_in
from resagis.analyses.sites.uses import Vocabulary, standard_uses, statuses
from resagis.geometry.contours import as_multipolygon
from resagis.geometry.plane import Shapes
from resagis.inputs.airport import Airport
from resagis.inputs.needs import Loading
from resagis.inputs.study import Features
from resagis.reading import doubts
from resagis.reading.columns import Column
from resagis.reading.ledger import Entry
from resagis.reading.shapes import NEAR, SHAPE_COLUMNS
from resagis.reading.sheet import texts_in
from resagis.reading.source import renaming, sources_of
from resagis.reading.table import Table
from resagis.tables import Columns
from resagis.wording import count, listing, suggest, whole

MAX_ACROSS = 30_000.0  # metres; each site is surveyed on one raster

SITES = Columns(
    name="which need not be unique",
    use="the term that `use_given` stands for",
    use_given="as the user wrote it; blank for the default",
    status="new, replacement, infill or existing",
    status_given="as the user wrote it",
    people="who are there all the time; NaN if not given",
)
_COLUMNS = (
    Column("name", "text", "site site_name parcel naam label site_id parcel_id", required=True),
    Column("use", "text", "land_use proposed_use functie"),
    Column("status", "text"),
    Column("people", also="persons occupants population residents", low=0, high=1e6, counts=True),
    *SHAPE_COLUMNS,
)


class SiteLayer(Features):
    """Points and polygons, with the columns of SITES."""


def read(loading: Loading) -> SiteLayer:
    """Read one layer or several. The study's rule says which uses there are."""
    settings, reader, rule = loading.settings, loading.reader, rule_in(loading.models)
    sites, sources = SiteLayer(), sources_of(settings.inputs.sites)
    lacks_rule = settings.sites and settings.sites.rule and not rule  # it was refused
    if sources and not lacks_rule:
        uses = rule.vocabulary if rule else Vocabulary.of(standard_uses())
        with reader.entering("sites") as entry:
            tables = [reader.table(source, _COLUMNS) for source in sources]
            sites = SiteLayer.joined([_sites_in(one, uses, loading.airport) for one in tables])
            _enter_totals(sites, entry)
            names = sites.table["name"]
            if twins := names[names.duplicated()].unique().tolist():
                reader.log.caution(
                    "site_names_repeat",
                    f"More than one site is called {listing(twins, 4)}, and each is judged on its "
                    "own. If they are the corners of one site, give its outline instead.",
                )
    return sites


def _sites_in(table: Table, uses: Vocabulary, airport: Airport) -> Features:
    data, shapes = table.data, airport.shapes(table, "point", "polygon")
    _reject_strays(table, shapes, airport)
    # A placemark may hold the point of its label beside its outline.
    for row in np.flatnonzero(
        shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    ):
        is_area = shapes[row].area > 0
        points = shapely.get_coordinates(shapes[row])
        shapes[row] = as_multipolygon(shapes[row]) if is_area else shapely.multipoints(points)
    columns = {"name": data["name"].astype(object), "people": data["people"]}
    for name, vocabulary in (("use", uses), ("status", statuses())):
        columns[name] = _terms(table, name, vocabulary)
        columns[f"{name}_given"] = data[name].astype(object).fillna("")
    return Features(SITES.of(pd.DataFrame(columns)).infer_objects(), shapes)


def _reject_strays(table: Table, shapes: Shapes, airport: Airport) -> None:
    """Reject a site that is far away or vast. A slip in a coordinate would have it allowed."""
    distance = pd.Series(shapely.distance(shapes, shapely.Point(airport.centre)), table.data.index)
    table.reject(
        distance > NEAR,
        lambda row: (
            f"lies {distance[row] / 1000:,.0f} km from the airport; check its coordinates, or "
            "leave it out with `where`"
        ),
    )
    bounds = shapely.bounds(shapes)
    table.reject(
        ((bounds[:, 2:] - bounds[:, :2]).max(axis=1) > MAX_ACROSS) & table.sound,
        f"is more than {MAX_ACROSS / 1000:g} km across; check its corners, or split it",
    )


def _terms(table: Table, name: str, vocabulary: Vocabulary) -> "pd.Series[str]":
    """Give the term for each cell of a column, and the default for a blank."""

    def term_of(text: str) -> str:
        if term := vocabulary.meaning(text):
            return term
        near = suggest(text, vocabulary.words)
        hint = f"{near[0].upper()}{near[1:]} " if near.endswith("?") else ""
        raise ValueError(
            f"is not a known {name}. {hint}The choices are {listing(vocabulary.terms, 20)}; "
            f'`values = {{ {name} = {{ "{text[:40]}" = "..." }} }}` maps it to one'
        )

    cells, default = table.data[name], vocabulary.terms[0]
    terms, codes = table.parse_each(name, cells, term_of)
    if not table.has(name):
        _doubt_default(table, name, vocabulary)
    elif (blank := cells.isna()).any():
        table.log.caution(
            "site_default",
            f"{table.file}: a blank {name} is taken as {default} in {count(blank.sum(), 'site')}, "
            f"from {table.sheet.first_of(blank)}.",
        )
    return pd.Series(np.array([term or default for term in terms])[codes], cells.index)


def _doubt_default(table: Table, name: str, vocabulary: Vocabulary) -> None:
    """Doubt the default of an absent column, if an unused one holds other words for it."""
    default = vocabulary.terms[0]
    for heading, cells in doubts.unused_columns(table).items():
        texts = texts_in(doubts.sample_of(cells)).unique()
        if others := [text for text in texts if vocabulary.meaning(text) not in (None, default)]:
            table.log.critical(
                "column_ignored",
                f"{table.file} has no {name} column, so every site is taken as {default}, though "
                f"'{heading}' holds {listing(others, 4)}. Read it with {renaming(heading, name)}, "
                f"or confirm with {renaming(heading)}.",
            )


def _enter_totals(sites: SiteLayer, entry: Entry) -> None:
    """Show in the ledger how many sites there are, and how each use and status was taken."""
    table, polygons = sites.table, int((shapely.get_dimensions(sites.shapes) == 2).sum())
    entry.totals |= {"sites": len(table), "polygons": polygons}
    kinds = f"{count(len(table) - polygons, 'point')} and {count(polygons, 'polygon')}"
    if table["people"].notna().any():
        entry.totals["people_on_sites"] = table["people"].sum()
        kinds += f", with {whole(table['people'].sum())} people"
    entry.remarks.append(f"{kinds}.")
    for name, key in (("use", "uses"), ("status", "statuses")):
        sizes = table.groupby([f"{name}_given", name], sort=False).size().reset_index()
        rows = sizes.to_numpy().tolist()
        entry.totals[key] = [
            {"given": given, "taken_as": term, "sites": n} for given, term, n in rows
        ]
        parts = (
            f"{term} ({n:,})" if given == term else f"{given or 'none'} as {term} ({n:,})"
            for given, term, n in rows
        )
        entry.remarks.append(f"{key.capitalize()}: {listing(parts, 100)}.")
