"""The side of a row, or the constant of an objective, once the coefficients are read."""

import numpy as np

from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .numbers import MOST_NOISE, Numbers, tolerance

_FARTHEST = 1e3
"""Terms that cancel count with their variables at up to this magnitude."""

_SHARE_OF_COEFFICIENT = 1e-9
"""The errors of sums up to 1e9 seldom hide the step of a row, unless they are under this share."""

_INHERITED_GRAINS = 1000
"""A drift of so few grains too often looks like a margin by chance."""


def rounding_of_sum(
    rows: SparseRows, numbers: Numbers, sides: Numbers, lower: Array, upper: Array
) -> Array:
    """Bound the error of ``a @ x`` in floats, for any ``x`` at which it comes to the side.

    There the terms of one sign add up to those of the other, and the side.
    """
    lower, upper = (np.clip(each, -_FARTHEST, _FARTHEST)[rows.indices] for each in (lower, upper))
    ends = numbers.values * lower, numbers.values * upper
    gains = rows.reduce(np.add, np.maximum(np.maximum(*ends), 0))
    losses = rows.reduce(np.add, np.maximum(-np.minimum(*ends), 0))
    inexact = rows.reduce(np.add, (numbers.values != np.rint(numbers.values)).astype(np.int64))
    size = np.abs(sides.values) + 2 * np.where(inexact > 0, np.minimum(gains, losses), 0)
    precision = max(numbers.precision, sides.precision, key=lambda each: each.epsilon)
    share = np.minimum(inexact + 2, precision.longest_sum) * precision.epsilon
    if precision.printed:
        share += 10.0 ** (1 - precision.printed)
    # A side that is coarser than its coefficients is what a subtraction has left.
    fine = rows.reduce(np.logical_or, numbers.grain <= 4 * numbers.rounding)
    left = np.where(fine & ~sides.sure, np.minimum(2 * sides.grain, MOST_NOISE), 0)
    return np.asarray(share * size + left)


def stepless_tolerance(rows: SparseRows, numbers: Numbers) -> Array:
    """Give the tolerance of rows that show no step, which noise may have hidden."""
    largest = rows.reduce(np.maximum, np.where(numbers.sure, 0, np.abs(numbers.values)))
    return np.asarray(np.minimum(_SHARE_OF_COEFFICIENT * largest, MOST_NOISE))


def drift_of_sum(rows: SparseRows, moves: Array, lower: Array, upper: Array) -> Array:
    """Bound by how much ``a @ x`` changes as its coefficients are moved onto their step."""
    reach = np.minimum(np.maximum(np.abs(lower), np.abs(upper)), _FARTHEST)
    return rows.reduce(np.add, moves * reach[rows.indices])


def on_steps(
    sides: Numbers,
    steps: Array,
    multipliers: Array,
    rounding: Array,
    drift: Array,
    exact_steps: Array,
) -> tuple[Array, Array]:
    """Mark the sides that stand for a multiple of ``steps / multipliers``, and give its numerator.

    Where a step is not exact, even a typed side may be off by the ``rounding``. A computed one may
    also have inherited the ``drift`` of its coefficients.
    """
    sizes = (steps / multipliers).astype(np.float64)
    counts = sides.values / sizes
    clear = (rounding <= sizes / 4) & (np.abs(counts) < 2**52)
    multiples = np.rint(np.where(clear, counts, 0)).astype(np.int64).astype(object) * steps
    targets = (multiples / multipliers).astype(np.float64)
    miss = np.abs(sides.values - targets)
    noisy = ~sides.stand_apart(targets, np.where(exact_steps, 0, 3 * sides.rounding))
    noisy |= ~sides.sure & (miss <= np.minimum(drift, _INHERITED_GRAINS * sides.grain))
    near = (miss <= rounding) & (noisy | ~exact_steps)
    near |= (miss <= tolerance(sizes) + np.minimum(drift, sizes / 4)) & noisy
    return clear & near & ~sides.foreign, multiples
