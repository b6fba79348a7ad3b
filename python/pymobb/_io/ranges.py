"""The range of each variable of a draft, for big-M rows. All arithmetic is exact.

Declared bounds are taken as they are. One that is absent is derived, where it can be, from the
ordinary rows and from the definitions, and so holds in every solution.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from fractions import Fraction

from pymobb._exact.floats import exact
from pymobb._problem.arrays import Number

from .draft import SOLVER_INFINITY, Column, Definition, Draft
from .rows import Linear, Row


def excesses(row: Row) -> list[Linear]:
    """Give the sums that a row keeps at or below 0."""
    if abs(row.side) == math.inf:
        return []
    excess = row.linear - Linear(constant=row.side)
    return {"<=": [excess], ">=": [-excess], "==": [excess, -excess]}[row.sense]


def as_maximum(definition: Definition) -> tuple[Linear, list[Linear]]:
    """Write MAX, MIN or ABS as one sum that is the greatest of several."""
    result = Linear({definition.result.index: 1})
    sign = -1 if definition.function == "MIN" else 1
    parts = [
        Linear({each.index: 1}) if isinstance(each, Column) else Linear(constant=each)
        for each in definition.arguments
        if isinstance(each, Column) or sign * each > -SOLVER_INFINITY
    ]
    if definition.function == "ABS":
        return result, [*parts, -parts[0]]
    return (-result, [-part for part in parts]) if sign < 0 else (result, parts)


class Ranges:
    """Bounds on sums of variables."""

    def __init__(self, draft: Draft) -> None:
        self._columns = draft.by_index
        # Keyed by (j, 1) for the upper bound of variable j, and by (j, -1) for minus its lower.
        self._reach: dict[tuple[int, int], Number] = {}
        for column in self._columns:
            lower, upper = column.bounds()
            for sign, reach in ((-1, -lower), (1, upper)):
                if reach != math.inf:
                    self._set(column.index, sign, exact(reach))
        if len(self._reach) < 2 * len(self._columns):
            self._derive(draft)

    def highest(self, linear: Linear) -> Number:
        """Give the greatest value of a sum, or infinity."""
        if any(self.open_ends(linear)):
            return math.inf
        return self._finite_part(linear)

    def open_ends(self, linear: Linear) -> Iterator[tuple[int, int]]:
        """Give the absent bounds that let a sum grow without end."""
        return (end for end, _ in _ends(linear) if end not in self._reach)

    def _finite_part(self, linear: Linear) -> Number:
        parts = (exact(size) * self._reach.get(end, 0) for end, size in _ends(linear))
        return exact(linear.constant) + sum(parts)

    def _set(self, j: int, sign: int, reach: Number) -> None:
        self._reach[j, sign] = math.floor(reach) if self._columns[j].integer else reach

    def _derive(self, draft: Draft) -> None:
        # A rule says that the least of its sums is at most 0.
        rules = [[excess] for row in draft.rows for excess in excesses(row)]
        for definition in draft.definitions:
            if definition.function in ("MAX", "MIN", "ABS"):
                top, parts = as_maximum(definition)
                rules += [[top - part for part in parts], *([part - top] for part in parts)]
                if definition.function == "ABS":
                    rules.append([-top])
        waiting = defaultdict(list)
        for i, rule in enumerate(rules):
            for end in {end for linear in rule for end in self.open_ends(-linear)}:
                waiting[end].append(i)
        queue, queued = deque(range(len(rules))), [True] * len(rules)
        while queue:
            queued[i := queue.popleft()] = False
            first, *others = map(self._implied, rules[i])
            for end, reach in first.items():
                if all(end in other for other in others):
                    self._set(*end, max([reach, *(other[end] for other in others)]))
                    for k in waiting.pop(end, ()):
                        if not queued[k]:
                            queued[k] = True
                            queue.append(k)

    def _implied(self, linear: Linear) -> dict[tuple[int, int], Number]:
        """Give the absent bounds that follow from ``linear <= 0``."""
        wanted = [(end, size) for end, size in _ends(linear) if end not in self._reach]
        if not wanted:
            return {}
        opposite = -linear
        lacking = {j for j, _ in self.open_ends(opposite)}
        room = self._finite_part(opposite)
        return {
            (j, sign): Fraction(room) / exact(size) - self._reach.get((j, -sign), 0)
            for (j, sign), size in wanted
            if lacking <= {j}
        }


def _ends(linear: Linear) -> Iterator[tuple[tuple[int, int], Number]]:
    """Give, for each term, the bound at which it is greatest and the size of its coefficient."""
    return (((j, 1), a) if a > 0 else ((j, -1), -a) for j, a in linear.terms.items() if a)
