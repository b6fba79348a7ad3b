"""What the digits and the bits of each number tell, before its row has a say."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.floats import DOUBLE, PRECISIONS, TYPED_PLACES, Precision, exact
from pymobb._problem.arrays import Array

SHARE_OF_STEP = 1e-3
MOST_NOISE = 7e-7
"""The tolerance: a computed float may miss a multiple of a step by this share of the step, and by
no more than this amount. That is six last bits of a sum of 1e9, and less than a margin of 1e-6."""

_CLEAR_MARGIN = 1000
_USUAL_MARGIN = 5e-10
"""From so many last bits on, noise seldom comes to a decimal of one digit. A smaller margin must be
a power of ten such as people use: above this one, or taken from a whole number."""

_BATCH = 4000
"""So many numbers are spelt out between two looks at the clock."""

_EXACT_POWERS = 22
"""Up to this one, the powers of ten are floats."""

_POWERS = np.array([10**k for k in range(360)], dtype=object)
_TWOS = np.array([2**k for k in range(1130)], dtype=object)
_INT_POWERS = _POWERS[:16].astype(np.int64)
_FLOAT_POWERS = _POWERS[: _EXACT_POWERS + 1].astype(np.float64)


@dataclass(frozen=True)
class Numbers:
    """Finite numbers, with one entry for each in every array.

    Attributes:
        given: As they came, and ``values`` in float64.
        rounding: The last bit, or half the last printed digit.
        grain: The lowest bit that is set, and at least ``rounding``. A difference keeps the grain
            of its operands, so this tells how large an error they may have left.
        digits: Of the decimal within the last two bits, if ``close`` says that one is short enough.
            It has ``places``, and ``decimal`` is its float.
        sure: Which are beyond doubt what they spell.
        stated: Which came as ints or Fractions.
        foreign: Which of those are no short decimal. Their rows are left as they are.
    """

    precision: Precision
    given: Array
    values: Array
    rounding: Array
    grain: Array
    digits: Array
    places: Array
    decimal: Array
    close: Array
    sure: Array
    stated: Array
    foreign: Array

    def __getitem__(self, which: Array) -> "Numbers":
        precision, *arrays = vars(self).values()
        return Numbers(precision, *[each[which] for each in arrays])

    def stand_apart(self, targets: Array, blur: Array | float = 0.0) -> Array:
        """Mark those whose distance from a target was meant: typed out, or as in ``3 - 1e-9``.

        The targets may be off by ``blur``.
        """
        miss, blur = np.abs(self.values - targets), blur + self.rounding
        typed = self.close & (self.decimal == self.values) & (self.digits <= self.precision.typed)
        power = 10 ** np.floor(np.log10(miss * 1.05))
        usual = (power >= _USUAL_MARGIN) | (targets % 1 == 0)
        least = np.where(usual, 16, _CLEAR_MARGIN) * blur
        margin = (np.abs(miss - power) <= blur) & (miss > least) & (miss > 2 * self.grain)
        digit = np.abs(miss - power * np.rint(miss / power)) <= blur
        noisy = np.abs(miss - power) <= blur + self.grain
        margin |= (digit | noisy) & (miss > _CLEAR_MARGIN * blur) & (miss > 400 * self.grain)
        return np.asarray(self.sure | (typed & (miss > 2 * self.grain)) | margin)

    def spelt(self, clock: Clock, *, binary: bool) -> tuple[Array, Array]:
        """Give the numerator and denominator of each one's decimal form, as Python ints.

        With ``binary``, a long float64 is its own binary fraction, which is far quicker to find.
        """
        known = self.stated | (np.abs(self.values) >= self.precision.whole)
        short = self.close & ~known
        ratios = np.empty((2, len(short)), dtype=object)
        if short.any():
            ratios[:, short] = decimal_ratios(self.decimal[short], self.places[short])
        if known.any():
            ratios[:, known] = ratios_of(self.given[known], exact, clock)
        rest = ~short & ~known
        if binary and rest.any() and self.precision.epsilon == DOUBLE.epsilon:
            ratios[:, rest & ~self.sure] = binary_ratios(self.values[rest & ~self.sure])
            rest &= self.sure
        ratios[:, rest] = ratios_of(self.values[rest].tolist(), lambda x: Decimal(repr(x)), clock)
        return ratios[0], ratios[1]


def ratios_of(values: Any, read: Callable[[Any], Decimal | Fraction | int], clock: Clock) -> Array:
    """Read numbers one by one, into a row of numerators and a row of denominators."""
    ratios = np.empty((len(values), 2), object)
    for start in range(0, len(values), _BATCH):
        if start:
            clock.check()
        part = slice(start, start + _BATCH)
        ratios[part] = np.array([read(x).as_integer_ratio() for x in values[part]], object)
    return ratios.T


def examined(given: Array, printed: int = 0) -> Numbers:
    """Examine a 1-D array of finite numbers, which a program may have printed to so many digits."""
    precision = PRECISIONS[given.itemsize] if given.dtype.kind == "f" else DOUBLE
    if printed:
        precision = DOUBLE._replace(sure=printed - 4, typed=printed - 4, most=printed - 2)
        precision = precision._replace(printed=printed)
    values = bits = given.astype(np.float64)
    if given.dtype.kind == "f" and given.itemsize < 8:
        distinct, places = np.unique(given, return_inverse=True)
        values = distinct.astype(str).astype(np.float64)[places]
    sizes = np.abs(values)
    exponents = np.floor(np.log10(np.where(sizes > 0, sizes, 1))).astype(np.int64)
    rounding = np.spacing(sizes) * (precision.epsilon / DOUBLE.epsilon)
    digits, places, decimal = _rounded(values, exponents, precision.most)
    close = np.abs(decimal - values) <= 2 * precision.epsilon * sizes
    plain = np.rint(values * 10**TYPED_PLACES) / 10**TYPED_PLACES == values
    plain |= rounding >= 10.0**-TYPED_PLACES
    close &= ~plain | (decimal == values)
    sure = plain | (close & (digits <= precision.sure))

    stated = np.full(len(given), given.dtype.kind == "i")
    foreign = ~close | (decimal != values)
    if given.dtype.kind == "O":
        stated = np.array([not isinstance(each, float) for each in given], bool)
        foreign[stated] |= np.array([10**DOUBLE.most % x.denominator for x in given[stated]], bool)
    sure, foreign = sure | stated, foreign & stated
    if printed:
        rounding = np.where(sure, rounding, 10.0 ** (exponents + 1 - printed) / 2)
    grain = np.maximum(_lowest_bits(bits), rounding)
    return Numbers(
        precision,
        given,
        values,
        rounding,
        grain,
        digits,
        places,
        decimal,
        close,
        sure,
        stated,
        foreign,
    )


def tolerance(steps: Array) -> Array:
    """Give how far a computed float may lie from a multiple of each step."""
    return np.asarray(np.minimum(SHARE_OF_STEP * steps, MOST_NOISE))


def shifted(values: Array, places: Array) -> Array:
    """Move the decimal point to the right. Within `_EXACT_POWERS`, that rounds only once."""
    if np.abs(places).max(initial=0) > _EXACT_POWERS:
        near = np.clip(places, -_EXACT_POWERS, _EXACT_POWERS)
        far = places - near
        return np.asarray(shifted(values, near) * 10.0 ** (far // 2) * 10.0 ** (far - far // 2))
    powers = _FLOAT_POWERS[np.abs(places)]
    return np.where(places < 0, values / powers, values * powers)


def decimal_ratios(decimals: Array, places: Array) -> tuple[Array, Array]:
    """Give the numerators and denominators of decimals with known places."""
    counts = np.rint(shifted(decimals, places)).astype(np.int64).astype(object)
    return counts * _POWERS[np.maximum(-places, 0)], _POWERS[np.maximum(places, 0)]


def binary_ratios(values: Array) -> tuple[Array, Array]:
    """Give the numerators and denominators of float64, exactly."""
    fractions, exponents = np.frexp(values)
    counts = np.ldexp(fractions, 53).astype(np.int64).astype(object)
    return counts * _TWOS[np.maximum(exponents - 53, 0)], _TWOS[np.maximum(53 - exponents, 0)]


def without_zeros(counts: Array, places: Array) -> tuple[Array, Array]:
    """Drop the trailing zeros of int64 ``counts / 10**places``. Zero has no places."""
    counts, places = counts.copy(), np.where(counts == 0, 0, places)
    ending = np.flatnonzero((counts % 10 == 0) & (counts != 0))
    zeros = (counts[ending, None] % _INT_POWERS[1:] == 0).sum(axis=1)
    counts[ending] //= _INT_POWERS[zeros]
    places[ending] -= zeros
    return counts, places


def _rounded(values: Array, exponents: Array, digits: int) -> tuple[Array, Array, Array]:
    """Round to so many digits, and give those that count, the places and the nearest floats."""
    places = digits - 1 - exponents
    counts, places = without_zeros(np.rint(shifted(values, places)).astype(np.int64), places)
    decimals = shifted(counts.astype(np.float64), -places)
    for at in (np.abs(places) > _EXACT_POWERS).nonzero()[0]:
        if abs(decimals[at] - values[at]) <= 4 * DOUBLE.epsilon * abs(values[at]):
            decimals[at] = float(f"{counts[at]}e{-places[at]}")
    return places + exponents + 1, places, decimals


def _lowest_bits(values: Array) -> Array:
    fractions, exponents = np.frexp(values)
    counts = np.ldexp(fractions, 53).astype(np.int64)
    return np.asarray(np.ldexp((counts & -counts).astype(np.float64), exponents - 53))
