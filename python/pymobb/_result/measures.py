"""Quality indicators of a front, and the choice of one of its points.

All work on losses: points in minimising form, measured from the ideal point. Taking that difference
before going over to floats keeps large integers apart.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pymobb._base.extras import require
from pymobb._problem.labels import signs

if TYPE_CHECKING:
    from .result import Result

# How far past the nadir the default reference point lies, as a share of each objective's range.
_REFERENCE_MARGIN = 0.1


def hypervolume(result: Result, reference: ArrayLike | None) -> float:
    """See ``Result.hypervolume``."""
    moocore = require("moocore", extra="moocore", purpose="Result.hypervolume")
    given = None if reference is None else _vector(result, reference, "reference")
    if not len(result):
        return 0.0
    losses = _losses(result, result.points)
    if given is None:
        ranges = losses.max(axis=0)
        corner = np.where(ranges > 0, ranges * (1 + _REFERENCE_MARGIN), 1)
    else:
        corner = _losses(result, given)
    if len(corner) == 1:  # Older releases of moocore want two objectives or more.
        return max(float(corner[0]), 0.0)
    return float(moocore.hypervolume(losses, ref=corner))


def epsilon_indicator(result: Result, reference: ArrayLike, *, multiplicative: bool) -> float:
    """See ``Result.epsilon_indicator``."""
    moocore = require("moocore", extra="moocore", purpose="Result.epsilon_indicator")
    p = result.points.shape[1]
    targets = _numbers(reference, "reference")
    if targets.ndim != 2 or targets.shape[1] != p or not len(targets):
        raise ValueError(f"reference has shape {targets.shape}: give (k, {p}) points, k >= 1")
    if not len(result):
        return np.inf
    # moocore wants two objectives or more, and a repeated one changes neither indicator.
    columns = list(range(p)) if p > 1 else [0, 0]
    if not multiplicative:
        ours, theirs = _losses(result, result.points), _losses(result, targets)
        return float(moocore.epsilon_additive(ours[:, columns], ref=theirs[:, columns]))
    if result.points.min() <= 0 or targets.min() <= 0:
        raise ValueError("multiplicative=True needs positive points: use the additive indicator")
    # The ratio for a maximised objective is that of its reciprocal, minimised.
    ours, theirs = (y.astype(float) ** signs(result.problem) for y in (result.points, targets))
    return float(moocore.epsilon_mult(ours[:, columns], ref=theirs[:, columns]))


def pick(
    result: Result, weights: ArrayLike | None, reference: ArrayLike | None, *, normalize: bool
) -> int:
    """See ``Result.pick``."""
    if not len(result):
        raise ValueError(f"there is no point to pick: the result is empty ({result.status})")
    losses = _losses(result, result.points)
    ranges = losses.max(axis=0)
    units = np.where(normalize & (ranges > 0), ranges, 1)
    factors = 1 / units
    if weights is not None:
        importance = _vector(result, weights, "weights")
        if importance.min() < 0 or not importance.any():
            raise ValueError(
                f"weights are {importance.tolist()}: none may be negative and one must be "
                "positive, since the senses are taken into account already"
            )
        factors = importance / units
    if reference is not None:
        shortfalls = losses - _losses(result, _vector(result, reference, "reference"))
        # An objective that has no weight, or is the same in all points, must not set the maximum.
        counted = (factors > 0) & (ranges > 0)
        scores = (shortfalls * factors).max(axis=1, where=counted, initial=-np.inf)
    elif weights is not None:
        scores = losses @ factors
    else:
        scores = (losses * factors).max(axis=1)
    tied = np.flatnonzero(scores == scores.min())
    return int(tied[np.argmin((losses[tied] / units).sum(axis=1))])


def _losses(result: Result, points: NDArray[Any]) -> NDArray[np.float64]:
    losses: NDArray[np.float64] = ((points - result.ideal) * signs(result.problem)).astype(float)
    return losses


def _vector(result: Result, values: ArrayLike, argument: str) -> NDArray[Any]:
    p = result.points.shape[1]
    vector = _numbers(values, argument)
    if vector.shape != (p,):
        raise ValueError(
            f"{argument} has shape {vector.shape}: give one number per objective ({p})"
        )
    return vector


def _numbers(values: ArrayLike, argument: str) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{argument} must hold numbers, not {values!r}")
    if not np.isfinite(array).all():
        raise ValueError(f"{argument} holds NaN or an infinity: give finite numbers")
    return array
