"""A problem restated in whole numbers of any size, with nothing rounded.

This is the definition of what a solve must return. Bounding and scaling derive the engine's model
from it, and every returned solution is checked against it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pymobb._base.clock import Clock
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.labels import row_label
from pymobb._problem.sparse import SparseRows

from .floats import exact, ratios, tidied, whole
from .widths import mend_slacks

FLOAT64_TOLERANCE = Fraction(1, 10**14)
FLOAT32_TOLERANCE = Fraction(1, 2**23)
"""How far a row with noisy floats may be missed, relative to its size: a long sum's rounding."""

_SNAP_RATIO = 1024
"""Where only ``b`` is noisy, the tolerance must be this many times finer than the row's steps."""


class Infeasible(Exception):
    """The model was shown to have no solution before any search."""


@dataclass(frozen=True)
class ExactModel:
    """``min costs @ x`` over ``row_lower <= rows @ x <= row_upper``, ``lower <= x <= upper``.

    The user's objective ``k`` is ``(costs[k] @ x + constants[k]) / divisors[k]``, so a maximised
    one has a negative divisor. Matrices are int64 or hold Python ints. Sides and bounds hold
    Python ints and infinities; the bounds of a continuous variable may be Fractions too.

    Attributes:
        noisy_objectives: Which objectives hold a noisy float.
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


class _Cleared(NamedTuple):
    """Rows and one constant each, multiplied through by their common denominators."""

    rows: SparseRows
    constants: Array
    multipliers: Array
    noisy: Array  # per row: a coefficient is noisy
    noisy_constant: Array
    fractional: Array  # per row: the sum of the magnitudes of the coefficients that were not whole


def exact_model(
    problem: Problem, clock: Clock | None = None, *, integer: bool = True
) -> ExactModel:
    """Read every number of a problem, and clear each row and objective of its denominators."""
    clock = clock or Clock()
    signs = np.array([1 if sense == "min" else -1 for sense in problem.objective_sense])
    costs, constants = whole(problem.C), whole(problem.offset)
    divisors, noisy = signs, np.zeros(len(signs), bool)
    if costs is None or constants is None or costs.min() == -(2**63):
        objectives = _clear(SparseRows.from_dense(problem.C), problem.offset, clock)
        costs, constants = objectives.rows.toarray(), objectives.constants
        divisors, noisy = objectives.multipliers * signs, objectives.noisy

    rows, row_lower, row_upper, whole_rows = _constraints(problem, clock)
    continuous = problem.integrality == 0
    lower, upper = (_bounds(tidied(each, continuous)) for each in (problem.lower, problem.upper))
    mend_slacks(problem, lower, upper)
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


def _constraints(problem: Problem, clock: Clock) -> tuple[SparseRows, Array, Array, Array]:
    senses = np.array(problem.constraint_sense, dtype=object)
    no_lower, no_upper = senses == "<=", senses == ">="
    b = problem.b
    if b.dtype.kind != "i":
        vacuous = np.abs(b) == math.inf
        b, no_lower, no_upper = np.where(vacuous, 0, b), no_lower | vacuous, no_upper | vacuous

    data, sides = whole(problem._rows.data), whole(b)
    if data is not None and sides is not None:
        rows, whole_rows = problem._rows.with_data(data), np.ones(len(b), bool)
        lower, upper = sides.astype(object), sides.astype(object)
    else:
        # A continuous variable would take up an allowance, and turn an equation into a range. So
        # the noise in its rows is taken out of the numbers instead, where that can be done.
        given, mixed = problem._rows, holds_continuous(problem)
        tidy = given.with_data(tidied(given.data, mixed.repeat(np.diff(given.indptr))))
        cleared = _clear(tidy, tidied(b, mixed), clock)
        slack = _tolerances(cleared, np.float32 in (given.data.dtype, b.dtype))
        slack[mixed] = 0
        rows, whole_rows = cleared.rows, cleared.fractional == 0
        lower, upper = cleared.constants - slack, cleared.constants + slack
    lower[no_lower], upper[no_upper] = -math.inf, math.inf
    return rows, lower, upper, whole_rows


def _clear(rows: SparseRows, constants: Array, clock: Clock) -> _Cleared:
    entries, sides = ratios(rows.data, clock), ratios(constants, clock)
    multipliers = np.lcm(rows.reduce(np.lcm, entries.denominators, empty=1), sides.denominators)
    clock.check()
    data = entries.numerators * (multipliers[rows.rows] // entries.denominators)
    fractional = rows.reduce(np.add, np.where(entries.denominators == 1, 0, np.abs(data)))
    return _Cleared(
        rows=rows.with_data(compact(data)),
        constants=sides.numerators * (multipliers // sides.denominators),
        multipliers=multipliers,
        noisy=rows.reduce(np.logical_or, entries.noisy),
        noisy_constant=sides.noisy,
        fractional=fractional,
    )


def _tolerances(cleared: _Cleared, single: bool) -> Array:
    """Widen the rows that hold noisy floats, so that ``b = A @ x`` admits that ``x``."""
    tolerance = FLOAT32_TOLERANCE if single else FLOAT64_TOLERANCE
    slack = (np.abs(cleared.constants) + cleared.fractional) // tolerance.denominator
    steps = np.abs(cleared.rows.reduce(np.gcd, cleared.rows.data))
    snaps = cleared.noisy_constant & ((slack * _SNAP_RATIO < steps) | (steps == 0))
    return np.where(cleared.noisy | snaps, slack, 0)


def _bounds(values: Array) -> Array:
    """Read bounds as ints, Fractions and infinities."""
    if values.dtype.kind == "i":
        return values.astype(object)
    bounds = values.astype(object)
    finite = np.abs(values) != math.inf
    integers = whole(values[finite])
    bounds[finite] = [exact(value) for value in values[finite]] if integers is None else integers
    return bounds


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
