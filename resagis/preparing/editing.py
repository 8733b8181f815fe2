"""Changes settings in a study file, and keeps its comments and its layout."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from resagis.errors import refuse
from resagis.files import toml_text
from resagis.inputs.changes import apply_change
from resagis.inputs.settings import Settings
from resagis.notices import Log
from resagis.schema import parse_toml, validate
from resagis.writing import write_files


def save_changes(path: Path, changes: Mapping[str, object]) -> None:
    """Write changes by dotted keys into a study file. None removes a key or a section.

    Raises InputError, and leaves the file as it is, if its settings would no longer be valid.
    """
    text = toml_text(path, path.name, Log())
    content = parse_toml(text, path.name)
    for key, value in changes.items():
        apply_change(content, key, value, path.name)
    wanted = _without_none(content)
    validate(Settings, wanted, path.name)
    document = tomlkit.parse(text)
    _bring_to(wanted, document)
    changed = tomlkit.dumps(document)
    if parse_toml(changed, path.name) != wanted:
        raise refuse(path.name, "is laid out in a way that cannot be changed here; edit it by hand")
    write_files(path.resolve().parent, {path.resolve().name: changed.encode()})


def _without_none(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_none(one) for key, one in value.items() if one is not None}
    return list(map(_without_none, value)) if isinstance(value, list) else value


def _bring_to(wanted: dict[str, Any], table: Any) -> None:
    """Make a table of the document equal to `wanted`. What is equal already is not touched."""
    for key in set(table) - set(wanted):
        del table[key]
    for key, value in wanted.items():
        present = table.get(key)
        if isinstance(value, dict) and isinstance(present, dict):
            _bring_to(value, present)
        elif _are_tables(value) and _are_tables(present) and len(value) == len(present):
            for one, its_table in zip(value, present, strict=True):
                _bring_to(one, its_table)
        elif present != value:
            # A table within a section stays on one line, as the manual writes an input's options.
            is_inline = isinstance(present, str) and isinstance(value, dict | list)
            table[key] = _inline(value) if is_inline else value


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(one, dict) for one in value)


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(one) for key, one in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value
