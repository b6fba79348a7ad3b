"""Choosing from a front: the one point that suits a wish, or a few that stand for all."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pymobb._base.caller import warn

from . import lookup, segments
from .lookup import Indices
from .losses import Floats, losses, shares

if TYPE_CHECKING:
    from .result import Result

_CLEAR_GAIN = 0.01
"""``pick`` warns of a place that beats its row by more than this share of the range."""

_PLAIN_WEIGHT = 10
_PERCENT = 100
"""Weights up to the first are usual, and so are those that add up to the second."""

_MOST_SWEEPS = 100
_SWEEP_BUDGET = 2 * 10**8
"""Evening out the representatives may compare this many numbers: some tenths of a second."""


class _Wish:
    """The arguments of ``pick``, as a judge of any points on the result's front."""

    def __init__(self, result: Result, weights: Any, reference: Any, *, normalize: bool) -> None:
        if not len(result):
            raise ValueError(f"there is no point to pick: the result is empty ({result.status})")
        k, p = result.points.shape
        self.result, self.rows = result, np.arange(k)
        if _is_mask_of_points(weights, k, p):
            self.rows, weights = lookup.rows(weights, k, "the mask"), None
            if not len(self.rows):
                raise ValueError("there is no point to pick: the mask is false everywhere")
        self.ranges = losses(result, result.points).max(axis=0)
        self.units = np.where(normalize & (self.ranges > 0), self.ranges, 1)
        self.factors, self.is_weighted = 1 / self.units, weights is not None
        if weights is not None:
            given = lookup.per_objective(weights, result.problem, "weights")[0]
            self.factors = _checked(given) / self.units
            if normalize and reference is None:
                _doubt_targets(result, given)
        self.hopes, self.hoped = np.zeros(p), np.zeros(p, bool)
        if reference is not None:
            self.hopes, self.hoped = lookup.per_objective(reference, result.problem, "reference")

    def judge(self, points: NDArray[Any]) -> tuple[int, float]:
        """Give the position of the best of ``points``, and its score."""
        own, among = losses(self.result, points), np.arange(len(points))
        shortfalls = own - losses(self.result, self.hopes)
        # An objective that has no weight, or is the same in all points, must not set a maximum.
        varies = self.ranges > 0
        if self.hoped.all():
            counts = varies & (self.factors > 0)
            scores = (shortfalls * self.factors).max(axis=1, where=counts, initial=-np.inf)
        else:
            misses = (shortfalls / self.units).max(axis=1, where=varies & self.hoped, initial=0)
            among = _least(among, misses)
            balance = (own * self.factors).max(axis=1, where=~self.hoped, initial=0)
            scores = own @ self.factors if self.is_weighted else balance
        best = _least(_least(among, scores), (own / self.units).sum(axis=1))[0]
        return int(best), float(scores[best])

    def turning_place(self) -> tuple[Floats, Indices, float] | None:
        """Find the place inside a segment, if any, that could be better than both its ends.

        It is where the only hope is just met, or else where the two shortfalls are equal. With it
        come the segment's rows, and its share of the way from the first to the second.
        """
        result = self.result
        pairs = self.rows[segments.among(result, self.rows)]
        ends = result.points[pairs]
        if not len(ends) or (self.is_weighted and not self.hoped.any()):
            return None
        is_bound = self.hoped.sum() == 1
        shortfalls = losses(result, ends) - self.hoped * losses(result, self.hopes)
        first, second = (shortfalls @ (self.hoped if is_bound else self.factors * (1, -1))).T
        on = np.flatnonzero(np.sign(first) * np.sign(second) < 0)[:1]
        if not len(on):
            return None
        share = first[on] / (first - second)[on]
        (place,) = segments.mix(ends[on, 0], ends[on, 1], share)
        if is_bound:  # Rounding must not make it miss the hope.
            place = np.where(self.hoped, self.hopes, place)
        return place, pairs[on[0]], float(share[0])

    @property
    def span(self) -> float:
        """How much the range of an objective can add to a score."""
        counts = ~self.hoped | self.hoped.all()
        return float((self.ranges * self.factors)[counts].max())


def pick(result: Result, weights: Any, reference: Any, *, normalize: bool) -> int:
    """See ``Result.pick``."""
    wish = _Wish(result, weights, reference, normalize=normalize)
    position, score = wish.judge(result.points[wish.rows])
    row = int(wish.rows[position])
    if turn := wish.turning_place():
        place, (first, second), share = turn
        _, least = wish.judge(np.vstack([result.points[row], place]))
        if score - least > _CLEAR_GAIN * wish.span:
            warn(
                f"the best row is {row}, at {_shown(result.points[row])}, but {_shown(place)} "
                f"inside a segment is better; its solution is {1 - share:.10g} * "
                f"solutions[{first}] + {share:.10g} * solutions[{second}]"
            )
    return row


def _shown(point: Floats) -> str:
    return f"({', '.join(f'{value:.6g}' for value in point)})"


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


def _doubt_targets(result: Result, weights: Floats) -> None:
    """Warn of weights that are large, and near the values that their objectives take."""
    low, high = (end(result.points, axis=0).astype(np.float64) for end in (np.min, np.max))
    room = np.maximum((high - low) / 4, np.abs(high) / 10)
    is_value = (weights > _PLAIN_WEIGHT) & (low - room <= weights) & (weights <= high + room)
    are_all = is_value[weights > 0].all() and weights.sum() != _PERCENT
    if are_all or (weights[is_value] > _PERCENT).any():
        k = int(np.argmax(weights * is_value))
        name, weight = result.problem.objective_names[k], f"{weights[k]:.10g}"
        warn(
            f"the weight {weight} of {name!r} looks like a value of that objective; to aim at a "
            f"value use pick(reference={{{name!r}: {weight}}}), or else scale the weights down"
        )


def _is_mask_of_points(given: Any, k: int, p: int) -> bool:
    """Tell a mask from weights that are truth values, one per objective."""
    if not lookup.is_mask(given):
        return False
    if lookup.is_series(given) and (given.index.name == "point" or given.index.dtype.kind == "O"):
        return bool(given.index.name == "point")
    if len(given) == p == k > 1:
        warn(
            f"with {k} points and {p} objectives, {p} truth values are read as weights: give "
            "weights as numbers, or apply a mask as result[mask].pick()"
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
