"""The BOUNDS section. A line replaces a default, but only narrows an earlier line."""

import math

from pymobb._io.draft import Column, Draft
from pymobb._io.faults import quoted
from pymobb._problem.arrays import Number

WITH_VALUE = ("UP", "LO", "FX", "UI", "LI")
WITHOUT_VALUE = ("FR", "MI", "PL", "BV")

_LOWERS = {"LO": None, "LI": None, "FX": None, "FR": -math.inf, "MI": -math.inf, "BV": 0}
_UPPERS = {"UP": None, "UI": None, "FX": None, "FR": math.inf, "PL": math.inf, "BV": 1}
"""The types that set each bound, and to what; ``None`` stands for the line's value."""


class Bounds:
    """Applies the lines of the section to a draft's columns."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._has_lower: set[int] = set()
        self._has_upper: set[int] = set()

    def apply(self, kind: str, column: Column, value: Number, line: int) -> None:
        """Apply one line."""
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
