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
    convincing = several | (doubtful.indptr[1:] == doubtful.indptr[:-1])
    if not convincing.all():
        convincing |= ~every(~some.stand_apart(np.where(fits[doubtful.rows], values, np.inf)))
    typed = every(some.close & apart) & convincing

    candidates = (
        fits & ~typed & (several | ~convincing) & ~rows.reduce(np.logical_or, numbers.foreign)
    )
    if not candidates.any():
        return Decimals(typed, candidates, candidates, entries[:0], values[:0], places[:0])
    sizes, row_places = np.abs(numbers.values), np.where(numbers.close, numbers.places, 0)
    sizes[entries], row_places[entries] = np.abs(values), places
    least = rows.reduce(np.minimum, np.where(sizes > 0, sizes, np.inf))[doubtful.rows]
    negligible = (size <= SHARE_OF_STEP * least) & (least < np.inf) & (size * reach[entries] < 0.5)
    row_places = np.maximum(rows.reduce(np.maximum, row_places), 0)[doubtful.rows]
    miss = np.where(wary | (values == 0), np.abs(some.values - values), 0)
    noise = is_noise(doubtful, some, miss, 10.0**-row_places)
    if (candidates & ~noise).any():  # A rate such as 0.9173 multiplies the errors as well.
        counts = np.rint(shifted(values, row_places)).astype(np.int64)
        rates = np.maximum(doubtful.reduce(np.gcd, np.abs(counts)), 1)[doubtful.rows]
        noise |= is_noise(doubtful, some, miss, rates * 10.0**-row_places)
    noise &= every((values != 0) | negligible)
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
    grain = np.minimum(rows.reduce(np.minimum, numbers.grain) + 1e-300, MOST_NOISE)
    place = np.floor(np.log10(caution * SHARE_OF_STEP / np.maximum(blur, grain))).astype(np.int64)
    fits, going = np.zeros(len(blur), bool), blur <= MOST_NOISE
    entries = np.flatnonzero(going[rows.rows])
    while len(entries):
        # With few entries, it is quicker to try many places at once: one in each line.
        coarser = np.arange(12 if len(entries) < 200 else 1)[:, None]
        owners = rows.rows[entries]
        first = np.flatnonzero(np.concatenate(([True], owners[1:] > owners[:-1])))
        scaled, trying = shifted(numbers.values[entries], place[owners] - coarser), owners[first]
        steps = 10.0 ** (coarser - place[trying])
        miss = np.maximum.reduceat(np.abs(scaled - np.rint(scaled)), first, axis=1) * steps
        on = miss <= tolerance(steps * caution[trying])
        fits[trying] = on.any(axis=0)
        place[trying] -= np.where(fits[trying], on.argmax(axis=0), len(coarser))
        going[trying] = ~fits[trying] & (miss[-1] <= MOST_NOISE)
        entries = entries[going[owners]]
        if len(entries) > 10**5:
            clock.check()
    if not fits.any():
        return fits, np.zeros(len(rows.data)), np.zeros(len(rows.data), np.int64)
    counts = np.rint(shifted(numbers.values * fits[rows.rows], place[rows.rows]))
    counts, places = without_zeros(counts.astype(np.int64), place[rows.rows])
    return fits, shifted(counts.astype(np.float64), -places), places


def is_noise(rows: SparseRows, numbers: Numbers, miss: Array, steps: Array) -> Array:
    """Mark the rows that miss their steps by rounding errors, and not as ``cost + 1e-8 * km`` does.

    Operands are rounded to a power of two. What that leaves of a whole number of steps has only a
    few bits, and it keeps them through later sums and changes of unit.
    """
    telling = miss > np.maximum(_LONG_SUM * np.abs(numbers.values), 4 * numbers.rounding)
    fraction, exponent = np.frexp(miss / steps)
    bits = np.ldexp(fraction, _NOISE_BITS)
    blur = np.ldexp((8 * numbers.rounding + 2 * numbers.grain) / steps, _NOISE_BITS - exponent)
    by_grain, by_bits = miss <= 16 * numbers.grain, np.abs(bits - np.rint(bits)) <= blur
    chance = np.minimum(np.where(by_grain, 16 * numbers.rounding / miss, 2 * blur), 1)
    odds = np.where(by_grain | by_bits, 1 / chance, _ODD_NOISE)
    return np.asarray(rows.reduce(np.add, np.log(np.where(telling, odds, 1))) >= 0)
