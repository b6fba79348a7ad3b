"""The lower bound set of a problem: the front of its linear relaxation."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymobb import _core
from pymobb._base.clock import Clock, OutOfTime
from pymobb._exact.bounding import bounded_model
from pymobb._exact.model import Infeasible, exact_model
from pymobb._exact.scaling import ScaledModel
from pymobb._problem import Problem
from pymobb._problem.options import Options
from pymobb._problem.settings import engine_choices

from .keywords import like_solve

_DUST = 1e-9
"""A change of a variable, and of its rows, by less than this is the simplex's rounding."""


@dataclass(frozen=True, eq=False)
class LowerBoundSet:
    """The non-dominated set of a linear relaxation, in the problem's senses, units and offsets.

    Attributes:
        vertices: Its (v, p) extreme points, rows in ascending order.
        solutions: The (v, n) fractional solutions; ``solutions[i]`` attains ``vertices[i]``.
        facets: The (f, p + 1) inequalities of the set with all that it dominates. A row means
            ``row[:-1] @ y >= row[-1]``. Its weights are at least 0 on minimised objectives and at
            most 0 on maximised ones, and their magnitudes sum to 1.
    """

    vertices: NDArray[np.float64]
    solutions: NDArray[np.float64]
    facets: NDArray[np.float64]


def lower_bound_set(
    problem: Problem | Any = None,
    *arrays: Any,
    lp_solver: str = "auto",
    time_limit: float | None = None,
    **keywords: Any,
) -> LowerBoundSet:
    """Solve the linear relaxation of a problem, by Benson's outer approximation.

    Unlike `solve`, this works in floating point. Its arrays are empty if the relaxation is
    infeasible. It gives the whole set or none: Ctrl-C raises ``KeyboardInterrupt``.

    Args:
        problem: A `Problem`, a model or ``C``, as for `solve`. Its variables are taken as
            continuous; nothing is rounded.
        *arrays: ``A`` and ``b``, after ``C``.
        lp_solver: As in `Options`.
        time_limit: The seconds after which to give up.
        **keywords: Any keyword of `solve`. Those that steer its search have no effect, and another
            limit gets a warning.

    Raises:
        ValueError: An objective is unbounded.
        TimeoutError: The time limit passed before the set was whole.

    Example:
        >>> lower_bound_set([[1, 0], [0, 1]], [2, 2], 1).vertices.round(9).tolist()
        [[0.0, 0.5], [0.5, 0.0]]
    """
    if lp_solver != "auto":  # The default must not win over ``options``.
        keywords["lp_solver"] = lp_solver
    if time_limit is not None:
        keywords["time_limit"] = time_limit
    problem, asked = like_solve("lower_bound_set", (problem, *arrays), keywords, ["time_limit"])
    p, n = problem.C.shape
    clock = Clock(asked.time_limit)
    try:
        exact = exact_model(problem._whole, clock, integer=False)
        scaled = bounded_model(exact, clock)
        shifted, facets = _benson(scaled, asked.lp_solver, clock)
    except OutOfTime:
        raise TimeoutError(
            f"the lower bound set was not whole after time_limit={asked.time_limit:g} seconds; "
            "allow more time, or call solve, which keeps what it has found by then"
        ) from None
    except Infeasible:
        return LowerBoundSet(np.empty((0, p)), np.empty((0, n)), np.empty((0, p + 1)))
    shifted = _without_dust(scaled, shifted)
    values = shifted @ scaled.objectives.T

    # The user's objectives are units * values + starts.
    terms = zip(scaled.steps, scaled.bases, exact.constants, exact.divisors, strict=True)
    units, starts = np.array(
        [(Fraction(step, d), Fraction(base + constant, d)) for step, base, constant, d in terms],
        dtype=np.float64,
    ).T
    vertices = values * units + starts
    weights = facets[:, :-1] / units
    facets = np.column_stack([weights, facets[:, -1] + weights @ starts])
    facets /= np.abs(weights).sum(axis=1, keepdims=True)
    order = np.lexsort(vertices.T[::-1])
    return LowerBoundSet(vertices[order], (shifted[order] + scaled.origin)[:, :n], facets + 0.0)


def _benson(
    scaled: ScaledModel, lp_solver: str, clock: Clock
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Give the solutions and facets of the engine's model."""
    model = _core.Model(*scaled.arrays)
    choices = engine_choices(
        Options(lower_bound="complete", threads=1), lp_solver=lp_solver, time_limit=clock.remaining
    )
    try:
        return _core.lower_bound_set(model, _core.Settings(**choices))[1:]
    except RuntimeError:  # The engine raises the same whether it failed or was stopped.
        clock.check()
        raise


def _without_dust(scaled: ScaledModel, solutions: NDArray[np.float64]) -> NDArray[np.float64]:
    """Round the values that are all but whole, except where a big-M row would notice."""
    _, _, columns, coefficients, *_ = scaled.arrays
    leverage = np.ones(solutions.shape[1])
    np.maximum.at(leverage, columns, np.abs(coefficients))
    nearest = np.rint(solutions)
    return np.where(np.abs(solutions - nearest) * leverage < _DUST, nearest, solutions)
