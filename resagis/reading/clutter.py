"""Leaves out the rows that are not data: empty ones, repeated headers and remarks."""

import numpy as np

from resagis.notices import Log
from resagis.reading.sheet import Sheet, text_of


def leave_out_clutter(sheet: Sheet, log: Log) -> None:
    """Book the remarks and the repeated headers. Empty rows are not counted as read at all."""
    cells, names = sheet.cells, [name for name in sheet.header if name]
    # Only rows that look odd in the first two named columns are worth a closer look.
    odd = np.zeros(len(cells), bool)
    for position in [i for i, name in enumerate(sheet.header) if name][:2]:
        column = cells[position].to_numpy()
        odd |= (column == "") | (column == " ") | (column == sheet.header[position])
    if not odd.any():
        return
    empty, headers, remarks, last = [], [], [], None
    for row, *line in cells[odd].itertuples():
        filled = [text for value in line if (text := text_of(value))]
        if not filled and row not in sheet.faults:
            empty.append(row)
        elif filled and all(map(str.startswith, names, filled)) and len(filled) == len(names):
            headers.append(row)
        elif len(filled) == 1 and len(line) > 2 and _is_prose(filled[0]):
            last = last or cells.index[(cells != "").sum(axis=1) > 1].to_numpy().max(initial=1)
            if row > last or filled[0].startswith("#"):
                remarks.append(row)

    sheet.cells = cells.drop(index=empty) if empty else cells
    sheet.account.rows_read -= len(empty)
    sheet.repeated_headers = headers
    sheet.leave_out(sheet.cells.index.isin(headers), "a repeated header")
    sheet.leave_out(sheet.cells.index.isin(remarks), "a remark")
    for row in remarks[:20]:
        log.note("row_left_out", f"{sheet.file}, row {row} is a remark, and was left out.")


def _is_prose(text: str) -> bool:
    """A lone date and time is a row that was cut short, and no remark."""
    return text.startswith("#") or (" " in text and not text[0].isdigit())
