"""The rule for floats: from rows as they came to rows of whole numbers.

What was typed is exact. A row with a computed float is read as a whole: if all its numbers lie
within the tolerance of multiples of one step, they are those multiples. The step is a decimal place
(`decimals`) or else a unit of the row's own (`multiples`), and the side follows (`sides`). If there
is no such step the floats stand, and the row may be missed by the rounding of its sum.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.floats import exact, whole
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .decimals import as_decimals
from .multiples import as_multiples
from .numbers import (
    MOST_NOISE,
    Numbers,
    binary_ratios,
    decimal_ratios,
    examined,
    ratios_of,
    tolerance,
)
from .sides import on_steps, rounding_of_sum

__all__ = ["Forms", "WholeForms", "read_bounds", "read_forms"]

_TIE_BREAK = 1e-10
_TIE_BREAK_SHARE = 1e-11
"""In an objective with a unit, an amount may be there to break ties, if it is above one of these
and the grain does not explain it."""

_DIGITS_OF_WIDTHS = 15
"""Solvers state a two-sided row by a slack, whose bound they compute and print to so many digits."""


class Forms(NamedTuple):
    """Rows with their sides, or objectives with their constants, and the bounds in float64.

    Attributes:
        valued: Marks the forms whose values count, and not just which integers satisfy them:
            objectives, and rows with a continuous variable.
    """

    rows: SparseRows
    constants: Array
    lower: Array
    upper: Array
    valued: Array


class WholeForms(NamedTuple):
    """Forms times ``multipliers``, in Python ints.

    Attributes:
        stepped: Marks the forms whose coefficients lie on a step. In the others the floats stand.
        allowances: By how much each form may miss its constant.
    """

    rows: SparseRows
    constants: Array
    multipliers: Array
    stepped: Array
    allowances: Array


class _Ratios(NamedTuple):
    numerators: Array
    denominators: Array


@np.errstate(all="ignore")  # What overflows, or divides by zero, fails its test.
def read_forms(
    forms: Forms, clock: Clock, *, objectives: bool = False, printed: int = 0
) -> WholeForms:
    """Apply the rule, to numbers that a program may have ``printed`` to so many digits."""
    rows = forms.rows
    numbers, ratios = _spelt(rows.data, clock, printed, binary=not objectives)
    reach = np.maximum(np.abs(forms.lower), np.abs(forms.upper))
    reach = np.where(reach < 1e15, reach, 1)[rows.indices]
    decimal, meant = _mend_decimals(rows, numbers, ratios, reach, clock)
    unexplained = np.where(meant[rows.rows], 0, MOST_NOISE)
    if objectives:
        unexplained = unexplained.clip(
            0, np.minimum(_TIE_BREAK_SHARE * abs(numbers.values), _TIE_BREAK)
        )
    counted, blur = _mend_multiples(forms, numbers, ratios, ~decimal, unexplained, clock)
    stepped = decimal | counted
    if not objectives:
        _mend_singly(numbers, ratios, (forms.valued & ~stepped)[rows.rows], clock)
    multipliers = rows.reduce(np.lcm, ratios.denominators, empty=1)
    clock.check()
    data = ratios.numerators * (multipliers[rows.rows] // ratios.denominators)

    sides, constants = _spelt(forms.constants, clock, printed, binary=not objectives)
    rounding = rounding_of_sum(rows, numbers, sides, forms.lower, forms.upper)
    rounding += blur * (np.abs(sides.values) + rows.reduce(np.maximum, np.abs(numbers.values)))
    settled = decimal & sides.sure
    if len(at := np.flatnonzero(stepped & ~settled)):
        steps = np.abs(rows.reduce(np.gcd, np.where((stepped & ~settled)[rows.rows], data, 0)))[at]
        steps = np.where(steps == 0, multipliers[at], steps)
        on, multiples = on_steps(sides[at], steps, multipliers[at], rounding[at], decimal[at])
        constants.numerators[at[on]] = multiples[on]
        constants.denominators[at[on]] = multipliers[at[on]]
        settled[at[on]] = True
    settled |= decimal & _mend_singly(sides, constants, ~settled & (decimal | forms.valued), clock)

    factors = constants.denominators // np.gcd(multipliers, constants.denominators)
    if (factors != 1).any():
        data, multipliers = data * factors[rows.rows], multipliers * factors
    allowances = np.zeros(len(settled), object)
    at = np.flatnonzero(~settled & ~forms.valued)
    tops, bottoms = binary_ratios(np.minimum(rounding[at], 1e308))
    allowances[at] = tops * multipliers[at] // bottoms
    whole_constants = constants.numerators * (multipliers // constants.denominators)
    return WholeForms(rows.with_data(data), whole_constants, multipliers, stepped, allowances)


@np.errstate(all="ignore")
def read_bounds(given: Array, integer: Array, clock: Clock, printed: int = 0) -> Array:
    """Read bounds as ints, Fractions and infinities. Each is the side of a row of one variable."""
    bounds = given.astype(object)
    if given.dtype.kind == "i":
        return bounds
    finite = np.abs(given) != math.inf
    if (integers := whole(given[finite])) is not None:
        bounds[finite] = integers
        return bounds
    bounds[finite & integer] = _bounds(given[finite & integer], clock, printed, integer=True)
    if given.dtype == np.float64:
        printed = printed or _DIGITS_OF_WIDTHS
    bounds[finite & ~integer] = _bounds(given[finite & ~integer], clock, printed, integer=False)
    return bounds


def _bounds(given: Array, clock: Clock, printed: int, *, integer: bool) -> list[int | Fraction]:
    numbers, ratios = _spelt(given, clock, printed, binary=True)
    nearest = np.rint(numbers.values)
    miss = np.abs(numbers.values - nearest)
    on = (
        (miss <= MOST_NOISE)
        & ~numbers.stand_apart(nearest)
        & (integer | (miss <= 16 * numbers.grain))
    )
    ratios.numerators[on], ratios.denominators[on] = nearest[on].astype(np.int64), 1
    _mend_singly(numbers, ratios, ~on, clock)
    return [a // b if a % b == 0 else Fraction(a, b) for a, b in zip(*ratios, strict=True)]


def _spelt(given: Array, clock: Clock, printed: int, *, binary: bool) -> tuple[Numbers, _Ratios]:
    """Examine each distinct number once, and give it the meaning that it has by itself."""
    distinct, places = given, np.arange(len(given))
    if given.dtype.kind != "O":
        distinct, places = np.unique(given, return_inverse=True)
    numbers = examined(distinct, printed)
    return numbers[places], _Ratios(*(each[places] for each in numbers.spelt(clock, binary=binary)))


def _mend_decimals(
    rows: SparseRows, numbers: Numbers, ratios: _Ratios, reach: Array, clock: Clock
) -> tuple[Array, Array]:
    """Mark the rows that are decimals, and those that miss them by amounts that seem meant."""
    if numbers.sure.all():
        return np.ones(rows.shape[0], bool), np.zeros(rows.shape[0], bool)
    found = as_decimals(rows, numbers, reach, clock)
    mended = decimal_ratios(found.values, found.places)
    ratios.numerators[found.entries], ratios.denominators[found.entries] = mended
    return found.typed | found.mended, found.meant


def _mend_multiples(
    forms: Forms, numbers: Numbers, ratios: _Ratios, trying: Array, unexplained: Array, clock: Clock
) -> tuple[Array, Array]:
    """Mark those of the rows ``trying`` that have a unit, and give the relative error of each unit."""
    blur = np.zeros(len(trying))
    trying = trying & ~forms.rows.reduce(np.logical_or, numbers.foreign)
    if not trying.any():
        return trying, blur
    entries = np.flatnonzero(trying[forms.rows.rows])
    rows, some = forms.rows.select_rows(trying), numbers[entries]
    found, counts = as_multiples(rows, some, unexplained[entries], clock)
    trying[trying] = found
    at = found[rows.rows]
    rows, some, entries, counts = rows.select_rows(found), some[at], entries[at], counts[at]

    # The unit comes from the most exact number: a typed one if there is any, and the largest.
    best = np.lexsort((np.abs(counts), some.sure, rows.rows))[rows.indptr[1:] - 1]
    tops, bottoms = ratios.numerators[entries[best]], ratios.denominators[entries[best]]
    at = np.flatnonzero(forms.valued[trying])
    tops[at], bottoms[at] = ratios_of(some.given[best[at]], exact, clock)
    ratios.numerators[entries] = counts * np.abs(tops)[rows.rows]
    ratios.denominators[entries] = (bottoms * np.abs(counts[best]))[rows.rows]

    largest = rows.reduce(np.maximum, np.abs(some.values))
    units = some.values[best] / counts[best]
    moves = rows.reduce(np.maximum, np.abs(some.values - counts * units[rows.rows]))
    grains = np.minimum(rows.reduce(np.minimum, some.grain), tolerance(units))
    blur[trying] = np.where(some.sure[best], 0, 2 * moves + grains) / largest
    return trying, blur


def _mend_singly(numbers: Numbers, ratios: _Ratios, marked: Array, clock: Clock) -> Array:
    """Read some numbers each as a row of its own, and mark those that are decimals."""
    entries = np.flatnonzero(marked & ~numbers.sure)
    decimal, count = numbers.sure.copy(), len(entries)
    if count:
        rows = SparseRows(entries, np.zeros(count, np.int64), np.arange(count + 1), (count, 1))
        own = _Ratios(*(each[entries] for each in ratios))
        decimal[entries], _ = _mend_decimals(rows, numbers[entries], own, np.ones(count), clock)
        ratios.numerators[entries], ratios.denominators[entries] = own
        rest = entries[~decimal[entries]]
        ratios.numerators[rest], ratios.denominators[rest] = ratios_of(
            numbers.given[rest], exact, clock
        )
    return decimal
