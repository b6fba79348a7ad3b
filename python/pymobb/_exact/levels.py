"""Cutting a huge penalty down to size, with no change to the order of an objective's values.

In ``1e20 * short + 12 * far + near`` one unit of ``short`` outweighs all that the other terms can
add up to. Any weight that does so too gives the same order, and so the same front. Such an
objective is a stack of levels, and the engine counts them as the digits of one number.

Here a linear form is a map from columns to Python ints, over ``0 <= x <= widths``.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from pymobb._problem.arrays import Array

from .grid import span

_DOMINANCE = 8
"""A level's step is over so many times the span of all that lies below it."""

DISTORTION = 4
"""Given that, a shift is at most so many times the share of a range that it is for the engine."""


class Level(NamedTuple):
    """``step * (terms @ x)``, which runs from ``step * least`` over ``span`` steps."""

    terms: dict[int, int]
    step: int
    least: int
    span: int

    @classmethod
    def of(cls, terms: dict[int, int], step: int, widths: Sequence[int]) -> "Level":
        """Measure the range of some terms."""
        least = sum(a * widths[j] for j, a in terms.items() if a < 0)
        return cls(terms, step, least, span(terms, widths))


def split(terms: dict[int, int], widths: Sequence[int]) -> list[Level]:
    """Part a form into as many levels as it has, the lowest first."""
    columns = sorted(terms, key=lambda j: abs(terms[j]))
    sizes = [abs(terms[j]) for j in columns]
    below = accumulate(
        (size * widths[j] for j, size in zip(columns, sizes, strict=True)), initial=0
    )
    steps = reversed(list(accumulate(reversed(sizes), math.gcd)))
    starts = [at for at, step in enumerate(steps) if step > _DOMINANCE * next(below)]
    levels = []
    for start, end in zip(starts, [*starts[1:], len(columns)], strict=True):
        step = math.gcd(*sizes[start:end])
        levels.append(Level.of({j: terms[j] // step for j in columns[start:end]}, step, widths))
    return levels


def radix(level: Level) -> int:
    """Give the base of a level's digit. Half of it stays unused, so a small shift never carries."""
    return 2 * level.span + 1


class Stack:
    """Levels as the engine counts them, and the way back."""

    def __init__(self, levels: Sequence[Level]) -> None:
        self._levels = levels
        self._weights = [math.prod(map(radix, levels[:at])) for at in range(len(levels))]

    @property
    def terms(self) -> dict[int, int]:
        """The engine's objective."""
        pairs = zip(self._levels, self._weights, strict=True)
        return {j: a * weight for level, weight in pairs for j, a in level.terms.items()}

    def values(self, counted: Array) -> Array:
        """Give the form's values for the engine's, in Python ints."""
        pairs = list(zip(self._levels, self._weights, strict=True))
        digits = counted.astype(object) - sum(level.least * weight for level, weight in pairs)
        values: Array = 0 * digits
        for level, weight in pairs:
            values += (digits // weight % radix(level) + level.least) * level.step
        return values

    def loss(self, shift: int) -> int:
        """Bound how much worse a value is, if for the engine it is at most ``shift`` worse."""
        loss = counted_below = below = 0
        for level, weight in zip(self._levels, self._weights, strict=True):
            if steps := min((shift + counted_below) // weight, level.span):
                loss = steps * level.step + below
            counted_below += level.span * weight
            below += level.span * level.step
        return loss
