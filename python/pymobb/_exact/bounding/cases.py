"""A finite box by cases, each of which limits some of the objectives.

Suppose that for every solution there is one that is as good in the steady objectives, and at most
``limits`` in the others. What those do not dominate is within the limit in one of the others: a
case for each, in which that objective is steady too. One feasible point starts this off, with no
objective steady, and `folding` carries it on until no ray is left. The box is the hull of the
points and the cases.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from pymobb._base.clock import Clock
from pymobb._exact.model import Infeasible

from .certificates import bound_by_lps
from .folding import Fold, folded
from .optimum import is_least
from .points import Points
from .recession import check_ray, enclose
from .region import Inequality, Region
from .simplex import Budget, Exhausted

_Box = tuple[list[int], list[int]]
_Limits = dict[int, int]
"""The most that some objectives may be."""

_CASE_COST = 50_000
"""What a case takes from the budget for its searches and its tightening."""


def enclosed_by_cases(
    region: Region, points: Points, budget: Budget, reserve: Budget, clock: Clock
) -> Region:
    """Give a region with a finite box. Where floats fail, the exact simplex spends ``reserve``.

    Raises:
        Infeasible: The region holds no solution.
        UnboundedObjective: A ray of the relaxation improves an objective.
        Exhausted: No box was proven.
    """
    boxes: list[_Box] = []
    cases: dict[frozenset[int], _Limits] = {frozenset(): {}}
    if (point := points.near_zero(region)) is not None:
        boxes.append((point, point))
        cases = {
            frozenset([k]): {k: value}
            for k, value in _highest(region, boxes, range(len(region.costs))).items()
            if not is_least(region, k, value, budget.copy())
        }

    while cases:
        limits = cases.pop(min(cases, key=len))
        case = region.copy(*(_at_most(region.costs[k], most) for k, most in limits.items()))
        with suppress(Infeasible):
            case.tighten(clock)
            try:
                more, further = _settle(case, points, budget, clock)
            except Exhausted:
                enclose(case, reserve)
                case.tighten(clock)
                more, further = [(case.lower, case.upper)], {}
            boxes += more
            for k, most in further.items():
                # Cases that limit the same objectives merge, or there would be p! of them.
                merged = cases.setdefault(frozenset([*limits, k]), {})
                for each, limit in (limits | {k: most}).items():
                    merged[each] = max(limit, merged.get(each, limit))
    if not boxes:
        raise Infeasible
    lowers, uppers = (zip(*ends, strict=True) for ends in zip(*boxes, strict=True))
    return replace(region, lower=list(map(min, lowers)), upper=list(map(max, uppers)))


def _settle(
    case: Region, points: Points, budget: Budget, clock: Clock
) -> tuple[list[_Box], _Limits]:
    """Give the boxes that a case adds to the hull, and the limits of the cases that follow it."""
    if not case.open_variables() or (fold := folded(case, budget)) is None:
        return [_box_of(case, budget, clock)], {}
    check_ray(case, fold.ray)
    budget.spend(_CASE_COST)
    boxes, are_points = _cover(fold, points, budget, clock)
    return boxes if are_points or not fold.unsteady else [], _highest(case, boxes, fold.unsteady)


def _cover(fold: Fold, points: Points, budget: Budget, clock: Clock) -> tuple[list[_Box], bool]:
    """Cover the best steady values: by solutions if a search proves which, else by all the fold."""
    fold.region.tighten(clock)
    box = _box_of(fold.region, budget, clock)
    if fold.region.integer and (solutions := points.matching(fold)) is not None:
        return [(solution, solution) for solution in solutions], True
    return [fold.unfolded(*box)], False


def _box_of(region: Region, budget: Budget, clock: Clock) -> _Box:
    if region.open_variables():
        bound_by_lps(region, budget)
        region.tighten(clock)
    return region.lower, region.upper


def _highest(region: Region, boxes: list[_Box], objectives: Iterable[int]) -> _Limits:
    regions = [replace(region, lower=lower, upper=upper) for lower, upper in boxes]
    return {
        k: max(each.extreme(enumerate(region.costs[k]), 1)[0] for each in regions)
        for k in objectives
    }


def _at_most(costs: list[int], most: int) -> Inequality:
    return Inequality({j: -cost for j, cost in enumerate(costs) if cost}, -most)
