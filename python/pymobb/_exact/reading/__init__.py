"""The rule for floats: from rows as they came to rows of whole numbers.

What was typed is exact. A row with a computed float is read as a whole: if all its numbers lie
within the tolerance of multiples of one step, they are those multiples. The step is a decimal place
(`decimals`) or else a unit of the row's own (`multiples`), and the side follows (`sides`). If there
is no such step the floats stand, and the row may be missed by the tolerance.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.floats import TYPED_PLACES, whole
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .meanings import Meanings
from .numbers import MOST_NOISE, binary_ratios
from .sides import drift_of_sum, on_steps, rounding_of_sum, stepless_tolerance

__all__ = ["Forms", "WholeForms", "read_bounds", "read_forms"]

_TIE_BREAK = 1e-10
_TIE_BREAK_SHARE = 1e-11
"""In an objective with a unit of its own, an amount may be there to break ties, if the grain does
not explain it and it is above the first of these, or the second times the least coefficient."""

_FAR_OFF = 1e15
"""A bound from here on stands for none."""

_DIGITS_OF_WIDTHS = 15
"""Solvers state a two-sided row by a slack, and print its computed bound to so many digits."""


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


@np.errstate(all="ignore")  # What overflows, or divides by zero, fails its test.
def read_forms(
    forms: Forms, clock: Clock, *, objectives: bool = False, printed: int = 0
) -> WholeForms:
    """Apply the rule, to numbers that a program may have ``printed`` to so many digits."""
    if not printed and (plain := _if_plain(forms)):
        return plain
    rows, box = forms.rows, (forms.lower, forms.upper)
    terms = Meanings(rows.data, clock, printed, binary=not objectives)
    decimal, stepped, blur, meant = _onto_steps(forms, terms, objectives=objectives)
    multipliers = rows.reduce(np.lcm, terms.denominators, empty=1)
    clock.check()
    data = terms.numerators * (multipliers[rows.rows] // terms.denominators)

    sides = Meanings(forms.constants, clock, printed, binary=not objectives)
    settled, rounding = decimal & sides.numbers.sure, blur * np.abs(sides.numbers.values)
    if not settled.all():
        rounding += rounding_of_sum(rows, terms.numbers, sides.numbers, *box)
    if len(at := np.flatnonzero(stepped & ~settled)):
        steps = np.abs(rows.reduce(np.gcd, np.where((stepped & ~settled)[rows.rows], data, 0)))[at]
        steps = np.where(steps == 0, multipliers[at], steps)
        errors = rounding[at], drift_of_sum(rows, terms.moves * (not objectives), *box)[at]
        on, multiples = on_steps(sides.numbers[at], steps, multipliers[at], *errors, decimal[at])
        at = at[on]
        sides.numerators[at], sides.denominators[at] = multiples[on], multipliers[at]
        settled[at] = True
    settled |= decimal & sides.singly(~settled & (decimal | forms.valued))

    factors = sides.denominators // np.gcd(multipliers, sides.denominators)
    if (factors != 1).any():
        data, multipliers = data * factors[rows.rows], multipliers * factors
    allowances = np.zeros(len(settled), object)
    if len(at := np.flatnonzero(~settled & ~forms.valued)):
        rounding = np.maximum(
            rounding, stepless_tolerance(rows, terms.numbers) * ~(stepped | meant)
        )
        tops, bottoms = binary_ratios(np.minimum(rounding[at], 1e308))
        allowances[at] = tops * multipliers[at] // bottoms
    whole_constants = sides.numerators * (multipliers // sides.denominators)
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


def _if_plain(forms: Forms) -> WholeForms | None:
    """Take the short way if every number was typed with few places, as money is."""
    rows, scale, counts = forms.rows, 10**TYPED_PLACES, []
    for given in (rows.data, forms.constants):
        if given.dtype not in (np.float64, np.int64):
            return None
        nearest = np.rint(given * float(scale))
        if not ((nearest / scale == given) & (np.abs(nearest) < 1e15)).all():
            return None
        counts.append(nearest.astype(np.int64))
    data, constants = counts
    common = np.gcd(np.gcd(rows.reduce(np.gcd, data), constants), scale)
    data, constants, multipliers, allowances = (
        each.astype(object)
        for each in (data // common[rows.rows], constants // common, scale // common, 0 * common)
    )
    return WholeForms(rows.with_data(data), constants, multipliers, common > 0, allowances)


def _onto_steps(
    forms: Forms, terms: Meanings, *, objectives: bool
) -> tuple[Array, Array, Array, Array]:
    """Mend the coefficients.

    Returns:
        Which rows are decimals, and which have any step; the relative error of each step; and
        which rows miss a decimal place by amounts that seem meant.
    """
    rows = forms.rows
    reach = np.maximum(np.abs(forms.lower), np.abs(forms.upper))
    reach = np.where(reach < _FAR_OFF, reach, 1)[rows.indices]
    decimal, meant = terms.to_decimals(rows, reach, wary=objectives)
    stepped, blur, noise = decimal, np.zeros(len(decimal)), np.where(meant, 0, MOST_NOISE)
    if not decimal.all():
        if objectives:
            least = rows.reduce(np.minimum, np.abs(terms.numbers.values))
            noise = np.minimum(noise, np.minimum(_TIE_BREAK, _TIE_BREAK_SHARE * least))
        counted, blur = terms.to_multiples(rows, ~decimal, forms.valued, noise, wary=objectives)
        stepped = decimal | counted
    if not objectives:
        terms.singly((forms.valued & ~stepped)[rows.rows])
    return decimal, stepped, blur, meant


def _bounds(given: Array, clock: Clock, printed: int, *, integer: bool) -> list[int | Fraction]:
    bounds = Meanings(given, clock, printed, binary=True)
    numbers = bounds.numbers
    nearest = np.rint(numbers.values)
    noise = MOST_NOISE if integer else np.minimum(16 * numbers.grain, MOST_NOISE)
    on = (np.abs(numbers.values - nearest) <= noise) & ~numbers.stand_apart(nearest)
    bounds.numerators[on], bounds.denominators[on] = nearest[on].astype(np.int64), 1
    bounds.singly(~on)
    pairs = zip(bounds.numerators, bounds.denominators, strict=True)
    return [Fraction(a, b) if a % b else a // b for a, b in pairs]
