"""``within=``: the problem with a row for each bound on an objective."""

import math
from fractions import Fraction
from itertools import compress

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.floats import exact
from pymobb._exact.model import ExactModel, exact_model, magnitude
from pymobb._mixed.model import floats, stacked
from pymobb._problem import Problem
from pymobb._problem.arrays import Array, Number, as_numbers
from pymobb._problem.labels import signs
from pymobb._problem.sparse import SparseRows
from pymobb._result.bounds import Bounds, ceiling, counts_continuous, exact_objectives

_LONG = 2**40
"""From this size on, terms that came from floats are stated as fractions. They may not fit the
engine, and a row of whole numbers is never rounded to fit."""

_Rows = tuple[SparseRows, list[Number], list[str], list[str]]
"""A matrix, with its sides, senses and names."""


def bounded(problem: Problem, bounds: Bounds | None, clock: Clock) -> Problem:
    """Give the problem to translate: with its hidden variables, and the bounds as its last rows."""
    whole = problem._whole
    if bounds is None:
        return whole
    objectives = exact_objectives(problem, clock)
    rows, sides, senses, names = _own_rows(whole, clock)
    for k, bound in enumerate(bounds):
        if bound is not None:
            terms, side = _row(objectives, k, ceiling(objectives, k, bound))
            rows = _under(rows, SparseRows.from_dense(as_numbers("C", terms)[None]))
            sides.append(side)
            senses.append("<=")
            names.append(f"within {whole.objective_names[k]}")
    b = np.array(sides, object)
    return whole.replace(A=rows, b=b, constraint_sense=senses, constraint_names=names)


def _row(objectives: ExactModel, k: int, most: Fraction) -> tuple[Array, Number]:
    """State a ceiling. Over integers that takes exact numbers, which leave nothing to be read."""
    problem, constant, scale = objectives.problem, objectives.constants[k], objectives.divisors[k]
    if counts_continuous(problem, k):
        costs, sign = problem.C[k], int(signs(problem)[k])
        room = most - sign * exact(problem.offset[k])
        return sign * (floats(costs) if _is_narrow(costs) else costs), room
    terms = objectives.costs[k].astype(object)
    step = math.gcd(*terms) or 1
    terms, side = terms // step, math.floor(most * abs(scale) - constant) // step
    if magnitude(terms) < _LONG or (abs(scale) == 1 and problem.C.dtype.kind != "f"):
        return terms, side
    unit = Fraction(step, abs(scale)) if abs(scale) > 1 else Fraction(1, 2)
    return terms * unit, side * unit


def _own_rows(problem: Problem, clock: Clock) -> _Rows:
    senses, names = list(problem.constraint_sense), list(problem.constraint_names)
    if not (_is_narrow(problem._rows.data) or _is_narrow(problem.b)):
        return problem._rows, problem.b.tolist(), senses, names
    # Short floats would be read otherwise once they are widened, so they are read first.
    read = exact_model(problem, clock)
    is_range = (np.array(senses, "U2") == "==") & (read.row_lower < read.row_upper)
    sides = np.where(np.array(senses, "U2") == ">=", read.row_lower, read.row_upper)
    return (
        _under(read.rows, read.rows.select_rows(is_range)),
        [*sides, *read.row_lower[is_range]],
        [*np.where(is_range, "<=", senses).tolist(), *[">="] * int(is_range.sum())],
        [*names, *compress(names, is_range)],
    )


def _under(top: SparseRows, bottom: SparseRows) -> SparseRows:
    """Stack two matrices, and change no digit of either."""
    both = stacked(top, bottom)
    integers = (part.data for part in (top, bottom) if part.data.dtype.kind == "i")
    if both.data.dtype.kind == "f" and any((np.abs(each) >= 2**53).any() for each in integers):
        return both.with_data(np.concatenate([top.data.astype(object), bottom.data]))
    return both


def _is_narrow(numbers: Array) -> bool:
    return numbers.dtype.kind == "f" and numbers.itemsize < 8
