"""Which heading of a sheet stands for which column, and what to say of those that fit none."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

from resagis.notices import Log
from resagis.reading.columns import BARE, Column, squeeze
from resagis.reading.sheet import Sheet, texts_in
from resagis.reading.source import Source, renaming
from resagis.wording import listing, suggest

_SHAPEFILE_NAME = 10  # the letters that a shapefile keeps of a field's name
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_GUESSED = 2 * BARE  # the rank of a heading that is taken for a column only for want of another


class Hit(NamedTuple):
    """A heading that means a column. The lowest rank wins."""

    rank: int
    unit: str  # that the heading states
    position: int


class Match:
    """The headings of a sheet, after the user's renames, held against an input's columns."""

    def __init__(self, sheet: Sheet, source: Source, columns: Sequence[Column]) -> None:
        self.sheet, self.source, self.columns = sheet, source, columns
        self.names = list(sheet.header)
        self.renamed: dict[int, str] = {}  # by position, the name that the user gave
        self.not_renamed: list[str] = []  # renames of headings that are not there
        self._rename(source.columns)
        # By column, the best heading first.
        self.hits = {column.name: hits for column in columns if (hits := self._hits(column))}

    def position(self, name: str) -> int | None:
        """Give the position of the heading that stands for a column of ours."""
        return self.hits[name][0].position if name in self.hits else None

    def positions(self, **traits: object) -> list[int]:
        """Give the positions of the columns that have these traits, such as `counts=True`."""
        positions = (
            self.hits[column.name][0].position
            for column in self.columns
            if column.name in self.hits
            and all(getattr(column, trait) == value for trait, value in traits.items())
        )
        return list(dict.fromkeys(positions))

    def column_at(self, position: int) -> Column | None:
        """Give the column of ours that a heading stands for."""
        return next((c for c in self.columns if self.position(c.name) == position), None)

    def find(self, name: str) -> int | None:
        """Give the position of a column that an option names, by the file's heading or by ours."""
        for header in (self.sheet.header, self.names):
            if (key := squeeze(name)) in (keys := [squeeze(one) for one in header]):
                return keys.index(key)
        return next((self.position(c.name) for c in self.columns if key in c.headings), None)

    def _rename(self, renames: Mapping[str, str]) -> None:
        """Apply the user's renames, which may be written either way round."""
        keys = [
            squeeze(label or name)
            for label, name in zip(self.sheet.labels, self.names, strict=True)
        ]
        # The columns across a pivot table were renamed before they became rows.
        stacked = set(map(squeeze, self.sheet.account.columns)) - set(keys)
        for left, right in renames.items():
            if squeeze(left) in stacked:
                continue
            old, new = (left, right) if squeeze(left) in keys or not right else (right, left)
            if squeeze(old) not in keys:
                self.not_renamed.append(left)
                continue
            # The renamed column takes the place of one that had the name already.
            self.names = ["" if squeeze(name) == squeeze(new) else name for name in self.names]
            position = keys.index(squeeze(old))
            self.names[position] = self.renamed[position] = new

    def _hits(self, column: Column) -> list[Hit]:
        hits = sorted(
            Hit(*column.headings[key], position)
            for position, name in enumerate(self.names)
            if (key := squeeze(name)) in column.headings
        )
        # What the user has named comes first, so that a rename always has its effect.
        hits.sort(key=lambda hit: hit.position not in self.renamed)
        return [hit for hit in hits if hit.rank < BARE] or list(self._guesses(column))[:1] or hits

    def _guesses(self, column: Column) -> Iterator[Hit]:
        """Yield the headings that a shapefile has cut short, or that add a remark in brackets."""
        for position, name in self._open_to_guesses:
            if self._is_cut(name, column):
                yield Hit(_GUESSED, column.unit, position)
            elif column.kind in ("text", "choice") and _without_brackets(name) == squeeze(
                column.name
            ):
                yield Hit(_GUESSED, "", position)

    @cached_property
    def _open_to_guesses(self) -> list[tuple[int, str]]:
        """The position and the name of each heading that is not plainly some column's."""
        return [(i, name) for i, name in enumerate(self.names) if name and not self._is_plain(name)]

    def _is_plain(self, name: str) -> bool:
        key = squeeze(name)
        return any(key in one.headings and one.headings[key][0] < BARE for one in self.columns)

    def _is_cut(self, name: str, column: Column) -> bool:
        if self.sheet.shapes is None or len(name) != _SHAPEFILE_NAME:
            return False
        # "elevation_f" is cut to the same letters as "elevation_m", but "width_feet" is whole.
        wholes = [column.name] if column.unit else column.stems
        return any(whole.startswith(name.casefold()) for whole in wholes)

    def report(self, found: Sequence[str], log: Log) -> bool:
        """Report renames and headings that went astray. Tell whether all that is required is there.

        `found` names the columns that have cells, from the file or from `defaults`.
        """
        self._report_renames(log)
        for column in self.columns:
            if column.name in self.hits:
                self._report_rivals(column, log)
                self._report_cut_unit(column, log)
        missing = [column for column in self.columns if column.name not in found]
        for column in missing:
            self._report_missing(column, log)
        return not any(column.required for column in missing)

    def _report_renames(self, log: Log) -> None:
        file, header = self.sheet.file, self.sheet.header
        for name in self.not_renamed:
            cause = f"there is no column '{name}' to rename; {suggest(name, filter(None, header))}"
            log.problem(file, "columns", cause)
        for position, new in self.renamed.items():
            if not new or self._is_known(new):
                continue
            # A column that we would read may be put out of the way under any unlike name.
            meant = any(self._is_near(new, column) for column in self.columns)
            if meant or not self._is_known(header[position]):
                hint = suggest(new, (column.name for column in self.columns))
                log.problem(file, "columns", f"'{new}' is not a column, so it is not read; {hint}")

    def _is_known(self, name: str) -> bool:
        return any(squeeze(name) in column.headings for column in self.columns)

    @staticmethod
    def _is_near(name: str, column: Column) -> bool:
        """Tell whether a heading is a column's with a slip in it, or with an unknown unit."""
        key, stem = squeeze(name), squeeze(column.stems[0])
        if column.incidental:
            return False
        if get_close_matches(squeeze(column.name), [key], n=1, cutoff=0.82):
            return True
        if column.unit and squeeze(name.rpartition("_")[0]) == stem:
            return len(name.rpartition("_")[2]) <= 4
        return "percent" not in key and _without_brackets(name) in column.headings

    def _report_rivals(self, column: Column, log: Log) -> None:
        first, *others = self.hits[column.name]
        cells = self.sheet.cells
        if (
            not others
            or column.incidental
            or cells[first.position].equals(cells[others[0].position])
        ):
            return
        one, other = (self.sheet.header[hit.position] for hit in (first, others[0]))
        if first.position in self.renamed:
            return
        if first[:2] == others[0][:2]:
            remedy = "remove one, or if two tables stand side by side, put one under the other"
            cause = f"'{one}' and '{other}' are both the column {column.name}; {remedy}"
            log.problem(self.sheet.file, "header", cause)
        elif column.counts and first.rank > 0:
            log.critical(
                "column_ignored",
                f"{self.sheet.file}: '{one}' is read as {column.name}, but '{other}' could be that "
                f"too. Settle it with {renaming(other, column.name)}, or the same "
                f"for '{one}'.",
            )

    def _report_cut_unit(self, column: Column, log: Log) -> None:
        hit = self.hits[column.name][0]
        if hit.rank == _GUESSED and column.unit:
            name = self.sheet.header[hit.position]
            log.critical(
                "doubtful_unit",
                f"{self.sheet.file}: a shapefile has cut the unit off '{name}', which is read as "
                f'{column.name}. State the unit with `columns = {{ {name} = "{column.name}" }}`.',
            )

    def _report_missing(self, column: Column, log: Log) -> None:
        taken = {hits[0].position for hits in self.hits.values()} | self.renamed.keys()
        strangers = (name for i, name in enumerate(self.names) if name and i not in taken)
        near = next(
            (n for n in strangers if not self._is_known(n) and self._is_near(n, column)), ""
        )
        if column.required:
            hint = f"is '{near}' meant? " if near else ""
            have = listing(self.sheet.account.columns) or "none"
            log.problem(
                self.sheet.file,
                "header",
                f"the column {column.name} is missing. {hint}Its columns are {have}; this input's "
                "`columns` renames one, and `defaults` supplies one",
            )
        elif near and self._could_hold(column, self.names.index(near)):
            log.critical(
                "column_ignored",
                f"{self.sheet.file}: the column '{near}' is ignored. If it is {column.name} as it "
                f"stands, rename it with `columns`; if it is something else, say so with "
                f"{renaming(near)}.",
            )

    def _could_hold(self, column: Column, position: int) -> bool:
        """A column headed Engines that holds 2 and 4 is no misspelling of `engine`."""
        if column.kind != "choice":
            return True
        cells = self.sheet.cells[position].head(1000)
        return any(squeeze(text) in column.meanings for text in texts_in(cells).unique())


def _without_brackets(name: str) -> str:
    return squeeze(_BRACKETS.sub("", name))
