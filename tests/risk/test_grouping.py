"""Grouping by many keys, held against pandas' own."""

import numpy as np
import pandas as pd
import pytest

from resagis.traffic.grouping import group_of_rows, summed


def mixed_table(rows):
    """A table with blanks in each kind of key, and with categories that are unused or unsorted."""
    random = np.random.default_rng(1)
    sizes = pd.CategoricalDtype(["small", "unused", "large"])
    return pd.DataFrame(
        {
            "size": pd.Series(random.choice(["large", "small", None], rows), dtype=sizes),
            "blank": pd.Categorical([None] * rows),
            "mass": random.choice([9.0, np.nan, 2.5], rows),
            "event": pd.Series(random.choice(["b", "a"], rows), dtype="str"),
            "amount": random.lognormal(0, 9, rows),
        }
    )


@pytest.mark.parametrize("rows", [0, 1, 500])
def test_the_sums_are_those_of_pandas_to_the_last_bit(rows):
    table, keys = mixed_table(rows), ["size", "blank", "mass", "event"]
    expected = table.groupby(keys, observed=True, dropna=False)[["amount"]].sum().reset_index()
    pd.testing.assert_frame_equal(summed(table, keys, ["amount"]), expected, check_exact=True)


def test_a_key_of_objects_comes_back_as_numbers():
    table = mixed_table(20).astype({"mass": object})
    assert summed(table, ["mass"], ["amount"])["mass"].dtype == float


@pytest.mark.parametrize("sort", [True, False])
def test_keys_with_more_combinations_than_an_integer_holds(sort):
    # Twelve keys of about 300 values have 5e29 combinations.
    values = np.random.default_rng(1).random((300, 12))
    table = pd.DataFrame(np.r_[values, values[::2]]).rename(columns=str)
    expected = table.groupby(list(table), sort=sort).ngroup()
    assert group_of_rows(table, list(table), sort).tolist() == expected.tolist()
