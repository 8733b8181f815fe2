"""The cells of a text file with commas, semicolons, tabs or bars between them."""

import csv
import io
import re
from pathlib import Path

import pandas as pd

from resagis.errors import refuse
from resagis.files import decode, read_bytes
from resagis.notices import Log
from resagis.reading.header import TITLE_ROWS, Headings, title_above
from resagis.reading.sheet import Sheet, check_size
from resagis.reading.source import Source

_DELIMITERS = ",;\t|"
_SPARE_COLUMNS = 1  # to see which rows are too long


def read_text(path: Path, source: Source, log: Log) -> str:
    """Give a file's text, with one kind of line end."""
    data = read_bytes(path)
    check_size(source.file, max(data.count(b"\n"), data.count(b"\r")), 1)
    text = decode(data, source.file, log, source.encoding)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_delimited(text: str, file: str, headings: Headings, log: Log) -> Sheet:
    """Cut text into cells, at the delimiter that gives the most headings that we know."""
    rows = {mark: _first_rows(text, mark) for mark in _DELIMITERS}
    headers = {mark: headings.find([row for row, _ in rows[mark]]) for mark in _DELIMITERS}
    mark = max(headers, key=lambda mark: (headers[mark].known, len(headers[mark].names)))
    header, width = headers[mark], len(headers[mark].names)
    if not any(header.names):
        raise refuse(file, "is empty")
    title = title_above(header, [row for row, _ in rows[mark]], file, log)
    lines = rows[mark][header.last][1]
    body = "".join(text.split("\n", lines)[lines:])
    cells = _cells(body, mark, width + _SPARE_COLUMNS, file, header.last + 1)
    if len(cells) < body.count("\n"):
        _check_quotes(cells, mark, width, file)

    surplus = cells.iloc[:, width:].to_numpy()
    is_long = (surplus != "").any(axis=1)
    long_rows = zip(cells.index[is_long], surplus[is_long], strict=True)
    cause = f"more cells than the header has; put a value that holds '{mark}' in quotes"
    faults = {row: cause for row, rest in long_rows if "".join(rest).strip()}
    return Sheet(file, header.names, cells.iloc[:, :width], mark != ",", title=title, faults=faults)


def _first_rows(text: str, mark: str) -> list[tuple[list[str], int]]:
    """Give the first rows, each with the line that it ends on. A heading may have line breaks."""
    lines = [line + "\n" for line in text[:1_000_000].split("\n", TITLE_ROWS)[:TITLE_ROWS]]
    rows, start = [], 0
    while start < len(lines):
        # A stray quote in a title must not swallow the header.
        for strict, ahead in ((True, lines[start:]), (False, lines[start : start + 1])):
            reader = csv.reader(ahead, delimiter=mark, skipinitialspace=True, strict=strict)
            try:
                row = next(reader, [])
                break
            except csv.Error:
                row = []
        start += reader.line_num
        rows.append(([" ".join(cell.split()) for cell in row], start))
    return rows


def _cells(body: str, mark: str, width: int, file: str, above: int) -> pd.DataFrame:
    """Give at least `width` cells for each row, numbered on from the rows `above` the body."""
    check_size(file, body.count("\n"), width)
    try:
        cells = pd.read_csv(
            # A blank first row fixes the width, or pandas would take a surplus for an index.
            io.BytesIO((mark * (width - 1) + "\n" + body).encode()),
            sep=mark,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=mark != "\t",
        )
    except pd.errors.ParserError as error:
        widest = max(line.count(mark) for line in body.split("\n")) + 1
        if "EOF" not in str(error) and widest > width:
            return _cells(body, mark, widest, file, above)
        found = re.search(r"(line|row) (\d+)", str(error))
        place = f"row {int(found[2]) + above - (found[1] == 'line')}" if found else ""
        raise refuse(file, "a quote is never closed", place) from None
    return cells.iloc[1:].set_axis(cells.index[1:] + above)


def _check_quotes(cells: pd.DataFrame, mark: str, width: int, file: str) -> None:
    """Refuse a quote that is closed only on a later row: the rows between would be one cell."""
    for _, column in cells.items():
        for row, cell in column[column.str.contains("\n", regex=False)].items():
            if width > 2 and cell.count(mark) >= (width - 1) * cell.count("\n"):
                raise refuse(file, "a quote is not closed, and takes in the next row", f"row {row}")
