"""The values of the variables that a reader adds to make a model linear: products, then switches.

A binary *switch*, at 1, enforces rows of the form ``<=`` that hold no other switch; further rows
ask that enough switches be 1. So the best that can be done for a solution is to set every switch
whose rows it satisfies.
"""

from collections.abc import Sequence

import numpy as np

from .arrays import Array
from .sparse import SparseRows

_ROUNDING = 1e-12
"""A row of floats may seem to fail by this share of its terms' size. The caller checks exactly."""


def with_products(factors: Sequence[tuple[int, int]], solutions: Array) -> Array:
    """Append to each solution the products of some pairs of its variables."""
    firsts, seconds = np.array(factors, np.intp).reshape(-1, 2).T
    return np.hstack([solutions, solutions[:, firsts] * solutions[:, seconds]])


def with_switches(rows: SparseRows, sides: Array, solutions: Array) -> Array:
    """Append to each solution its switches, which are the last columns of ``rows``."""
    k, n = solutions.shape
    whole = np.hstack([solutions, np.ones((k, rows.shape[1] - n), solutions.dtype)])
    enforced = rows.reduce(np.add, (rows.indices >= n).astype(np.int64)) == 1
    rows, sides = rows.select_rows(enforced), sides[enforced]
    switches = rows.indices[rows.indices >= n]
    for values in whole:
        terms = values[rows.indices].astype(object) * rows.data.astype(object)
        inexact = np.array([isinstance(term, float) for term in terms], bool)
        leeway = rows.reduce(np.add, np.where(inexact, np.abs(terms) * _ROUNDING, 0))
        values[switches[rows.reduce(np.add, terms) - sides > leeway]] = 0
    return whole
