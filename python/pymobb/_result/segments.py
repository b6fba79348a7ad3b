"""The line segments of a front of two objectives: keeping them, cutting them, and their outline.

No row dominates another, so the front is monotone: sorted by either objective, the ends of a
segment are neighbours. Nothing here counts on the rows being sorted, since a part's may not be.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .lookup import Indices
from .losses import Floats

if TYPE_CHECKING:
    from .result import Result


def among(result: Result, rows: Indices) -> Indices:
    """Give the segments with both ends among ``rows``, as positions in ``rows``, ascending."""
    position = np.full(len(result), -1, np.intp)
    position[rows] = np.arange(len(rows))
    ends = np.sort(position[result.segments], axis=1)
    ends = ends[ends[:, 0] >= 0]
    return ends[np.lexsort(ends.T[::-1])]


def chain(points: NDArray[Any], segments: Indices) -> tuple[Indices, NDArray[np.bool_]]:
    """Give the rows in ascending order, and whether a segment joins each of them to the next."""
    order = np.lexsort(points.T[::-1])
    joined = np.zeros(len(order), bool)
    joined[np.argsort(order)[segments].min(axis=1)] = True
    return order, joined[:-1]


def pieces(result: Result) -> Indices:
    """Number the connected pieces of the front in ascending order, and give each row's."""
    order, joined = chain(result.points, result.segments)
    numbers = np.zeros(len(order), np.intp)
    numbers[order[1:]] = np.cumsum(~joined)
    return numbers


def outline(points: Floats, segments: Indices) -> Floats:
    """Give the corners of the edge of all that a front dominates, with both objectives minimised.

    It runs from left to right, along each segment and by a stair across each gap.
    """
    order, joined = chain(points, segments)
    points, gaps = points[order], np.flatnonzero(~joined)
    stairs = np.column_stack([points[gaps + 1, 0], points[gaps, 1]])
    return np.insert(points, gaps + 1, stairs, axis=0)


def mix(first: Floats, second: Floats, shares: Floats) -> Floats:
    """Go a share of the way from each row of ``first`` to that of ``second``.

    Values that agree stay exactly as they are, and no rounding carries one past an end.
    """
    mixed = first + shares[:, None] * (second - first)
    return np.clip(mixed, np.minimum(first, second), np.maximum(first, second))


def split(result: Result, objective: int, values: ArrayLike) -> Result:
    """Give the same front, with a new row where ``objective`` takes a value inside a segment.

    The new rows have exactly these values, and all rows are in ascending order. A value that is
    in a gap, or within rounding of a row, adds none.
    """
    if not len(result.segments):
        return result
    points, solutions = result.points, result.solutions
    order, joined = chain(points[:, [objective]], result.segments)
    wanted = np.unique(np.asarray(values, np.float64))
    link = np.searchsorted(points[order, objective], wanted).clip(1, len(joined)) - 1
    wanted, link = wanted[joined[link]], link[joined[link]]
    low, high = points[order[link]], points[order[link + 1]]
    shares = (wanted - low[:, objective]) / (high - low)[:, objective]
    places = mix(low, high, shares.clip(0, 1))
    places[:, objective] = wanted
    inside = ((np.minimum(low, high) < places) & (places < np.maximum(low, high))).all(axis=1)
    inside[1:] &= (places[1:] != places[:-1]).all(axis=1) | ~inside[:-1]
    link = link[inside]
    plans = mix(solutions[order[link]], solutions[order[link + 1]], shares[inside])

    points = np.insert(points[order], link + 1, places[inside], axis=0)
    solutions = np.insert(solutions[order], link + 1, plans, axis=0)
    joined = np.insert(joined, link, True)
    if points[0, 0] > points[-1, 0]:
        points, solutions, joined = points[::-1].copy(), solutions[::-1].copy(), joined[::-1]
    segments = np.flatnonzero(joined)[:, None] + np.arange(2)
    return replace(result, points=points, solutions=solutions, segments=segments)
