"""When the guarantee of a result that is given as ``start=`` carries over, and as what shift."""

import numpy as np

from pymobb._exact.translation import Translation
from pymobb._problem import Problem
from pymobb._result import Result
from pymobb._result.file import digest


def is_inheritable(result: Result, problem: Problem) -> bool:
    """Whether a result has a guarantee that holds for this problem.

    The releases that kept no history misread some floats, and could call a wrong front complete.
    """
    if not len(result.stats.history) or not np.isfinite(result.epsilon).all():
        return False
    if not (_is_as_solved(result) or _is_widened(result)):
        return False
    return result.problem is problem or (
        result.problem.C.shape == problem.C.shape and digest(result.problem) == digest(problem)
    )


def inherited_shift(translation: Translation, result: Result) -> list[int]:
    """Give the shift that such a result proves of a front that matches all its points."""
    return translation.inherited_shift(result.epsilon, is_as_solved=_is_as_solved(result))


def _is_as_solved(result: Result) -> bool:
    last = result.stats.history[-1]
    return len(result.solutions) == last.points and np.array_equal(result.epsilon, last.epsilon)


def _is_widened(result: Result) -> bool:
    """Whether it is a part of a result, with a guarantee that makes up for the points left out."""
    rise = result.epsilon - result.stats.history[-1].epsilon
    return len(result) > 0 and bool(rise.min() >= 0 and rise.max() > 0)
