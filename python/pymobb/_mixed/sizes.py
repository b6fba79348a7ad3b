"""Guesses at how large the variables get. They set the scaling, and any bound that is assumed."""

import numpy as np

from pymobb._problem.arrays import Array

from .model import FloatModel
from .propagation import by_column

_DEPTH = 6
"""The most rows through which one variable's size passes to another."""


def typical_sizes(model: FloatModel, reach: Array, seen: Array) -> Array:
    """Give each variable the size at which it starts to matter in some row.

    Args:
        model: The model.
        reach: The largest size that the bounds allow.
        seen: Sizes met in solutions, which stand where they are not 0.
    """
    counts = np.where(model.is_integer & (reach <= 1), 1, seen)
    # A big M tells too much, and some variables learn only from integers.
    sizes = np.minimum(_spread(model, seen * ~model.is_integer), _spread(model, counts))
    sizes = np.where(seen > 0, seen, np.minimum(sizes, reach))
    known = sizes[np.isfinite(sizes) & (sizes > 0) & ~model.is_integer]
    sizes[np.isinf(sizes)] = np.exp(np.log(known).mean()) if len(known) else 1
    return np.where(model.is_integer, np.maximum(sizes, 1), sizes)


def forced_sizes(model: FloatModel, bounds: Array, sizes: Array, surprise: float) -> Array:
    """Give the size to which one row can push each variable.

    The integers push from their ``bounds``, and the others with their ``sizes``, or with what they
    are pushed to themselves if that is more by the factor ``surprise``.
    """
    rows, sides = model.inequalities
    ends = bounds[(rows.data > 0).astype(np.intp), rows.indices]
    is_count = model.is_integer[rows.indices] & (np.abs(ends) <= surprise * sizes[rows.indices])
    by_counts = rows.reduce(np.add, rows.data * np.where(is_count, ends, 0)) - sides
    can_push = ~is_count & (rows.data * ends > 0)
    can_yield = rows.data * bounds[(rows.data < 0).astype(np.intp), rows.indices] < 0
    pushing, forced = sizes, np.zeros(len(sizes))
    for _ in range(_DEPTH):
        pushes = np.abs(rows.data) * np.minimum(pushing[rows.indices], np.abs(ends)) * can_push
        needs = (by_counts + rows.reduce(np.maximum, pushes))[rows.rows] / np.abs(rows.data)
        forced = by_column(np.maximum, rows, needs * can_yield, 0.0)
        is_surprised = (forced > surprise * sizes) & (pushing == sizes)
        if not is_surprised.any():
            break
        pushing = np.where(is_surprised, forced, pushing)
    return forced


def _spread(model: FloatModel, known: Array) -> Array:
    """Pass sizes on from the sides and the known ones. What is never reached gets infinity."""
    rows, weights = model.rows, np.abs(model.rows.data)
    for _ in range(_DEPTH):
        largest = rows.reduce(np.maximum, weights * known[rows.indices])
        levels = np.maximum(np.abs(model.sides), largest)
        levels[levels == 0] = np.inf
        guesses = by_column(np.minimum, rows, levels[rows.rows] / weights, np.inf)
        is_new = (known == 0) & np.isfinite(guesses) & ~model.is_integer
        known = np.where(is_new, guesses, known)
        if not is_new.any() or known[~model.is_integer].all():
            break
    return np.where(known > 0, known, guesses)
