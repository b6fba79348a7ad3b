"""A mixed problem in float64, beside the exact reading of what holds integers alone."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.model import ExactModel, exact_model, holds_continuous
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.labels import signs
from pymobb._problem.sparse import SparseRows

_PLACES = 4
_MOST_NOISE = 7e-7
_NOISE_SHARE = 1e-4
"""A number is taken for the decimal of `_PLACES` places that it misses by a few of its own last
set bits, as the difference of two larger amounts does, up to this amount and this share."""


@dataclass(frozen=True)
class FloatModel:
    """``min costs @ x`` over ``rows @ x <= sides`` and ``lower <= x <= upper``.

    Attributes:
        whole: The rows and objectives that hold integers alone, with the other variables at 0.
        is_equation: Marks the rows that must meet their sides,
        is_mixed: and those that hold a continuous variable. The others repeat those of ``whole``.
    """

    problem: Problem
    whole: ExactModel
    costs: Array
    rows: SparseRows
    sides: Array
    is_equation: Array
    is_mixed: Array
    lower: Array
    upper: Array

    @cached_property
    def is_integer(self) -> Array:
        """Marks the integer variables."""
        return np.asarray(self.problem.integrality == 1)

    @cached_property
    def is_mixed_objective(self) -> Array:
        """Marks the objectives that count a continuous variable."""
        return np.asarray(self.costs[:, ~self.is_integer].any(axis=1))

    @cached_property
    def inequalities(self) -> tuple[SparseRows, Array]:
        """The rows and their sides, with each equation once more, negated."""
        equations = self.rows.select_rows(self.is_equation)
        sides = np.concatenate([self.sides, -self.sides[self.is_equation]])
        return stacked(self.rows, equations.with_data(-equations.data)), sides

    def under(self, corner: Array) -> "FloatModel":
        """Add the rows ``costs @ x <= corner``."""
        more = np.ones(len(corner), bool)
        return replace(
            self,
            rows=stacked(self.rows, SparseRows.from_dense(self.costs)),
            sides=np.concatenate([self.sides, corner]),
            is_equation=np.concatenate([self.is_equation, ~more]),
            is_mixed=np.concatenate([self.is_mixed, more]),
        )


def float_model(problem: Problem, clock: Clock) -> FloatModel:
    """Read a problem that has continuous variables."""
    is_mixed, is_integer = holds_continuous(problem), problem.integrality == 1
    whole = exact_model(_integer_part(problem, is_mixed), clock)

    b, senses = floats(problem.b), np.array(problem.constraint_sense, dtype="U2")
    kept = is_mixed & np.isfinite(b)
    rows, ways = problem._rows.select_rows(kept), np.where(senses[kept] == ">=", -1.0, 1.0)
    parts = [rows.with_data(_cleaned(floats(rows.data)) * ways[rows.rows])]
    sides = [_cleaned(b[kept]) * ways]
    for way, side in ((1, floats(whole.row_upper)), (-1, floats(whole.row_lower))):
        rows = whole.rows.select_rows(np.isfinite(side))
        parts.append(rows.with_data(way * floats(rows.data)))
        sides.append(way * side[np.isfinite(side)])
    none = np.zeros(len(sides[1]) + len(sides[2]), bool)
    return FloatModel(
        problem=problem,
        whole=whole,
        costs=floats(problem.C) * signs(problem)[:, None],
        rows=stacked(*parts),
        sides=np.concatenate(sides),
        is_equation=np.concatenate([senses[kept] == "==", none]),
        is_mixed=np.concatenate([kept[kept], none]),
        lower=np.where(is_integer, floats(whole.lower), _cleaned(floats(problem.lower))),
        upper=np.where(is_integer, floats(whole.upper), _cleaned(floats(problem.upper))),
    )


def has_rivals(problem: Problem) -> bool:
    """Whether two objectives want different things of the continuous variables."""
    costs = floats(problem.C[:, problem.integrality == 0]) * signs(problem)[:, None]
    costs = costs[costs.any(axis=1)]
    if len(costs) < 2:
        return False
    shapes = costs / np.abs(costs).max(axis=1, keepdims=True)
    return not np.allclose(shapes, shapes[0], rtol=1e-12, atol=0)


def floats(numbers: Array) -> Array:
    """Convert to float64. A shorter float counts as the decimal that it prints as."""
    if numbers.dtype.kind == "f" and numbers.itemsize < 8:
        distinct, places = np.unique(numbers, return_inverse=True)
        return np.asarray(distinct.astype(str).astype(np.float64)[places].reshape(numbers.shape))
    return numbers.astype(np.float64, copy=False)


def stacked(*parts: SparseRows) -> SparseRows:
    """Put matrices of the same width one under another."""
    lengths = np.concatenate([[0], *(np.diff(part.indptr) for part in parts)])
    return SparseRows(
        np.concatenate([part.data for part in parts]),
        np.concatenate([part.indices for part in parts]),
        lengths.cumsum(),
        (len(lengths) - 1, parts[0].shape[1]),
    )


def _integer_part(problem: Problem, is_mixed: Array) -> Problem:
    is_integer = problem.integrality == 1
    is_whole = np.count_nonzero(problem.C[:, ~is_integer], axis=1) == 0
    return Problem(
        problem.C * is_whole[:, None],
        problem._rows.select_rows(~is_mixed),
        problem.b[~is_mixed],
        objective_sense=problem.objective_sense,
        constraint_sense=compress(problem.constraint_sense, ~is_mixed),
        lower=np.where(is_integer, problem.lower, 0),
        upper=np.where(is_integer, problem.upper, 0),
        offset=problem.offset * is_whole,
        objective_names=problem.objective_names,
        variable_names=problem.variable_names,
        constraint_names=compress(problem.constraint_names, ~is_mixed),
    )


def _cleaned(values: Array) -> Array:
    with np.errstate(over="ignore", invalid="ignore"):
        nearest = values.round(_PLACES)
        misses = np.abs(values - nearest)
    at = np.flatnonzero((misses > 0) & (misses <= _MOST_NOISE))
    if not len(at):
        return values
    fractions, exponents = np.frexp(values[at])
    digits = np.ldexp(fractions, 53).astype(np.int64)
    last_bits = np.ldexp((digits & -digits).astype(np.float64), exponents - 53)
    at = at[misses[at] <= np.minimum(4 * last_bits, _NOISE_SHARE * np.abs(values[at]))]
    values = values.copy()
    values[at] = nearest[at]
    return values
