"""One float, taken by itself. What it means within a row is for `reading` to say."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pymobb._problem.arrays import Array


class Precision(NamedTuple):
    """How far the digits of some kind of float can be trusted.

    Attributes:
        whole: Every whole number below this is such a float.
        epsilon: The last bit, as a share of the number.
        sure: A computed float is next to never within two bits of a decimal of so few digits,
        typed: is seldom the very float of one with so many,
        most: and is often that of a longer one than this.
        terms: Nor is it near a fraction whose numerator times denominator is at most this.
        longest_sum: The rounding of a sum is not expected to grow beyond so many terms.
        printed: The digits to which a program has rounded it, if any.
    """

    whole: int
    epsilon: float
    sure: int
    typed: int
    most: int
    terms: int
    longest_sum: int
    printed: int = 0


DOUBLE = Precision(2**53, 2.0**-52, 10, 13, 14, 10**11, 256)
PRECISIONS = {
    8: DOUBLE,
    4: Precision(2**24, 2.0**-23, 4, 5, 6, 10**4, 4),
    2: Precision(2**11, 0.0, 5, 5, 5, 0, 0),
}
"""By the size in bytes."""

TYPED_PLACES = 3
"""A float with so few decimal places is taken as typed, however many digits come before them."""


def exact(value: Any) -> int | Fraction:
    """Give the number that an int, a Fraction or a finite float spells.

    For a float that is its shortest decimal form or, if that is long, a short decimal or a small
    fraction within its last two bits.
    """
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else value
    if not isinstance(value, float | np.floating):
        return int(value)
    precision, number = _precision(value), float(value)
    shortest, digits, places = _shortest(value)
    if number.is_integer():
        rounded = abs(number) >= precision.whole and digits <= precision.most + 1
        return int(shortest if rounded else number)
    if places <= TYPED_PLACES or digits <= precision.typed:
        return Fraction(shortest)
    noise = 2 * precision.epsilon * abs(number)
    if abs(float(short := f"{number:.{precision.typed - 1}g}") - number) <= noise:
        return exact(Fraction(short))
    return _small_fraction(number, noise, precision.terms) or Fraction(shortest)


def is_computed(value: Any) -> bool:
    """Whether a finite number is a float with so many digits that it may hold rounding errors."""
    if not isinstance(value, float | np.floating) or float(value).is_integer():
        return False
    _, digits, places = _shortest(value)
    return places > TYPED_PLACES and digits >= _precision(value).typed


def whole(values: Array) -> Array | None:
    """Convert to int64 if that is all there is to do."""
    if values.dtype.kind == "i":
        return values
    if values.dtype.kind == "f":
        small = np.abs(values) < PRECISIONS[values.itemsize].whole
        if (small & (values == np.rint(values))).all():
            return values.astype(np.int64)
    return None


def _precision(value: Any) -> Precision:
    return DOUBLE if isinstance(value, float) else PRECISIONS[value.itemsize]


def _shortest(value: Any) -> tuple[Decimal, int, int]:
    """Give the shortest decimal form, with its significant digits and its places."""
    shortest = Decimal(repr(float(value)) if isinstance(value, float) else str(value))
    _, digits, exponent = shortest.as_tuple()
    return shortest, len(bytes(digits).rstrip(b"\0")), -int(exponent)


def _small_fraction(number: float, noise: float, terms: int) -> Fraction | None:
    """Walk the continued fraction until a convergent is within the noise or has grown too large."""
    top, bottom = abs(number).as_integer_ratio()
    numerator, denominator, last_numerator, last_denominator = 1, 0, 0, 1
    while bottom:
        term, remainder = divmod(top, bottom)
        top, bottom = bottom, remainder
        numerator, last_numerator = term * numerator + last_numerator, numerator
        denominator, last_denominator = term * denominator + last_denominator, denominator
        if numerator * denominator > terms:
            break
        if abs(numerator / denominator - abs(number)) <= noise:
            return Fraction(numerator if number > 0 else -numerator, denominator)
    return None
