"""A small linear programming solver in exact integer arithmetic.

It bounds small groups of variables, sooner than HiGHS is set up, and larger ones where floats fail.

Every variable is a row of the dictionary, ``denominator * variable = constant + sum(a * other)``,
over the non-basic variables. Columns are free; each inequality adds a slack that must stay at or
above 0. A free column enters the basis with the first inequality that mentions it and never
leaves, so the slacks' rows hold slacks only. The dictionary is feasible at all times.
"""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction

from pymobb._base.clock import Clock

_Row = tuple[int, dict[int, int]]
_CONSTANT = -1  # the key of a row's constant
_GOAL = -2  # the key of the row being maximised

Ray = dict[int, int]


class Exhausted(Exception):
    """An attempt at a proof is given up: its budget is spent, or floats have led it nowhere."""


class Budget:
    """Counts operations rather than seconds, so that a problem always gets the same box."""

    def __init__(self, operations: int, clock: Clock) -> None:
        self._left = operations
        self._clock = clock

    def copy(self) -> "Budget":
        """Give another with as much left."""
        return Budget(self._left, self._clock)

    def spend(self, operations: int) -> None:
        """Raise `Exhausted` or `OutOfTime` when it is time to stop."""
        self._left -= operations
        if self._left < 0:
            raise Exhausted
        self._clock.check()


class Polyhedron:
    """The real solutions of the inequalities added so far."""

    def __init__(self, columns: Iterable[int], budget: Budget) -> None:
        self._rows: dict[int, _Row] = {j: (1, {j: 1}) for j in columns}
        self._first_slack = self._next_slack = max(self._rows) + 1
        self._budget = budget

    def copy(self) -> "Polyhedron":
        """Branch off. Rows are never changed in place, so the two can share them."""
        self._budget.spend(len(self._rows))
        twin = object.__new__(Polyhedron)
        vars(twin).update(vars(self), _rows=dict(self._rows))
        return twin

    def add(self, terms: Mapping[int, int], least: int) -> bool:
        """Require ``terms @ x >= least``. If that returns false, the polyhedron is empty."""
        slack, self._next_slack = self._next_slack, self._next_slack + 1
        self._rows[slack] = self._express(terms, -least)
        if (free := self._free_column(slack)) is not None:
            self._pivot(slack, free)
            return True
        stalled = False
        while slack in self._rows and self._rows[slack][1].get(_CONSTANT, 0) < 0:
            if (entering := self._entering(slack, stalled)) is None:
                return False
            leaving, stalled = self._leaving(entering)
            self._pivot(slack if leaving is None else leaving, entering)
        return True

    def maximum(self, terms: Mapping[int, int]) -> Fraction | Ray:
        """Give the largest ``terms @ x``, or a direction in whole numbers along which it grows."""
        self._rows[_GOAL] = self._express(terms, 0)
        try:
            if (free := self._free_column(_GOAL)) is not None:
                return self._ray(free, 1 if self._rows[_GOAL][1][free] > 0 else -1)
            stalled = False
            while (entering := self._entering(_GOAL, stalled)) is not None:
                leaving, stalled = self._leaving(entering)
                if leaving is None:
                    return self._ray(entering, 1)
                self._pivot(leaving, entering)
            denominator, row = self._rows[_GOAL]
            return Fraction(row.get(_CONSTANT, 0), denominator)
        finally:
            del self._rows[_GOAL]

    def _express(self, terms: Mapping[int, int], constant: int) -> _Row:
        common = math.lcm(*(self._rows[j][0] for j in terms))
        total = {_CONSTANT: constant * common}
        for j, a in terms.items():
            denominator, row = self._rows[j]
            self._accumulate(total, a * (common // denominator), row)
        return _reduced(common, total)

    def _accumulate(self, total: dict[int, int], factor: int, row: dict[int, int]) -> None:
        self._budget.spend((len(row) + len(total) // 2) * (1 + factor.bit_length() // 128))
        for key, a in row.items():
            total[key] = total.get(key, 0) + factor * a

    def _free_column(self, key: int) -> int | None:
        return next((j for j in self._rows[key][1] if 0 <= j < self._first_slack), None)

    def _entering(self, key: int, stalled: bool) -> int | None:
        """Take the steepest column, or after a stall the first (Bland's rule: it cannot cycle)."""
        row = self._rows[key][1]
        rising = [j for j, a in row.items() if a > 0 and j != _CONSTANT]
        return min(rising, key=None if stalled else lambda j: -row[j], default=None)

    def _leaving(self, entering: int) -> tuple[int | None, bool]:
        """Find the first slack to fall to 0, and say whether it is there already."""
        self._budget.spend(len(self._rows) // 4)
        ratios = [
            (Fraction(row.get(_CONSTANT, 0), -row[entering]), key)
            for key, (_, row) in self._rows.items()
            if key >= self._first_slack and row.get(entering, 0) < 0
        ]
        ratio, key = min(ratios, default=(1, None))
        return key, ratio == 0

    def _pivot(self, leaving: int, entering: int) -> None:
        self._budget.spend(len(self._rows) // 4)
        denominator, row = self._rows.pop(leaving)
        pivot, sign = abs(row[entering]), 1 if row[entering] > 0 else -1
        solved = {key: -sign * a for key, a in row.items() if key != entering}
        solved[leaving] = sign * denominator
        for key, (other_denominator, other) in self._rows.items():
            if entering in other:
                total = {j: a * pivot for j, a in other.items() if j != entering}
                self._accumulate(total, other[entering], solved)
                self._rows[key] = _reduced(other_denominator * pivot, total)
        if entering >= self._first_slack:
            self._rows[entering] = (pivot, solved)

    def _ray(self, column: int, sign: int) -> Ray:
        rates = {
            j: Fraction(sign * row[column], denominator)
            for j, (denominator, row) in self._rows.items()
            if 0 <= j < self._first_slack and column in row
        }
        common = math.lcm(*(rate.denominator for rate in rates.values()))
        return _reduced(0, {j: int(rate * common) for j, rate in rates.items()})[1]


def _reduced(denominator: int, row: dict[int, int]) -> _Row:
    divisor = math.gcd(denominator, *row.values())
    return denominator // divisor, {key: a // divisor for key, a in row.items() if a}
