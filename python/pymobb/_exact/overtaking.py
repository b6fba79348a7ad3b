"""Dropping the points that turn out dominated once values that all but tie count as equal."""

import numpy as np

from pymobb._problem.arrays import Array


def ranks_of(points: Array, noise: Array) -> Array:
    """Replace each value by its rank in its column, with one rank for values that tie."""
    order = points.argsort(axis=0)
    ascending, margins = np.take_along_axis(points, order, 0), np.take_along_axis(noise, order, 0)
    rises = np.diff(ascending, axis=0) > np.maximum(margins[1:], margins[:-1])
    ranks = np.zeros(points.shape, dtype=np.int64)
    np.put_along_axis(ranks, order[1:], rises.cumsum(axis=0), 0)
    return ranks


def drop_overtaken(values: Array, ranks: Array, k: int, kept: Array) -> int:
    """Unmark the points that are dominated now that objective ``k`` goes by rank.

    The engine's points do not dominate one another. So if one does so by rank, there is an
    objective in which the engine puts it behind its victim, and its rank does not.
    """
    order = values.argsort()
    best_from = np.minimum.accumulate(ranks[order, k][::-1])[::-1]
    firsts = values[order].searchsorted(values[order], side="right")
    ends = best_from.searchsorted(ranks[order, k], side="right")
    dropped = 0
    for place in np.flatnonzero(firsts < ends):
        victim, rivals = order[place], order[firsts[place] : ends[place]]
        if kept[victim] and _dominates(ranks, rivals, victim).any():
            kept[victim] = False
            dropped += 1
    return dropped


def _dominates(ranks: Array, rivals: Array, victim: int) -> Array:
    """Mark the rivals that dominate the victim, or equal it and come before it."""
    gains = ranks[victim] - ranks[rivals]
    return np.asarray((gains >= 0).all(axis=1) & (gains.any(axis=1) | (rivals < victim)))
