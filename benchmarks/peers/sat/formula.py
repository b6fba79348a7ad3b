"""Clauses on their way to a SAT solver, and integer variables as literals."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..model import Floats, Ints, Row, TooLargeError

Ladder = list[tuple[int, int]]
"""A term of a sum, as rising (height, literal) steps: it is the last height whose literal holds.

Each literal implies those before it. With none of them the term is 0.
"""

TRUE = 1
"""A literal that always holds."""

MOST_CLAUSES = 20_000_000
_WIDEST_IN_ORDER = 256  # A variable with a wider range is written in binary.


class Formula:
    """A column has a literal "at least v" for each value, or if wide, one for each bit."""

    def __init__(self, solver: Any) -> None:
        self.solver = solver
        self.top, self._clauses = TRUE, 0
        self._lower: list[int] = []
        self._parts: list[list[Ladder]] = []
        self.add([TRUE])

    def literal(self) -> int:
        self.top += 1
        return self.top

    def add(self, clause: list[int]) -> None:
        self.solver.add_clause(clause)
        self._clauses += 1
        if self._clauses % 4096 == 0:
            self.check_room(0)

    def check_room(self, clauses: int) -> None:
        if self._clauses + clauses > MOST_CLAUSES:
            raise TooLargeError(f"it takes over {MOST_CLAUSES:,} clauses")

    def add_columns(self, lower: Floats, upper: Floats) -> list[Row]:
        """Give each column its literals. Return the rows that keep those in binary in bounds."""
        rows: list[Row] = []
        self._lower = lower.astype(np.int64).tolist()
        for j, width in enumerate((upper - lower).astype(np.int64).tolist()):
            if width <= _WIDEST_IN_ORDER:
                ladder = [(height + 1, self.literal()) for height in range(width)]
                for (_, low), (_, high) in itertools.pairwise(ladder):
                    self.add([low, -high])
                self._parts.append([ladder] if ladder else [])
            else:
                self._parts.append([[(1 << i, self.literal())] for i in range(width.bit_length())])
                rows.append(([j], [1], -np.inf, upper[j]))
        self.add([TRUE, self.top])  # Makes the solver know the literals that are in no row.
        self._steps = np.array(
            [(j, *step) for j, parts in enumerate(self._parts) for step in steps(parts)], np.int64
        ).reshape(-1, 3)
        self._column_literals = self.top
        return rows

    def ladders(self, columns: Iterable[int], values: Iterable[float]) -> tuple[int, list[Ladder]]:
        """Write a sum of columns as its least value plus ladders."""
        least, ladders = 0, []
        for j, a in zip(columns, map(int, values), strict=True):
            least += a * self._lower[j]
            for ladder in self._parts[j] if a else ():
                if a < 0:  # Steps are even, so the way down has the same heights.
                    least += a * ladder[-1][0]
                    ladder = [(h, -x) for (h, _), (_, x) in zip(ladder, ladder[::-1], strict=True)]
                ladders.append([(abs(a) * height, literal) for height, literal in ladder])
        return least, ladders

    def solution(self) -> Ints:
        """Read the columns from the solver's last model."""
        holds = np.array(self.solver.get_model()[: self._column_literals]) > 0
        columns, rises, literals = self._steps.T
        x = np.array(self._lower, np.int64)
        np.add.at(x, columns, rises * holds[literals - 1])
        return x


def steps(ladders: list[Ladder]) -> list[tuple[int, int]]:
    """Write a sum of ladders as a sum of (weight, literal) terms."""
    return [
        (height - below, literal)
        for ladder in ladders
        for (below, _), (height, literal) in itertools.pairwise([(0, TRUE), *ladder])
    ]
