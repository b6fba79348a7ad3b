"""From a draft to a `Problem`."""

import math
from fractions import Fraction
from typing import cast

import numpy as np

from pymobb._exact.floats import exact
from pymobb._problem import Problem
from pymobb._problem.arrays import Array, Number, as_numbers
from pymobb._problem.sparse import SparseRows

from .draft import SOLVER_INFINITY, Column, Draft, Objective, unused
from .faults import UNDECODED, Fault, Reading, check_name, quoted
from .linearising import linearise
from .numerals import add
from .rows import Row, Table, objects, row_label
from .words import first

_ADDED = {"product": 1, "added": 2}
"""The roles of the variables that follow the model's own, in their order."""


def assemble(draft: Draft) -> Reading:
    """Check a draft, turn its logic into rows, and build the problem."""
    for column in draft.by_index:
        if not (column.lower < column.upper and column.name.isascii()):
            _check_column(column)
    _check_sides(draft.rows)
    _check_sides(Table.of([indicator.row for indicator in draft.indicators]))
    linearise(draft)

    columns = [column for column in draft.by_index if column.role != "dropped"]
    fixed = (column for column in columns if column.lower == column.upper)
    constants = {column.index: exact(column.lower) for column in fixed if _is_constant(column)}
    if len(constants) == len(columns):
        constants = {}
    columns = [column for column in columns if column.index not in constants]
    if not columns:
        raise Fault(draft.objectives[0].line, "the model has no variables")
    for column in columns:  # A file's comment may call a product what can no longer be one.
        if column.factors and any(f.index in constants or f.role in _ADDED for f in column.factors):
            column.role, column.factors = "", ()
    columns.sort(key=lambda column: _ADDED.get(column.role, 0))
    places = np.full(len(draft.columns), -1)
    places[[column.index for column in columns]] = np.arange(len(columns))

    goals, rows = draft.objectives, draft.rows
    costs = Table.of([Row(goal.name, goal.line, goal.linear, "", 0) for goal in goals])
    lower, upper = [column.lower for column in columns], [column.upper for column in columns]
    for j in np.flatnonzero(_is_huge(lower) | _is_huge(upper)).tolist():
        lower[j], upper[j] = columns[j].bounds()
    problem = Problem(
        _matrix(costs, places),
        _matrix(rows, places),
        _sides(rows, constants),
        objective_sense=["max" if goal.maximize else "min" for goal in goals],
        constraint_sense=rows.senses,
        lower=lower,
        upper=upper,
        offset=_constants(costs, constants).tolist(),
        integrality=list(map(_is_whole, columns)),
        objective_names=_objective_names(goals),
        variable_names=[column.name for column in columns],
        constraint_names=_row_names(rows.names.tolist()),
    )
    stated = sum(column.role not in _ADDED for column in columns) or len(columns)
    products = (column.factors for column in columns if column.role == "product")
    factors = tuple((int(places[x.index]), int(places[y.index])) for x, y in products)
    return Reading(problem._stating(stated, factors), tuple(sorted(draft.doubts.values())))


def _is_huge(bounds: list[Number]) -> Array:
    sizes: Array = np.abs(np.array(bounds, float))
    return (sizes >= SOLVER_INFINITY) & (sizes < math.inf)


def _is_fixed(column: Column) -> bool:
    return column.lower == column.upper and column.role != "continuous"


def _is_whole(column: Column) -> bool:
    """Count a fixed whole number as an integer, so that it leaves the solutions integer."""
    return column.integer or (_is_fixed(column) and not column.lower % 1)


def _is_constant(column: Column) -> bool:
    """Any other fixed variable moves into the sides and offsets, for the same reason."""
    return _is_fixed(column) and (column.role == "constant" or not _is_whole(column))


def _matrix(table: Table, places: Array) -> SparseRows:
    """Give a table's terms. ``places`` has each variable's column, or -1 to leave it out."""
    columns = places[table.columns]
    kept = columns >= 0
    values = table.coefficients[kept].tolist()
    data = as_numbers("A", values) if values else np.zeros(0, np.int64)
    shape = (len(table), int(places.max()) + 1)
    return SparseRows.from_triplets(table.owners[kept], columns[kept], data, shape)


def _constants(table: Table, fixed: dict[int, int | Fraction]) -> Array:
    """Give the constant of each sum, with the terms of some fixed variables moved into it."""
    constants, moved = table.constants.copy(), np.isin(table.columns, list(fixed))
    terms = (table.owners[moved], table.columns[moved], table.coefficients[moved])
    for i, j, coefficient in zip(*terms, strict=True):
        constants[i] = add(constants[i], exact(coefficient) * fixed[j])
    return constants


def _sides(rows: Table, fixed: dict[int, int | Fraction]) -> list[Number]:
    sides, constants = rows.sides.copy(), _constants(rows, fixed)
    shifted = np.flatnonzero(constants)
    sides[shifted] = objects(map(add, sides[shifted], -constants[shifted]))
    return list(sides)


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


def _row_names(names: list[str | None]) -> list[str]:
    """A name in an unknown code page is replaced, not refused: nothing hangs on a row's name."""
    if None not in names and "".join(map(str, names)).isascii():
        return cast(list[str], names)
    taken = {name for name in names if name is not None}
    return [
        unused(f"c{i}", taken) if name is None or UNDECODED.search(name) else name
        for i, name in enumerate(names, 1)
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


def _check_sides(rows: Table) -> None:
    too_high = (rows.sides == math.inf) & (rows.senses != "<=")
    too_low = (rows.sides == -math.inf) & (rows.senses != ">=")
    if (i := first(too_high | too_low)) is not None:
        demand, label = f"{rows.senses[i]} {rows.sides[i]}", row_label(rows.names[i])
        raise Fault(int(rows.lines[i]), f"no value is {demand}, as {label} asks")
