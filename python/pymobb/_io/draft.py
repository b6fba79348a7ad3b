"""A model as a file states it, with the lines to blame, on its way to becoming a `Problem`."""

import math
from dataclasses import dataclass, field
from itertools import count

from pymobb._problem.arrays import Number
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE

from .faults import Doubt, over_limit, quoted
from .rows import Linear, Row, Table

SOLVER_INFINITY = 1e20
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
    role: str = ""  # one of aliases.ROLES, "product", "dropped", or "" for an ordinary variable
    factors: tuple["Column", ...] = ()  # the two of a product

    def restrict(self, lower: Number, upper: Number, line: int) -> None:
        """Narrow the bounds."""
        self.lower, self.upper = max(self.lower, lower), min(self.upper, upper)
        self.bound_line = line

    def bounds(self) -> tuple[Number, Number]:
        """Give the bounds, with infinity for a huge one that is far from the other."""
        lower, upper = self.lower, self.upper
        return (
            -math.inf if lower <= -SOLVER_INFINITY and upper > -SOLVER_INFINITY / 2 else lower,
            math.inf if upper >= SOLVER_INFINITY and lower < SOLVER_INFINITY / 2 else upper,
        )

    def is_binary(self) -> bool:
        """Say whether it can only be 0 or 1."""
        return self.integer and self.lower > -1 and self.upper < 2


@dataclass(slots=True)
class Objective:
    """An objective, whose name is ``None`` if the file gives none."""

    name: str | None
    line: int
    maximize: bool
    linear: Linear


@dataclass(slots=True)
class Indicator:
    """A row that must hold where a binary variable has a certain value."""

    row: Row
    variable: Column
    value: int


@dataclass(slots=True)
class Sos1:
    """Variables of which at most one may be other than 0."""

    name: str | None
    line: int
    members: list[Column] = field(default_factory=list)


@dataclass(slots=True)
class Definition:
    """The constraint ``result = function(arguments)``, for one of `FUNCTIONS`."""

    name: str | None
    line: int
    function: str
    result: Column
    arguments: list[Column | Number]


FUNCTIONS = ("MAX", "MIN", "ABS", "AND", "OR")


@dataclass
class Draft:
    """What a parser has read."""

    columns: dict[str, Column] = field(default_factory=dict)
    by_index: list[Column] = field(default_factory=list)
    objectives: list[Objective] = field(default_factory=list)
    indicators: list[Indicator] = field(default_factory=list)
    sets: list[Sos1] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    products: dict[tuple[int, int], Column] = field(default_factory=dict)  # by their factors
    doubts: dict[str, Doubt] = field(default_factory=dict)
    _tables: list[Table] = field(default_factory=list)
    _row_count: int = 0

    @property
    def rows(self) -> Table:
        """The ordinary constraints."""
        self._tables = [Table.joined(self._tables)]
        return self._tables[0]

    @rows.setter
    def rows(self, table: Table) -> None:
        self._tables, self._row_count = [table], len(table)

    def column(self, name: str, line: int) -> Column:
        """Find a variable. A new one is continuous, from 0 up."""
        if (column := self.columns.get(name)) is None:
            if len(self.columns) == MAX_SIZE:
                raise over_limit(line, "variables")
            column = self.columns[name] = Column(name, line, len(self.columns))
            self.by_index.append(column)
        return column

    def product(self, first: Column, second: Column, line: int) -> Column:
        """Find the variable that stands for a product. It is free until it is made linear."""
        if first.index > second.index:
            first, second = second, first
        if (column := self.products.get((first.index, second.index))) is None:
            name = f"{first.name} * {second.name}"  # No word of a file has blanks.
            while name in self.columns:
                name += "_"
            column = self.products[first.index, second.index] = self.column(name, line)
            column.lower, column.factors = -math.inf, (first, second)
        return column

    def find_all(self, names: list[str], lines: list[int]) -> list[Column]:
        """Find many variables. If they are too many, none of them is made."""
        columns = self.columns
        new: dict[str, int] = {}
        for name, line in zip(names, lines, strict=True):
            if name not in columns and name not in new:
                if len(columns) + len(new) == MAX_SIZE:
                    raise over_limit(line, "variables")
                new[name] = line
        made = list(map(Column, new, new.values(), count(len(columns))))
        columns.update(zip(new, made, strict=True))
        self.by_index += made
        return made if len(made) == len(names) else list(map(columns.__getitem__, names))

    def add_objective(self, objective: Objective) -> None:
        """Add an objective, within the limit."""
        if len(self.objectives) == MAX_OBJECTIVES:
            raise over_limit(objective.line, "objectives")
        self.objectives.append(objective)

    def add_rows(self, table: Table) -> None:
        """Add rows, within the limit."""
        if len(table) > (room := MAX_SIZE - self._row_count):
            raise over_limit(int(table.lines[room]), "constraints")
        self._tables.append(table)
        self._row_count += len(table)

    def doubt(self, kind: str, line: int, remark: str) -> None:
        """Note a place that can mean two things, if it is the first of its kind."""
        self.doubts.setdefault(kind, Doubt(line, remark))

    def make_binary(self, column: Column, line: int) -> None:
        """Make a variable of logic binary, as Gurobi does whatever its declaration."""
        if not column.is_binary():
            remark = f"{quoted(column.name)} stands for true or false here, so it is made binary"
            self.doubt("made binary", line, f"{remark}; declare it so")
            column.integer = True
            column.restrict(0, 1, line)


def unused(name: str, taken: set[str]) -> str:
    """Take a name that is not taken yet, by adding underscores if need be."""
    while name in taken:
        name += "_"
    taken.add(name)
    return name
