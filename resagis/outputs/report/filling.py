"""What every report's templates get. They escape each value, and read none as a template."""

import math
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined

from resagis import wording
from resagis.inputs.settings import ReportSettings
from resagis.language import ENGLISH
from resagis.notices import Notice, Severity, texts
from resagis.outputs.palette import risk_colour

LONG_ROWS = 16  # a table with more goes to an appendix

CellWriter = Callable[[Any], str]


def _or_absent(write: CellWriter) -> CellWriter:
    return lambda value: wording.ABSENT if pd.isna(value) else write(value)


_WRITERS: dict[str, CellWriter] = {
    "amount": wording.amount,
    "chance": wording.chance,
    "exact": wording.exact,
    "figures": str,  # written already, but aligned as a number
    "metres": wording.whole_metres,  # or degrees; the unit stands in the heading
    "odds": ENGLISH.odds,
    "once_in": ENGLISH.once_in,
    "percent": wording.percent,  # a share that was counted
    "power": wording.as_power,
    "rough": wording.rough_count,
    "share": ENGLISH.percent,  # a share that a model gives
    "text": str,  # what the user typed
    "whole": wording.whole,
    "words": wording.as_heading,
    "yes_no": wording.yes_no,
}
# These are filters, and also the values that a table's columns are given.
_FORMATS = {name: _or_absent(write) for name, write in _WRITERS.items()}
_FILTERS: dict[str, Callable[..., str]] = {
    "counted": wording.count,
    "listing": wording.listing,
    "colour": risk_colour,
    "css_text": lambda text: "".join(f"\\{ord(letter):x} " for letter in text),
    "rounded_down": lambda factor: wording.exact(math.floor(factor * 100) / 100 or factor),
}


def environment_for(
    own: BaseLoader, notices: Sequence[Notice], images: Mapping[str, bytes]
) -> Environment:
    """Give an environment with the shared templates and a report's `own`."""
    environment = Environment(
        loader=ChoiceLoader([own, PackageLoader(__package__)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= _FORMATS | _FILTERS
    environment.tests["known"] = pd.notna
    environment.globals |= _FORMATS | {
        "beside": lambda limit: _or_absent(partial(ENGLISH.chance, target=limit)),
        "english": ENGLISH,
        "fn_rows": "n in [0, 1, 3, 10, 30, 100, 1000]",  # those of an FN curve that a table gives
        "frame_of": pd.DataFrame,
        "long_rows": LONG_ROWS,
        "long_tables": [],  # the macro `table` puts those for the appendix here
        "notices": {level.value: texts(notices, level) for level in Severity},
        "images": {name: b64encode(png).decode() for name, png in images.items()},
    }
    return environment


def title_block(settings: ReportSettings | None) -> dict[str, str]:
    """Give the entries of the title block by their labels. Without a date, it is today's."""
    given = settings or ReportSettings()
    entries = {
        "Prepared by": given.author,
        "Prepared for": given.client,
        "Reference": given.reference,
        "Date": given.date or wording.long_date(date.today()),
        "Traffic year": given.traffic_year,
    }
    return {label: text for label, text in entries.items() if text}


def write_page(folder: Path, page: str, images: Mapping[str, bytes]) -> None:
    """Write report.html, and each of its figures as figure_NAME.png."""
    for name, png in images.items():
        (folder / f"figure_{name}.png").write_bytes(png)
    (folder / "report.html").write_text(page, "utf-8", newline="\n")
