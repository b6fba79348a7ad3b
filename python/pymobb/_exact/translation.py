"""What a search needs to know of the way from a problem to the engine, and the exact such way."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.options import Options

from .answers import Snapshots, answers
from .bounding import has_wide_range
from .continuous import Recovery
from .model import ExactModel
from .opening import opening
from .starts import add_starts
from .units import blurred, distortion, engine_epsilon, user_epsilon, user_points


class Answers(NamedTuple):
    """A front in the user's terms, checked and sorted.

    Attributes:
        notes: The warnings that it calls for.
        epsilon: Gives the guarantee that a shift of the engine proves of it.
        tolerance: It is complete if that is no more than this.
    """

    points: Array
    solutions: Array
    segments: Array
    notes: list[str]
    epsilon: Callable[[Sequence[int] | None], Array]
    tolerance: Array


class Translation(Protocol):
    """A problem as the engine's model, with a front of that model.

    Attributes:
        arrays: The arguments of ``model``.
        distortion: Bounds the factor from the engine's share of a range to the user's.
        is_coarse: Whether rounding may have merged values that float64 tells apart.
    """

    problem: Problem
    arrays: tuple[Array, ...]
    model: _core.Model
    front: _core.Front
    distortion: int
    is_coarse: bool

    def choices(self, options: Options) -> dict[str, Any]:
        """Give those keywords of ``_core.Settings`` that depend on units or on columns."""

    def shift(self, epsilon: float | tuple[float, ...]) -> list[int]:
        """Give the largest shift that keeps a guarantee. It may be empty for 0."""

    def inherited_shift(self, epsilon: Array, *, is_as_solved: bool) -> list[int]:
        """Give the shift that a result proves, once the front matches all its points."""

    def epsilon(self, proven: Sequence[int] | None) -> Array:
        """Give the guarantee that a proven shift stands for, never understated."""

    def converted(self, values: Array) -> Array:
        """Convert (k, p) values of the engine."""

    def add_starts(self, solutions: Array, clock: Clock) -> bool:
        """Give the front what stands for checked solutions. Say whether it is as good as each."""

    def answers(self, sample: Snapshots | None = None) -> Answers:
        """Convert the front, or some of its points."""

    def retry(self, answers: Answers, clock: Clock) -> "Translation | None":
        """Give another translation, if a finished search has shown this one to be unfit."""


def no_segments() -> Array:
    """Give those of a finite front."""
    return np.empty((0, 2), np.intp)


class ExactTranslation:
    """The `Translation` of a model in whole numbers."""

    def __init__(self, exact: ExactModel, recovery: Recovery | None, clock: Clock) -> None:
        self.scaled, self.model, self.front = opening(exact, recovery, clock)
        self.problem, self.arrays, self._recovery = exact.problem, self.scaled.arrays, recovery
        self.distortion, self.is_coarse = distortion(self.scaled), bool(self.scaled.coarse)

    def choices(self, options: Options) -> dict[str, Any]:
        return {
            "epsilon": self.shift(options.epsilon),
            "relative_epsilon": options.relative_epsilon / self.distortion,
            "branching_priority": self.scaled.priority(options.branching_priority),
        }

    def shift(self, epsilon: float | tuple[float, ...]) -> list[int]:
        return engine_epsilon(self.scaled, epsilon)

    def inherited_shift(self, epsilon: Array, *, is_as_solved: bool) -> list[int]:
        # Rounded objectives need a margin, unless the guarantee came from a shift on this very
        # grid. The grid follows from the box, which may be another if it has to be proven.
        is_same_grid = is_as_solved and not has_wide_range(self.scaled.exact)
        return engine_epsilon(self.scaled, tuple(epsilon.tolist()), generous=not is_same_grid)

    def epsilon(self, proven: Sequence[int] | None) -> Array:
        return user_epsilon(self.scaled, proven)

    def converted(self, values: Array) -> Array:
        return user_points(self.scaled, values)

    def add_starts(self, solutions: Array, clock: Clock) -> bool:
        return add_starts(self.scaled, self.front, solutions, clock)

    def answers(self, sample: Snapshots | None = None) -> Answers:
        source = self.front if sample is None else sample
        points, solutions, notes = answers(self.scaled, self._recovery, source)
        inexact = blurred(self.scaled, points)
        notes += [self._rounding(k) for k in inexact]
        epsilon = partial(user_epsilon, self.scaled, inexact=inexact)
        return Answers(points, solutions, no_segments(), notes, epsilon, np.zeros(points.shape[1]))

    def retry(self, answers: Answers, clock: Clock) -> None:
        return None

    def _rounding(self, k: int) -> str:
        return (
            f"objective {self.problem.objective_names[k]!r} (row {k} of C) has coefficients of "
            "very different sizes, and had to be rounded, so points within epsilon of those found "
            "may be missing; make the largest smaller or rounder, or tighten their variables' "
            "bounds"
        )
