"""How a front with segments becomes lines and markers, whichever library draws them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymobb._result.lookup import Indices
from pymobb._result.losses import Floats
from pymobb._result.segments import chain, mix

# More markers than this on the lines of a front would hide them.
_MAX_MARKED = 40
# A change of colour along a line looks smooth in steps of this share of the picture.
_STROKE = 1 / 200


def marked(count: int, segments: Indices) -> NDArray[np.bool_]:
    """Say which rows get a marker: isolated ones, and if they are few, ends and then bends too."""
    meeting = np.bincount(segments.ravel(), minlength=count)
    most = next((n for n in (2, 1) if np.sum((meeting > 0) & (meeting <= n)) <= _MAX_MARKED), 0)
    return meeting <= most


def gaps(points: Floats, segments: Indices) -> Floats:
    """Give the points from left to right, with NaN between those that a segment joins."""
    order, joined = chain(points, segments)
    return np.insert(points[order], np.flatnonzero(joined) + 1, np.nan, axis=0)


def polyline(lines: Floats) -> Floats:
    """Turn (s, 2, 2) lines into one path, with NaN wherever a line does not go on from the last."""
    is_apart = np.append((lines[1:, 0] != lines[:-1, 1]).any(axis=1), True)[: len(lines)]
    path = np.concatenate([lines, np.full((len(lines), 1, 2), np.nan)], axis=1)
    return np.asarray(path[np.column_stack([np.ones_like(is_apart), is_apart, is_apart])])


def strokes(points: Floats, segments: Indices, values: NDArray[Any]) -> tuple[Floats, NDArray[Any]]:
    """Cut the segments into short lines, and give each one value, from those of the rows.

    Floats change evenly along a segment. Any other value holds up to its middle.
    """
    if not len(segments):
        return points[segments], values[:0]
    first, second = segments.T
    lengths = (np.abs(points[second] - points[first]) / np.ptp(points, axis=0)).max(axis=1)
    counts = np.where(values[first] == values[second], 1, 2 * np.ceil(lengths / _STROKE / 2))
    on = np.arange(len(segments)).repeat(counts.astype(np.intp))
    step, first, second = np.arange(len(on)) - np.searchsorted(on, on), first[on], second[on]
    ends = [mix(points[first], points[second], (step + end) / counts[on]) for end in (0, 1)]
    middles = (step + 0.5) / counts[on]
    if values.dtype.kind == "f":
        between = values[first] + middles * (values[second] - values[first])
    else:
        between = values[np.where(middles < 0.5, first, second)]
    return np.stack(ends, axis=1), between
