"""A finite box that is proven to hold the whole front, and the engine's model over it.

The steps, cheapest first: row by row (`region`); small groups of variables by exact LPs, split
along each ray (`recession`); and the rest below feasible points, by checked floating-point LPs
(`cases`). Far-off bounds are treated as infinite, which is sound if the box found then lies within
them. docs/bounds.md has the proofs.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._exact.model import ExactModel, Infeasible
from pymobb._exact.scaling import ScaledModel, TooLarge, scale
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.options import Options
from pymobb._problem.settings import engine_choices

from .cases import enclosed_by_cases
from .points import Points, Solution
from .recession import UnboundedObjective, enclose
from .region import Region, wider_than
from .simplex import Budget, Exhausted

_WIDE = 2**16
"""A range up to this is left to the engine."""

_FAR = (2**40, _WIDE)
"""Bounds past each of these in turn are taken for stand-ins of infinity."""

_DWARFING = 100
"""A bound within this factor of the rows' numbers is a real one, in whatever unit they come."""

_GROUP_BUDGET = 300_000
_CASES_BUDGET = 4_000_000
_CASES_BUDGET_PER_ENTRY = 200
_RESERVE = 1_500_000
"""Operations on exact numbers, of which a second holds a few million."""


class Unproven(ValueError):
    """No finite box could be proven."""


def bounded_model(
    exact: ExactModel, clock: Clock, found: list[Solution] | None = None
) -> ScaledModel:
    """Build the engine's model.

    Args:
        exact: The model.
        clock: The time limit.
        found: Receives the points that turn up, even if time runs out. They meet the rows, and may
            break far-off bounds.

    Raises:
        Infeasible: The model has no solution.
        ValueError: An objective is unbounded, or the model cannot be made to fit.
    """
    if not wider_than(exact, 1).any():
        return scale(exact, exact.lower, exact.upper, clock)
    if not has_wide_range(exact) and (scaled := _if_exact(exact, exact.lower, exact.upper, clock)):
        return scaled

    given, points = Region.of(exact, clock), Points(exact, clock, [] if found is None else found)
    best = given.copy()
    try:
        best = _closed(best, points, clock)
    except UnboundedObjective as unbounded:
        raise _unbounded_error(exact, given, unbounded, clock) from None
    except Exhausted:
        raise _exhausted_error(exact, best) from None

    for far in _FAR:
        scaled = _if_exact(exact, *best.box(), clock)
        if scaled and (not _leans_on_far_bound(exact, best) or points.settle(best)):
            return scaled
        if best.reach() > far and (opened := _without_far_bounds(given, far)):
            with suppress(UnboundedObjective, Exhausted):
                other = _closed(opened, points, clock)
                lower, upper = other.box()
                within = (lower >= exact.lower).all() and (upper <= exact.upper).all()
                if within and other.reach() < best.reach():
                    best = other
    return scale(exact, *best.box(), clock)


def has_wide_range(exact: ExactModel) -> bool:
    """Whether some bound is missing or far off, so that the box is a matter of proof."""
    return bool(wider_than(exact, _WIDE).any())


def _if_exact(exact: ExactModel, lower: Array, upper: Array, clock: Clock) -> ScaledModel | None:
    try:
        scaled = scale(exact, lower, upper, clock)
    except TooLarge:
        return None
    return None if scaled.is_rounded else scaled


def _leans_on_far_bound(exact: ExactModel, region: Region) -> bool:
    """Whether no row holds in some integer of the user's, only a bound that dwarfs them."""
    sizes = (abs(a) for terms, least in region.rows for a in (least, *terms.values()))
    far = max(_WIDE, _DWARFING * max(sizes, default=0))
    return any(
        region.lower[j] == exact.lower[j] < -far or region.upper[j] == exact.upper[j] > far
        for j in region.loose
        if j not in exact.steps and region.upper[j] - region.lower[j] > far
    )


def _without_far_bounds(region: Region, far: int) -> Region | None:
    opened = region.copy()
    for j in region.loose:
        if region.lower[j] < -far:
            opened.lower[j] = -math.inf
        if region.upper[j] > far:
            opened.upper[j] = math.inf
    return None if (opened.lower, opened.upper) == (region.lower, region.upper) else opened


def _closed(region: Region, points: Points, clock: Clock) -> Region:
    """Give a finite box. If that fails, ``region`` is left with the bounds that were proven."""
    region.tighten(clock)
    if not region.open_variables():
        return region
    unsplit = region.copy()
    with suppress(Exhausted):
        enclose(region, Budget(_GROUP_BUDGET, clock), afresh=True)
    region.tighten(clock)
    if region.open_variables():
        return _by_cases(region, points, _RESERVE, clock)
    if region.reach() > _WIDE:
        with suppress(Exhausted):
            return min(region, _by_cases(unsplit, points, _GROUP_BUDGET, clock), key=Region.reach)
    return region


def _by_cases(region: Region, points: Points, reserve: int, clock: Clock) -> Region:
    entries = sum(len(row.terms) for row in region.rows)
    budget = Budget(_CASES_BUDGET + _CASES_BUDGET_PER_ENTRY * entries, clock)
    return enclosed_by_cases(region, points, budget, Budget(reserve, clock), clock)


def _is_shown_feasible(exact: ExactModel, given: Region, clock: Clock) -> bool:
    """Try to settle feasibility alone. Raise `Infeasible` if it is settled the other way."""
    found: list[Solution] = []
    zeros = np.zeros_like(exact.costs[:1])
    indifferent = replace(exact, costs=zeros)
    with suppress(Exhausted, TooLarge):
        region = replace(given.copy(), costs=zeros.tolist())
        region.tighten(clock)
        points = Points(indifferent, clock, found)
        if points.near_zero(region) is not None:
            return True
        box = _by_cases(region, points, _RESERVE, clock).box()
        if exact.integer:
            return bool(found or points.within(indifferent, *box))
        model = _core.Model(*scale(indifferent, *box, clock).arrays)
        if not len(_core.lower_bound_set(model, _core.Settings(**engine_choices(Options())))[0]):
            raise Infeasible
        return True
    return False


def _unbounded_error(
    exact: ExactModel, given: Region, unbounded: UnboundedObjective, clock: Clock
) -> Exception:
    """A ray makes an objective unbounded only if there is a solution to start from."""
    solvable = _is_shown_feasible(exact, given, clock)
    return unbounded_error(
        exact.problem, unbounded.objective, unbounded.variable, is_solvable=solvable
    )


def unbounded_error(problem: Problem, k: int, j: int, *, is_solvable: bool) -> ValueError:
    """Make the error for an objective that a variable can improve for ever."""
    return ValueError(
        f"objective {problem.objective_names[k]!r} (row {k} of C) is unbounded"
        f"{'' if is_solvable else ', unless the model is infeasible'}: variable "
        f"{problem.variable_names[j]!r} can improve it without end; give that "
        "variable finite bounds (lower, upper), or check objective_sense"
    )


def _exhausted_error(exact: ExactModel, region: Region) -> ValueError:
    names = [repr(exact.problem.variable_names[j]) for j in region.open_variables()]
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return Unproven(
        f"no finite bounds could be proven for variables {', '.join(names[:3])}{more}; "
        "give them some (lower, upper), however generous"
    )
