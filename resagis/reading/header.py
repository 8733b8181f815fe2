"""Finds a table's header among its first rows. It may have a title above it, and two rows."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from resagis.notices import Log
from resagis.reading.columns import Column, squeeze
from resagis.reading.numbers import guess_number
from resagis.reading.pivots import cells_for
from resagis.reading.source import Source
from resagis.units import is_unit

TITLE_ROWS = 60  # how far down a header is looked for
Row = Sequence[str]
_REMARK = re.compile(r"[(\[].*[)\]]|(per|in) .*|x ?\d.*|[-–—%°#]", re.I)  # under a heading
_OTHER_MEASURES = re.compile(r"(in|shares?)?percent(age)?|shares?|passengers|pax|seats|tonnes")


@dataclass(frozen=True)
class Header:
    """The headings of a table. `first` and `last` are the rows that hold them, counting from 0."""

    names: list[str]
    first: int
    last: int
    known: int  # how many of the input's columns it names


class Headings:
    """Knows the headings of an input's columns, and those that the user's options name."""

    def __init__(self, columns: Sequence[Column], source: Source) -> None:
        self._columns = columns
        named = [*source.columns, *source.columns.values(), *(source.where or ())]
        self._known = set[str]().union(*(column.headings for column in columns))
        self._known |= set(filter(None, map(squeeze, named)))

    def knows(self, heading: str) -> bool:
        return squeeze(heading) in self._known

    def find(self, rows: Sequence[Row]) -> Header:
        """Take the first row that names the most columns, with any row that belongs to it."""
        # Where no heading is known, the fullest row is the likeliest.
        scores = [(known := self._score(row), 0 if known else sum(map(bool, row))) for row in rows]
        if not scores:
            return Header([], 0, 0, 0)
        first = last = scores.index(max(scores))
        names = list(rows[first])
        if first > 0 and (joined := self._joined(rows[first - 1], names)):
            changed = [new for new, old in zip_longest(joined, names) if new != old]
            # A title adds nothing to any heading, and stays a title.
            if any(self.knows(new) or self._is_across(new) for new in changed) or any(
                map(_is_other_measure, rows[first - 1])
            ):
                first, names = first - 1, joined
        if last + 1 < len(rows) and (joined := self._joined(names, rows[last + 1])):
            last, names = last + 1, joined
        return Header(names, first, last, self._score(names))

    def _score(self, row: Row) -> int:
        return len(set(filter(self.knows, row)))

    def _is_across(self, heading: str) -> bool:
        return bool(cells_for(heading, self._columns))

    def _joined(self, upper: Row, lower: Row) -> list[str] | None:
        """Give the headings that two rows make, or None if the lower one holds data."""
        pairs = list(zip_longest(upper, lower, fillvalue=""))
        names, group, fits = [], "", False
        for (top, bottom), (next_top, next_bottom) in pairwise([*pairs, ("", "")]):
            # A merged heading stands in the first of its cells, or in all of them.
            in_group = top in ("", group) or (next_top in ("", top) and bool(next_bottom))
            group = top or group
            name = self._made_of(group, bottom, in_group) if bottom else None
            if bottom and not name and not in_group and (self.knows(top) or _is_number(bottom)):
                return None
            fits |= name is not None
            names.append(name or f"{top} {bottom}".strip())
        return names if fits else None

    def _made_of(self, top: str, bottom: str, in_group: bool) -> str | None:
        """Give the heading that two cells make, or None if they make none that we understand."""
        both = f"{top} {bottom}".strip()
        if top == bottom and not _is_number(top):
            return top
        if self.knows(both):
            return both if squeeze(bottom) else top
        if self.knows(bottom) or (in_group and self._is_across(bottom)):
            return both if self._is_across(both) or _is_other_measure(top) else bottom
        column = next((column for column in self._columns if squeeze(top) in column.headings), None)
        # The lower cell may repeat the unit of the upper, or a harmless remark such as "per year".
        again = column and column.headings.get(squeeze(column.stems[0] + bottom))
        if column and again and again[1] == column.headings[squeeze(top)][1]:
            return top
        if column and column.kind == "number":
            # A unit that we do not know stays in the heading, so that the column is not misread.
            is_unit_like = _REMARK.fullmatch(bottom) or is_unit(bottom.casefold())
            return f"{top} ({bottom.strip('()[]')})" if is_unit_like else None
        return top if self.knows(top) and _REMARK.fullmatch(bottom) else None


def _is_number(cell: str) -> bool:
    return math.isfinite(guess_number(cell))


def _is_other_measure(cell: str) -> bool:
    """Tell whether a cell says that the columns under it hold something else than our counts."""
    return bool(_OTHER_MEASURES.fullmatch(squeeze(cell)))


def title_above(header: Header, rows: Sequence[Row], file: str, log: Log) -> str:
    """Give the text above the header, with a notice if some of it looks like rows of a table."""
    width = sum(map(bool, header.names))
    for number, row in enumerate(rows[: header.first], 1):
        filled = [cell for cell in row if cell]
        is_form = any(cell.endswith(":") for cell in filled)  # as in "Year:, 2025"
        if any(map(_is_number, filled)) and len(filled) >= max(width - 1, 3) and not is_form:
            log.critical(
                "rows_above_header",
                f"{file}: the header is taken to be row {header.first + 1}, so row {number} is not "
                "read, though it looks like data. Keep one table in a file or a sheet.",
            )
            break
    return " ".join(cell for row in rows[: header.first] for cell in row if cell)
