"""Rows of decimals: typed ones, and those that arithmetic has moved off their decimal place."""

from typing import NamedTuple

import numpy as np

from pymobb._base.clock import Clock
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .numbers import MOST_NOISE, SHARE_OF_STEP, Numbers, shifted, tolerance, without_zeros

_LONG_SUM = 2.0**-46
"""An error of this share of a number needs no explaining."""

_CAUTION_ALONE = 0.1
"""One number fits by chance more often than several, so it gets this share of the tolerance."""

_NOISE_BITS = 11
"""Counted in steps, the error that large operands leave has at most so many significant bits."""

_ODD_NOISE = 0.02
"""How often it has more, or seems to, after further roundings."""


class Decimals(NamedTuple):
    """Per row: whether it is as ``typed``, is ``mended``, or has small amounts that are ``meant``.

    The ``entries`` to mend stand for ``values``, with ``places``.
    """

    typed: Array
    mended: Array
    meant: Array
    entries: Array
    values: Array
    places: Array


def as_decimals(
    rows: SparseRows, numbers: Numbers, reach: Array, clock: Clock, *, wary: bool
) -> Decimals:
    """Read rows whose entries are ``numbers``, with variables of the magnitudes ``reach``.

    A number becomes 0 only if it looks like noise. With ``wary``, the same goes for any change.
    """
    entries = np.flatnonzero(~numbers.sure)
    doubtful, some = rows.select_entries(~numbers.sure), numbers[entries]

    def every(marks: Array) -> Array:
        return doubtful.reduce(np.logical_and, marks, empty=True)

    size = np.abs(some.values)
    several = doubtful.reduce(np.maximum, size) > doubtful.reduce(np.minimum, size)
    fits, values, places = _on_finest_place(doubtful, some, several, clock)
    apart = ~fits[doubtful.rows] | (some.decimal == values)
    apart |= np.abs(some.values - values) > 2 * some.grain
    convincing = several | ~every(~some.stand_apart(np.where(fits[doubtful.rows], values, np.inf)))
    typed = every(some.close & apart) & (convincing | (np.diff(doubtful.indptr) == 0))

    candidates = (
        fits & ~typed & (several | ~convincing) & ~rows.reduce(np.logical_or, numbers.foreign)
    )
    sizes, row_places = np.abs(numbers.values), np.where(numbers.close, numbers.places, 0)
    sizes[entries], row_places[entries] = np.abs(values), places
    least = rows.reduce(np.minimum, np.where(sizes > 0, sizes, np.inf))[doubtful.rows]
    negligible = (size <= SHARE_OF_STEP * least) & (least < np.inf) & (size * reach[entries] < 0.5)
    row_places = np.maximum(rows.reduce(np.maximum, row_places), 0)[doubtful.rows]
    odds = np.where(wary | (values == 0), _odds_of_noise(some, values, row_places), 1)
    noise = every((values != 0) | negligible) & (doubtful.reduce(np.add, np.log(odds)) >= 0)
    mended = candidates & noise
    at = mended[doubtful.rows]
    return Decimals(typed, mended, candidates & ~noise, entries[at], values[at], places[at])


def _on_finest_place(
    rows: SparseRows, numbers: Numbers, several: Array, clock: Clock
) -> tuple[Array, Array, Array]:
    """Mark the rows that lie on a decimal place, and give their decimals, with the places.

    Going from fine to coarse keeps a margin that lies on a finer place than the rest of its number.
    """
    caution = np.where(several, 1, _CAUTION_ALONE)
    blur = rows.reduce(np.maximum, numbers.rounding, empty=1)
    grain = np.clip(rows.reduce(np.minimum, numbers.grain), 1e-300, MOST_NOISE)
    place = np.floor(np.log10(caution * SHARE_OF_STEP / np.maximum(blur, grain))).astype(np.int64)
    fits, (counts, places) = np.zeros(len(blur), bool), np.zeros((2, len(rows.data)), np.int64)
    entries = np.flatnonzero((blur <= MOST_NOISE)[rows.rows])
    while len(entries):
        owners = rows.rows[entries]
        first = np.flatnonzero(np.diff(owners, prepend=-1))
        scaled = shifted(numbers.values[entries], place[owners])
        nearest, trying = np.rint(scaled), owners[first]
        steps = 10.0 ** -place[trying]
        miss = np.maximum.reduceat(np.abs(scaled - nearest), first) * steps
        fits[trying] = miss <= tolerance(steps * caution[trying])
        found = fits[owners]
        counts[entries[found]], places[entries[found]] = nearest[found], place[owners[found]]
        going = ~fits[trying] & (miss <= MOST_NOISE)
        entries = entries[going.repeat(np.diff(first, append=len(entries)))]
        place -= 1
        if len(entries) > 10**5:
            clock.check()
    counts, places = without_zeros(counts, places)
    return fits, shifted(counts.astype(np.float64), -places), places


def _odds_of_noise(numbers: Numbers, decimals: Array, places: Array) -> Array:
    """Tell rounding errors from small amounts of any digits, as in ``cost + 1e-8 * distance``.

    Operands are rounded to a power of two. What that leaves of a whole number of steps has only a
    few bits, and it keeps them through later sums and changes of unit.
    """
    miss = np.abs(numbers.values - decimals)
    telling = miss > np.maximum(_LONG_SUM * np.abs(numbers.values), 4 * numbers.rounding)
    fraction, exponent = np.frexp(shifted(miss, places))
    bits = np.ldexp(fraction, _NOISE_BITS)
    blur = np.ldexp(
        shifted(8 * numbers.rounding + 2 * numbers.grain, places), _NOISE_BITS - exponent
    )
    by_grain, by_bits = miss <= 16 * numbers.grain, np.abs(bits - np.rint(bits)) <= blur
    chance = np.minimum(np.where(by_grain, 16 * numbers.rounding / miss, 2 * blur), 1)
    odds = np.where(by_grain | by_bits, 1 / chance, _ODD_NOISE)
    return np.where(telling, odds, 1)
