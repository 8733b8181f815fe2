"""What became of every row, column and option that a user gave."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from resagis.notices import Log
from resagis.reading.source import Source

# Why an option can be without effect. The first ones pick or change the data, so the result would
# not be of the data that the user meant. The others only describe a file.
_PICKING = {
    "sheet": "the file is not a workbook",
    "layer": "the file has no layers",
    "airport": "no column of airports or stations is read (`where` picks by any column)",
    "where": "the file has no columns",
    "values": "no cell is one that it names",
    "columns": "the file has no columns",
    "density": "the file is not a raster",
    "hidden_rows": "the file is not a workbook or KML",
}
_DESCRIBING = {
    "crs": "the input has no coordinates",
    "defaults": "no column is read that it could supply",
    "encoding": "the file's format says how its text is stored",
    "decimal": "no column of numbers is read",
    "date_order": "no column of dates is read",
    "timezone": "no times are read that lack a zone",
}


@dataclass(eq=False)
class Account:
    """The ledger's page for one file. The rows that are used are those read and not left out."""

    file: str = ""
    noun: str = "row"
    rows_read: int = 0
    left_out: Counter[str] = field(default_factory=Counter)  # by cause
    columns: dict[str, str | None] = field(default_factory=dict)  # each heading, and our name
    units: dict[str, str] = field(default_factory=dict)  # by heading, where it is not ours
    title: str = ""  # the text above the header
    remark: str = ""  # a sentence on what its rows were taken for
    heeded: set[str] = field(default_factory=set)  # the options that applied to this file

    @property
    def rows_used(self) -> int:
        return self.rows_read - self.left_out.total()

    def heed(self, *options: str) -> None:
        """Record that these options were applied, if the user gave them."""
        self.heeded.update(options)

    def check_balance(self, rows: int) -> None:
        """Raise if a reader of ours has dropped rows without entering the cause."""
        if rows != self.rows_used:
            raise AssertionError(f"{self.file}: {rows} rows are left, and {self.rows_used} booked")


@dataclass(eq=False)
class Entry:
    """One input of a study: the account of each of its files, and the totals of what was read."""

    accounts: list[Account] = field(default_factory=list)
    totals: dict[str, Any] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)  # sentences that put its totals in words

    def for_json(self) -> dict[str, Any]:
        """Give the entry as summary.json has it. An input of several files also has `parts`."""
        content = _for_json(self.accounts) | {"totals": self.totals}
        if len(self.accounts) > 1:
            content["parts"] = [_for_json([account]) for account in self.accounts]
        return content


def _for_json(accounts: Sequence[Account]) -> dict[str, Any]:
    columns: dict[str, str | None] = {}
    for account in accounts:
        for heading, name in account.columns.items():
            columns[heading] = columns.get(heading) or name
    return {
        "files": [account.file for account in accounts],
        "rows_read": sum(account.rows_read for account in accounts),
        "rows_used": sum(account.rows_used for account in accounts),
        "left_out": dict(sum((account.left_out for account in accounts), Counter[str]())),
        "columns": columns,
    }


def report_idle_options(source: Source, heeded: Iterable[str], log: Log) -> None:
    """Report each option that the user gave and that no step of the reading applied."""
    given = source.model_dump(exclude_defaults=True).keys() - {"path", *heeded}
    for option in sorted(given):
        if option in _PICKING:
            cause = f"has no effect, because {_PICKING[option]}; remove this option"
            log.problem(source.file, option, cause)
        else:
            log.caution(
                "input_unused",
                f"{source.file}: `{option}` has no effect, because {_DESCRIBING[option]}.",
            )
