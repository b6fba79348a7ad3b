"""What the width of a two-sided row stands for.

Solvers keep ``648.08 <= a @ x <= 648.81`` as one side and a width, which they work out in floats:
0.7299999999999045. Its error is that of the sides, and so far beyond its own last bits. Taken as it
stands, it would cut off the solutions at the other side.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from pymobb._problem import Problem
from pymobb._problem.arrays import PLAIN_DIGITS, Array, Number

from .floats import exact

_SIDE_NOISE = 2.0**-51
_PRINT_NOISE = 5e-15
"""Relative errors: of the sides as floats, and of a width that was printed with 15 digits."""

_RARE = 1e-3
"""The share of all numbers that may pass for a small fraction, and of a width that may be noise."""


def meant_width(side: Number, width: Number) -> Number:
    """Mend a long float that leads from ``side`` to within noise of a short decimal or fraction."""
    if not isinstance(width, float) or float(f"{width:.{PLAIN_DIGITS}g}") == width:
        return width
    size = max(abs(float(side)), abs(float(side) + width))
    noise = _SIDE_NOISE * size + _PRINT_NOISE * abs(width)
    if not 0 < noise < _RARE * abs(width):
        return width
    end = exact(side) + Fraction(width)
    decimal = round(end, PLAIN_DIGITS - 1 - math.floor(math.log10(size)))
    fraction = end.limit_denominator(max(1, int(math.sqrt(_RARE) / math.sqrt(noise))))
    ends = (each for each in (decimal, fraction) if abs(each - end) <= noise)
    return next((each - exact(side) for each in ends), width)


def mend_slacks(problem: Problem, lower: Array, upper: Array) -> None:
    """Mend the exact bounds of the slacks by which Gurobi, CPLEX and GLPK state two-sided rows."""
    for j, side, sign in _slacks(problem):
        for given, bounds, other in ((problem.lower, lower, upper), (problem.upper, upper, lower)):
            if other[j] == 0 and isinstance(given[j], float) and math.isfinite(given[j]):
                bounds[j] = -sign * exact(meant_width(side, -sign * float(given[j])))


def _slacks(problem: Problem) -> Iterator[tuple[int, Number, int]]:
    """List the continuous variables whose one entry is 1 or -1 in an equation, with its side."""
    if problem.integrality.all():
        return
    rows = problem._rows
    counts = np.bincount(rows.indices, minlength=len(problem.integrality))
    entries = np.flatnonzero(((counts == 1) & (problem.integrality == 0))[rows.indices])
    entries = entries[np.abs(rows.data[entries]) == 1]
    senses, sides = problem.constraint_sense, problem.b.tolist()
    for i, j, sign in zip(
        *(each[entries].tolist() for each in (rows.rows, rows.indices, rows.data)), strict=True
    ):
        if senses[i] == "==":
            yield j, sides[i], int(sign)
