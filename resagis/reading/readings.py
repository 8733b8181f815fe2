"""Keeps what was read from files, so that a long-lived process need not read them again."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from resagis.files import sha256
from resagis.notices import Notice
from resagis.reading.formats import files_of
from resagis.reading.ledger import Account
from resagis.reading.source import Source
from resagis.sameness import is_same


class Stamp(NamedTuple):
    """What changes whenever a data set does.

    The content counts, since some drives keep times only to two seconds. So do the size and the
    time of every file of that name, since GDAL may take a CRS or a schema from any of them.
    """

    hashes: dict[Path, str]
    namesakes: dict[Path, tuple[int, int]]


@dataclass(frozen=True, eq=False)
class Reading:
    """What one function gave when it last read an input, with all that it entered on the way."""

    call: tuple[object, ...]  # the study's folder, the function and its arguments
    stamps: dict[Path, Stamp]  # of each data set that it read, from just before it was opened
    outcome: Any
    notices: list[Notice]
    opened: list[tuple[Source, Account]]

    def answers(self, call: tuple[object, ...]) -> bool:
        """Tell whether this call would give the same if it were made now."""
        return is_same(self.call, call) and all(
            stamp == stamp_of(path) for path, stamp in self.stamps.items()
        )


Readings = dict[str, Reading]  # the latest of each input, by its name in the ledger


def hashes_of(path: Path) -> dict[Path, str]:
    """Give the SHA-256 of each file of a data set."""
    return {file: sha256(file) for file in files_of(path)}


def stamp_of(path: Path) -> Stamp | None:
    """Give the stamp of a data set, or None if its files cannot be listed and read."""
    try:
        states = {
            one: one.stat()
            for there in {path, path.resolve()}
            for one in there.parent.iterdir()
            if one.name.casefold().startswith(f"{there.stem}.".casefold())
        }
        namesakes = {one: (state.st_size, state.st_mtime_ns) for one, state in states.items()}
        return Stamp(hashes_of(path), namesakes)
    except (OSError, RuntimeError, ValueError):
        return None
