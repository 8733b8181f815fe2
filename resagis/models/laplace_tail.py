"""The tail of the generalised Laplace law, from a table.

The tail is an incomplete gamma function, and the engine needs millions of its values. SciPy takes
ten times as long for them as this table, which agrees with it to eight digits.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from resagis.arrays import Floats, Real

_STEP = 0.008  # of log u; a law with b under 1 falls more steeply, and gets smaller steps
# The table runs from where the tail is 1 within rounding, to where it counts as nil.
_LEAST_WITHIN, _LEAST_TAIL = 1e-17, 1e-30


def laplace_tail(b: float, u: Real) -> Floats:
    """Give Q(b, u ** (1 / b)): the chance of an offset of more than u times the scale."""
    start, step, cubics = _table(b)
    with np.errstate(divide="ignore"):
        position = np.clip((np.log(np.asarray(u, float)) - start) / step, 0, cubics.shape[1] - 1)
    index = position.astype(np.intp)
    c0, c1, c2, c3 = cubics.take(index, axis=1, mode="clip")
    share = position - index
    return np.asarray(np.exp(c0 + share * (c1 + share * (c2 + share * c3))))


@lru_cache(maxsize=32)
def _table(b: float) -> tuple[float, float, Floats]:
    """Give the first log u, its step, and (power, step): Hermite's cubics for the tail's log."""
    start = float(np.log(_LEAST_WITHIN) + special.gammaln(b + 1))
    end = float(b * np.log(special.gammainccinv(b, _LEAST_TAIL)))
    nodes = math.ceil((end - start) / (_STEP * min(b, 1)))
    log_u, step = np.linspace(start, end, nodes, retstep=True)
    x = np.exp(log_u / b)
    value = np.log(special.gammaincc(b, x))
    slope = -step * np.exp(log_u - x - special.gammaln(b + 1) - value)
    rise, first, last = np.diff(value), slope[:-1], slope[1:]
    cubics = [value[:-1], first, 3 * rise - 2 * first - last, first + last - 2 * rise]
    return start, float(step), np.c_[cubics, [-np.inf, 0, 0, 0]]
