"""Points as losses: in minimising form, and measured from a result's ideal point.

Taking that difference before going over to floats keeps large integers apart.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pymobb._problem.labels import signs

if TYPE_CHECKING:
    from .result import Result

Floats = NDArray[np.float64]


def difference(a: NDArray[Any], b: NDArray[Any]) -> Floats:
    """Give ``a - b`` with one rounding, even where that would overflow int64."""
    if a.dtype.kind != "i" or b.dtype.kind != "i":
        return np.asarray(a - b, dtype=np.float64)
    distance = np.subtract(np.maximum(a, b), np.minimum(a, b), dtype=np.int64).view(np.uint64)
    return np.asarray(np.where(a < b, -1.0, 1.0) * distance)


def losses(result: Result, points: NDArray[Any]) -> Floats:
    """Give how far each of ``points`` falls short of the ideal, in each objective's units."""
    return difference(points, result.ideal) * signs(result.problem)


def shares(result: Result) -> Floats:
    """Give the result's own losses as shares of each range, with a row per objective."""
    own = losses(result, result.points)
    ranges = own.max(axis=0)
    return np.ascontiguousarray((own / np.where(ranges > 0, ranges, 1)).T)
