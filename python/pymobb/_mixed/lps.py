"""Linear programs on HiGHS: to size solutions, to sketch a front, and to mend a solution."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pymobb._base.clock import Clock
from pymobb._base.highs import new_highs, run
from pymobb._exact.bounding import unbounded_error
from pymobb._problem.arrays import Array

from .model import FloatModel

_NOISE = 1e-7
"""A value is 0 if it is this small a share of its guessed size."""

_FINE_TOLERANCE = 1e-9

_SKETCH_POINTS = 17
_TIE_WEIGHT = 1e-6

_NODES = 1000
"""How long to look for any solution of a model whose relaxation is unbounded."""


def sampled_sizes(
    model: FloatModel, bounds: Array, is_far: Array, sizes: Array, clock: Clock
) -> Array:
    """Give the largest size that each variable has in these solutions, or 0.

    Far bounds are left out for as long as possible, or a variable might rest at one for no reason.

    Raises:
        ValueError: An objective is unbounded.
    """
    n = len(sizes)
    units, columns = np.where(model.is_integer, 1, sizes), np.arange(n, dtype=np.int32)
    units[units == 0] = 1
    highs = _relaxation(model, np.where(is_far, [[-np.inf], [np.inf]], bounds) / units, units)
    seen, has_far = np.zeros(n), bool(np.isfinite(bounds[is_far]).any())
    for k, costs in enumerate(model.costs * units):
        highs.changeColsCost(n, columns, costs / _middle(np.abs(costs[costs != 0])))
        status = run(highs, clock)
        if status != "kOptimal" and has_far:
            has_far = False
            highs.changeColsBounds(n, columns, *(bounds / units))
            status = run(highs, clock)
        if status in ("kUnbounded", "kUnboundedOrInfeasible", "kInfeasible"):
            highs.setOptionValue("presolve", "off")  # It may mistake one for another.
            highs.clearSolver()
            status = run(highs, clock)
        if status == "kUnbounded":
            _refuse_unless_infeasible(model, highs, k, costs, clock)
        if status != "kOptimal":
            break
        values = np.abs(highs.getSolution().col_value)
        seen = np.maximum(seen, np.where(values > _NOISE, values * units, 0))
    return seen


def mended(model: FloatModel, solutions: Array, steps: Array) -> Array:
    """Give solutions with the same integers, worse by as few ``steps`` as can be. NaN if none."""
    n, is_integer, clock = len(model.lower), model.is_integer, Clock()
    columns, objectives = np.arange(n, dtype=np.int32), np.flatnonzero(model.is_mixed_objective)
    highs = _fine_relaxation(model, np.array([model.lower, model.upper]))
    highs.addCol(1.0, 0.0, np.inf, 0, [], [])
    for k in objectives:
        held = np.flatnonzero(model.costs[k])
        weights = [*model.costs[k, held], -steps[k] / max(steps[objectives].max(), 1e-300)]
        highs.addRow(-np.inf, np.inf, len(weights), [*held, n], weights)
    better = np.full(solutions.shape, np.nan)
    for row, x in enumerate(solutions):
        highs.changeColsBounds(n, columns, *np.where(is_integer, x, [model.lower, model.upper]))
        for place, k in enumerate(objectives):
            highs.changeRowBounds(len(model.sides) + place, -np.inf, model.costs[k] @ x)
        if run(highs, clock) == "kOptimal":
            better[row] = np.where(is_integer, x, highs.getSolution().col_value[:n])
    return better.clip(model.lower, model.upper)


def sketch(model: FloatModel, bounds: Array, clock: Clock) -> Iterator[Array]:
    """Give vertices of an LP with two objectives: the ends, and then one in each widest gap."""
    n, highs = len(model.lower), _fine_relaxation(model, bounds)
    costs = model.costs / np.abs(model.costs).max(axis=1, keepdims=True)
    points = np.empty((0, 2))
    weights = np.array([1, _TIE_WEIGHT])
    for count in range(1, _SKETCH_POINTS + 1):
        highs.changeColsCost(n, np.arange(n, dtype=np.int32), weights @ costs)
        if run(highs, clock) != "kOptimal":
            return
        yield (x := np.array(highs.getSolution().col_value))
        if count > 2 and weights @ (costs @ x) >= (points @ weights).min() - _NOISE:
            return
        points = np.unique(np.vstack([points, costs @ x]), axis=0)
        if count == 1:
            weights = weights[::-1]
            continue
        steps = np.abs(np.diff(points, axis=0))
        if not steps.prod(axis=1).any():
            return
        weights = steps[steps.prod(axis=1).argmax()][::-1]
        weights = weights / weights.max()


def _middle(sizes: Array) -> float:
    return float(np.sqrt(sizes.min() * sizes.max())) if len(sizes) else 1.0


def _relaxation(model: FloatModel, bounds: Array, units: Array, *, is_scaled: bool = True) -> Any:
    rows = model.rows
    data = rows.data * units[rows.indices]
    middles = np.sqrt(rows.reduce(np.minimum, np.abs(data), empty=1))
    middles *= np.sqrt(rows.reduce(np.maximum, np.abs(data), empty=1))
    middles = middles if is_scaled else np.ones(len(middles))
    sides, highs = model.sides / middles, new_highs(small_matrix_value=1e-12, mip_max_nodes=_NODES)
    highs.addVars(len(units), *bounds)
    lower = np.where(model.is_equation, sides, -np.inf)
    entries = len(data), rows.indptr, rows.indices, data / middles[rows.rows]
    highs.addRows(len(sides), lower, sides, *entries)
    return highs


def _fine_relaxation(model: FloatModel, bounds: Array) -> Any:
    """Load the rows in the user's units, so that solutions meet them closely there."""
    highs = _relaxation(model, bounds, np.ones(len(model.lower)), is_scaled=False)
    highs.setOptionValue("primal_feasibility_tolerance", _FINE_TOLERANCE)
    return highs


def _refuse_unless_infeasible(
    model: FloatModel, highs: Any, k: int, costs: Array, clock: Clock
) -> None:
    n, columns = len(costs), np.arange(len(costs), dtype=np.int32)
    _, has_ray, ray = highs.getPrimalRay()
    is_open = np.isinf(np.where(costs > 0, model.lower, model.upper))
    culprit = int(np.argmin(costs * ray if has_ray else -np.abs(costs) * is_open))
    highs.setOptionValue("presolve", "on")
    highs.changeColsCost(n, columns, np.zeros(n))
    highs.changeColsIntegrality(n, columns, model.is_integer.astype(np.uint8))
    if (status := run(highs, clock)) != "kInfeasible":
        raise unbounded_error(model.problem, k, culprit, is_solvable=status == "kOptimal")
