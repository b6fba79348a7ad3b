"""Fitting a row or an objective that is too large into the engine's integers.

Here a linear form is a map from columns to Python ints, over ``0 <= x <= widths``.
"""

import math
from collections.abc import Container, Sequence
from operator import mul, truediv
from typing import NamedTuple

from pymobb._core import MAX_ACTIVITY

_MOST_ERROR = 1e-6
"""Rounding may move an objective's coefficients by this share of the largest one, and no more."""

_MOST_ERROR_OF_WHOLE_FLOATS = 1e-12
"""Whole floats are rounded only if none moves by more than this share of itself."""

_MOST_ERROR_OF_STEPS = 1e-9
"""Nor may the cost of a continuous variable's step: it is tiny, but there are very many steps."""

_MOST_SKEW = 2**11
_MOST_SKEW_OF_ONE = 10**6
"""The grid is as fine as float64 for sums of typical terms, unless it is spent on a few large ones:
the mean term is so many times the lower quartile, or n terms span so many times n**2 the least."""


class Grid(NamedTuple):
    """An objective rounded to multiples of ``step``.

    Attributes:
        coefficients: In steps.
        error: The most by which the rounding can change a difference of two values.
        worst_share: The largest change of a coefficient, relative to that coefficient.
        is_coarse: Whether it may merge values that float64 tells apart.
    """

    coefficients: list[int]
    step: int
    error: int
    worst_share: float
    is_coarse: bool

    def is_fine_enough(self, *, whole: bool, floats: bool) -> bool:
        """Whether to go on with this grid. Integers are never rounded."""
        if whole:
            return floats and self.worst_share <= _MOST_ERROR_OF_WHOLE_FLOATS
        return max(map(abs, self.coefficients)) * _MOST_ERROR >= 0.5

    def keeps(self, terms: dict[int, int], gridded: Container[int]) -> bool:
        """Whether the continuous variables among the original terms still cost what they did."""
        pairs = zip(terms.items(), self.coefficients, strict=True)
        shares = (abs((r * self.step - a) / a) for (j, a), r in pairs if j in gridded)
        return max(shares, default=0) <= _MOST_ERROR_OF_STEPS


def span(terms: dict[int, int], widths: Sequence[int]) -> int:
    """The distance between the least and the greatest value of a form."""
    return sum(map(mul, map(abs, terms.values()), map(widths.__getitem__, terms)))


def fits(terms: dict[int, int], widths: Sequence[int]) -> bool:
    """Whether the engine takes a form as it is."""
    return span(terms, widths) <= MAX_ACTIVITY


def has_room(terms: dict[int, int], widths: Sequence[int], room: int = MAX_ACTIVITY) -> bool:
    """Whether the box leaves room for any grid at all."""
    return _total_width(terms, widths) <= room // 4


def clip_row(
    terms: dict[int, int], least: int, widths: Sequence[int]
) -> tuple[dict[int, int], int]:
    """Shrink the big-M coefficients of ``terms @ x >= least`` and keep its integer solutions.

    Count each variable from the bound that is best for the row: a coefficient above the row's slack
    forbids any move, whatever its size. Count it from the other bound: a coefficient above the
    row's need meets the row with one move, whatever its size. The first kind is cut only to twice
    the slack, so that it still forbids the move after rounding.
    """
    slack = sum(a * widths[j] for j, a in terms.items() if a > 0) - least
    sizes = {j: min(abs(a), 2 * slack + 1) for j, a in terms.items()}
    need = span(sizes, widths) - slack
    sizes = {j: min(size, need) for j, size in sizes.items()}
    divisor = math.gcd(*sizes.values())
    clipped = {j: size // divisor * (1 if terms[j] > 0 else -1) for j, size in sizes.items()}
    return clipped, -(-need // divisor) + sum(a * widths[j] for j, a in clipped.items() if a < 0)


def relax_row(
    terms: dict[int, int], least: int, widths: Sequence[int]
) -> tuple[dict[int, int], int]:
    """Round ``terms @ x >= least`` onto the finest grid that fits, losing no solution."""
    step = _finest_step(terms, widths, MAX_ACTIVITY)
    relaxed = {j: rounded for j, a in terms.items() if (rounded := -(-a // step))}
    return relaxed, -(-least // step)


def round_objective(terms: dict[int, int], widths: Sequence[int], room: int = MAX_ACTIVITY) -> Grid:
    """Round each coefficient to the nearest point of the finest grid that fits."""
    step = _finest_step(terms, widths, room)
    rounded = [(2 * a + step) // (2 * step) for a in terms.values()]
    changes = {j: r * step - a for r, (j, a) in zip(rounded, terms.items(), strict=True)}
    worst_share = max(map(abs, map(truediv, changes.values(), terms.values())))
    spans = sorted(abs(a) * widths[j] for j, a in terms.items())
    n, full = len(spans), sum(spans) * (MAX_ACTIVITY // room)
    skewed = full > _MOST_SKEW * n * spans[n // 4] or full > _MOST_SKEW_OF_ONE * n * n * spans[0]
    coarse = worst_share > _MOST_ERROR or (skewed and worst_share > 2.0**-52)
    return Grid(rounded, step, span(changes, widths), worst_share, coarse)


def _finest_step(terms: dict[int, int], widths: Sequence[int], room: int) -> int:
    """Rounding adds at most one step to each coefficient, so leave room for that."""
    return -(-span(terms, widths) // (room - _total_width(terms, widths)))


def _total_width(terms: dict[int, int], widths: Sequence[int]) -> int:
    return sum(map(widths.__getitem__, terms))
