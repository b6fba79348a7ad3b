"""What is read from a library's model, on its way to becoming a `Problem`."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pymobb._io.numerals import add
from pymobb._problem import Problem
from pymobb._problem.arrays import Number, as_numbers
from pymobb._problem.sparse import SparseRows

from .nonlinear import Logic, Product, linearised

_Variable = TypeVar("_Variable")


class Goal(NamedTuple):
    """An objective, with the library's own expression."""

    name: str
    sense: str
    expression: Any


@dataclass
class Forms:
    """Named sums, each with a sense and a number: its side, or an objective's constant."""

    names: list[str] = field(default_factory=list)
    senses: list[str] = field(default_factory=list)
    numbers: list[Number] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    values: list[Number] = field(default_factory=list)
    products: list[Product] = field(default_factory=list)

    def add(
        self,
        name: str,
        sense: str,
        number: Number,
        columns: Iterable[int],
        values: Iterable[Number],
        products: Iterable[tuple[int, int, Number]] = (),
    ) -> None:
        """Append a form. Each of its products has two columns and a coefficient."""
        for i, j, value in products:
            if not math.isfinite(value):
                raise ValueError(f"a product in {name!r} has the coefficient {value}")
            self.products.append((len(self.names), i, j, value))
        before = len(self.columns)
        self.columns += columns
        self.values += values
        self.lengths.append(len(self.columns) - before)
        self.names.append(name)
        self.senses.append(sense)
        self.numbers.append(number)

    def matrix(self, n: int, kind: str) -> SparseRows:
        """Stack the linear terms."""
        rows = np.arange(len(self.names)).repeat(self.lengths)
        values = as_numbers(f"each {kind}", self.values) if self.values else np.zeros(0, np.int64)
        if values.dtype.kind == "f" and not (finite := np.isfinite(values)).all():
            at = finite.argmin()
            raise ValueError(f"{kind} {self.names[rows[at]]!r} has the coefficient {values[at]}")
        return SparseRows.from_triplets(rows, self.columns, values, (len(self.names), n))


def build(
    objectives: Forms,
    rows: Forms,
    *,
    names: Sequence[str],
    lower: Sequence[Number | None],
    upper: Sequence[Number | None],
    integer: Sequence[bool],
    matrix: SparseRows | None = None,
    logic: Logic | None = None,
) -> Problem:
    """Make the problem. ``matrix``, if given, stands for the terms of ``rows``."""
    if not objectives.names:
        raise ValueError(
            'the model has no objective; give objectives={"name": ("min", expression), ...}'
        )
    if not names:
        raise ValueError("the model has no variables")
    linear = Problem(
        objectives.matrix(len(names), "objective"),
        rows.matrix(len(names), "constraint") if matrix is None else matrix,
        rows.numbers,
        objective_sense=objectives.senses,
        constraint_sense=rows.senses,
        lower=lower,
        upper=upper,
        offset=objectives.numbers,
        integrality=integer,
        objective_names=_distinct(objectives.names),
        variable_names=_distinct(names),
        constraint_names=rows.names,
    )
    if not (objectives.products or rows.products or logic):
        return linear
    return linearised(linear, objectives.products, rows.products, logic or Logic())


def difference(side: Number, constant: Number) -> Number:
    """Move a constant to a row's side, with no rounding of our own."""
    if not constant or not (math.isfinite(side) and math.isfinite(constant)):
        return side - constant
    return add(side, -constant)


def not_linear(kind: str, name: str) -> ValueError:
    """Make the error for a term or a constraint that a `Problem` cannot hold."""
    return ValueError(f"{kind} {name!r} is not linear; restate it with linear terms only")


def not_an_expression(goal: Goal, library: str) -> TypeError:
    """Make the error for an objective of the wrong type."""
    kind = type(goal.expression).__name__
    return TypeError(f"objective {goal.name!r} is a {kind}; give one {library} expression")


def paired(
    names: Sequence[str], variables: Sequence[_Variable], values: Mapping[str, int | float]
) -> list[tuple[_Variable, int | float]]:
    """Find the variable that each value is for."""
    by_name = dict(zip(_distinct(names), variables, strict=True))
    for name in values:
        if name not in by_name:
            raise ValueError(
                f"the model has no variable {name!r}; give the model that the problem came from"
            )
    return [(by_name[name], value) for name, value in values.items()]


def _distinct(names: Sequence[str]) -> Sequence[str]:
    """Follow each name that repeats with its position."""
    counts = Counter(names)
    if len(counts) == len(names):
        return names
    return [name if counts[name] == 1 else f"{name}#{j}" for j, name in enumerate(names)]
