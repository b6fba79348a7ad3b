"""Fourier-Motzkin elimination, the last resort for a few variables under rows of any kind.

A variable that no objective counts has a value exactly when each of its lower limits is at most
each of its upper limits. Where the objectives agree on one form of several variables, that form
first becomes a variable itself, so that no objective counts the others.
"""

import math

from .aims import common_aim
from .forms import Form, quotient
from .mixed import Mixed, Recipe

_MOST_PAIRS = 1000
"""The most rows that the removal of one variable may make."""

_PASSES = 4
"""The removal of each variable costs at least so many passes over its component."""


class Budget:
    """Limits the work of the rules that can make a model grow. It counts entries, not seconds."""

    def __init__(self, entries: int) -> None:
        self._left = entries

    def has(self, entries: int) -> bool:
        """Whether so many entries are left."""
        return entries <= self._left

    def allows(self, entries: int) -> bool:
        """Take so many entries, if they are left."""
        if not self.has(entries):
            return False
        self._left -= entries
        return True


def project(model: Mixed, budget: Budget) -> bool:
    """Remove from each component the uncounted variable that makes the fewest rows."""
    before = len(model.loose)
    components = model.components()
    sizes = [sum(len(row.loose) + len(row.gridded) for row in rows) for _, rows in components]
    outlook = sum(len(columns) * size for (columns, _), size in zip(components, sizes, strict=True))
    if not budget.has(_PASSES * outlook):
        return False
    for (columns, _), size in zip(components, sizes, strict=True):
        aim = common_aim(model, columns) or {}
        if len(aim) > 1:
            j = min(aim, key=lambda j: len(model.loose[j]))
            if not budget.allows(len(aim) * len(model.loose[j])):
                continue
            terms = {k: quotient(cost, -aim[j]) for k, cost in aim.items()}
            model.substitute(j, Form(terms | {j: 1}, 0), ~j)
        pairs = {j: _pairs(model, j) for j in columns if not model.is_counted(j)}
        if pairs:
            j = min(pairs, key=pairs.__getitem__)
            longest = max((len(row.loose) + len(row.gridded) for row in model.loose[j]), default=0)
            if pairs[j] <= _MOST_PAIRS and budget.allows(size + 2 * pairs[j] * longest):
                project_out(model, j)
    return len(model.loose) < before


def project_out(model: Mixed, j: int) -> None:
    """Remove a variable that no objective counts."""
    floors, roofs = model.limits(j, 1), model.limits(j, -1)
    for row in list(model.loose[j]):
        model.remove_row(row)
    model.remove_variable(Recipe(j, floors, 1) if floors else Recipe(j, roofs or [Form({}, 0)], -1))
    for gap in (roof.minus(floor) for floor in floors for roof in roofs):
        model.add_row(gap.terms, -gap.constant, math.inf, ~j)


def _pairs(model: Mixed, j: int) -> int:
    return math.prod(1 + len(list(model.stops(j, sign))) for sign in (1, -1))
