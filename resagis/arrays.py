"""Array types, and the few array idioms that NumPy lacks."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Texts = NDArray[Any]  # of Python strings
Real = float | Floats


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """Expand counts into (owner, position) pairs: [2, 1] gives owners 0, 0, 1 at 0, 1, 0."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def group_bounds(keys: Ints) -> Ints:
    """Find where each group of equal keys begins, and where the last one ends.

    The keys must be sorted and not negative: [4, 4, 7] gives [0, 2, 3].
    """
    return np.flatnonzero(np.diff(keys, prepend=-1, append=-1))


def sums_by(index: Ints, values: Floats, length: int = 0) -> Floats:
    """Sum the values at each index."""
    return np.bincount(index, values, length).astype(float, copy=False)


def combined(columns: Iterable[tuple[Ints, int]], rows: int, sort: bool) -> Ints:
    """Number the distinct rows of some columns of codes, each given with its number of codes.

    They are numbered in the order of their codes if `sort` is true, and else as they first appear.
    """
    number, possible = np.zeros(rows, np.int64), 1
    for codes, size in columns:
        if possible * size > np.iinfo(np.int64).max:
            number, used = pd.factorize(number, sort=True)
            possible = len(used)
        number *= size
        number += codes
        possible *= size
    return pd.factorize(number, sort=sort)[0]


def members_of(group: Ints) -> Ints:
    """Give one row of each group, from the number of each row's group as `combined` gives it."""
    member = np.zeros(group.max(initial=-1) + 1, np.int64)
    member[group] = np.arange(len(group))
    return member


def by_category(
    values: "pd.Series[Any]", look_up: Callable[[Any], Any], blank: Any
) -> NDArray[Any]:
    """Give what `look_up` gives for each value, or `blank`. It is called once for each category."""
    named = pd.Categorical(values)
    # A blank has the code -1, which takes the last.
    return np.array([*map(look_up, named.categories.tolist()), blank]).take(named.codes)


def pack(column: Ints, row: Ints) -> Ints:
    """Pack two indices into one key, which sorts by row and then by column."""
    return (row.astype(np.int64) << 32) + column


def unpack(key: Ints) -> tuple[Ints, Ints]:
    """Give the column and the row that were packed into each key."""
    row = (key + (1 << 31)) >> 32
    return key - (row << 32), row


def unit_gauss(order: int) -> tuple[Floats, Floats]:
    """Give the Gauss-Legendre nodes and weights on 0..1."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2
