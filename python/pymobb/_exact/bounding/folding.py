"""An unbounded region, folded along all of its rays at once into a bounded one.

Take a ray ``r`` in whole numbers that gains slack in as many rows and bounds as any ray does. Those
can always be mended by adding ``r`` often enough, so drop them. The solutions of the other rows
repeat along every vector that changes none of them, so keep one period of each. That is the fold.
Every solution has an image in it, and every point of it unfolds to a solution. An objective is
*steady* if it is 0 on all those vectors, and then neither step changes its value.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from .highs import FloatLp, to_floats
from .lattice import Vector, dot, kernel
from .region import Bound, Inequality, Region, is_infinite
from .simplex import Budget, Exhausted

_SCALES = [*range(40), *range(40, 400, 8)]
"""The bits with which to try rounding a ray, since a short one makes for a small box."""


@dataclass(frozen=True)
class Fold:
    """A fold, and the way back.

    Attributes:
        region: The fold itself. Its costs are 0 but for the steady objectives.
        unsteady: The other objectives.
        dropped: The rows and bounds that gain slack along ``ray``.
    """

    region: Region
    ray: Vector
    unsteady: list[int]
    dropped: list[Inequality]

    def unfolded(self, lower: list[int], upper: list[int]) -> tuple[list[int], list[int]]:
        """Move a box of the fold along the ray, until all of it meets the dropped rows."""
        box = replace(self.region, lower=lower, upper=upper)
        needs = (
            Fraction(least - box.extreme(terms.items(), -1)[0], dot(terms, self.ray))
            for terms, least in self.dropped
        )
        times = max(needs, default=Fraction(0))
        if self.region.integer:
            times = Fraction(math.ceil(times))
        lower, upper = [*lower], [*upper]
        for j, a in self.ray.items():
            lower[j] += math.floor(times * a)
            upper[j] += math.ceil(times * a)
        return lower, upper


def folded(region: Region, budget: Budget) -> Fold | None:
    """Fold a region, unless it seems to have no ray. Only bounds found later prove either.

    Raises:
        Exhausted: The budget ran out, or the LP's ray could not be made exact.
    """
    columns = _coarsest_first(region)
    rows = region.rows + [
        Inequality({j: sign}, least)
        for j in columns
        for sign, least in ((1, region.lower[j]), (-1, -region.upper[j]))
        if not is_infinite(least)
    ]
    direction, gaining = _widest_ray(rows, columns, budget)
    kept = [row for i, row in enumerate(rows) if i not in gaining]
    dropped = [row for i, row in enumerate(rows) if i in gaining]
    periods = kernel((row.terms for row in kept), columns, budget)
    if not periods:
        return None
    ray = _whole_ray(direction, periods, dropped, budget) if dropped else {}

    lower: list[Bound] = [-math.inf if j in ray else end for j, end in enumerate(region.lower)]
    upper: list[Bound] = [math.inf if j in ray else end for j, end in enumerate(region.upper)]
    for j, vector in periods:
        lower[j], upper[j] = 0, abs(vector[j]) - 1 if region.integer else 0
    unsteady = [
        k
        for k, costs in enumerate(region.costs)
        if any(sum(costs[j] * a for j, a in vector.items()) for _, vector in periods)
    ]
    costs = [[0] * len(each) if k in unsteady else each for k, each in enumerate(region.costs)]
    fold = replace(region, rows=kept, costs=costs, lower=lower, upper=upper)
    return Fold(fold, ray, unsteady, dropped)


def _coarsest_first(region: Region) -> list[int]:
    """Order the open variables. The first get the shortest periods: lorries, before their loads."""
    weights = dict.fromkeys(region.open_variables(), 0)
    for terms, _ in region.rows:
        if inside := {j: abs(a) for j, a in terms.items() if j in weights}:
            finest = min(inside.values())
            for j, a in inside.items():
                weights[j] = max(weights[j], a // finest)
    return sorted(weights, key=lambda j: -weights[j])


def _widest_ray(
    rows: list[Inequality], columns: list[int], budget: Budget
) -> tuple[dict[int, float], set[int]]:
    """Suggest a ray and the rows that gain along it. Rays add up, so each row gains 1 or 0."""
    places = {j: place for place, j in enumerate(columns)}
    cone, gains = [], dict[int, int]()
    for i, (terms, _) in enumerate(rows):
        if inside := {places[j]: a for j, a in terms.items() if j in places}:
            gains[i] = len(columns) + len(gains)
            cone.append(to_floats(inside)[0] | {gains[i]: -1.0})
    if not cone:
        return {}, set()
    lower = [-math.inf] * len(columns) + [0.0] * len(gains)
    upper = [math.inf] * len(columns) + [1.0] * len(gains)
    lp = FloatLp(cone, [0.0] * len(cone), lower, upper, budget)
    answer = lp.maximise(dict.fromkeys(gains.values(), 1.0))
    if answer is None or not all(map(math.isfinite, x := answer[0])):
        raise Exhausted
    return dict(zip(columns, x, strict=False)), {i for i, gain in gains.items() if x[gain] > 0.5}


def _whole_ray(
    direction: dict[int, float],
    periods: list[tuple[int, Vector]],
    dropped: list[Inequality],
    budget: Budget,
) -> Vector:
    """Find a sum of periods, near some multiple of a direction, on which all dropped rows gain."""
    longest = Fraction(max(map(abs, direction.values())) or 1)
    for bits in _SCALES:
        ray: Vector = {}
        for pivot, vector in periods:
            aim = Fraction(direction[pivot]) * 2**bits / longest
            times = round((aim - ray.get(pivot, 0)) / vector[pivot])
            for j, a in vector.items():
                ray[j] = ray.get(j, 0) + times * a
            budget.spend(10 + len(vector))
        budget.spend(len(dropped))
        if all(dot(terms, ray) > 0 for terms, _ in dropped):
            return {j: a for j, a in ray.items() if a}
    raise Exhausted
