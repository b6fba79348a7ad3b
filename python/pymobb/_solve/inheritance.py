"""When the guarantee of a result that is given as ``start=`` carries over, and as what shift."""

from typing import Any

import numpy as np

from pymobb._exact.translation import Translation
from pymobb._problem import Problem
from pymobb._result import Result
from pymobb._result.bounds import Bounds, tightest
from pymobb._result.file import digest
from pymobb._result.guarantee import is_as_solved
from pymobb._result.part import part_within


def inheritance(start: Any, problem: Problem, bounds: Bounds | None) -> Result | None:
    """Give the part of ``start=`` within the bounds, if it has a guarantee that holds there."""
    if not isinstance(start, Result) or not _is_inheritable(start, problem):
        return None
    if tightest(problem, start._within, bounds) != bounds:  # It knows nothing beyond its own.
        return None
    part = part_within(start, bounds)
    return part if np.isfinite(part.epsilon).all() else None


def _is_inheritable(result: Result, problem: Problem) -> bool:
    """Whether a result has a guarantee that holds for this problem.

    The releases that kept no history misread some floats, and could call a wrong front complete.
    """
    if not len(result.stats.history) or not np.isfinite(result.epsilon).all():
        return False
    if not (is_as_solved(result) or _is_widened(result)):
        return False
    return result.problem is problem or (
        result.problem.C.shape == problem.C.shape and digest(result.problem) == digest(problem)
    )


def inherited_shift(translation: Translation, result: Result) -> list[int]:
    """Give the shift that such a result proves of a front that matches all its points."""
    # Rows for the bounds may change the box, and with it the grid of a rounded objective.
    is_same_model = is_as_solved(result) and result._within is None
    return translation.inherited_shift(result.epsilon, is_as_solved=is_same_model)


def _is_widened(result: Result) -> bool:
    """Whether it is a part of a result, with a guarantee that makes up for the points left out."""
    rise = result.epsilon - result.stats.history[-1].epsilon
    return len(result) > 0 and bool(rise.min() >= 0 and rise.max() > 0)
