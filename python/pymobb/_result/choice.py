"""Choosing from a front: the one point that suits a wish, or a few that stand for all."""

from __future__ import annotations

import operator
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from . import lookup
from .lookup import Indices
from .losses import Floats, losses, shares

if TYPE_CHECKING:
    from .result import Result

_MOST_SWEEPS = 100
_SWEEP_BUDGET = 2 * 10**8
"""Evening out the representatives may compare this many numbers: some tenths of a second."""


def pick(result: Result, weights: Any, reference: Any, *, normalize: bool) -> int:
    """See ``Result.pick``."""
    if not len(result):
        raise ValueError(f"there is no point to pick: the result is empty ({result.status})")
    names = result.problem.objective_names
    own = losses(result, result.points)
    ranges = own.max(axis=0)
    units = np.where(normalize & (ranges > 0), ranges, 1)
    rows = np.arange(len(result))
    if _is_mask_of_points(weights, *own.shape):
        rows, weights = lookup.rows(weights, len(result), "the mask"), None
        if not len(rows):
            raise ValueError("there is no point to pick: the mask is false everywhere")
    factors = 1 / units
    if weights is not None:
        factors = _checked(lookup.per_objective(weights, result.problem, "weights")[0]) / units
    wishes, wished = np.zeros(len(names)), np.zeros(len(names), bool)
    if reference is not None:
        wishes, wished = lookup.per_objective(reference, result.problem, "reference")

    # An objective that has no weight, or is the same in all points, must not set a maximum.
    varies = ranges > 0
    shortfalls = own - losses(result, wishes)
    if wished.all():
        scores = (shortfalls * factors).max(axis=1, where=varies & (factors > 0), initial=-np.inf)
    else:
        rows = _least(rows, (shortfalls / units).max(axis=1, where=varies & wished, initial=0))
        balance = (own * factors).max(axis=1, where=~wished, initial=0)
        scores = balance if weights is None else own @ factors
    return int(_least(_least(rows, scores), (own / units).sum(axis=1))[0])


def _least(rows: Indices, scores: Floats) -> Indices:
    tied: Indices = rows[scores[rows] == scores[rows].min()]
    return tied


def _checked(weights: Floats) -> Floats:
    if weights.min() < 0 or not weights.any():
        raise ValueError(
            f"weights are {weights.tolist()}: none may be negative and one must be positive, "
            "since the senses are taken into account already"
        )
    return weights


def _is_mask_of_points(given: Any, k: int, p: int) -> bool:
    """Tell a mask from weights that are truth values, one per objective."""
    if not lookup.is_mask(given):
        return False
    if lookup.is_series(given) and (given.index.name == "point" or given.index.dtype.kind == "O"):
        return bool(given.index.name == "point")
    if len(given) == p == k > 1:
        warnings.warn(
            f"with {k} points and {p} objectives, {p} truth values are read as weights: give "
            "weights as numbers, or apply a mask as result[mask].pick()",
            stacklevel=4,
        )
    return len(given) != p


def representatives(result: Result, k: int) -> Indices:
    """See ``Result.representatives``."""
    if isinstance(k, bool) or not hasattr(k, "__index__"):
        raise TypeError(f"k is {k!r}: give a whole number of points")
    if (k := operator.index(k)) < 1:
        raise ValueError(f"k is {k}: ask for at least one point")
    if k >= len(result):
        return np.arange(len(result))
    if k == 1:
        return np.array([result.pick()])
    places, everyone = shares(result), np.arange(len(result))
    totals = places.sum(axis=0)
    bests = (_least(_least(everyone, loss), totals)[0] for loss in places if loss.any())
    extremes = list(dict.fromkeys(bests))[:k]
    return np.sort(_evened(places, _farthest_first(places, extremes, k), len(extremes)))


def _distances(places: Floats, centres: Floats) -> Floats:
    """Give the squared distance of each column from one centre, or from a centre of its own."""
    offsets = places - centres
    squares: Floats = np.einsum("pk,pk->k", offsets, offsets)
    return squares


def _farthest_first(places: Floats, first: list[int], k: int) -> Indices:
    """Keep adding the point that is farthest from those chosen, which is at worst twice too far."""
    chosen, nearest = list(first), np.full(places.shape[1], np.inf)
    for turn in range(k):
        if turn == len(chosen):
            chosen.append(int(nearest.argmax()))
        np.minimum(nearest, _distances(places, places[:, [chosen[turn]]]), out=nearest)
        nearest[chosen[turn]] = -1
    return np.array(chosen)


def _evened(places: Floats, chosen: Indices, fixed: int) -> Indices:
    """Move all but the first ``fixed`` to the middle of the points nearest to them, in sweeps.

    The middle is that of their box, not their mean, so a dense patch draws nobody in. The answer
    is the sweep that leaves the farthest point nearest.
    """
    best, least = chosen, np.inf
    for _ in range(min(_MOST_SWEEPS, _SWEEP_BUDGET // (places.size * len(chosen)))):
        owners, radius = _cells(places, chosen)
        if radius <= least:
            best, least = chosen, radius
        order = np.argsort(owners, kind="stable")
        starts = np.searchsorted(owners[order], np.arange(len(chosen)))
        low, high = (end.reduceat(places[:, order], starts, 1) for end in (np.minimum, np.maximum))
        off_centre = _distances(places, ((low + high) / 2)[:, owners])
        moved = np.lexsort((off_centre, owners))[starts]
        if np.array_equal(moved[fixed:], chosen[fixed:]):
            break
        chosen = np.concatenate([chosen[:fixed], moved[fixed:]])
    return best


def _cells(places: Floats, chosen: Indices) -> tuple[Indices, float]:
    """Give each point's nearest among ``chosen``, and the largest such squared distance."""
    owners, nearest = np.zeros(places.shape[1], np.intp), np.full(places.shape[1], np.inf)
    for owner, row in enumerate(chosen):
        distances = _distances(places, places[:, [row]])
        owners[distances < nearest] = owner
        np.minimum(nearest, distances, out=nearest)
    owners[chosen] = np.arange(len(chosen))  # Distinct points can be equal as floats.
    return owners, float(nearest.max())
