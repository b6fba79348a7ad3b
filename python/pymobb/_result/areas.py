"""The indicators' geometry for fronts with segments. Both objectives are minimised.

A diagonal, on which x - y is constant, meets the outline of a front once. How far a place lies
behind the outline along its diagonal is linear between the diagonals of the outline's corners. So
the worst place on a segment is at an end, or on one of those diagonals.
"""

from __future__ import annotations

import numpy as np

from .lookup import Indices
from .losses import Floats
from .segments import mix

_HALVINGS = 64
"""These narrow the logarithm of any ratio of floats to less than the rounding of that ratio."""


def triangles(points: Floats, segments: Indices, reference: Floats) -> float:
    """Give the area up to ``reference`` that segments dominate and their ends do not."""
    best, worst = points[segments].min(axis=1), points[segments].max(axis=1)
    sides = worst - best
    # What the reference leaves of a segment's triangle has the same shape, at this scale.
    scales = ((np.minimum(worst, reference) - best) / sides).sum(axis=1) - 1
    return float(scales.clip(min=0) ** 2 @ sides.prod(axis=1) / 2)


def least_shift(outline: Floats, points: Floats, segments: Indices) -> float:
    """Give the least amount to take off ``outline`` so that it matches all of another front."""
    diagonals = _diagonals(outline)
    places = np.vstack([points, _crossings(points, segments, diagonals)])
    # Past its ends the outline runs on upwards and to the right: only one coordinate counts there.
    met = (np.interp(_diagonals(places), diagonals, column) for column in outline.T)
    return float(max((ours - theirs).max() for ours, theirs in zip(met, places.T, strict=True)))


def least_factor(outline: Floats, points: Floats, segments: Indices) -> float:
    """Give the least factor by which ``outline`` must improve to match all of another front.

    Each objective has one sign throughout. A negative one, which stands for a maximised one,
    improves by being multiplied, and a positive one by being divided.
    """
    sizes = np.abs(np.vstack([outline, points]))
    outline, points = outline / sizes.max(axis=0), points / sizes.max(axis=0)
    high = 1 + np.ptp(np.log(sizes), axis=0).max()
    low, directions = -high, -np.sign(outline[0])
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        matches = least_shift(outline * np.exp(middle * directions), points, segments) <= 0
        low, high = (low, middle) if matches else (middle, high)
    return float(np.exp(high))


def _diagonals(points: Floats) -> Floats:
    return points[..., 0] - points[..., 1]


def _crossings(points: Floats, segments: Indices, diagonals: Floats) -> Floats:
    """Give the places inside segments that lie on the ascending ``diagonals``."""
    first, second = points[segments[:, 0]], points[segments[:, 1]]
    start, end = _diagonals(first), _diagonals(second)
    since = np.searchsorted(diagonals, np.minimum(start, end), "right")
    counts = (np.searchsorted(diagonals, np.maximum(start, end)) - since).clip(min=0)
    on = np.arange(len(segments)).repeat(counts)
    crossed = diagonals[np.arange(len(on)) + (since + counts - counts.cumsum())[on]]
    return mix(first[on], second[on], (crossed - start[on]) / (end - start)[on])
