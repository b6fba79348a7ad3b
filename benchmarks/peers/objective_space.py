"""The objective-space search of S. Tamby and D. Vanderpooten.

"Enumeration of the Nondominated Set of Multiobjective Discrete Optimization Problems", INFORMS
Journal on Computing 33(1), 2021. Each step takes a zone ``y < u`` and an objective k, and minimises
``y_k`` under the zone's other bounds. The point that defines ``u_k`` is feasible there and starts
the MIP. The optimum proves a box empty, which often closes other zones too. If it lies in the zone,
a second MIP moves it to a non-dominated point.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from .model import Floats, Ints, Model
from .zones import Zones


class Mip(Protocol):
    """One persistent model, with a row for each objective, solved to a zero gap on one thread."""

    def minimise(self, cost: Ints, most: Floats, start: Ints | None) -> Ints | None:
        """Solve ``min cost @ x`` with ``C x <= most``; return ``None`` if that is infeasible."""


def solve(model: Model, backend: Callable[[Model], Mip]) -> Ints:
    """Give the points of the front."""
    search = _Search(model, backend(model))
    search.run()
    return search.points


class _Search:
    def __init__(self, model: Model, mip: Mip) -> None:
        self._C, self._mip = model.C, mip
        self._solutions: list[Ints] = []
        self.points: Ints = np.empty((0, len(model.C)), dtype=np.int64)

    def run(self) -> None:
        unbounded = np.full(len(self._C), np.inf)
        best = []
        for cost in self._C:
            solution = self._minimise(cost, unbounded, None)
            if solution is None:
                return
            best.append(solution)
        ideal = np.einsum("kj,kj->k", self._C, best)
        zones = Zones(ideal)
        self._add_point(zones, 0, unbounded, best[0])
        while len(zones.corners):
            self._explore(zones, *self._largest_projection(zones.corners, ideal))

    def _largest_projection(self, corners: Floats, ideal: Ints) -> tuple[Floats, int]:
        """Pick the zone and the bounded objective whose removal leaves the largest volume."""
        far = 2 * self.points.max(axis=0) - ideal + 1
        sides = np.log(np.minimum(corners, far) - ideal)
        volumes = np.where(np.isfinite(corners), sides.sum(axis=1, keepdims=True) - sides, -np.inf)
        zone, k = divmod(int(volumes.argmax()), len(ideal))
        return corners[zone], k

    def _explore(self, zones: Zones, corner: Floats, k: int) -> None:
        most = corner - 1
        most[k] = np.inf
        inside = np.flatnonzero((self.points <= most).all(axis=1))
        start = self._solutions[inside[self.points[inside, k].argmin()]]
        solution = self._improve(self._C[k], most, start)
        proven = corner.copy()
        proven[k] = self._C[k] @ solution
        zones.close(proven)
        if proven[k] < corner[k]:
            self._add_point(zones, k, most, solution)

    def _add_point(self, zones: Zones, k: int, most: Floats, solution: Ints) -> None:
        """Keep objective k where ``solution`` has it, and minimise the sum of the objectives."""
        most = most.copy()
        most[k] = self._C[k] @ solution
        solution = self._improve(self._C.sum(axis=0), most, solution)
        self._solutions.append(solution)
        self.points = np.vstack([self.points, self._C @ solution])
        zones.split(self.points[-1])

    def _improve(self, cost: Ints, most: Floats, start: Ints) -> Ints:
        solution = self._minimise(cost, most, start)
        if solution is None or cost @ solution > cost @ start:
            raise ArithmeticError("the MIP solver lost its start")
        return solution

    def _minimise(self, cost: Ints, most: Floats, start: Ints | None) -> Ints | None:
        solution = self._mip.minimise(cost, most, start)
        if solution is not None and (self._C @ solution > most).any():
            raise ArithmeticError("the MIP solver's solution leaves its zone when rounded")
        return solution
