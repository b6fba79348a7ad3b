"""Bounds on a region without rays, from floating-point LPs whose duals are checked exactly.

Let ``s`` be the sum of the open variables' distances from their one bound, or from 0 if they have
none. Any multipliers of the rows, however they were found, prove ``goal @ x <= level + leak * s``,
where the leak is what they fail to cancel. The goals are chosen so that they add up to ``s``. So
``s <= levels + leaks * s``, which bounds ``s``, and with it every goal, if the leaks are below 1.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from .highs import FloatLp, to_float, to_floats
from .region import Inequality, Region, is_infinite
from .simplex import Budget, Exhausted

_BITS = 80
"""A multiplier is rounded to so many bits after the point."""


class _Certificate(NamedTuple):
    """``goal @ distances <= level + leak * s``."""

    level: Fraction
    leak: Fraction


def bound_by_lps(region: Region, budget: Budget) -> None:
    """Make every bound of a region finite.

    Raises:
        Infeasible: The relaxation is empty.
        Exhausted: The budget ran out, or the LPs proved nothing.
    """
    lp = _Distances(region, budget)
    one_sided = [i for i, free in enumerate(lp.free) if not free]
    total = lp.certify(dict.fromkeys(one_sided, 1))
    pairs = {i: (lp.certify({i: 1}), lp.certify({i: -1})) for i, free in enumerate(lp.free) if free}

    groups = [(total,), *pairs.values()]
    levels = sum(max(each.level for each in group) for group in groups)
    leaks = sum(max(each.leak for each in group) for group in groups)
    if leaks >= 1:
        raise Exhausted
    s = Fraction(levels) / (1 - leaks)

    rounding = math.floor if region.integer else math.ceil
    for i, (j, sign, start) in enumerate(lp.axes):
        for way, (level, leak) in zip((sign, -sign), pairs.get(i, (total,)), strict=False):
            region.restrict(j, -way, -(way * start + rounding(level + leak * s)))


class _Distances:
    """A region's rows over the distances ``d``, where ``x[j] = start + sign * d`` on each axis."""

    def __init__(self, region: Region, budget: Budget) -> None:
        self.axes: list[tuple[int, int, int]] = []
        self.free: list[bool] = []
        for j in region.open_variables():
            ends = [(1, region.lower[j]), (-1, region.upper[j]), (1, 0)]
            self.axes.append((j, *next(end for end in ends if not is_infinite(end[1]))))
            self.free.append(is_infinite(region.lower[j]) and is_infinite(region.upper[j]))
        places = {j: (i, sign, start) for i, (j, sign, start) in enumerate(self.axes)}
        self._rows = []
        for terms, least in region.rows:
            budget.spend(len(terms))
            if inside := [(a, *places[j]) for j, a in terms.items() if j in places]:
                least -= region.extreme(((j, a) for j, a in terms.items() if j not in places), 1)[0]
                least -= sum(a * start for a, _, _, start in inside)
                self._rows.append(Inequality({i: a * sign for a, i, sign, _ in inside}, least))
        if not self._rows:
            raise Exhausted
        self._floats, self._exponents = zip(*(to_floats(r.terms) for r in self._rows), strict=True)
        self._budget = budget
        self._lp = self._with_sides(
            [*map(to_float, (r.least for r in self._rows), self._exponents)]
        )

    def certify(self, goal: dict[int, int]) -> _Certificate:
        """Prove a limit on ``goal @ d``."""
        if not goal:
            return _Certificate(Fraction(0), Fraction(0))
        if (answer := self._lp.maximise(goal)) is None:
            # Multipliers hold whatever the sides are, and with sides of 0 the LP has a solution.
            self._lp = self._with_sides([0.0] * len(self._rows))
            answer = self._lp.maximise(goal)
        if answer is None:
            raise Exhausted

        # Add each row's slack, which is at least 0, to the goal. All is in units of 2**-bits.
        bits = _BITS + max(self._exponents)
        rest, level = {i: a << bits for i, a in goal.items()}, 0
        for (terms, least), exponent, y in zip(self._rows, self._exponents, answer[1], strict=True):
            if 0 < y < 1e100:
                self._budget.spend(len(terms))
                weight = round(math.ldexp(y, _BITS)) << (bits - _BITS - exponent)
                level -= weight * least
                for i, a in terms.items():
                    rest[i] = rest.get(i, 0) + weight * a
        leak = max(0, *(abs(a) if self.free[i] else a for i, a in rest.items()))
        return _Certificate(Fraction(level, 1 << bits), Fraction(leak, 1 << bits))

    def _with_sides(self, sides: list[float]) -> FloatLp:
        lower = [-math.inf if free else 0.0 for free in self.free]
        return FloatLp(self._floats, sides, lower, [math.inf] * len(lower), self._budget)
