"""Quality indicators of a front."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pymobb._base.extras import require
from pymobb._problem.labels import signs

from . import areas, lookup
from .lookup import Indices, PerObjective
from .losses import losses
from .segments import outline

if TYPE_CHECKING:
    from .result import Result

# How far past the nadir the default reference point lies, as a share of each objective's range.
_REFERENCE_MARGIN = 0.1


def hypervolume(result: Result, reference: PerObjective | None) -> float:
    """See ``Result.hypervolume``."""
    moocore = require("moocore", extra="moocore", purpose="Result.hypervolume")
    given = None if reference is None else _reference_point(result, reference)
    if not len(result):
        return 0.0
    own = losses(result, result.points)
    if given is None:
        ranges = own.max(axis=0)
        corner = np.where(ranges > 0, ranges * (1 + _REFERENCE_MARGIN), 1)
    else:
        corner = losses(result, given)
    if len(corner) == 1:  # Older releases of moocore want two objectives or more.
        return max(float(corner[0]), 0.0)
    beyond_points = areas.triangles(own, result.segments, corner) if len(result.segments) else 0
    return float(moocore.hypervolume(own, ref=corner)) + beyond_points


def epsilon_indicator(
    result: Result, reference: ArrayLike, segments: Indices, *, multiplicative: bool
) -> float:
    """See ``Result.epsilon_indicator``. The ``segments`` are those of ``reference``."""
    moocore = require("moocore", extra="moocore", purpose="Result.epsilon_indicator")
    p = result.points.shape[1]
    targets = _reference_points(result, reference)
    if targets.ndim != 2 or targets.shape[1] != p or not len(targets):
        raise ValueError(f"reference has shape {targets.shape}: give (k, {p}) points, k >= 1")
    if not len(result):
        return np.inf
    # moocore wants two objectives or more, and a repeated one changes neither indicator.
    columns = list(range(p)) if p > 1 else [0, 0]
    is_finite = not (len(result.segments) or len(segments))
    if not multiplicative:
        ours, theirs = losses(result, result.points), losses(result, targets)
        if not is_finite:
            return areas.least_shift(outline(ours, result.segments), theirs, segments)
        return float(moocore.epsilon_additive(ours[:, columns], ref=theirs[:, columns]))
    if result.points.min() <= 0 or targets.min() <= 0:
        raise ValueError("multiplicative=True needs positive points: use the additive indicator")
    if not is_finite:
        ours, theirs = (y.astype(float) * signs(result.problem) for y in (result.points, targets))
        return areas.least_factor(outline(ours, result.segments), theirs, segments)
    # The ratio for a maximised objective is that of its reciprocal, minimised.
    ours, theirs = (y.astype(float) ** signs(result.problem) for y in (result.points, targets))
    return float(moocore.epsilon_mult(ours[:, columns], ref=theirs[:, columns]))


def _reference_point(result: Result, reference: PerObjective) -> NDArray[Any]:
    names = result.problem.objective_names
    point, given = lookup.per_objective(reference, result.problem, "reference")
    if not given.all():
        raise ValueError(
            f"reference lacks {names[given.argmin()]!r}: a volume needs all objectives"
        )
    return point


def _reference_points(result: Result, reference: Any) -> NDArray[Any]:
    names = result.problem.objective_names
    if hasattr(reference, "iloc") and reference.ndim == 2:
        table = reference.rename(columns=str)
        if lookup.goes_by_label(reference.columns, names, "reference") and {*names} <= {*table}:
            reference = table[list(names)]
    return lookup.numbers(reference, "reference")
