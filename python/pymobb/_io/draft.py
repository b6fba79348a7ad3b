"""A model as a file states it, with the lines to blame, on its way to becoming a `Problem`."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from pymobb._exact.floats import exact
from pymobb._problem import Problem
from pymobb._problem.arrays import Number
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE
from pymobb._problem.sparse import SparseRows

from .numerals import add
from .text import UNDECODED, Fault, quoted

_SOLVER_INFINITY = 10**20
"""Solvers write a bound that is absent as 1e20, 1e30 or 1e100."""


@dataclass(slots=True)
class Column:
    """A variable. ``line`` is where it first appears, and ``bound_line`` where it was bounded."""

    name: str
    line: int
    index: int
    lower: Number = 0
    upper: Number = math.inf
    integer: bool = False
    bound_line: int = 0

    def restrict(self, lower: Number, upper: Number, line: int) -> None:
        """Narrow the bounds."""
        self.lower, self.upper = max(self.lower, lower), min(self.upper, upper)
        self.bound_line = line

    def bounds(self) -> tuple[Number, Number]:
        """Give the bounds, with infinity for a huge one that is far from the other."""
        lower, upper, huge = self.lower, self.upper, _SOLVER_INFINITY
        return (
            -math.inf if lower <= -huge and upper > -huge // 2 else lower,
            math.inf if upper >= huge and lower < huge // 2 else upper,
        )


@dataclass(slots=True)
class Linear:
    """Coefficients by column index, and a constant."""

    terms: dict[int, Number] = field(default_factory=dict)
    constant: Number = 0

    def add(self, column: Column, coefficient: Number) -> None:
        """Add a term. Repeated ones add up."""
        self.terms[column.index] = add(self.terms.get(column.index, 0), coefficient)


@dataclass(slots=True)
class Objective:
    """An objective, whose name is ``None`` if the file gives none."""

    name: str | None
    line: int
    maximize: bool
    linear: Linear


@dataclass(slots=True)
class Row:
    """The constraint ``linear sense side``."""

    line: int
    linear: Linear
    sense: str
    side: Number


@dataclass
class Draft:
    """What a parser has read."""

    columns: dict[str, Column] = field(default_factory=dict)
    objectives: list[Objective] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def column(self, name: str, line: int) -> Column:
        """Find a variable. A new one is continuous, from 0 up."""
        if name not in self.columns:
            self.columns[name] = Column(name, line, len(self.columns))
        return self.columns[name]

    def add_range(self, line: int, linear: Linear, lower: Number, upper: Number) -> None:
        """Add the rows that keep ``linear`` between two sides."""
        if lower == upper:
            self.rows.append(Row(line, linear, "==", lower))
            return
        if lower != -math.inf:
            self.rows.append(Row(line, linear, ">=", lower))
        if upper != math.inf:
            self.rows.append(Row(line, linear, "<=", upper))

    def finish(self) -> Problem:
        """Check that this is an integer linear program, and build it."""
        self._check()
        # A continuous variable fixed between two integers can only live on as a constant.
        constants = {
            column.index: exact(column.lower)
            for column in self.columns.values()
            if not column.integer and column.lower % 1
        }
        columns = [column for column in self.columns.values() if column.index not in constants]
        if not columns:
            raise Fault(self.objectives[0].line, "the model has no integer variables")
        places = {column.index: j for j, column in enumerate(columns)}
        terms = [[j for j in row.linear.terms if j in places] for row in self.rows]
        matrix = SparseRows.from_triplets(
            [i for i, kept in enumerate(terms) for _ in kept],
            [places[j] for kept in terms for j in kept],
            [row.linear.terms[j] for row, kept in zip(self.rows, terms, strict=True) for j in kept],
            (len(self.rows), len(columns)),
        )
        lower, upper = zip(*(column.bounds() for column in columns), strict=True)
        return Problem(
            [[goal.linear.terms.get(j, 0) for j in places] for goal in self.objectives],
            matrix,
            [add(row.side, -_constant(row.linear, constants)) for row in self.rows],
            objective_sense=["max" if goal.maximize else "min" for goal in self.objectives],
            constraint_sense=[row.sense for row in self.rows],
            lower=lower,
            upper=upper,
            offset=[_constant(goal.linear, constants) for goal in self.objectives],
            objective_names=self._objective_names(),
            variable_names=[column.name for column in columns],
        )

    def _check(self) -> None:
        if len(self.objectives) > MAX_OBJECTIVES:
            cause = f"there are {len(self.objectives):,} objectives; the limit is {MAX_OBJECTIVES}"
            raise Fault(self.objectives[MAX_OBJECTIVES].line, cause)
        for column in self.columns.values():
            _check_column(column)
        for row in self.rows:
            if abs(row.side) == math.inf and row.sense != ("<=" if row.side > 0 else ">="):
                raise Fault(row.line, f"no value is {row.sense} {row.side}")

    def _objective_names(self) -> list[str]:
        taken: set[str] = set()
        for objective in self.objectives:
            if objective.name is None:
                continue
            check_name(objective.name, objective.line)
            if objective.name in taken:
                raise Fault(objective.line, f"two objectives are named {quoted(objective.name)}")
            taken.add(objective.name)
        return [
            unused(f"z{k}", taken) if objective.name is None else objective.name
            for k, objective in enumerate(self.objectives, 1)
        ]


def unsupported(line: int, what: str) -> Fault:
    """Make the error for a feature beyond integer linear programs."""
    return Fault(line, f"{what} are not supported; pymobb solves integer linear programs")


def over_limit(line: int, what: str) -> Fault:
    """Make the error for too many objectives, variables or constraints."""
    limit = MAX_OBJECTIVES if what == "objectives" else MAX_SIZE
    return Fault(line, f"there are more {what} than the limit of {limit:,}")


def unused(name: str, taken: set[str]) -> str:
    """Take a name that is not taken yet, by adding underscores if need be."""
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def _constant(linear: Linear, constants: dict[int, int | Fraction]) -> Number:
    if not constants:
        return linear.constant
    products = (exact(value) * constants[j] for j, value in linear.terms.items() if j in constants)
    return add(linear.constant, sum(products))


def check_name(name: str, line: int) -> None:
    """Refuse a name whose letters are not known."""
    if UNDECODED.search(name):
        raise Fault(line, f"the name {quoted(name)} is in some code page; save the file as UTF-8")


def _check_column(column: Column) -> None:
    check_name(column.name, column.line)
    lower, upper = column.lower, column.upper
    if lower > upper or lower == math.inf or upper == -math.inf:
        mend = "; the lower bound is 0 unless the file gives one" if lower == 0 else ""
        raise Fault(
            column.bound_line,
            f"the bounds {lower} and {upper} leave {quoted(column.name)} no value{mend}",
        )
    if not column.integer and lower != upper:
        raise Fault(
            column.line,
            f"variable {quoted(column.name)} is continuous, and pymobb solves integer programs "
            "only; declare it integer or binary, or fix it by its bounds",
        )
