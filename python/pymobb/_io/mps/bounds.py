"""The BOUNDS section. A line replaces a default, but only narrows an earlier line."""

import math
from collections.abc import Callable

import numpy as np

from pymobb._io.draft import Column, Draft
from pymobb._io.faults import quoted, unsupported
from pymobb._io.numerals import fortran_side
from pymobb._io.words import first
from pymobb._problem.arrays import Array, Number

from .records import Records, upper_case

_TAKES_VALUE = {
    **dict.fromkeys(("UP", "LO", "FX", "UI", "LI"), True),
    **dict.fromkeys(("FR", "MI", "PL", "BV"), False),
}
_LOWERS = {"LO": None, "LI": None, "FX": None, "FR": -math.inf, "MI": -math.inf, "BV": 0}
_UPPERS = {"UP": None, "UI": None, "FX": None, "FR": math.inf, "PL": math.inf, "BV": 1}
"""The types that set each bound, and to what; ``None`` stands for the line's value."""


class Bounds:
    """Applies the lines of the section to a draft's columns."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._has_lower: set[int] = set()
        self._has_upper: set[int] = set()

    def kinds(self, records: Records) -> tuple[Array, Array]:
        """Give each record's type of bound, and whether the name of a set follows it."""
        kinds = upper_case(records.words.at(records.starts))
        if (i := first((kinds == "SC") | (kinds == "SI"))) is not None:
            raise unsupported(int(records.lines[i]), "semi-continuous variables")
        records.refuse(~_each(_TAKES_VALUE.__contains__, kinds), "{} is not a type of bound")
        named = records.counts > 3
        unsure = (records.counts == 3) & ~_each(_TAKES_VALUE.get, kinds)
        last_words = records.words.at(records.starts[unsure] + 2)
        named[unsure] = _each(self._draft.columns.__contains__, last_words)
        return kinds, named

    def read(self, kinds: Array, records: Records) -> None:
        """Apply records that hold a column and perhaps a value."""
        words, columns, counts = records.words, self._draft.columns, records.counts
        misshapen = (counts > 2) | (counts <= _each(_TAKES_VALUE.get, kinds))
        records.refuse(misshapen, "expected a type of bound, a set, a column and a value")
        names = words.at(records.starts)
        unknown = ~_each(columns.__contains__, names)
        records.refuse(unknown, "column {} is not in the COLUMNS section")
        values = np.zeros(len(records), object)
        values[counts == 2] = words.numbers(records.starts[counts == 2] + 1, fortran_side)
        for kind, name, value, line in zip(
            kinds, names, values, records.lines.tolist(), strict=True
        ):
            self._apply(kind, columns[name], value, line)

    def _apply(self, kind: str, column: Column, value: Number, line: int) -> None:
        disagrees = False
        if kind in _LOWERS:
            lower = value if (fixed := _LOWERS[kind]) is None else fixed
            if column.index in self._has_lower:
                disagrees, lower = lower != column.lower, max(lower, column.lower)
            column.lower = lower
            self._has_lower.add(column.index)
        if kind in _UPPERS:
            upper = value if (fixed := _UPPERS[kind]) is None else fixed
            disagrees |= column.index in self._has_upper and upper != column.upper
            column.upper = min(upper, column.upper)
            self._has_upper.add(column.index)
        column.integer |= kind in ("LI", "UI", "BV")
        column.bound_line = line
        if disagrees and kind != "BV":  # Gurobi writes a fixed binary as FX and then BV.
            self._draft.doubt(
                "bounded twice",
                line,
                f"{quoted(column.name)} is given the same bound twice, and the narrower is taken; "
                "other programs take the first or refuse the file, so remove one",
            )

    def finish(self) -> None:
        """Make binary the integer columns that no line has bounded."""
        for column in self._draft.columns.values():
            if column.integer and not column.bound_line:
                column.upper = 1


def _each(test: Callable[[str], bool | None], words: Array) -> Array:
    return np.fromiter(map(test, words), bool, len(words))
