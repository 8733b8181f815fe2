"""Finds models by their built-in name or by the path of a model file."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import get_args

from resagis.bundled import bundled
from resagis.errors import refuse
from resagis.files import toml_text
from resagis.models.base import Model
from resagis.models.consequence import ConsequenceModel
from resagis.models.frequency import FrequencyModel
from resagis.models.helicopter import HelicopterModel
from resagis.models.location import LocationModel
from resagis.notices import Log
from resagis.schema import parse_toml, validate
from resagis.wording import suggest

Kinds = Mapping[str, type[Model]]


def kinds_of(*schemas: type[Model]) -> dict[str, type[Model]]:
    """Give each schema by the `kind` that its files state."""
    return {get_args(schema.model_fields["kind"].annotation)[0]: schema for schema in schemas}


KINDS = kinds_of(FrequencyModel, LocationModel, ConsequenceModel, HelicopterModel)


def built_in(kind: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled("data", "models", kind).glob("*.toml"))}


def find_model(kind: str, name: str, folder: Path) -> Path:
    """Give the file that a name stands for. Raises LookupError with a hint if there is none."""
    known = built_in(kind)
    if name in known:
        return known[name]
    if name.lower().endswith(".toml") or (folder / name).is_file():
        return folder / name
    raise LookupError(f"'{name}' is not a {kind} model or a model file; {suggest(name, known)}")


def model_text(path: Path, log: Log | None = None) -> str:
    return toml_text(path, path.name, log or Log())


def read_model(path: Path, kinds: Kinds = KINDS, log: Log | None = None) -> Model:
    """Give a validated model file, which must be of one of these kinds."""
    return _parsed(model_text(path, log), path.name, *kinds.values())


@lru_cache(maxsize=64)  # checking the terms for overlaps takes longer than a small study does
def _parsed(text: str, file: str, *schemas: type[Model]) -> Model:
    data, kinds = parse_toml(text, file), kinds_of(*schemas)
    stated = data.get("kind")
    if stated not in list(kinds):
        raise refuse(file, f"is {stated!r}, where a {' or '.join(kinds)} model is needed", "kind")
    return validate(kinds[stated], data, file)
