"""``spread=``: from all that a search has found to the few points that it chose."""

import operator
from dataclasses import replace
from typing import Any

import numpy as np

from pymobb._problem.arrays import Array
from pymobb._result import Result, Status
from pymobb._result.losses import difference
from pymobb._result.segments import mix
from pymobb._result.stats import history_of

_MOST = 10**6
_AT_AN_END = 1e-9
"""A place this near to a row, as a share of the ranges, is that row."""


def read_spread(given: Any, client: Any) -> int | None:
    """Check the keyword."""
    if given is None:
        return None
    if isinstance(given, bool) or not hasattr(given, "__index__"):
        raise TypeError(f"spread is {given!r}; give a whole number of points")
    if operator.index(given) < 1:
        raise ValueError(f"spread is {given}; ask for at least one point")
    if client is not None:
        raise ValueError(
            "spread does not run on a cluster: it searches a few zones, which share one tree and "
            "are too few to deal out; leave out client, and use threads"
        )
    return min(operator.index(given), _MOST)


def spread_of(result: Result, count: int, chosen: Array | None) -> Result:
    """Keep the points or places ``chosen``, with a guarantee that covers all others.

    Args:
        result: What the search has found. If it was stopped, that is its status.
        count: How many were asked for.
        chosen: There are none if time ran out before the search.
    """
    if not len(result):
        return replace(result, _spread=count)
    if chosen is None:
        chosen = result.points[result.representatives(count)]
    if len(result.segments):
        result = _with_rows_at(result, chosen)
    rows = np.unique([_distances(result, point).argmin() for point in chosen])
    part = _without_segments(result, rows)
    is_finished = result.status in (Status.OPTIMAL, Status.APPROXIMATE, Status.SUBSET)
    earlier = result.stats.history[:-1].tolist()
    history = [(at, points, np.maximum(epsilon, part.epsilon)) for at, points, epsilon in earlier]
    history.append((result.stats.seconds, len(part), part.epsilon))
    return replace(
        part,
        status=Status.SUBSET if is_finished else result.status,
        stats=replace(result.stats, history=history_of(history, len(part.epsilon))),
        _spread=count,
    )


def _ranges(result: Result) -> Array:
    ranges = np.abs(difference(result.nadir, result.ideal))
    return np.where(ranges > 0, ranges, 1)


def _distances(result: Result, point: Array) -> Array:
    return np.asarray(np.abs(difference(result.points, point) / _ranges(result)).max(axis=1))


def _with_rows_at(result: Result, places: Array) -> Result:
    """Part each segment at those of the places that lie inside it."""
    inside = [place for place in places if _distances(result, place).min() > _AT_AN_END]
    is_start = np.isin(np.arange(len(result)), result.segments[:, 0])
    # Rows ascend in the first objective, so this rises along the front in the whole of its length.
    ways = np.sign(result.points[-1] - result.points[0]) / _ranges(result)
    marks, wanted = result.points @ ways, np.sort(np.reshape(inside, (-1, 2)) @ ways)
    starts = (marks.searchsorted(wanted) - 1).clip(0, len(marks) - 2)
    shares = (wanted - marks[starts]) / (marks[starts + 1] - marks[starts])
    is_on = is_start[starts] & (shares > 0) & (shares < 1)
    return _parted(result, starts[is_on], shares[is_on])


def _parted(result: Result, starts: Array, shares: Array) -> Result:
    """Add rows at these shares of the segments that begin at ``starts``. Both must ascend."""
    points, solutions = (
        np.insert(rows, starts + 1, mix(rows[starts], rows[starts + 1], shares), axis=0)
        for rows in (result.points, result.solutions)
    )
    is_start = np.isin(np.arange(len(result)), result.segments[:, 0])
    firsts = np.flatnonzero(np.insert(is_start, starts + 1, values=True))
    segments = firsts[:, None] + np.arange(2)
    return replace(result, points=points, solutions=solutions, segments=segments)


def _without_segments(result: Result, rows: Array) -> Result:
    """Give some rows alone. Nothing is proven of a segment between two of them, so it goes."""
    starts = result.segments[np.isin(result.segments, rows).all(axis=1), 0]
    if len(starts):
        result = _parted(result, starts, np.full(len(starts), 0.5))
    return result[rows + starts.searchsorted(rows)]
