"""Sums and constraints: one at a time as objects, and many at a time as a table of arrays."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from itertools import chain, islice, starmap

import numpy as np

from pymobb._problem.arrays import Array, Number

from .faults import quoted
from .numerals import add
from .words import spans

_BY_TERM = ("columns", "coefficients")


@dataclass(slots=True)
class Linear:
    """Coefficients by column index, and a constant."""

    terms: dict[int, Number] = field(default_factory=dict)
    constant: Number = 0

    def add(self, j: int, coefficient: Number) -> None:
        """Add a term. Repeated ones add up."""
        terms = self.terms
        terms[j] = add(terms[j], coefficient) if j in terms else coefficient

    def __neg__(self) -> "Linear":
        return Linear({j: -value for j, value in self.terms.items()}, -self.constant)

    def __sub__(self, other: "Linear") -> "Linear":
        changed = {j: add(self.terms.get(j, 0), -value) for j, value in other.terms.items()}
        return Linear(self.terms | changed, add(self.constant, -other.constant))


@dataclass(slots=True)
class Row:
    """The constraint ``linear sense side``, whose name is ``None`` if the file gives none."""

    name: str | None
    line: int
    linear: Linear
    sense: str
    side: Number


@dataclass(frozen=True)
class Table:
    """Rows, with each of their fields as an array. Numbers are Python's, so they stay exact.

    The terms of all rows stand one after another, and ``lengths`` says how many each row has.
    """

    names: Array
    lines: Array
    senses: Array
    sides: Array
    constants: Array
    lengths: Array
    columns: Array
    coefficients: Array

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Table":
        """Gather rows."""
        terms = [row.linear.terms for row in rows]
        return cls(
            names=objects(row.name for row in rows),
            lines=np.fromiter((row.line for row in rows), np.int64),
            senses=objects(row.sense for row in rows),
            sides=objects(row.side for row in rows),
            constants=objects(row.linear.constant for row in rows),
            lengths=np.fromiter(map(len, terms), np.int64),
            columns=np.fromiter(chain.from_iterable(terms), np.int64),
            coefficients=objects(chain.from_iterable(map(dict.values, terms))),
        )

    @classmethod
    def from_terms(
        cls, names: Array, lines: Array, senses: Array, sides: Array, terms: Sequence[Array]
    ) -> "Table":
        """Collect the rows, columns and coefficients of terms. Repeated ones add up."""
        rows, columns, coefficients = terms
        keys = rows.astype(np.int64) * (int(columns.max(initial=0)) + 1) + columns
        order = keys.argsort(kind="stable")
        coefficients, again = coefficients[order], np.diff(keys[order], prepend=-1) == 0
        totals, places = coefficients[~again], (~again).cumsum()[again] - 1
        for k, coefficient in zip(places, coefficients[again], strict=True):
            totals[k] = add(totals[k], coefficient)
        kept = order[~again]
        constants, lengths = np.zeros(len(names), object), np.bincount(rows[kept], None, len(names))
        return cls(names, lines, senses, sides, constants, lengths, columns[kept], totals)

    @classmethod
    def joined(cls, tables: Iterable["Table"]) -> "Table":
        """Put tables one under another."""
        filled = [table for table in tables if len(table)] or [cls.of([])]
        if len(filled) == 1:
            return filled[0]
        parts = ([getattr(table, part.name) for table in filled] for part in fields(cls))
        return cls(*map(np.concatenate, parts))

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, which: Array | slice) -> "Table":
        terms = spans((self.lengths.cumsum() - self.lengths)[which], self.lengths[which])
        return Table(
            *(
                getattr(self, part.name)[terms if part.name in _BY_TERM else which]
                for part in fields(self)
            )
        )

    def __iter__(self) -> Iterator[Row]:
        """Give a copy of each row."""
        pairs = zip(self.columns.tolist(), self.coefficients, strict=True)
        terms = (dict(islice(pairs, length)) for length in self.lengths.tolist())
        sums = map(Linear, terms, self.constants)
        parts = (self.names, self.lines.tolist(), sums, self.senses, self.sides)
        return starmap(Row, zip(*parts, strict=True))

    @property
    def owners(self) -> Array:
        """The row of each term."""
        return np.arange(len(self)).repeat(self.lengths)


def objects(items: Iterable[object]) -> Array:
    """Put Python objects in an array as they are."""
    return np.fromiter(items, object)


def between(name: str | None, line: int, linear: Linear, lower: Number, upper: Number) -> list[Row]:
    """Give the rows that keep ``linear`` between two sides."""
    return [Row(name, line, linear, sense, side) for sense, side in sides_of(lower, upper)]


def sides_of(lower: Number, upper: Number) -> list[tuple[str, Number]]:
    """Give the senses and sides that state a range."""
    if lower == upper:
        return [("==", lower)]
    return [(">=", lower)] * (lower != -math.inf) + [("<=", upper)] * (upper != math.inf)


def row_label(name: str | None) -> str:
    """Refer to a constraint in a message."""
    return "this constraint" if name is None else f"constraint {quoted(name)}"
