"""Keeps what was read from files, so that a long-lived process need not read them again."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from resagis.files import sha256
from resagis.notices import Notice
from resagis.reading.formats import files_of
from resagis.reading.ledger import Account
from resagis.reading.source import Source
from resagis.sameness import is_same

Stamp = list[tuple[object, ...]]


@dataclass(frozen=True, eq=False)
class Reading:
    """What one function gave when it last read an input, with all that it entered on the way."""

    call: tuple[object, ...]  # the study's folder, the function and its arguments
    stamps: dict[Path, Stamp | None]  # of each data set, from just before it was opened
    outcome: Any
    notices: list[Notice]
    opened: list[tuple[Source, Account]]

    def answers(self, call: tuple[object, ...]) -> bool:
        """Tell whether this call would give the same if it were made now."""
        return is_same(self.call, call) and all(
            stamp and stamp == stamp_of(path) for path, stamp in self.stamps.items()
        )


Readings = dict[str, Reading]  # the latest of each input, by its name in the ledger


def stamp_of(path: Path) -> Stamp | None:
    """Give what changes whenever a data set does, or None if that cannot be told.

    The content counts, since some drives keep times only to two seconds. So do the size and the
    time of every file of that name, since GDAL may take a CRS or a schema from any of them.
    """
    start = f"{path.stem}.".casefold()
    try:
        namesakes = sorted(
            one for one in path.parent.iterdir() if one.name.casefold().startswith(start)
        )
        states = [(one.name, one.stat().st_size, one.stat().st_mtime_ns) for one in namesakes]
        return [*states, *((one.name, sha256(one)) for one in files_of(path))]
    except (OSError, ValueError):
        return None
