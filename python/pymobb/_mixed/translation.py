"""A mixed problem in the engine's numbers, with its guarantee and its starts."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock, OutOfTime
from pymobb._exact.answers import Snapshots
from pymobb._exact.box_search import run_briefly
from pymobb._exact.model import Infeasible
from pymobb._exact.scaling import scale
from pymobb._exact.translation import Answers
from pymobb._exact.units import distortion, engine_epsilon, user_epsilon
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.options import Options

from .answers import WayBack
from .box import Box, box_around, first_box, grown
from .checking import meet_rows
from .lps import sketch
from .model import FloatModel, float_model, has_rivals
from .propagation import tightened
from .scaling import columns_of, engine_arrays

_SURFACE_SHARE = 0.01
"""The default guarantee for three objectives. More get one that takes about as many points."""

_SEARCH_SHARE = 2 / 3
_MARGIN_SHARE = 1e-6
"""The search gets that share of an ``epsilon``, and a ``relative_epsilon`` less this much. The rest
is for the margins of the outline."""

_TIE = 2.0**-6
"""Two values of a finite front tie if they differ by this share of the engine's tolerance."""

_START_TOLERANCE = 1e-9
_PROBE_NODES = 200
_MOST_ATTEMPTS = 4


class MixedTranslation:
    """The `Translation` of a model whose continuous variables stay so."""

    is_coarse = False

    def __init__(self, model: FloatModel, box: Box, clock: Clock, attempt: int = 1) -> None:
        self.problem, self._floats, self._box, self._attempt = model.problem, model, box, attempt
        counts = np.where(model.is_integer, box.bounds, 0).tolist()
        lower, upper = (np.array([int(bound) for bound in side], object) for side in counts)
        self._whole, self.columns = scale(model.whole, lower, upper, clock), columns_of(model, box)
        self.arrays, self._objectives = engine_arrays(model, self.columns, self._whole)
        self.model = _core.Model(*self.arrays)
        self.front = _core.Front(self.model)
        self.distortion = distortion(self._whole)
        self._way_back = WayBack(model, box, self._whole, self.columns, self._objectives)
        self._is_mixed = model.is_mixed_objective

    @classmethod
    def of(cls, problem: Problem, clock: Clock) -> "MixedTranslation":
        """Translate a problem.

        Raises:
            Infeasible: It has no solution.
            ValueError: An objective is unbounded, or the integers do not fit the engine.
        """
        model = float_model(problem, clock)
        return cls._fitted(model, first_box(model, clock), clock, 1)

    @classmethod
    def _fitted(cls, model: FloatModel, box: Box, clock: Clock, attempt: int) -> "MixedTranslation":
        while box.is_assumed.any() and attempt < _MOST_ATTEMPTS:
            with suppress(Infeasible):
                return cls(model, box, clock, attempt)
            box, attempt = grown(model, box), attempt + 1
        return cls(model, box, clock, attempt)

    def shows_trade_off(self, clock: Clock) -> bool:
        """Search briefly for two efficient solutions with the same integers."""
        run_briefly(self.model, self.front, Options(node_limit=_PROBE_NODES), clock, is_probe=True)
        return self.front.has_trade_off

    def add_sketch(self, clock: Clock) -> None:
        """Give the front of an LP a few segments, from vertices that HiGHS finds in time."""
        if not self.front.has_segments:
            return
        solutions = []
        with suppress(OutOfTime):
            for x in sketch(self._floats, self._box.bounds, clock):
                solutions.append(x)
        if solutions:
            self._add_if_feasible(np.array(solutions))

    def choices(self, options: Options) -> dict[str, Any]:
        p, share = len(self._is_mixed), options.relative_epsilon
        if p > 2 and not share and not np.any(options.epsilon) and has_rivals(self.problem):
            share = _SURFACE_SHARE ** (2 / (p - 1))
        priority = options.branching_priority or ()
        hidden = len(self.columns.units) - len(priority) if priority else 0
        return {
            "epsilon": self.shift(options.epsilon),
            "relative_epsilon": max(share / self.distortion - _MARGIN_SHARE, 0),
            "branching_priority": [*priority, *[min(priority, default=0)] * hidden],
        }

    def shift(self, epsilon: float | tuple[float, ...]) -> list[int]:
        asked = np.broadcast_to(np.array(epsilon, float), self._is_mixed.shape)
        room = asked * _SEARCH_SHARE - self._rounding()
        return self._shift(room, engine_epsilon(self._whole, tuple(asked.tolist())))

    def inherited_shift(self, epsilon: Array, *, is_as_solved: bool) -> list[int]:
        generous = not is_as_solved or bool(self._box.is_assumed.any())
        whole = engine_epsilon(self._whole, tuple(epsilon.tolist()), generous=generous)
        return self._shift(epsilon - self._rounding() - self._margins(), whole)

    def epsilon(self, proven: Sequence[int] | None) -> Array:
        return self._epsilon(self._margins(), proven)

    def converted(self, values: Array) -> Array:
        return self._way_back.points(values)

    def add_starts(self, solutions: Array, clock: Clock) -> bool:
        costs = self._floats.costs.T
        solutions, moved, is_ready = self._add_if_feasible(solutions)
        for counts in np.unique(moved[~is_ready] * self._floats.is_integer, axis=0):
            self._add_slice(counts, clock)
        noise = _START_TOLERANCE * np.abs(moved) @ np.abs(costs)
        return bool(is_ready.all() and ((moved - solutions) @ costs <= noise).all())

    def answers(self, sample: Snapshots | None = None) -> Answers:
        margins, source = self._margins(), self.front if sample is None else sample
        if sample is None and self.front.has_segments:
            front = self._way_back.checked(*self.front.outline(), margins)
        else:
            values, engine = source.snapshot()
            front = self._way_back.checked(values, engine, np.zeros(len(values), bool), margins)
        is_surface = len(margins) > 2 and self.front.has_trade_off
        may_be_whole = len(front.points) > 0 and not is_surface
        tolerance = self._way_back.tolerance(front) if may_be_whole else np.zeros(len(margins))
        epsilon = partial(self._epsilon, margins + front.losses)
        return Answers(*front[:3], front.notes, epsilon, tolerance)

    def retry(self, answers: Answers, clock: Clock) -> "MixedTranslation | None":
        box, model = self._box, self._floats
        if not len(self.front):
            box = grown(model, box)
        elif answers.notes or self._is_too_loose(answers):
            seen = np.abs(self.columns.solutions(self.front.snapshot()[1])).max(axis=0)
            proven = box.proven
            if len(model.costs) == 1 and not answers.notes:  # Worse solutions are of no use.
                best = model.costs @ answers.solutions[0]
                proven = tightened(model.under(best + answers.tolerance / _MARGIN_SHARE), clock)
            box = box_around(model, proven, seen)
        if self._attempt >= _MOST_ATTEMPTS or np.array_equal(box.bounds, self._box.bounds):
            return None
        return self._fitted(model, box, clock, self._attempt + 1)

    def _add_if_feasible(self, solutions: Array) -> tuple[Array, Array, Array]:
        """Give the solutions in a new order, the same on the engine's grid, and which it took."""
        # The front sees a segment where solutions with the same integers follow each other.
        integers = solutions[:, self._floats.is_integer]
        solutions = solutions[np.lexsort([solutions @ self._floats.costs[0], *integers.T])]
        inside = self.columns.engine_solutions(solutions)
        moved = self.columns.solutions(inside)
        is_ready = meet_rows(self.problem, moved, _START_TOLERANCE)
        is_ready &= self.model.are_feasible(inside)
        self.front.add(inside[is_ready])
        return solutions, moved, is_ready

    def _is_too_loose(self, answers: Answers) -> bool:
        """Whether the box, and not what was asked, keeps the front from being complete."""
        least = answers.epsilon([int(shift) for shift in self.front.tolerance()])
        return bool(answers.tolerance.any() and (least > answers.tolerance).any())

    def _shift(self, room: Array, whole: list[int]) -> list[int]:
        steps = np.where(self._is_mixed, self._objectives.steps, 1)
        own = (room / steps).clip(0, _core.MAX_ACTIVITY).astype(np.int64)
        return list(np.where(self._is_mixed, own, whole).tolist())

    def _rounding(self) -> Array:
        """Both the point that is found and the one that it stands for are rounded."""
        return np.asarray(2 * self._objectives.errors)

    def _margins(self) -> Array:
        """Bound what the outline, or the merging of ties, takes off the engine's front."""
        share = 1 / 2 if self.front.has_segments else _TIE
        return np.asarray(share * np.array(self.front.tolerance()) * self._objectives.steps)

    def _epsilon(self, losses: Array, proven: Sequence[int] | None) -> Array:
        if proven is None:
            return np.full(len(losses), math.inf)
        shift = np.add(proven, self.front.excess())
        whole = user_epsilon(self._whole, np.where(self._is_mixed, 0, shift).tolist())
        return np.asarray(whole + shift * self._objectives.steps + self._rounding() + losses)

    def _add_slice(self, counts: Array, clock: Clock) -> None:
        """Find continuous values for the integers of a start whose own are not precise enough."""
        fixed = np.where(self._floats.is_integer, counts, self._box.bounds)
        with suppress(Infeasible):
            part = MixedTranslation(self._floats, replace(self._box, bounds=fixed), clock)
            run_briefly(part.model, part.front, Options(relative_epsilon=0.1), clock)
            found = self.columns.engine_solutions(part.columns.solutions(part.front.snapshot()[1]))
            self.front.add(found[self.model.are_feasible(found)])
