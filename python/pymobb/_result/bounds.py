"""The bounds that ``within`` puts on the objectives: reading them, and what each one admits.

A bound is often a value that a result reported. That is a rounded float, and may be a little better
than the value of its own solution. So each bound has a *ceiling*, which makes up for the rounding.
"""

import math
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.floats import DOUBLE, exact
from pymobb._exact.model import ExactModel, exact_model
from pymobb._mixed.checking import ROW_TOLERANCE
from pymobb._mixed.model import floats
from pymobb._problem import Problem
from pymobb._problem.algebra import printable
from pymobb._problem.arrays import PLAIN_DIGITS
from pymobb._problem.labels import signs

from . import lookup

Bounds: TypeAlias = tuple[int | float | None, ...]
"""The worst value allowed in each objective, in its own sense, or ``None`` for any."""

CONTINUOUS_NOISE = 1e-11
"""The value of an objective with continuous variables may be off by this share of its size."""

_ROW_NOISE = 2 * ROW_TOLERANCE
"""A solution that misses a row by the tolerance can beat the true front by about this share. A
bound that was computed, and not typed, may be its value."""

_FARTHEST = 1e3
"""Terms that cancel count with their variables at up to this magnitude."""


def read_within(problem: Problem, given: Any, argument: str) -> Bounds | None:
    """Read a dict, a Series or a point. Give ``None`` if it bounds nothing."""
    if given is None:
        return None
    values, is_given = lookup.per_objective(given, problem, argument)
    numbers = (floats(values) if values.dtype.kind == "f" else values.astype(object) + 0).tolist()
    bounds = tuple(v if named else None for v, named in zip(numbers, is_given, strict=True))
    return bounds if is_given.any() else None


def tightest(problem: Problem, first: Bounds | None, second: Bounds | None) -> Bounds | None:
    """Give the bounds that admit just what both do."""
    if first is None or second is None:
        return first or second
    return tuple(
        b if a is None else a if b is None else min(a, b) if sense == "min" else max(a, b)
        for a, b, sense in zip(first, second, problem.objective_sense, strict=True)
    )


def as_text(problem: Problem, bounds: Bounds) -> str:
    """Write bounds as in ``cost <= 500, served >= 30``."""
    entries = zip(problem.objective_names, problem.objective_sense, bounds, strict=True)
    return ", ".join(
        f"{printable(name)} {'<=' if sense == 'min' else '>='} "
        + (str(bound) if isinstance(bound, int) else f"{bound:.10g}")
        for name, sense, bound in entries
        if bound is not None
    )


def exact_objectives(problem: Problem, clock: Clock | None = None) -> ExactModel:
    """Read the objectives as `solve` does, with any hidden variables and without the rows."""
    whole = problem._whole
    names = ("objective_sense", "lower", "upper", "offset", "integrality")
    return exact_model(Problem(whole.C, **{name: getattr(whole, name) for name in names}), clock)


def counts_continuous(problem: Problem, k: int) -> bool:
    """Whether objective ``k`` counts a continuous variable."""
    return bool(problem.C[k, problem.integrality == 0].any())


def ceiling(objectives: ExactModel, k: int, bound: int | float) -> Fraction:
    """Give the largest value that meets a bound on objective ``k``, in minimising form."""
    problem = objectives.problem
    bound *= int(signs(problem)[k])
    if counts_continuous(problem, k):
        if float(f"{bound:.{DOUBLE.sure}g}") == bound:
            return Fraction(exact(bound))
        offset = float(problem.offset[k]) * int(signs(problem)[k])
        costs = np.abs(floats(problem.C[k, problem.integrality == 0]))
        size = abs(bound - offset) + float(costs.min(where=costs > 0, initial=1))
        noise = _ROW_NOISE * size + CONTINUOUS_NOISE * abs(offset)
        return Fraction(Context(PLAIN_DIGITS, ROUND_CEILING).create_decimal(bound + noise))
    if isinstance(bound, int) and abs(objectives.divisors[k]) == 1:
        return Fraction(bound)
    nearest = max(Fraction(bound) + Fraction(math.ulp(bound)) / 2, Fraction(exact(bound)))
    return nearest + Fraction(_rounding_of_sum(objectives, k, bound))


def _rounding_of_sum(objectives: ExactModel, k: int, value: float) -> float:
    """Bound the error of a value that was summed in floats, as it is if it has too many digits."""
    problem = objectives.problem
    costs = floats(problem.C[k])
    box = floats(np.array([objectives.lower, objectives.upper])).clip(-_FARTHEST, _FARTHEST)
    gains, losses = (float((way * costs * box).max(axis=0).clip(0).sum()) for way in (1, -1))
    cancelled = min(gains, losses)
    size = abs(value) + 2 * abs(float(problem.offset[k])) + 2 * cancelled
    is_long = max(size, gains + losses) >= DOUBLE.whole / abs(objectives.divisors[k])
    if not (objectives.noisy_objectives[k] or is_long):
        return 0
    # The sum takes each float as it is, and the search as it was read.
    read = np.array([*objectives.costs[k].tolist(), objectives.constants[k]], object)
    given = np.append(problem.C[k].astype(np.float64), float(problem.offset[k]))
    moves = np.abs(floats(read / objectives.divisors[k]) - given)
    drift = moves[:-1] @ np.abs(box).max(axis=0) + moves[-1]
    share = min(int(np.count_nonzero(costs)) + 2, DOUBLE.longest_sum) * DOUBLE.epsilon
    return float(share * size + drift)
