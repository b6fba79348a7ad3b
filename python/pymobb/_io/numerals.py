"""Numbers as files spell them.

A decimal means what the same float means in an array. One that no float spells is exact, unless it
is plainly the rounded print of a fraction. So every number of a problem has a spelling.
"""

import math
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from pymobb._exact.floats import exact, is_computed
from pymobb._problem.arrays import MAX_EXPONENT, Number

from .faults import Fault, quoted

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
INFINITY_WORDS = ("inf", "infinity")

_NUMERAL = re.compile(rf"[-+]?{UNSIGNED}")
_MAX_LENGTH = 1000
_DOUBLE_DIGITS = 16
"""From this many digits on, a decimal may be a program's print of a binary number."""

_FRACTION_PLACES = 60
"""From this many places on, a decimal may be a fraction whose denominator is a third as long.

Fewer than one such decimal in 1e20 comes that close to one of those fractions by chance.
"""


def number(word: str, line: int) -> Number:
    """Read a finite number."""
    try:
        return _plainest(word)
    except ValueError as error:
        raise Fault(line, f"{quoted(word)} {error}") from None


def side(word: str, line: int) -> Number:
    """Read a bound or a right-hand side, which may be infinite."""
    if word.isdigit():
        return number(word, line)
    infinite = word[word.startswith(("+", "-")) :].lower() in INFINITY_WORDS
    if not infinite and "e" in word.lower() and _NUMERAL.fullmatch(word):
        infinite = abs(float(word)) >= 10.0**MAX_EXPONENT  # such as the largest double
    if infinite:
        return -math.inf if word.startswith("-") else math.inf
    return number(word, line)


def fortran_number(word: str, line: int) -> Number:
    """Read a finite number whose exponent may be marked with D, as in ``3.0D+00``."""
    return number(_with_e(word) if "D" in word or "d" in word else word, line)


def fortran_side(word: str, line: int) -> Number:
    """Read a bound or a right-hand side likewise."""
    return side(_with_e(word) if "D" in word or "d" in word else word, line)


def is_numeral(word: str) -> bool:
    """Say whether a word is spelt as a finite number."""
    return bool(_NUMERAL.fullmatch(word))


def whole(word: str, line: int, what: str, least: int, most: int) -> int:
    """Read a count or a code."""
    value = number(word, line)
    if not isinstance(value, int) or not least <= value <= most:
        raise Fault(line, f"{what} is {quoted(word)}; it must be whole, from {least} to {most:,}")
    return value


def add(first: Number, second: Number) -> Number:
    """Add with no rounding. But the sum of a computed float stays a float, to be read as such."""
    if not first or not second:
        return first or second
    if math.inf in (abs(first), abs(second)):
        return first if abs(first) == math.inf else second
    if is_computed(first) or is_computed(second):
        return float(first) + float(second)
    return exact(first) + exact(second)


def times(first: Number, second: Number) -> Number:
    """Multiply finite numbers likewise. A short decimal is given as the float that spells it."""
    if is_computed(first) or is_computed(second):
        return float(first) * float(second)
    product = plain(exact(first) * exact(second))
    if isinstance(product, Fraction) and abs(product) < 10**_DOUBLE_DIGITS:
        short = float(product)
        return short if Fraction(repr(short)) == product and not is_computed(short) else product
    return product


def plain(value: Number) -> Number:
    """Turn a whole fraction into an int."""
    return value.numerator if isinstance(value, Fraction) and value.denominator == 1 else value


@lru_cache(maxsize=4096, typed=True)
def spell(value: Any) -> str:
    """Find text that reads back with the meaning of ``value``."""
    if isinstance(value, int) or math.isinf(value):
        return str(value)
    if isinstance(value, float) and not value.is_integer():
        return repr(float(value))
    meaning = exact(value)
    if meaning.denominator == 1:
        return str(meaning)
    short = repr(float(meaning))
    # A float that stands for its own long form would bring a tolerance with it; a third does not.
    back = float(short)
    if exact(back) == meaning and (not is_computed(back) or Fraction(short) != meaning):
        return short
    places = max(_FRACTION_PLACES, 3 * len(str(meaning.denominator)))
    word = f"{Decimal(f'{round(meaning * 10**places)}e-{places}'):f}"
    if len(word) > _MAX_LENGTH:
        raise ValueError(f"the fraction near {short} has too many digits to write; round it")
    trimmed = _plainest(word.rstrip("0"))
    return word.rstrip("0") if isinstance(trimmed, Fraction) and trimmed == meaning else word


def _with_e(word: str) -> str:
    usual = word.lower().replace("d", "e")
    return usual if is_numeral(usual) else word


@lru_cache(maxsize=4096)
def _plainest(word: str) -> Number:
    """Prefer the float that a word spells, so that a problem's arrays seldom hold objects."""
    value = _value(word)
    if isinstance(value, Fraction) and len(Decimal(word).as_tuple().digits) < _DOUBLE_DIGITS:
        return float(value) if Fraction(repr(float(value))) == value else value
    return value


def _value(word: str) -> Number:
    if not _NUMERAL.fullmatch(word):
        mend = "; write decimals with a point, and no separators" if "," in word else ""
        raise ValueError(f"is not a finite number{mend}")
    if len(word) < _DOUBLE_DIGITS and word.lstrip("+-").isdigit():
        return int(word)
    exponent = word.lower().partition("e")[2].lstrip("+-0")
    # Lengths first: 1e999999999 would take minutes to multiply out.
    if len(word) > _MAX_LENGTH or len(exponent) > 3:
        raise ValueError("is out of range")
    decimal = Decimal(word)
    if decimal and not -2 * MAX_EXPONENT < decimal.adjusted() < MAX_EXPONENT:
        raise ValueError("is out of range")
    value = Fraction(decimal)
    if value.denominator == 1:
        return value.numerator
    if _prints_a_double(decimal):
        return float(word)
    places = -int(decimal.as_tuple().exponent)
    if places >= _FRACTION_PLACES:
        simple = value.limit_denominator(10 ** (places // 3))
        if 2 * abs(simple - value) * 10**places <= 1:
            return simple
    return value


def _prints_a_double(decimal: Decimal) -> bool:
    digits, double = len(decimal.as_tuple().digits), float(decimal)
    if digits < _DOUBLE_DIGITS:
        return False
    if decimal.as_tuple() == Decimal(repr(double)).as_tuple():
        return True
    return Decimal(double) != decimal == Decimal(f"{double:.{digits}g}")
