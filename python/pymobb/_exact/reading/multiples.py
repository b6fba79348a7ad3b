"""Rows whose numbers are whole multiples of one unit, such as thirds, shares or converted cents."""

import math
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise

import numpy as np

from pymobb._base.clock import Clock
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .numbers import MOST_NOISE, SHARE_OF_STEP, Numbers

Size = tuple[float, float, float]
"""A magnitude, its error from rounding, and that from large operands, which is 0 if it is exact."""

_WIDEST_WINDOW = 0.02
"""Once errors reach this share of the unit, whole numbers cannot be told from others."""

_MOST_CHANCE = 1e-4
_MOST_CHANCE_OF_NOISE = 1e-7
"""How often unrelated numbers may pass: if they move within their grain, and if further."""

_MOST_CHANCE_OF_ONE = 1e-3
"""And how often any one number may, given the unit of the others."""

_RUNG = 128
"""Noise that is taken far too large lets a wrong unit pass before the right one is reached, so it
is tried in rungs this far apart."""

_FINEST_FRACTION = 1e-12
"""Below this, fractions lie too close together for float64 to pick one."""

_SAMPLE = 12
"""A long row is first judged by so many of its numbers."""


def units_of(
    rows: SparseRows, numbers: Numbers, noise: Array, clock: Clock, *, fractions: bool
) -> tuple[Array, Array]:
    """Give each row's unit or else 0, and mark the units that are one over a whole number.

    Computed numbers may be off by their grain or by their row's ``noise``, unless that is 0. With
    ``fractions``, those units are tried first, as 1/110 for cents over 1.1.
    """
    sizes, loose = np.abs(numbers.values), ~numbers.sure & (noise > 0)[rows.rows]
    cancelled = loose & (sizes <= np.minimum(16 * numbers.grain, MOST_NOISE))
    cancelled &= sizes <= SHARE_OF_STEP * rows.reduce(np.maximum, sizes)[rows.rows]

    order = (rows.rows + 1j * sizes).argsort(kind="stable")  # lexsort would sort across rows
    distinct = ~cancelled[order]
    distinct[1:] &= (sizes[order[1:]] > sizes[order[:-1]]) | (rows.rows[1:] > rows.rows[:-1])
    grains = np.where(loose, np.minimum(2 * numbers.grain, MOST_NOISE), 0)
    table = np.array([sizes, 2 * numbers.rounding, grains])[:, order[distinct]]
    ends = pairwise(rows.select_entries(distinct).indptr.tolist())
    units, exact = np.zeros(len(noise)), np.zeros(len(noise), bool)
    for i, ((start, end), most) in enumerate(zip(ends, noise.tolist(), strict=True)):
        units[i], exact[i] = _unit_of_row(table[:, start:end], most, fractions)
        if len(sizes) > 10**4:
            clock.check()
    return units, exact


def _unit_of_row(table: Array, noise: float, fractions: bool) -> tuple[float, bool]:
    """Give the unit of ascending sizes, and whether it is a fraction. Most show it in a sample."""
    if (length := table.shape[1]) > 2 * _SAMPLE:
        sample = np.arange(_SAMPLE) * (length - 1) // (_SAMPLE - 1)
        unit, exact = _unit_of_row(table[:, sample], noise, fractions)
        sizes, rounding, _ = table
        if not unit or (np.abs(sizes - np.rint(sizes / unit) * unit) <= 2 * rounding).all():
            return unit, exact
    row = list(zip(*table.tolist(), strict=True))
    if fractions and noise and (unit := _fraction(row)):
        return unit, True
    return _unit(row, _rungs(row, noise)), False


def _fraction(row: list[Size]) -> float:
    """Find a unit that measures 1 too. Any other must be worked out from two noisy numbers."""
    if len(row) == 1 or row[0][0] < _FINEST_FRACTION:
        return 0.0
    noise = min(MOST_NOISE, SHARE_OF_STEP * row[0][0])
    if not (unit := _unit([(1.0, 0.0, 0.0), *row], [noise, noise / _RUNG])):
        return 0.0
    # Every small unit is near some fraction. So the row must tell its unit far more closely than
    # fractions lie together, and must not fit a slightly different one to the last bit.
    largest, rounding, _ = row[-1]
    own = largest / round(largest / unit)
    if abs(own - unit) > 2 * rounding / largest * unit and all(
        abs(math.remainder(size, own)) <= 2 * error for size, error, _ in row
    ):
        return 0.0
    blur = max(abs(own / unit - 1), rounding / largest)
    return unit if 4 * blur / unit <= _MOST_CHANCE_OF_ONE else 0.0


def _rungs(row: list[Size], noise: float) -> Iterator[float | None]:
    """List amounts of noise from the largest, so that of two units that fit, the coarser wins."""
    if any(grain > _RUNG * rounding for _, rounding, grain in row):
        yield None
    noise = min(noise, SHARE_OF_STEP * row[0][0])
    finest = next((rounding for _, rounding, grain in row if grain), math.inf)
    while noise > finest:
        yield noise
        noise /= _RUNG
    yield 0.0


def _unit(row: list[Size], rungs: Iterable[float | None]) -> float:
    for noise in rungs:
        if (unit := _measure(row, noise)) and _is_no_chance(row, unit):
            return unit
    return 0.0


def _measure(row: list[Size], noise: float | None) -> float:
    """Split the first number into ever more parts, until they measure all the others, or give 0.

    With no ``noise`` given, each number has its own grain for it.
    """
    unit, blur = row[0][0], math.inf
    for size, error, grain in row:
        if grain and (extra := grain if noise is None else noise) > error:
            error = extra
        count = size / unit
        if blur < math.inf:
            window = error / unit + blur * count
            if not window <= _WIDEST_WINDOW or count > 2**52:
                return 0.0
            if window < count % 1 < 1 - window:
                if not (parts := _denominator(count % 1, window)):
                    return 0.0
                unit, count = unit / parts, count * parts
        if count < 0.5:
            return 0.0
        if error < blur * size:
            unit, blur = size / round(count), error / size
    return unit


def _denominator(value: float, window: float) -> int:
    """Give that of the first convergent within the window, or 0 if it has grown too wide."""
    rest, denominator, last = value, 1, 0
    while rest:
        term, rest = divmod(1 / rest, 1)
        denominator, last = int(term) * denominator + last, denominator
        if (wide := window * denominator) > _WIDEST_WINDOW:
            break
        if not wide < value * denominator % 1 < 1 - wide:
            return denominator
    return 0


def _is_no_chance(row: list[Size], unit: float) -> bool:
    """Whether a row lies on a unit within the tolerance, and too well for an accident."""
    tolerance, tight = min(SHARE_OF_STEP * unit, MOST_NOISE), True
    shares: dict[int, float] = {}
    chance, last = row[0][0] / unit, row[0][0]
    for size, rounding, grain in row:
        count = round(size / unit)
        miss, rounding = abs(size - count * unit), 2.5 * rounding
        if miss > rounding:
            if miss > tolerance:
                return False
            tight &= miss <= rounding + grain
        shares[count] = share = 4 * (miss if miss > rounding else rounding) / unit
        # Each distinct number but the first, which sets the unit, had to fall into a narrow window.
        if abs(size - last) > rounding:
            chance, last = chance * share, size
    if len(shares) == 1 and tight:
        return True
    if chance > (_MOST_CHANCE if tight else _MOST_CHANCE_OF_NOISE):
        return False

    # Some unit is fine enough for any one number, and those that are related prove nothing of it.
    before = accumulate(shares, math.gcd, initial=0)
    after = [*accumulate(reversed(shares), math.gcd, initial=0)][-2::-1]
    others = map(math.gcd, before, after)
    chances = (gcd * share for gcd, share in zip(others, shares.values(), strict=True))
    return max(chances) <= _MOST_CHANCE_OF_ONE
