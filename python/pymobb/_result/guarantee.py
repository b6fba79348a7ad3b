"""The guarantee of a front: what is left of it for some of its points, and how to say it."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, Context, Decimal
from typing import TYPE_CHECKING

import numpy as np

from pymobb._problem.labels import signs

from .lookup import Indices
from .losses import Floats, difference, shares
from .segments import chain, mix

if TYPE_CHECKING:
    from .result import Result

_MATCH_BUDGET = 3 * 10**7
"""Matching may compare about this many numbers. Less would only make the guarantee looser."""


def is_as_solved(result: Result) -> bool:
    """Whether a result still has the points and the guarantee that its search ended with."""
    if not len(result.stats.history):
        return False
    last = result.stats.history[-1]
    return len(result.solutions) == last.points and np.array_equal(result.epsilon, last.epsilon)


def is_as_asked(result: Result) -> bool:
    """Whether a result is complete, or holds the few proven points that ``spread`` asked for."""
    return result.complete or (result._spread is not None and result.status == "subset")


def epsilon_of_rows(result: Result, rows: Indices) -> Floats:
    """Widen the result's guarantee by how much worse ``rows`` are than the points they replace."""
    if not len(rows) or np.isinf(result.epsilon).all():
        return np.full(len(result.epsilon), np.inf)
    points = result.points
    if len(result.segments):
        worse = _worse_than_segments(result, rows)
    else:
        matches = points[_matches(shares(result), rows)]
        worse = (difference(matches, points) * signs(result.problem)).max(axis=0, initial=0)
    epsilon = result.epsilon + worse
    # Floats must not understate it. Sums of small whole numbers are exact.
    if points.dtype.kind == "i":
        size = np.where(
            (epsilon < 2**53) & (result.epsilon == np.floor(result.epsilon)), 0, epsilon
        )
    else:
        size = np.maximum(np.abs(points).max(axis=0), epsilon)
    return np.asarray(epsilon + np.where(worse > 0, size, 0) * 2.0**-48)


def _worse_than_segments(result: Result, rows: Indices) -> Floats:
    """Give how much worse ``rows`` and their segments are than the places that they replace.

    A place that is dropped has its best match in the nearest kept row to its left, which is worse
    only in y, or in that to its right, which is worse only in x. So each dropped segment parts at
    the place where the two are equally bad, in shares of the ranges, and that is its worst.
    """
    points = result.points * signs(result.problem)
    order, joined = chain(points, result.segments)
    points, is_kept = points[order], np.isin(order, rows)
    lone, cut = np.flatnonzero(~is_kept), np.flatnonzero(joined & ~(is_kept[:-1] & is_kept[1:]))
    first, last = np.concatenate([lone, cut]), np.concatenate([lone, cut + 1])
    left_y = np.minimum.accumulate(np.where(is_kept, points[:, 1], np.inf))[first]
    right_x = np.minimum.accumulate(np.where(is_kept, points[:, 0], np.inf)[::-1])[::-1][last]
    stairs, ranges = np.column_stack([right_x, left_y]), np.ptp(points, axis=0)

    lead = np.subtract(*((stairs - points[first]) / ranges).T)
    length = (np.abs(points[last] - points[first]) / ranges).sum(axis=1)
    to_left = np.divide(lead, length, out=np.sign(lead), where=length > 0).clip(0, 1)
    worse = stairs - mix(points[first], points[last], to_left)
    is_used = np.column_stack([to_left < 1, to_left > 0])
    return np.asarray(worse.max(axis=0, where=is_used, initial=0))


def _matches(places: Floats, rows: Indices) -> Indices:
    """Give each point one of ``rows`` that is little worse, in shares of the ranges.

    Each turn finds the best match of the point that is served worst, and offers it to all. Once
    that point has its best match already, no matching has a smaller largest shortfall.
    """
    kept = places[:, rows]
    matches, gaps = np.full(places.shape[1], rows[0]), np.full(places.shape[1], np.inf)
    matches[rows], gaps[rows] = rows, 0
    for _ in range(max(_MATCH_BUDGET // places.size, 16)):
        worst = gaps.argmax()
        offers = (kept - places[:, [worst]]).max(axis=0)
        if offers.min() >= gaps[worst]:
            break
        row = rows[offers.argmin()]
        shortfalls = (places[:, [row]] - places).max(axis=0)
        matches[shortfalls < gaps] = row
        np.minimum(gaps, shortfalls, out=gaps)
    return matches


def share_of_range(epsilon: Floats, ranges: Floats) -> float:
    """Give the largest guarantee as a share of its range: ``inf`` where that range is 0."""
    with np.errstate(divide="ignore"):
        return float((epsilon[epsilon > 0] / ranges[epsilon > 0]).max(initial=0))


def rounded_up(amount: float, digits: int = 3) -> str:
    """Write a bound in few digits, and never as less than it is."""
    if not math.isfinite(amount):
        return str(amount)
    digits = max(digits, len(f"{amount:.0f}")) if amount < 1e9 else digits
    # Twelve digits first, or the noise of a float would turn 0.3 into 0.301.
    bound = float(Context(digits, ROUND_CEILING).plus(Decimal(f"{amount:.12g}")))
    return f"{bound:,.{digits}g}" if bound >= 1e9 else f"{bound:,.10g}"


def as_percent(share: float) -> str:
    """Write a share as ``1.3%``, rounded up."""
    return f"{rounded_up(100 * share, 2)}%"


def is_loosely_spread(result: Result) -> bool:
    """Whether ``spread`` came with a guarantee, and so proved its points only that nearly."""
    options = result.options
    return result._spread is not None and bool(options.relative_epsilon or np.any(options.epsilon))


def caveat(result: Result) -> str:
    """Say, for a picture, what a result lacks: nothing, if it is what was asked for."""
    if is_as_asked(result):
        return ""
    reason = str(result.status).replace("_", " ")
    head = "part of the complete front" if reason == "subset" else f"incomplete front ({reason})"
    if not len(result):
        return head
    if np.isinf(result.epsilon).any():
        return f"{head}: nothing is proven about the missing points"
    share = share_of_range(result.epsilon, np.abs(difference(result.nadir, result.ideal)))
    pairs = zip(result.problem.objective_names, result.epsilon.tolist(), strict=True)
    amounts = [f"{rounded_up(amount)} in {name}" for name, amount in pairs]
    few = len(amounts) <= 3
    if share > 1:
        within = ", ".join(amounts) if few else rounded_up(result.epsilon.max())
    else:
        within = f"{as_percent(share)} of the range" + (f" ({', '.join(amounts)})" if few else "")
    return f"{head}: missing points are better by at most {within}"
