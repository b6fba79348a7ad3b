"""What a search opens with: the engine's model, and the points that bounding it has turned up."""

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock, OutOfTime
from pymobb._problem.arrays import Array

from .answers import answers
from .bounding import bounded_model
from .checking import feasible
from .continuous import Recovery
from .model import ExactModel
from .scaling import ScaledModel, TooLarge, scale


class OutOfTimeWithPoints(OutOfTime):
    """The time limit passed before a box was proven, but after these were found."""

    def __init__(self, points: Array, solutions: Array) -> None:
        super().__init__()
        self.points, self.solutions = points, solutions


def opening(
    exact: ExactModel, recovery: Recovery | None, clock: Clock
) -> tuple[ScaledModel, _core.Model, _core.Front]:
    """Do as `bounded_model`, and give a front that holds what it found."""
    found: list[list[int]] = []
    try:
        scaled = bounded_model(exact, clock, found)
    except OutOfTime as late:
        solutions = _between(exact.lower, exact.upper, found)
        if not len(solutions):
            raise
        try:
            hull = scale(exact, solutions.min(axis=0), solutions.max(axis=0), Clock())
            points, best, _ = answers(hull, recovery, _with_front(hull, solutions)[1])
        except TooLarge:
            raise late from None
        raise OutOfTimeWithPoints(points, best) from None
    return scaled, *_with_front(scaled, found)


def offer(scaled: ScaledModel, front: _core.Front, solutions: Array | list[list[int]]) -> int:
    """Add to a front the would-be solutions that lie in the box and meet the rows; count them."""
    if not len(solutions):
        return 0
    inside = _between(scaled.origin, scaled.upper, solutions).astype(np.int64)
    fitting = inside[feasible(scaled.exact, inside)]
    front.add(fitting - scaled.origin)
    return len(fitting)


def _with_front(
    scaled: ScaledModel, solutions: Array | list[list[int]]
) -> tuple[_core.Model, _core.Front]:
    model = _core.Model(*scaled.arrays)
    front = _core.Front(model)
    offer(scaled, front, solutions)
    return model, front


def _between(lower: Array, upper: Array, solutions: Array | list[list[int]]) -> Array:
    x = np.array(solutions, dtype=object).reshape(-1, len(lower))
    return np.asarray(x[((x >= lower) & (x <= upper)).all(axis=1)])
