"""Changes to a study file that are given apart from it, by dotted keys."""

import tomllib
from collections.abc import Iterable
from typing import Any

from resagis.errors import refuse


def parse_changes(assignments: Iterable[str]) -> dict[str, object]:
    """Read each KEY=VALUE, where the value is TOML or else plain text."""
    changes = {}
    for assignment in assignments:
        key, sign, text = assignment.partition("=")
        if not sign:
            raise refuse(
                "--set", f"'{assignment}' should be KEY=VALUE, such as individual_risk.cell=50"
            )
        try:
            changes[key.strip()] = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            changes[key.strip()] = text.strip()
    return changes


def apply_change(data: dict[str, Any], key: str, value: object, file: str) -> None:
    """Set one key in place. A number in it picks from a list of tables, counting from 1.

    None leaves out a key that is there.
    """
    *parents, last = key.replace("[", ".").replace("]", "").split(".")
    node: Any = data
    for part in parents:
        if isinstance(node, list) and part.isdecimal() and 1 <= int(part) <= len(node):
            node = node[int(part) - 1]
        elif isinstance(node, dict):
            if parents[0] == "inputs" and isinstance(node.get(part), str):
                node[part] = {"path": node[part]}
            node = node.setdefault(part, {})
        else:
            node = None
    if not isinstance(node, dict):
        raise refuse(file, "cannot be set, because it is not a key in a table", key)
    if value is None and last in node:
        del node[last]
    else:
        node[last] = value
