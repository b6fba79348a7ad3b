"""From a problem to the translation that suits it, with the solutions given as ``start=``."""

from contextlib import suppress
from typing import Any

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.bounding import Unproven
from pymobb._exact.continuous import NoRule, without_continuous
from pymobb._exact.model import Infeasible, exact_model
from pymobb._exact.scaling import TooLarge
from pymobb._exact.starts import checked_start, fitting_start
from pymobb._exact.translation import ExactTranslation, Translation
from pymobb._mixed import MixedTranslation, has_rivals
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._result import Result

_HUGE_GRID = 2**20
"""The search for continuous values beats that for a flow of so many steps."""

_LARGE_LP = 2000
"""With so many entries and no integer, the look for a trade-off costs as much as the search."""

_SLOW_LP = 10_000
"""With so many, HiGHS has a few vertices long before the engine has walked along the front."""


def translated(problem: Problem, clock: Clock, *, prefers_exact: bool = False) -> Translation:
    """Translate a problem exactly if rules can make integers of all its variables.

    They cannot where the objectives can be traded with the integers fixed. The engine shows that
    much sooner than the rules give up.

    Raises:
        Infeasible: The problem has no solution.
        ValueError: An objective is unbounded, or the integers do not fit the engine.
    """
    if problem.integrality.all():
        return ExactTranslation(exact_model(problem, clock), None, clock)
    mixed = None
    if not prefers_exact and has_rivals(problem):
        with suppress(Infeasible, ValueError):  # The rules have the better proof, if they apply.
            mixed = MixedTranslation.of(problem, clock)
        lp_size = 0 if problem.integrality.any() else len(problem._rows.data)
        if mixed is not None and lp_size > _SLOW_LP and clock.remaining is not None:
            mixed.add_sketch(clock)
        if mixed is not None and (lp_size > _LARGE_LP or mixed.shows_trade_off(clock)):
            return mixed
    with suppress(NoRule, TooLarge, Unproven):
        exact = ExactTranslation(*without_continuous(exact_model(problem, clock), clock), clock)
        if prefers_exact or not _has_huge_grid(exact):
            return exact
    return mixed or MixedTranslation.of(problem, clock)


def starts_of(problem: Problem, searched: Problem, start: Any, clock: Clock) -> Array | None:
    """Give ``start=`` as solutions of ``searched``, which has the hidden variables and any bounds.

    A solution that was given by hand must fit ``problem``. Others that do not fit are left out.
    """
    if start is None:
        return None
    is_result = isinstance(start, Result)
    read, rows = (fitting_start, start.solutions) if is_result else (checked_start, start)
    solutions = read(exact_model(problem, clock), rows)
    if problem._whole is not problem:
        solutions = read(exact_model(problem._whole, clock), problem._completed(solutions))
    if searched is not problem._whole:
        solutions = fitting_start(exact_model(searched, clock), solutions)
    return solutions


def _has_huge_grid(exact: ExactTranslation) -> bool:
    """One-way variables follow the integers, so the size of their grid does no harm."""
    scaled = exact.scaled
    flows = np.array(sorted(scaled.exact.steps.keys() - set(scaled.exact.one_way)), np.intp)
    return bool(scaled.rounded_rows) or bool((scaled.widths[flows] > _HUGE_GRID).any())
