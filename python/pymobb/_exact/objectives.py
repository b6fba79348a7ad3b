"""Fitting an objective that is too large into the engine's integers, and what that may lose."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pymobb._core import MAX_ACTIVITY

from . import grid
from .levels import Level, Stack, radix, split


class Fitted(NamedTuple):
    """An objective that fits.

    Attributes:
        terms: For the engine, whose values count in ``step``, after ``stack`` if there is one.
        rounding: What was done to the terms ``rounded``, if any had to be.
    """

    terms: dict[int, int]
    step: int
    stack: Stack | None
    rounded: dict[int, int]
    rounding: grid.Grid | None


def fitted(terms: dict[int, int], widths: Sequence[int], *, integer: bool) -> Fitted | None:
    """Cut penalties down, which needs integer variables, and round what still does not fit."""
    if integer and len(levels := split(terms, widths)) > 1:
        lowest, *others = levels
        room = (MAX_ACTIVITY // math.prod(map(radix, others)) - 1) // 2
        if lowest.span <= room:
            stack = Stack(levels)
            return Fitted(stack.terms, 1, stack, {}, None)
        if grid.has_room(lowest.terms, widths, room):
            own = {j: terms[j] for j in lowest.terms}
            rounding = grid.round_objective(own, widths, room)
            counts = dict(zip(own, rounding.coefficients, strict=True))
            stack = Stack([Level.of(counts, rounding.step, widths), *others])
            if rounding.is_fine_enough(whole=False, floats=True):
                return Fitted(stack.terms, 1, stack, own, rounding)
    if not grid.has_room(terms, widths):
        return None
    rounding = grid.round_objective(terms, widths)
    counts = dict(zip(terms, rounding.coefficients, strict=True))
    return Fitted(counts, rounding.step, None, terms, rounding)
