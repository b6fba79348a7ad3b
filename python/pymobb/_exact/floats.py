"""What a float stands for.

A float is read as the first of these that it matches: a whole number; a short decimal, give or
take the last two bits; a fraction with small terms; its own shortest decimal form. In the last case
it is *noisy* if that form has more digits than its type can promise to keep, for then it came out
of a computation and nobody typed it.
"""

from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pymobb._base.clock import Clock
from pymobb._problem.arrays import PLAIN_DIGITS, Array


class _Precision(NamedTuple):
    whole: int  # every whole number below this is a float
    digits: int  # every decimal of this many digits comes back from its float
    noise: float  # the relative error of one or two operations
    plain_digits: int  # a decimal this short is seldom within `noise` by chance
    plain_below: float  # past this, `noise` is as large as digits that people type
    terms: int  # so is a fraction whose numerator times denominator is at most this


_PRECISIONS = {
    8: _Precision(2**53, 15, 2.0**-51, PLAIN_DIGITS, 1e9, 10**11),
    4: _Precision(2**24, 6, 2.0**-22, 4, 1e2, 10**4),
    2: _Precision(2**11, 5, 0.0, 5, 0.0, 0),
}
_TYPED_PLACES = 3
"""A float with so few decimal places is taken as typed, however many digits come before them."""

_SUM_NOISE = 1e-14
_SUM_DIGITS = 10
"""The relative error of a long sum. Few floats come that close to so short a decimal by chance."""

_KEPT_DIGITS = Context(prec=_PRECISIONS[8].digits)
_BATCH = 4000
"""So many numbers are read between two looks at the clock."""
_FEW = 50
"""Up to so many numbers are read quickest one by one."""


class Ratios(NamedTuple):
    """An array of numbers as exact fractions of Python ints, and which of them were noisy."""

    numerators: Array
    denominators: Array
    noisy: Array


def exact(value: Any) -> int | Fraction:
    """Give the exact number that an int, a Fraction or a finite float stands for."""
    numerator, denominator, _ = _read(value)
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def whole(values: Array) -> Array | None:
    """Convert to int64 if that is all there is to do."""
    if values.dtype.kind == "i":
        return values
    if values.dtype.kind == "f":
        small = np.abs(values) < _PRECISIONS[values.itemsize].whole
        if (small & (values == np.rint(values))).all():
            return values.astype(np.int64)
    return None


def tidied(values: Array, marked: Array) -> Array:
    """Turn into a short decimal each marked, noisy float that is one but for a long sum's error."""
    if values.dtype not in (np.float64, object) or not marked.any():
        return values
    sizes = np.abs(values.astype(np.float64))
    places = np.flatnonzero(marked & (sizes > 1e-30) & (sizes < _PRECISIONS[8].plain_below))
    scaled = sizes[places] * 10 ** (_SUM_DIGITS - 1 - np.floor(np.log10(sizes[places])))
    near = places[np.abs(scaled - np.rint(scaled)) <= _SUM_NOISE * scaled]
    noisy = near[ratios(values[near], Clock()).noisy]
    values = values.copy()
    values[noisy] = [float(f"{value:.{_SUM_DIGITS}g}") for value in values[noisy]]
    return values


def ratios(values: Array, clock: Clock) -> Ratios:
    """Read a 1-D array of finite numbers."""
    if (integers := whole(values)) is not None:
        size = len(values)
        return Ratios(integers.astype(object), np.ones(size, object), np.zeros(size, bool))
    distinct, places = values, np.arange(len(values))
    if values.dtype.kind == "f":
        distinct, places = np.unique(values, return_inverse=True)
    table = np.empty((len(distinct), 3), dtype=object)
    for start in range(0, len(distinct), _BATCH):
        if start:
            clock.check()
        table[start : start + _BATCH] = _read_all(distinct[start : start + _BATCH])
    return Ratios(table[places, 0], table[places, 1], table[:, 2].astype(bool)[places])


def _read_all(values: Array) -> Array:
    """Give a row for each value, as `_read` does, with short cuts for the usual float64."""
    table, rest = np.empty((len(values), 3), dtype=object), np.ones(len(values), bool)
    if values.dtype == np.float64 and len(values) > _FEW:
        moderate = np.flatnonzero((np.abs(values) > 1e-30) & (np.abs(values) < 1e11))
        unit = 10**_TYPED_PLACES
        units = np.rint(values[moderate] * unit).astype(np.int64)
        typed = units / unit == values[moderate]
        common = np.gcd(units[typed], unit)
        rows, others = moderate[typed], moderate[~typed]
        table[rows] = np.column_stack([units[typed] // common, unit // common, 0 * common])
        rest[rows] = False

        rows = others[~_may_be_simpler(np.abs(values[others]))]
        shortest = list(map(Decimal, map(repr, values[rows].tolist())))
        table[rows, :2] = np.array([*map(Decimal.as_integer_ratio, shortest)], object).reshape(
            -1, 2
        )
        table[rows, 2] = [_KEPT_DIGITS.plus(number) != number for number in shortest]
        rest[rows] = False
    table[rest] = np.array([_read(value) for value in values[rest]], dtype=object).reshape(-1, 3)
    return table


def _may_be_simpler(sizes: Array) -> Array:
    """Mark at least those float64 that are within the noise of a short decimal or a small fraction.

    The continued fractions run in floats. That makes them the exact ones of numbers a few bits
    away, and such numbers still have each small fraction that is this close as a convergent.
    """
    precision = _PRECISIONS[8]
    margin = 4 * precision.noise
    scaled = sizes * 10 ** (precision.plain_digits - 1 - np.floor(np.log10(sizes)))
    near: Array = np.abs(scaled - np.rint(scaled)) <= margin * scaled
    rows, rest = np.arange(len(sizes)), sizes
    fraction, last = np.tile([[1.0], [0.0]], len(rows)), np.tile([[0.0], [1.0]], len(rows))
    while len(rows):
        term = np.floor(rest)
        fraction, last = term * fraction + last, fraction
        small = fraction[0] * fraction[1] <= precision.terms
        near[rows] |= small & (np.abs(fraction[0] / fraction[1] / sizes[rows] - 1) <= margin)
        going = small & (rest > term)
        rows, rest = rows[going], 1 / (rest - term)[going]
        fraction, last = fraction[:, going], last[:, going]
    return near


def _read(value: Any) -> tuple[int, int, bool]:
    if isinstance(value, Fraction):
        return value.numerator, value.denominator, False
    if not isinstance(value, float | np.floating):
        return int(value), 1, False

    precision = _PRECISIONS[8 if isinstance(value, float) else value.itemsize]
    number = float(value)
    shortest = Decimal(repr(number) if isinstance(value, float) else str(value))
    _, digits, exponent = shortest.as_tuple()
    if number.is_integer():
        significant = len(bytes(digits).rstrip(b"\0"))
        rounded = abs(number) >= precision.whole and significant <= precision.digits
        return int(shortest if rounded else number), 1, False
    if int(exponent) >= -_TYPED_PLACES or len(digits) <= precision.plain_digits:
        return *shortest.as_integer_ratio(), False

    noisy = len(digits) > precision.digits
    if noisy and abs(number) < precision.plain_below:
        plain = f"{number:.{precision.plain_digits}g}"
        if abs(float(plain) - number) <= precision.noise * abs(number):
            return *Decimal(plain).as_integer_ratio(), False
    fraction = _small_fraction(number, precision)
    if fraction and (noisy or type(value)(fraction[0] / fraction[1]) == value):
        return *fraction, False
    return *shortest.as_integer_ratio(), noisy


def _small_fraction(number: float, precision: _Precision) -> tuple[int, int] | None:
    """Walk the continued fraction until a convergent is within the noise or has grown too large."""
    top, bottom = abs(number).as_integer_ratio()
    numerator, denominator, last_numerator, last_denominator = 1, 0, 0, 1
    while bottom:
        term, remainder = divmod(top, bottom)
        top, bottom = bottom, remainder
        numerator, last_numerator = term * numerator + last_numerator, numerator
        denominator, last_denominator = term * denominator + last_denominator, denominator
        if numerator * denominator > precision.terms:
            break
        if abs(numerator / denominator - abs(number)) <= precision.noise * abs(number):
            return (numerator if number > 0 else -numerator), denominator
    return None
