"""The line segments of a front of two objectives: keeping them, their pieces and outline.

No row dominates another, so the front is monotone: sorted by either objective, the ends of a
segment are neighbours. Nothing here counts on the rows being sorted, since a part's may not be.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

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
