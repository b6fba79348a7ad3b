"""Tightening bounds by looking at one row or one column at a time, in exact arithmetic."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.model import ExactModel, Infeasible
from pymobb._problem.arrays import Array

Bound = Any  # an int, or an infinite float


class Inequality(NamedTuple):
    """``terms @ x >= least``."""

    terms: dict[int, int]
    least: int


@dataclass
class Region:
    """A model under bounding.

    The invariant: each feasible solution is matched or dominated by a feasible one in the box.

    Attributes:
        loose: The variables to work on. ``rows`` has every row in which one of them appears.
    """

    rows: list[Inequality]
    costs: list[list[int]]
    lower: list[Bound]
    upper: list[Bound]
    loose: list[int]
    integer: bool

    @classmethod
    def of(cls, exact: ExactModel, clock: Clock) -> "Region":
        """Collect the rows that bear on a variable with more than two values."""
        loose = wider_than(exact, 1)
        rows = []
        for i in np.flatnonzero(exact.rows.reduce(np.logical_or, loose[exact.rows.indices])):
            clock.check()
            terms = exact.rows.row(int(i))
            if exact.row_lower[i] != -math.inf:
                rows.append(Inequality(terms, exact.row_lower[i]))
            if exact.row_upper[i] != math.inf:
                rows.append(Inequality(negated(terms), -exact.row_upper[i]))
        lower, upper = exact.lower.tolist(), exact.upper.tolist()
        columns = np.flatnonzero(loose).tolist()
        return cls(rows, exact.costs.tolist(), lower, upper, columns, exact.integer)

    def copy(self, *extra: Inequality) -> "Region":
        """Copy the bounds, and add rows."""
        return replace(self, rows=[*self.rows, *extra], lower=[*self.lower], upper=[*self.upper])

    def box(self) -> tuple[Array, Array]:
        """Give the bounds as arrays of Python numbers."""
        return np.array(self.lower, dtype=object), np.array(self.upper, dtype=object)

    def open_variables(self) -> list[int]:
        """List the variables that lack a finite bound."""
        return [j for j in self.loose if is_infinite(self.lower[j]) or is_infinite(self.upper[j])]

    def reach(self) -> Bound:
        """How far from 0 a loose variable can go."""
        return max((max(-self.lower[j], self.upper[j]) for j in self.loose), default=0)

    def extreme(self, terms: Iterable[tuple[int, int]], sign: int) -> tuple[int, list[int]]:
        """Find a sum's greatest (1) or least (-1) value: its finite part, and the other columns."""
        total, unbounded = 0, []
        for j, a in terms:
            bound = self.upper[j] if a * sign > 0 else self.lower[j]
            if is_infinite(bound):
                unbounded.append(j)
            else:
                total += a * bound
        return total, unbounded

    def restrict(self, j: int, sign: int, least: int) -> bool:
        """Require ``sign * x[j] >= least``, and say whether that is worth following up.

        Only a first finite bound or a cut of an eighth counts, which keeps two rows from passing a
        bound back and forth for ever.
        """
        near, far = (self.lower[j], self.upper[j]) if sign > 0 else (-self.upper[j], -self.lower[j])
        if least <= near:
            return False
        if least > far:
            raise Infeasible
        (self.lower if sign > 0 else self.upper)[j] = sign * least
        return is_infinite(near) or (not is_infinite(far) and 8 * (least - near) >= far - near)

    def tighten(self, clock: Clock) -> None:
        """Apply both rules until neither helps."""
        self._propagate(clock)
        while self._cap(1, clock) | self._cap(-1, clock):
            self._propagate(clock)

    def _propagate(self, clock: Clock) -> None:
        """Give each variable the bound that a row forces when all others do their best."""
        rows_of = defaultdict(list)
        for i, row in enumerate(self.rows):
            clock.check()
            for j in row.terms:
                rows_of[j].append(i)
        queue, queued = deque(range(len(self.rows))), [True] * len(self.rows)
        while queue:
            clock.check()
            i = queue.popleft()
            queued[i] = False
            terms, least = self.rows[i]
            top, unbounded = self.extreme(terms.items(), 1)
            if len(unbounded) > 1:
                continue
            if not unbounded and top < least:
                raise Infeasible
            for j in unbounded or terms:
                a = terms[j]
                own = 0 if unbounded else a * (self.upper[j] if a > 0 else self.lower[j])
                need = least - top + own
                moves = -(-need // abs(a)) if self.integer else need // abs(a)
                if self.restrict(j, 1 if a > 0 else -1, moves):
                    for other in rows_of[j]:
                        if not queued[other]:
                            queued[other] = True
                            queue.append(other)

    def _cap(self, sign: int, clock: Clock) -> bool:
        """Stop ``sign * x[j]``, where its growth helps no objective, once it meets its rows alone.

        A solution beyond the cap can move back to it: no row breaks and no objective gets worse.
        """
        caps: dict[int, Bound] = {}
        for j in self.loose:
            if all(sign * costs[j] >= 0 for costs in self.costs):
                start = self.lower[j] if sign > 0 else -self.upper[j]
                # Any higher cap is valid too. With nothing to gain, stay near 0.
                costly = any(costs[j] for costs in self.costs) and not is_infinite(start)
                caps[j] = start if costly else max(start, 0)
        for terms, least in self.rows:
            clock.check()
            bottom, unbounded = self.extreme(terms.items(), -1)
            for j, a in terms.items():
                if sign * a > 0 and j in caps:
                    if unbounded and unbounded != [j]:
                        del caps[j]
                        continue
                    own = 0 if unbounded else a * (self.lower[j] if a > 0 else self.upper[j])
                    caps[j] = max(caps[j], -(-(least - bottom + own) // abs(a)))
        return any([self.restrict(j, -sign, -cap) for j, cap in caps.items()])  # noqa: C419


def wider_than(exact: ExactModel, width: int) -> Array:
    """Mark the variables whose range is over a width. Infinity less a huge int would overflow."""
    return np.asarray(exact.upper > exact.lower + width)


def is_infinite(bound: Bound) -> bool:
    """Finite bounds are ints, which may be too large to compare by ``math.isinf``."""
    return type(bound) is float


def negated(terms: dict[int, int]) -> dict[int, int]:
    """Multiply a linear form by -1."""
    return {j: -a for j, a in terms.items()}
