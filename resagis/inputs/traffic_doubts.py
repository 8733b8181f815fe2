"""Signs that the traffic is not the movements of one airport in one year. Each is critical."""

import re

import numpy as np
import pandas as pd

from resagis.inputs.airport import Airport
from resagis.reading import copies, doubts
from resagis.reading.columns import words_of
from resagis.reading.dittos import doubt_dittos
from resagis.reading.sheet import distinct, texts_in
from resagis.reading.source import renaming
from resagis.reading.table import Table
from resagis.reading.times import Clock
from resagis.wording import count

# Our own limit: a movement every minute, day and night. It is far above any real runway's year.
RUNWAY_CAPACITY = 60 * 24 * 365
# The busiest airports have about so many movements in a day.
_A_DAY = 2500
# Unused columns that show that a row is not one flight: by the heading, and what it would mean.
_TELLING_HEADINGS = {
    r"code\W?shar": "some rows may be the same flight under another number",
    r"\bt ?& ?g|touch\W*(and|n)?\W*go|circuits": "touch-and-goes are not counted",
}
_SCHEDULE = {r"days? of op|operating days|frequency|per week|weekly": "a row may be many flights"}
_NOT_FLOWN = re.compile(r"cancel|divert|no\W?show|code\W?share|annul", re.I)
_OPERATIONS = {"takeoff": {"dep", "departure", "atd"}, "landing": {"arr", "arrival", "ata"}}


def doubt_traffic(table: Table, clock: Clock, given_years: float | None, place: str) -> None:
    """Raise every doubt that the table alone can raise. Its movements are still as in the file."""
    is_dated = not np.isnan(clock.day).all()
    # A table by the hour is no log of single flights.
    is_log = bool(np.nan_to_num(clock.seconds % 3600).any())
    if not table.has("movements"):
        doubts.doubt_default_count(table, "movements", rows_are_single=is_log)
        if not is_dated:
            table.log.caution(
                "one_movement_each",
                f"{table.file} has no movements column, so each row is one movement a year.",
            )
    _doubt_unused_columns(table)
    # Two like flights may share a minute, but not a tenth of all flights.
    if pd.Series(clock.reading).dropna().duplicated().mean() > 0.1:
        cells = table.sheet.cells
        if is_log and place in table.positions:
            copies.doubt_repeats(table, cells[_keys(table)], most=0.1)
        else:
            copies.doubt_repeats(table, cells)
    if "movements" in table.positions and "movements" not in table.confirmed:
        has_span = is_dated or bool(given_years) or table.has("month") or table.has("quarter")
        doubts.doubt_scale(table, "movements", has_span)
        _doubt_shares(table, is_dated, given_years)
        if np.isnan(clock.reading).all():
            copies.doubt_repeats(table, table.sheet.cells)
    if "movements" in table.positions:
        doubts.doubt_pivot(table)
        doubts.doubt_running_total(table, "movements")
        doubts.doubt_shares_not_applied(table, "movements")
        _doubt_blanks(table, place)
        _doubt_versions(table, years_are_meant=is_dated or bool(given_years))


def _keys(table: Table) -> list[int]:
    """Give the positions of the columns that say which flights a row is about."""
    return sorted({position for name, position in table.positions.items() if name != "movements"})


def _doubt_unused_columns(table: Table) -> None:
    """Doubt a column that says that some rows were not flown, or are more than one movement."""
    operation = str(table.data["operation"].iloc[0]) if len(table.data) else ""
    others = set().union(*(words for one, words in _OPERATIONS.items() if one != operation))
    telling = _TELLING_HEADINGS | ({} if table.has("movements") else _SCHEDULE)
    for heading, cells in doubts.unused_columns(table).items():
        texts = texts_in(doubts.sample_of(cells)).unique()
        signs = [why for sign, why in telling.items() if re.search(sign, heading, re.I)]
        signs += [
            f"rows marked '{t}' are counted" for t in texts if len(t) < 20 and _NOT_FLOWN.match(t)
        ]
        if "operation" not in table.positions and others & set(words_of(heading)):
            signs.append("a row may hold both a landing and a take-off")
        if signs and any(texts) and (len(texts) > 1 or not table.has("time")):
            table.log.critical(
                "column_ignored",
                f"{table.file}: the column '{heading}' is not read, so {signs[0]}. Pick rows with "
                f"`where` or mend the table, or confirm with {renaming(heading)}.",
            )


def _doubt_shares(table: Table, is_dated: bool, given_years: float | None) -> None:
    movements = table.data["movements"]
    # A user who gives less than a year has seen how few they are.
    if len(movements) < 2 or (movements == 1).all() or (given_years or 1) < 1:
        return
    total, sums = movements.sum(), movements.groupby(table.data["operation"], observed=True).sum()
    if any(np.allclose(one, whole, rtol=0.011) for one in (total, sums) for whole in (1, 100)):
        sign = "as shares or percentages do"
    elif total < _A_DAY and not is_dated and (movements % 1 > 0).any():
        sign = "with fractions, as shares, thousands and daily means do"
    else:
        return
    table.log.critical(
        "doubtful_count",
        f"{table.file}: the movements under '{table.headings['movements']}' add up to only "
        f"{total:,.4g}, {sign}. Give them in full, set `traffic_years` to the part of a year that "
        f"they are (0.00274 for a day), or {doubts.how_to_confirm(table, 'movements')}.",
    )


def _doubt_blanks(table: Table, place: str) -> None:
    if table.has("time"):
        return
    places, operations = (table.data[name].cat.codes for name in (place, "operation"))
    groups: dict[str, pd.Series[bool] | bool] = {
        "route": (places == places.shift()) & (operations == operations.shift()),
        place: True,
    }
    for name, same_group in groups.items():
        if name in table.positions and name not in table.confirmed:
            doubt_dittos(table.sheet, table.positions[name], table.log, same_group)


def _doubt_versions(table: Table, years_are_meant: bool) -> None:
    """Doubt a table that holds the same traffic more than once, for other years or scenarios."""
    if doubts.unused_columns(table):
        keys = table.sheet.cells[_keys(table)].apply(lambda cells: distinct(cells)[0])
        flights = keys.groupby(list(keys)).ngroup().to_numpy() if keys.shape[1] else 0 * keys.index
        amounts = table.data["movements"].to_numpy()
        copies.doubt_versions(table, np.asarray(flights), amounts, years_are_meant)
    if not years_are_meant and table.sheet.repeated_headers and _has_like_blocks(table):
        table.log.critical(
            "counted_twice",
            f"{table.file}: a second table with like rows starts at row "
            f"{table.sheet.repeated_headers[0]}, and all are added up as one year. Keep one, or "
            "set `traffic_years`: to their number for the mean, or to 1 for the sum.",
        )


def _has_like_blocks(table: Table) -> bool:
    """Tell whether the same flights stand under two headers. The pages of one table differ."""
    if table.sheet.is_pivot:
        return True
    labels = table.sheet.cells.drop(columns=table.positions["movements"]).astype(str)
    blocks = np.searchsorted(table.sheet.repeated_headers, labels.index)
    return bool(labels.assign(block=blocks).drop_duplicates().duplicated(list(labels)).any())


def doubt_capacity(table: Table, airport: Airport) -> None:
    """Doubt more movements a year than a runway can carry, in both of its directions together."""
    movements = table.data["movements"]
    if movements.sum() < RUNWAY_CAPACITY:  # then one runway could take them all
        return
    pairs = {name: one.both_names for name, one in airport.runways.items()}
    by_direction = movements.groupby(table.data["runway"], observed=True).sum()
    by_runway = by_direction.groupby(by_direction.index.astype(object).map(pairs)).sum()
    if by_runway.max() > RUNWAY_CAPACITY:
        load = f"runway {by_runway.idxmax()} gets {count(by_runway.max(), 'movement')}"
    elif movements.sum() > RUNWAY_CAPACITY * len(pairs) / 2:
        load = f"the runways get {count(movements.sum(), 'movement')}"
    else:
        return
    table.log.critical(
        "over_capacity",
        f"By {table.file}, {load} a year, which is more than one a minute for a runway, day and "
        "night. If the table covers a longer time than it was taken for, set `traffic_years`.",
    )
