"""A model whose continuous variables are being removed, or put on grids, one rule at a time."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.model import ExactModel, Infeasible, holds_continuous

from .forms import (
    Form,
    Rational,
    Row,
    Terms,
    add_term,
    common_step,
    is_finite,
    plus,
    quotient,
    sign_of,
    times,
)


class Recipe(NamedTuple):
    """A removed variable is the greatest (``sign`` 1) or the least (-1) of some forms."""

    column: int
    forms: list[Form]
    sign: int


class Component(NamedTuple):
    """Loose variables that rows tie together, and those rows."""

    columns: list[int]
    rows: list[Row]


class Mixed:
    """The rows that hold a continuous variable, with all bounds and costs, in the user's units.

    The invariant: each solution of the problem is matched or dominated by one of this model, and
    ``recipes``, last to first, turn each solution of this model into one of the problem with the
    same objective values. Dicts serve as sets, so that a problem always gets the same model.

    Attributes:
        loose: The variables that are still continuous, each with its rows.
        steps: The continuous variables that are now whole multiples of a step.
        one_way: Those of them that the objectives push against their rows.
        untouched: Marks the rows of ``exact`` that hold integers only, and are not in ``rows``.
    """

    def __init__(self, exact: ExactModel, clock: Clock) -> None:
        self.exact, self.clock = exact, clock
        self.lower: list[Rational] = exact.lower.tolist()
        self.upper: list[Rational] = exact.upper.tolist()
        self.costs: list[Terms] = [
            {j: cost for j, cost in enumerate(costs) if cost} for costs in exact.costs.tolist()
        ]
        self.constants: list[Rational] = list(exact.constants)
        continuous = exact.problem.integrality == 0
        self.loose: dict[int, dict[Row, None]] = {j: {} for j in continuous.nonzero()[0].tolist()}
        self.steps: Terms = {}
        self.one_way: list[int] = []
        self.recipes: list[Recipe] = []
        self.rows: dict[Row, None] = {}
        self.untouched = ~holds_continuous(exact.problem)
        for i in np.flatnonzero(~self.untouched).tolist():
            self.add_row(exact.rows.row(i), exact.row_lower[i], exact.row_upper[i], i)

    def bound(self, j: int, sign: int) -> Rational:
        """Give the bound that stops ``sign * x[j]`` from falling."""
        return self.lower[j] if sign > 0 else self.upper[j]

    def least(self, terms: Terms, sign: int = 1) -> Rational:
        """Give the least value of ``sign * terms @ x`` within the bounds."""
        total = 0
        for j, a in terms.items():
            if not is_finite(bound := self.bound(j, sign * sign_of(a))):
                return -math.inf
            total += a * bound
        return sign * total

    def step_of(self, terms: Terms, *constants: Rational) -> Rational:
        """Give the step of a grid that holds the constants and every value of gridded terms."""
        return common_step([*constants, *(a * self.steps.get(j, 1) for j, a in terms.items())])

    def is_counted(self, j: int) -> bool:
        """Whether some objective counts a variable."""
        return any(j in costs for costs in self.costs)

    def may_fall(self, j: int, sign: int) -> bool:
        """Whether lowering ``sign * x[j]`` harms no objective."""
        return all(sign * costs.get(j, 0) >= 0 for costs in self.costs)

    def stops(self, j: int, sign: int) -> Iterator[tuple[Row, Rational]]:
        """List the rows that stop a loose ``sign * x[j]`` from falling, each with that side."""
        for row in self.loose[j]:
            if is_finite(side := row.side(sign * sign_of(row.loose[j]))):
                yield row, side

    def limits(self, j: int, sign: int, *, gridded_only: bool = False) -> list[Form]:
        """List the values, of rows and of its bound, at which a loose ``sign * x[j]`` must stop."""
        stops = self.stops(j, sign)
        forms = [row.solved(j, at) for row, at in stops if len(row.loose) == 1 or not gridded_only]
        return [*forms, Form({}, self.bound(j, sign))] if is_finite(self.bound(j, sign)) else forms

    def components(
        self, columns: Iterable[int] | None = None, without: Collection[Row] = ()
    ) -> list[Component]:
        """Group the loose variables, or those given, by the rows that they share."""
        components, placed, seen = [], set[int](), set(without)
        for first in self.loose if columns is None else columns:
            if first in placed:
                continue
            placed.add(first)
            members, rows = [first], list[Row]()
            for j in members:  # grows as it goes
                for row in self.loose[j]:
                    if row not in seen:
                        seen.add(row)
                        rows.append(row)
                        members += [other for other in row.loose if other not in placed]
                        placed.update(row.loose)
            components.append(Component(members, rows))
        return components

    def integer_rows_within(self, columns: Collection[int]) -> Iterator[Row]:
        """List the untouched rows that hold none but these variables."""
        exact = self.exact
        for i in (i for j in columns for i in self._untouched_by_last_column.get(j, ())):
            if all(j in columns for j in exact.rows.row(i)):
                yield Row({}, exact.rows.row(i), exact.row_lower[i], exact.row_upper[i], i)

    @cached_property
    def _untouched_by_last_column(self) -> dict[int, list[int]]:
        rows, listed = self.exact.rows, defaultdict(list)
        for i in np.flatnonzero(self.untouched & (np.diff(rows.indptr) > 0)).tolist():
            listed[int(rows.indices[rows.indptr[i + 1] - 1])].append(i)
        return listed

    def add_row(self, terms: Terms, lower: Rational, upper: Rational, source: int) -> None:
        """Require ``lower <= terms @ x <= upper``."""
        self.clock.check()
        if is_finite(lower) or is_finite(upper):
            row = Row({}, {}, lower, upper, source)
            self.rows[row] = None
            self._add_terms(row, terms, 1)

    def remove_row(self, row: Row) -> None:
        """Forget a row."""
        del self.rows[row]
        for j in row.loose:
            del self.loose[j][row]

    def restrict(self, j: int, sign: int, least: Rational) -> None:
        """Require ``sign * x[j] >= least``."""
        if j in self.steps and is_finite(least):
            least = -(-least // self.steps[j]) * self.steps[j]
        if least > sign * self.bound(j, sign):
            (self.lower if sign > 0 else self.upper)[j] = sign * least
        if self.lower[j] > self.upper[j]:
            raise Infeasible

    def put_on_grid(self, j: int, step: Rational) -> None:
        """Let a loose variable take whole multiples of ``step`` only."""
        self.steps[j] = step or 1
        for row in self.loose.pop(j):
            row.gridded[j] = row.loose.pop(j)
        for sign in (1, -1):
            self.restrict(j, sign, sign * self.bound(j, sign))

    def remove_variable(self, recipe: Recipe) -> None:
        """Retire a variable that no row or objective holds any more. Its column stays, at 0."""
        self.recipes.append(recipe)
        del self.loose[recipe.column]
        self.lower[recipe.column] = self.upper[recipe.column] = 0

    def substitute(self, j: int, form: Form, source: int) -> None:
        """Put ``form`` for a loose variable everywhere, its bounds included.

        If the form holds ``j``, that stands for a new, free variable in the same column.
        """
        rows, self.loose[j] = self.loose[j], {}
        for row in rows:
            self.clock.check()
            a = row.loose.pop(j)
            self._add_terms(row, form.terms, a)
            row.lower = plus(row.lower, -a * form.constant)
            row.upper = plus(row.upper, -a * form.constant)
        for k, costs in enumerate(self.costs):
            if cost := costs.pop(j, 0):
                self.constants[k] += cost * form.constant
                for other, a in form.terms.items():
                    add_term(costs, other, cost * a)
        sides = plus(self.lower[j], -form.constant), plus(self.upper[j], -form.constant)
        self.add_row(form.terms, *sides, source)
        if j in form.terms:
            self.recipes.append(Recipe(j, [form], 1))
            self.lower[j], self.upper[j] = -math.inf, math.inf
        else:
            self.remove_variable(Recipe(j, [form], 1))

    def define(self, j: int, row: Row, side: Rational) -> None:
        """Remove a variable by making one of its rows meet ``side``."""
        self.remove_row(row)
        self.substitute(j, row.solved(j, side), row.source)

    def simplify(self, row: Row) -> None:
        """Drop the sides that the bounds imply, and make bounds of a row of one loose variable."""
        if len(row.loose) == 1 and not row.gridded:
            ((j, a),) = row.loose.items()
            self.restrict(j, sign_of(a), quotient(row.lower, abs(a)))
            self.restrict(j, -sign_of(a), quotient(row.upper, -abs(a)))
            self.remove_row(row)
        elif not row.is_equation:
            if is_finite(row.lower) and self.least(row.loose | row.gridded) >= row.lower:
                row.lower = -math.inf
            if is_finite(row.upper) and self.least(row.loose | row.gridded, -1) >= -row.upper:
                row.upper = math.inf
            if not is_finite(row.lower) and not is_finite(row.upper):
                self.remove_row(row)

    def merge_parallel_rows(self) -> None:
        """Make one row of those that are multiples of one another, so that equations show."""
        by_columns = defaultdict(list)
        for row in self.rows:
            if row.loose:
                by_columns[frozenset(row.loose | row.gridded)].append(row)
        for rows in (rows for rows in by_columns.values() if len(rows) > 1):
            lead, firsts = min(rows[0].loose), dict[frozenset[tuple[int, Rational]], Row]()
            for row in rows:
                self.clock.check()
                terms = (row.loose | row.gridded).items()
                shape = frozenset((j, quotient(a, row.loose[lead])) for j, a in terms)
                if (first := firsts.setdefault(shape, row)) is not row:
                    factor = quotient(first.loose[lead], row.loose[lead])
                    lower, upper = sorted((times(row.lower, factor), times(row.upper, factor)))
                    first.lower, first.upper = max(first.lower, lower), min(first.upper, upper)
                    if first.lower > first.upper:
                        raise Infeasible
                    self.remove_row(row)

    def _add_terms(self, row: Row, terms: Terms, factor: Rational) -> None:
        for j, a in terms.items():
            if j not in self.loose:
                add_term(row.gridded, j, factor * a)
                continue
            add_term(row.loose, j, factor * a)
            if j in row.loose:
                self.loose[j][row] = None
            else:
                self.loose[j].pop(row, None)
