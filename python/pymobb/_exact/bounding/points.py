"""Feasible points to bound by, from short searches of finite boxes."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.box_search import survey_box
from pymobb._exact.model import ExactModel, Infeasible
from pymobb._exact.scaling import TooLarge
from pymobb._problem.arrays import Array

from .folding import Fold
from .region import Region

Solution = list[int]

_RADII = (2**4, 2**10, 2**20)
"""Where to look for a first point. A miss proves nothing."""

_WORK = 250_000
_FEWEST_NODES, _MOST_NODES = 100, 5_000
"""A search gets so many nodes that they come to this work, at one unit for each variable."""


class Points:
    """Searches for solutions that meet a model's rows, and adds each to ``found``."""

    def __init__(self, exact: ExactModel, clock: Clock, found: list[Solution]) -> None:
        self._exact, self._clock, self._found = exact, clock, found
        self._nodes = min(max(_WORK // len(exact.lower), _FEWEST_NODES), _MOST_NODES)
        self._settle_failed = False

    def within(
        self, model: ExactModel, lower: Array, upper: Array, start: Sequence[Solution] = ()
    ) -> list[Solution]:
        """Search a box, for the objectives of ``model``. Raise `Infeasible` if it is empty."""
        solutions: list[Solution] = []
        with suppress(TooLarge):
            solutions = survey_box(model, lower, upper, self._clock, self._nodes, start)[0].tolist()
        self._found += solutions
        self._clock.check()
        return solutions

    def settle(self, region: Region) -> bool:
        """Whether a short search finishes a box, so that a smaller one would save little."""
        if self._settle_failed or not region.integer:
            return False
        solutions, proven = survey_box(self._exact, *region.box(), self._clock, self._nodes)
        self._found += solutions.tolist()
        self._clock.check()
        self._settle_failed = not proven
        return proven

    def near_zero(self, region: Region) -> Solution | None:
        """Look for one solution that is fair in all objectives."""
        # A few bits of each cost are guidance enough, and are sure to fit.
        costs = np.array(region.costs, dtype=object)
        total = (costs * 2**10 // np.maximum(np.abs(costs).max(axis=1, keepdims=True), 1)).sum(0)
        guided = replace(self._exact, costs=total[None])
        least, most = region.box()
        centre = np.minimum(np.maximum(least, 0), most)
        for radius in _RADII:
            lower, upper = np.maximum(least, centre - radius), np.minimum(most, centre + radius)
            with suppress(Infeasible):
                if solutions := self.within(guided, lower, upper):
                    return solutions[0]
                if radius > _RADII[0]:
                    break  # The nodes ran out, and would go no further in a far larger box.
        return None

    def matching(self, fold: Fold) -> list[Solution] | None:
        """Try to find solutions of which one is as good as any other in the steady objectives.

        Raises:
            Infeasible: The fold, whose box must be finite, holds no solution.
        """
        exact, region = self._exact, fold.region
        ray = np.array([fold.ray.get(j, 0) for j in range(len(exact.lower))], dtype=object)
        dropped = exact.rows @ ray != 0
        steady = np.array(region.costs, dtype=object)
        model = replace(
            exact,
            costs=steady,
            row_lower=np.where(dropped, -math.inf, exact.row_lower),
            row_upper=np.where(dropped, math.inf, exact.row_upper),
        )
        try:
            images, proven = survey_box(model, *region.box(), self._clock, self._nodes)
        except TooLarge:
            return None
        solutions = [fold.unfolded(image, image)[0] for image in images.tolist()]
        self._found += solutions
        self._clock.check()
        if not proven:
            return None
        return self._improved(solutions, steady, fold.unsteady) if fold.unsteady else solutions

    def _improved(self, given: list[Solution], steady: Array, others: list[int]) -> list[Solution]:
        """Swap each solution for one that is as good in ``steady``, and low in the ``others``."""
        exact, ends = self._exact, np.array(given, dtype=object)
        lower = np.minimum(ends.min(axis=0), np.maximum(exact.lower, 0))
        upper = np.maximum(ends.max(axis=0), np.minimum(exact.upper, 0))
        self.within(exact, lower, upper, given)
        pool = np.array(self._found, dtype=object)
        values = pool @ exact.costs[others].T
        values -= values.min(axis=0)
        excess = (values * 2**20 // np.maximum(values.max(axis=0), 1)).sum(axis=1)
        pool = pool[np.argsort(excess, kind="stable")]
        offers = pool @ steady.T
        return [
            pool[(offers <= wanted).all(axis=1).argmax()].tolist() for wanted in ends @ steady.T
        ]
