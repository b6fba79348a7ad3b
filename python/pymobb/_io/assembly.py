"""From a draft to a `Problem`."""

import math
from fractions import Fraction
from itertools import chain

import numpy as np

from pymobb._exact.floats import exact
from pymobb._problem import Problem
from pymobb._problem.arrays import Array, Number, as_numbers
from pymobb._problem.sparse import SparseRows

from .draft import Column, Draft, Linear, Objective, Row, row_label, unused
from .faults import UNDECODED, Fault, Reading, check_name, quoted
from .linearising import linearise
from .numerals import add


def assemble(draft: Draft) -> Reading:
    """Check a draft, turn its logic into rows, and build the problem."""
    for column in draft.columns.values():
        _check_column(column)
    for row in chain(draft.rows, (indicator.row for indicator in draft.indicators)):
        _check_row(row)
    linearise(draft)

    columns = draft.by_index
    constants = {column.index: exact(column.lower) for column in columns if _is_constant(column)}
    if len(constants) == len(columns):
        constants = {}
    columns = [column for column in columns if column.index not in constants]
    if not columns:
        raise Fault(draft.objectives[0].line, "the model has no variables")
    columns.sort(key=lambda column: column.role == "added")
    places = np.full(len(draft.columns), -1)
    places[[column.index for column in columns]] = np.arange(len(columns))

    goals, rows = draft.objectives, draft.rows
    lower, upper = zip(*map(Column.bounds, columns), strict=True)
    problem = Problem(
        _matrix([goal.linear for goal in goals], places),
        _matrix([row.linear for row in rows], places),
        [add(row.side, -_constant(row.linear, constants)) for row in rows],
        objective_sense=["max" if goal.maximize else "min" for goal in goals],
        constraint_sense=[row.sense for row in rows],
        lower=lower,
        upper=upper,
        offset=[_constant(goal.linear, constants) for goal in goals],
        integrality=list(map(_is_whole, columns)),
        objective_names=_objective_names(goals),
        variable_names=[column.name for column in columns],
        constraint_names=_row_names(rows),
    )
    stated = sum(column.role != "added" for column in columns) or len(columns)
    return Reading(problem._stating(stated), tuple(sorted(draft.doubts.values())))


def _is_fixed(column: Column) -> bool:
    return column.lower == column.upper and column.role != "continuous"


def _is_whole(column: Column) -> bool:
    """Count a fixed whole number as an integer, so that it leaves the solutions integer."""
    return column.integer or (_is_fixed(column) and not column.lower % 1)


def _is_constant(column: Column) -> bool:
    """Any other fixed variable moves into the sides and offsets, for the same reason."""
    return _is_fixed(column) and (column.role == "constant" or not _is_whole(column))


def _matrix(linears: list[Linear], places: Array) -> SparseRows:
    """Stack rows. ``places`` gives each variable's column, or -1 to leave it out."""
    rows = np.arange(len(linears)).repeat([len(linear.terms) for linear in linears])
    columns = places[np.fromiter(chain.from_iterable(each.terms for each in linears), np.int64)]
    values = list(chain.from_iterable(linear.terms.values() for linear in linears))
    if not (kept := columns >= 0).all():
        values = [value for value, keep in zip(values, kept, strict=True) if keep]
    data = as_numbers("A", values) if values else np.zeros(0, np.int64)
    shape = (len(linears), int(places.max()) + 1)
    return SparseRows.from_triplets(rows[kept], columns[kept], data, shape)


def _constant(linear: Linear, constants: dict[int, int | Fraction]) -> Number:
    if not constants:
        return linear.constant
    products = (exact(value) * constants[j] for j, value in linear.terms.items() if j in constants)
    return add(linear.constant, sum(products))


def _objective_names(objectives: list[Objective]) -> list[str]:
    taken: set[str] = set()
    for objective in objectives:
        if objective.name is None:
            continue
        check_name(objective.name, objective.line)
        if objective.name in taken:
            raise Fault(objective.line, f"two objectives are named {quoted(objective.name)}")
        taken.add(objective.name)
    return [
        unused(f"z{k}", taken) if objective.name is None else objective.name
        for k, objective in enumerate(objectives, 1)
    ]


def _row_names(rows: list[Row]) -> list[str]:
    """A name in an unknown code page is replaced, not refused: nothing hangs on a row's name."""
    taken = {row.name for row in rows if row.name is not None}
    return [
        unused(f"c{i}", taken) if row.name is None or UNDECODED.search(row.name) else row.name
        for i, row in enumerate(rows, 1)
    ]


def _check_column(column: Column) -> None:
    check_name(column.name, column.line)
    lower, upper = column.lower, column.upper
    if lower > upper or lower == math.inf or upper == -math.inf:
        mend = "; the lower bound is 0 unless the file gives one" if lower == 0 else ""
        raise Fault(
            column.bound_line,
            f"the bounds {lower} and {upper} leave {quoted(column.name)} no value{mend}",
        )


def _check_row(row: Row) -> None:
    if abs(row.side) == math.inf and row.sense != ("<=" if row.side > 0 else ">="):
        raise Fault(row.line, f"no value is {row.sense} {row.side}, as {row_label(row.name)} asks")
