"""Groups the rows of a table by many columns at once.

It gives what `groupby(keys, observed=True, dropna=False)` gives. That builds an index with a level
for each key, which takes far longer than the sums of a small table.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from resagis.arrays import Ints, combined, members_of


def group_of_rows(table: pd.DataFrame, keys: Sequence[str], sort: bool) -> Ints:
    """Number the groups of rows that agree in all keys, and give the number of each row.

    The groups are in the order of their keys if `sort` is true, and else in that of the table.
    """
    return combined((_ranks(table[key]) for key in keys), len(table), sort)


def keys_of_groups(table: pd.DataFrame, keys: Sequence[str], group: Ints) -> dict[str, Any]:
    """Give an array for each key, with its value in each of the groups of `group_of_rows`."""
    member = members_of(group)
    return {key: table[key].array.take(member) for key in keys}


def summed(table: pd.DataFrame, keys: Sequence[str], amounts: Sequence[str]) -> pd.DataFrame:
    """Give a row for each group, in the order of the keys, with the sums of its amounts."""
    group = group_of_rows(table, keys, sort=True)
    # pandas makes up for rounding errors as it adds, which `sums_by` does not.
    sums = table[list(amounts)].groupby(group).sum()
    columns = keys_of_groups(table, keys, group) | {name: sums[name].to_numpy() for name in amounts}
    # A number that a model assumes stands in a column of objects.
    return pd.DataFrame(columns).infer_objects()


def _ranks(values: "pd.Series[Any]") -> tuple[Ints, int]:
    """Give the rank of each value, with blanks last, and the number of ranks that there can be."""
    if isinstance(array := values.array, pd.Categorical):
        codes, known = array.codes, len(array.categories)
    else:
        codes, distinct = pd.factorize(values, sort=True)
        known = len(distinct)
    return np.where(codes < 0, np.int64(known), codes), known + 1
