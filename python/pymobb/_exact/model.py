"""A problem restated in whole numbers of any size, with nothing rounded.

This is the definition of what a solve must return. Bounding and scaling derive the engine's model
from it, and every returned solution is checked against it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from pymobb._base.clock import Clock
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.labels import row_label
from pymobb._problem.sparse import SparseRows

from .floats import whole
from .reading import Forms, read_bounds, read_forms


class Infeasible(Exception):
    """The model was shown to have no solution before any search."""


@dataclass(frozen=True)
class ExactModel:
    """``min costs @ x`` over ``row_lower <= rows @ x <= row_upper``, ``lower <= x <= upper``.

    The user's objective ``k`` is ``(costs[k] @ x + constants[k]) / divisors[k]``, so a maximised
    one has a negative divisor. Matrices are int64 or hold Python ints. Sides and bounds hold
    Python ints and infinities; the bounds of a continuous variable may be Fractions too.

    Attributes:
        noisy_objectives: In which objectives computed floats stand, for want of a step.
        whole_rows: Which rows came with whole coefficients.
        integer: False for the linear relaxation, whose sides and bounds must not be rounded.
        sources: For each row, the problem's row that it stems from, or ``~j`` for variable j.
            ``None`` if the rows are the problem's own.
        steps: The continuous variables that are counted here in whole steps, and those steps.
        one_way: Those of them that the objectives push against their rows.
    """

    problem: Problem
    costs: Array
    constants: list[int]
    divisors: list[int]
    noisy_objectives: Array
    rows: SparseRows
    row_lower: Array
    row_upper: Array
    whole_rows: Array
    lower: Array
    upper: Array
    integer: bool
    sources: Sequence[int] | None = None
    steps: Mapping[int, int | Fraction] = field(default_factory=dict)
    one_way: Sequence[int] = ()

    def row_label(self, i: int) -> str:
        """Refer to a row in a message, by what the user gave."""
        return self.source_label(i if self.sources is None else self.sources[i])

    def source_label(self, source: int) -> str:
        """Refer to a value of ``sources``."""
        if source < 0:
            return f"the range of variable {self.problem.variable_names[~source]!r}"
        return row_label(self.problem, source) if source < len(self.problem.b) else "a bound"

    def variable_label(self, j: int) -> str:
        """Refer to a variable in a message, with the unit in which it is counted."""
        step = self.steps.get(j, 1)
        unit = "" if step == 1 else f" (counted in steps of {float(step):.3g})"
        return f"variable {self.problem.variable_names[j]!r}{unit}"


def exact_model(
    problem: Problem, clock: Clock | None = None, *, integer: bool = True
) -> ExactModel:
    """Read every number of a problem, and clear each row and objective of its denominators."""
    clock = clock or Clock()
    signs = np.array([1 if sense == "min" else -1 for sense in problem.objective_sense])
    costs, constants = whole(problem.C), whole(problem.offset)
    divisors, noisy = signs, np.zeros(len(signs), bool)
    if costs is None or constants is None or costs.min() == -(2**63):
        read = read_forms(objective_forms(problem), clock, objectives=True)
        costs, constants = compact(read.rows.toarray()), read.constants
        divisors, noisy = read.multipliers * signs, ~read.stepped

    rows, row_lower, row_upper, whole_rows = _constraints(problem, clock)
    lower, upper = (
        read_bounds(each, problem.integrality == 1, clock)
        for each in (problem.lower, problem.upper)
    )
    if integer:
        lower = _rounded(problem.lower, lower, problem.integrality, math.ceil)
        upper = _rounded(problem.upper, upper, problem.integrality, math.floor)
    else:
        rows, row_lower, row_upper = _with_bounds_as_rows(rows, row_lower, row_upper, lower, upper)
        whole_rows, every = np.zeros(rows.shape[0], bool), np.ones(len(lower), bool)
        lower = _rounded(problem.lower, lower, every, math.floor)
        upper = _rounded(problem.upper, upper, every, math.ceil)
    return ExactModel(
        problem=problem,
        costs=costs * signs[:, None],
        constants=(constants.astype(object) * signs).tolist(),
        divisors=divisors.tolist(),
        noisy_objectives=noisy,
        rows=rows,
        row_lower=row_lower,
        row_upper=row_upper,
        whole_rows=whole_rows,
        lower=lower,
        upper=upper,
        integer=integer,
    )


def magnitude(integers: Array) -> int:
    """The largest absolute value, as a Python int."""
    return max(int(integers.max()), -int(integers.min())) if integers.size else 0


def compact(integers: Array) -> Array:
    """Move Python ints to int64 if all of them fit."""
    return integers.astype(np.int64) if magnitude(integers) < 2**63 else integers


def holds_continuous(problem: Problem) -> Array:
    """Mark the rows that hold a continuous variable."""
    rows = problem._rows
    return rows.reduce(np.logical_or, problem.integrality[rows.indices] == 0)


def objective_forms(problem: Problem) -> Forms:
    """Give the objectives, to be read."""
    every = np.ones(len(problem.C), bool)
    return Forms(SparseRows.from_dense(problem.C), problem.offset, *_box(problem), every)


def constraint_forms(problem: Problem) -> Forms:
    """Give the rows, to be read, with 0 for an infinite side."""
    sides = np.where(np.abs(problem.b) == math.inf, 0, problem.b)
    return Forms(problem._rows, sides, *_box(problem), holds_continuous(problem))


def _box(problem: Problem) -> tuple[Array, Array]:
    return problem.lower.astype(np.float64), problem.upper.astype(np.float64)


def _constraints(problem: Problem, clock: Clock) -> tuple[SparseRows, Array, Array, Array]:
    senses = np.array(problem.constraint_sense, dtype=object)
    vacuous = np.abs(problem.b) == math.inf
    data, sides = whole(problem._rows.data), whole(np.where(vacuous, 0, problem.b))
    if data is not None and sides is not None:
        rows, whole_rows = problem._rows.with_data(data), np.ones(len(sides), bool)
        lower, upper = sides.astype(object), sides.astype(object)
    else:
        read = read_forms(constraint_forms(problem), clock)
        rows = read.rows.with_data(compact(read.rows.data))
        whole_rows = rows.reduce(np.logical_and, problem._rows.data % 1 == 0, empty=True)
        lower, upper = read.constants - read.allowances, read.constants + read.allowances
        if not rows.data.all():
            rows = rows.select_entries(rows.data != 0)
    lower[vacuous | (senses == "<=")], upper[vacuous | (senses == ">=")] = -math.inf, math.inf
    return rows, lower, upper, whole_rows


def _rounded(given: Array, bounds: Array, marked: Array, rounding: Callable[[Any], int]) -> Array:
    if given.dtype.kind == "i":
        return bounds
    pairs = zip(bounds, marked.tolist(), strict=True)
    items = [rounding(each) if mark and type(each) is Fraction else each for each, mark in pairs]
    return np.array(items, dtype=object)


def _with_bounds_as_rows(
    rows: SparseRows, row_lower: Array, row_upper: Array, lower: Array, upper: Array
) -> tuple[SparseRows, Array, Array]:
    """Add a row for each fractional bound, which a box of whole numbers cannot express."""
    extra = [
        (j, sign * bound.denominator, sign * bound.numerator, math.inf)
        for sign, bounds in ((1, lower), (-1, upper))
        for j, bound in enumerate(bounds)
        if type(bound) is Fraction
    ]
    if not extra:
        return rows, row_lower, row_upper
    columns, values, least, most = np.array(extra, dtype=object).T
    rows = rows.extended([{j: value} for j, value in zip(columns, values, strict=True)])
    return rows, np.concatenate([row_lower, least]), np.concatenate([row_upper, most])
