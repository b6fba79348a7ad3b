"""An objective-space search for two objectives whose front may hold segments.

It sweeps from the best of the first objective to the best of the second. A MIP gives a solution,
and weighted sums trace the front of its *slice*: the LP with its integers fixed. For each segment
of that front, one more MIP asks for the leftmost point under it. If there is one, the sweep goes
on in that point's slice. Past a slice's end it goes on from the leftmost point that is lower.
"""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from .model import Floats, MixedModel

TOLERANCE = 1e-6
"""A point counts as new if it gains this share of the ranges."""

_GAIN = 1e-3  # What a tolerance is worth in a weighted sum: far more than a solver's own.
_TIE = 1e-10  # The share of a value by which a lexicographic optimum may give way.
_FIRST, _SECOND = np.eye(2)
_ANYWHERE = np.full(2, np.inf)

Line = tuple[Floats, float]
"""The weights and the side of ``weights @ z <= side``."""

_NO_LINE: Line = (np.ones(2), np.inf)


class Program(Protocol):
    """One persistent MIP or LP on one thread, whose last two columns are the objectives z."""

    def fix(self, columns: list[int], values: Floats) -> None:
        """Hold some columns at these values."""

    def minimise(self, weights: Floats, most: Floats, line: Line) -> Floats | None:
        """Solve ``min weights @ z`` with ``z <= most``, under a line; ``None`` if infeasible."""


Backend = Callable[[MixedModel], Program]


def solve(model: MixedModel, backend: Backend) -> Floats:
    """Give the (k, 2, 2) ends of the segments, from the left. A point has equal ends."""
    return np.array(list(_Sweep(model, backend).pieces())).reshape(-1, 2, 2)


def ranges_of(points: Floats) -> Floats:
    """Give the ranges, raised to where a solver can resolve the tolerance's share of them."""
    return np.maximum(np.ptp(points, axis=0), np.maximum(1e-3 * np.abs(points).max(axis=0), 1))


class _Sweep:
    def __init__(self, model: MixedModel, backend: Backend) -> None:
        self._integers = np.flatnonzero(model.is_integer).tolist()
        self._mip = backend(model.with_objective_columns())
        self._lp = backend(model.with_objective_columns().relaxed())
        self._steps = np.ones(2)

    def pieces(self) -> Iterator[tuple[Floats, Floats]]:
        solution, last = (self._end(self._mip, k, _ANYWHERE) for k in (0, 1))
        if solution is None or last is None:
            return
        self._steps = TOLERANCE * ranges_of(np.array([solution[-2:], last[-2:]]))
        while solution is not None:
            vertices = self._slice(solution)
            left = next(vertices)
            for right in vertices:
                if (solution := self._leftmost_under(left, right)) is not None:
                    share = np.clip((solution[-2] - left[0]) / (right - left)[0], 0, 1)
                    yield left, left + share * (right - left)
                    break
                yield left, right
                left = right
            else:
                yield left, left
                if left[1] - self._steps[1] < last[-1]:
                    return
                solution = self._leftmost(np.array([np.inf, left[1] - self._steps[1]]), _NO_LINE)

    def _leftmost(self, most: Floats, line: Line) -> Floats | None:
        solution = self._mip.minimise(self._scaled(_FIRST), most, line)
        if solution is not None and solution[-1] > most[1] + self._steps[1] / 4:
            raise ArithmeticError("the MIP solver's tolerance is too coarse for the sweep to go on")
        return solution

    def _leftmost_under(self, left: Floats, right: Floats) -> Floats | None:
        weights = self._normal(left, right)
        most = np.array([right[0], left[1] - self._steps[1]])
        return self._leftmost(most, (weights, weights @ left - _GAIN))

    def _slice(self, solution: Floats) -> Iterator[Floats]:
        """Yield the vertices of a solution's slice from its level down, as they are needed."""
        self._lp.fix(self._integers, solution[self._integers].round())
        most = np.array([np.inf, solution[-1] + self._steps[1] / 4])
        left, right = (self._end(self._lp, k, most) for k in (0, 1))
        if left is None or right is None:
            raise ArithmeticError("the MIP solver's solution is infeasible when rounded")
        left, ahead = left[-2:], [right[-2:]]
        yield left
        while ahead:
            if ahead[-1][0] <= left[0] or ahead[-1][1] >= left[1]:  # Upright or level, by rounding.
                left = np.minimum(left, ahead.pop())
                continue
            weights = self._normal(left, ahead[-1])
            middle = self._lp.minimise(weights, most, _NO_LINE)
            if middle is not None and weights @ (left - middle[-2:]) > _GAIN / 8:
                ahead.append(middle[-2:])
            else:
                yield (left := ahead.pop())

    def _end(self, program: Program, k: int, most: Floats) -> Floats | None:
        """Minimise objective k, and then the other."""
        first, second = (_FIRST, _SECOND) if k == 0 else (_SECOND, _FIRST)
        if (best := program.minimise(self._scaled(first), most, _NO_LINE)) is None:
            return None
        most = most.copy()
        most[k] = best[k - 2] + _TIE * abs(best[k - 2])
        better = program.minimise(self._scaled(second), most, _NO_LINE)
        return best if better is None else better

    def _normal(self, left: Floats, right: Floats) -> Floats:
        return self._scaled(np.abs(right - left)[::-1])

    def _scaled(self, weights: Floats) -> Floats:
        return weights * _GAIN / (weights @ self._steps)
