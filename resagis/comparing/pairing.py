"""Sets the rows of two tables side by side."""

import pandas as pd

SIDES = ("_before", "_after")


def paired(before: pd.DataFrame, after: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Pair rows by `name`, and give each pair a `status`: added, removed or kept.

    Rows with the same name are paired in their order.
    """
    old, new = (
        pd.DataFrame(t[["name", *columns]]).assign(twin=t.groupby("name").cumcount())
        for t in (before, after)
    )
    table = old.merge(new, "outer", ["name", "twin"], suffixes=SIDES, indicator="status")
    words = {"left_only": "removed", "right_only": "added", "both": "kept"}
    return table.drop(columns="twin").assign(status=table["status"].map(words))


def with_changes(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Add, for each of these columns, its value after less that before."""
    return table.assign(
        **{f"{c}_change": table[f"{c}_after"] - table[f"{c}_before"] for c in columns}
    )
