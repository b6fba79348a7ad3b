"""`Result.within`: the part of a front that meets some bounds, and what is proven of it.

Whatever dominates a point within the bounds is within them too. So the part of a complete front is
the complete front of the bounded problem. A guarantee does not carry over so simply: the match of a
feasible point within the bounds may lie up to ``epsilon`` beyond them, where it is dropped. The
guarantee must grow until the points that stay cover that fringe.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pymobb._problem.labels import signs

from . import bounds as limits
from .bounds import Bounds
from .guarantee import epsilon_of_rows
from .segments import among, mix

if TYPE_CHECKING:
    from .result import Result

_TOLERANCE = 1e-4
"""The part of a complete front is complete while its guarantee is this share of the whole range.
Where a segment is cut, its slope carries the tolerance of one objective over into the other."""

_LAST_BITS = 2.0**-48


def part_within(result: Result, bounds: Bounds | None) -> Result:
    """See ``Result.within``."""
    bounds = limits.tightest(result.problem, result._within, bounds)
    if bounds is None or bounds == result._within:
        return result
    objectives = limits.exact_objectives(result.problem)
    is_proven = bool(np.isfinite(result.epsilon).all())
    part = reach = result
    for k, (bound, former) in enumerate(zip(bounds, result._within or bounds, strict=True)):
        if bound is None or (result._within and bound == former):
            continue
        edge, most = bound * int(signs(result.problem)[k]), limits.ceiling(objectives, k, bound)
        if limits.counts_continuous(objectives.problem, k):
            most += Fraction(limits.CONTINUOUS_NOISE * np.abs(result.points[:, k]).max(initial=0))
        part = _cut(part, k, edge, most)
        if is_proven:
            margin = result.epsilon[k].item()
            reach = _cut(reach, k, edge + margin, most + Fraction(margin * (1 + _LAST_BITS)))

    statuses = type(result.status)
    status, epsilon = result.status, np.full(len(bounds), math.inf)
    if is_proven and not len(reach):
        status, epsilon = statuses.INFEASIBLE, np.zeros(len(bounds))
    elif is_proven and len(part):
        epsilon = _covering(reach, part)
    if status is statuses.OPTIMAL:
        ranges = np.ptp(result.points.astype(np.float64), axis=0)
        if (epsilon > np.maximum(result.epsilon, _TOLERANCE * ranges)).any():
            status = statuses.APPROXIMATE
    return replace(part, status=status, epsilon=epsilon, _within=bounds)


def _cut(result: Result, k: int, edge: float, most: Fraction) -> Result:
    """Keep the rows up to ``most`` in minimising form, and cut a leaving segment at ``edge``."""
    sign = int(signs(result.problem)[k])
    points, solutions = result.points, result.solutions
    is_kept = _meets(points[:, k], sign, most)
    for ends in result.segments[is_kept[result.segments].sum(axis=1) == 1]:
        inner, outer = ends if is_kept[ends[0]] else ends[::-1]
        share = (sign * edge - points[[inner], k]) / (points[outer, k] - points[inner, k])
        (place,) = mix(points[[inner]], points[[outer]], share)
        place[k] = sign * edge
        if share > 0 and (place != points[inner]).all():
            points, solutions = points.copy(), solutions.copy()
            points[outer], is_kept[outer] = place, True
            solutions[outer] = mix(solutions[[inner]], solutions[[outer]], share)[0]
    rows = np.flatnonzero(is_kept)
    segments = among(result, rows)
    return replace(result, points=points[rows], solutions=solutions[rows], segments=segments)


def _meets(values: NDArray[np.generic], sign: int, most: Fraction) -> NDArray[np.bool_]:
    if values.dtype.kind == "i":
        return np.asarray(sign * values.astype(object) <= math.floor(most), bool)
    nearest = float(most)
    limit = nearest if nearest <= most else math.nextafter(nearest, -math.inf)
    return np.asarray(sign * values.astype(np.float64) <= limit)


def _covering(reach: Result, part: Result) -> NDArray[np.float64]:
    """Widen the guarantee until ``part`` stands for ``reach``, which holds it and its fringe."""
    if len(reach.segments):
        # What lies beyond one bound is matched by the end of the part that is best in the other.
        worse = ((part.ideal - reach.ideal) * signs(part.problem)).clip(0)
        noise = _LAST_BITS * np.abs(reach.points).max(axis=0)
        return np.asarray(reach.epsilon + worse + np.where(worse > 0, noise, 0))
    if len(part) == len(reach):
        return reach.epsilon
    is_kept = ((reach.points - part.nadir) * signs(part.problem) <= 0).all(axis=1)
    return epsilon_of_rows(reach, np.flatnonzero(is_kept))
