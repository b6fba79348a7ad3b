"""A finite box that is proven to hold the whole front, and the engine's model over it.

The steps, cheapest first: row by row (`region`); exact LPs with a case split along each ray
(`recession`); and the same again below one feasible point. Bounds so far off that the model does
not fit are treated as infinite, which is sound if the box found then lies within them.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._exact.box_search import search_box
from pymobb._exact.model import ExactModel, Infeasible
from pymobb._exact.scaling import ScaledModel, TooLarge, scale
from pymobb._problem.arrays import Array
from pymobb._problem.options import Options
from pymobb._problem.settings import engine_choices

from .recession import UnboundedObjective, enclose
from .region import Inequality, Region
from .simplex import Budget, Exhausted

_WIDE = 2**16
"""A range up to this is left to the engine."""

_FAR = (2**40, _WIDE)
"""Bounds past each of these in turn are taken for stand-ins of infinity."""

_FIRST_BUDGET = 300_000
_FULL_BUDGET = 30_000_000
"""Operations on exact numbers, of which a second holds a few million."""

_GUESSES = (2**4, 2**10, 2**20)
_GUESS_NODES = 5_000
"""Where, and for how long, to look for one feasible point. A miss proves nothing."""


def bounded_model(exact: ExactModel, clock: Clock) -> ScaledModel:
    """Build the engine's model.

    Raises:
        Infeasible: The model has no solution.
        ValueError: An objective is unbounded, or the model cannot be made to fit.
    """
    widest = (exact.upper - exact.lower).max()
    if widest <= 1:
        return scale(exact, exact.lower, exact.upper, clock)
    if widest <= _WIDE and (scaled := _if_exact(exact, exact.lower, exact.upper, clock)):
        return scaled

    given = Region.of(exact, clock)
    try:
        best = _closed(exact, given, clock)
    except UnboundedObjective as unbounded:
        raise _unbounded_error(exact, given, unbounded, clock) from None
    except Exhausted:
        raise _exhausted_error(exact, given, clock) from None

    for far in _FAR:
        if scaled := _if_exact(exact, *_box(best), clock):
            return scaled
        if best.reach() > far and (opened := _without_far_bounds(given, far)):
            with suppress(UnboundedObjective, Exhausted):
                other = _closed(exact, opened, clock)
                lower, upper = _box(other)
                within = (lower >= exact.lower).all() and (upper <= exact.upper).all()
                if within and other.reach() < best.reach():
                    best = other
    return scale(exact, *_box(best), clock)


def _if_exact(exact: ExactModel, lower: Array, upper: Array, clock: Clock) -> ScaledModel | None:
    try:
        scaled = scale(exact, lower, upper, clock)
    except TooLarge:
        return None
    return None if scaled.is_rounded else scaled


def _box(region: Region) -> tuple[Array, Array]:
    return np.array(region.lower, dtype=object), np.array(region.upper, dtype=object)


def _without_far_bounds(region: Region, far: int) -> Region | None:
    opened = region.copy()
    for j in region.loose:
        if region.lower[j] < -far:
            opened.lower[j] = -math.inf
        if region.upper[j] > far:
            opened.upper[j] = math.inf
    return None if (opened.lower, opened.upper) == (region.lower, region.upper) else opened


def _closed(exact: ExactModel, given: Region, clock: Clock) -> Region:
    region = given.copy()
    region.tighten(clock)
    if not region.open_variables():
        return region

    boxes = []
    with suppress(Exhausted):
        boxes.append(_enclosed(region, Budget(_FIRST_BUDGET, clock), clock))
        if boxes[0].reach() <= _WIDE:
            return boxes[0]
    if (solution := _guess_solution(exact, region, clock)) is not None:
        with suppress(Exhausted):
            budget = Budget(_FIRST_BUDGET if boxes else _FULL_BUDGET, clock)
            boxes.append(_enclosed_below(region, solution, budget, clock))
    if boxes:
        return min(boxes, key=Region.reach)
    return _enclosed(region, Budget(_FULL_BUDGET, clock), clock)


def _enclosed(given: Region, budget: Budget, clock: Clock) -> Region:
    region = given.copy()
    region.tighten(clock)
    enclose(region, budget)
    region.tighten(clock)
    return region


def _enclosed_below(region: Region, solution: list[int], budget: Budget, clock: Clock) -> Region:
    """What a feasible point does not dominate is at least as good as it in some objective."""
    cases = []
    for costs in region.costs:
        gains = {j: -cost for j, cost in enumerate(costs) if cost}
        level = sum(gain * solution[j] for j, gain in gains.items())
        cases.append(_enclosed(region.copy(Inequality(gains, level)), budget, clock))
    lower = [min(bounds) for bounds in zip(*(case.lower for case in cases), strict=True)]
    upper = [max(bounds) for bounds in zip(*(case.upper for case in cases), strict=True)]
    return replace(region, lower=lower, upper=upper)


def _guess_solution(exact: ExactModel, region: Region, clock: Clock) -> list[int] | None:
    """Look for a good feasible point of the region, near 0."""
    least, most = _box(region)
    centre = np.minimum(np.maximum(least, 0), most)
    for radius in _GUESSES:
        lower, upper = np.maximum(least, centre - radius), np.minimum(most, centre + radius)
        with suppress(Infeasible, TooLarge):
            if (solution := _find_solution(exact, region, lower, upper, clock)) is not None:
                return solution
    return None


def _find_solution(
    exact: ExactModel, region: Region, lower: Array, upper: Array, clock: Clock
) -> list[int] | None:
    """Search a box briefly, for the least sum of costs. Raise `Infeasible` if it is empty."""
    total = np.array(region.costs, dtype=object).sum(axis=0, keepdims=True)
    # A few bits of each cost are guidance enough, and are sure to fit.
    total //= max(1, np.abs(total).max() >> 10)
    solutions = search_box(replace(exact, costs=total), lower, upper, clock, _GUESS_NODES)
    return solutions[0].tolist() if len(solutions) else None


def _is_shown_feasible(exact: ExactModel, given: Region, clock: Clock) -> bool:
    """Try to settle feasibility alone. Raise `Infeasible` if it is settled the other way."""
    zeros = [[0] * len(given.lower)]
    indifferent = replace(given.copy(), costs=zeros)
    if _guess_solution(exact, indifferent, clock) is not None:
        return True
    with suppress(Exhausted, TooLarge):
        box = _box(_enclosed(indifferent, Budget(10 * _FIRST_BUDGET, clock), clock))
        if exact.integer:
            return _find_solution(exact, indifferent, *box, clock) is not None
        model = _core.Model(*scale(replace(exact, costs=np.array(zeros)), *box, clock).arrays)
        if not len(_core.lower_bound_set(model, _core.Settings(**engine_choices(Options())))[0]):
            raise Infeasible
        return True
    return False


def _unbounded_error(
    exact: ExactModel, given: Region, unbounded: UnboundedObjective, clock: Clock
) -> Exception:
    """A ray makes an objective unbounded only if there is a solution to start from."""
    solvable = _is_shown_feasible(exact, given, clock)
    k, problem = unbounded.objective, exact.problem
    return ValueError(
        f"objective {problem.objective_names[k]!r} (row {k} of C) is unbounded"
        f"{'' if solvable else ', unless the model is infeasible'}: variable "
        f"{problem.variable_names[unbounded.variable]!r} can improve it without end; give that "
        "variable finite bounds (lower, upper), or check objective_sense"
    )


def _exhausted_error(exact: ExactModel, given: Region, clock: Clock) -> ValueError:
    region = given.copy()
    region.tighten(clock)
    names = [repr(exact.problem.variable_names[j]) for j in region.open_variables()]
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return ValueError(
        f"no finite bounds could be proven for variables {', '.join(names[:3])}{more}; "
        "give them some (lower, upper), however generous"
    )
