"""Rows whose numbers are whole multiples of one unit, such as thirds, shares or converted cents."""

from collections.abc import Iterator

import numpy as np

from pymobb._base.clock import Clock
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .numbers import MOST_NOISE, SHARE_OF_STEP, Numbers, tolerance

_WIDEST_WINDOW = 0.02
"""Once errors reach this share of the unit, whole numbers cannot be told from others."""

_MOST_CHANCE = 1e-4
_MOST_CHANCE_OF_NOISE = 1e-7
"""How often unrelated numbers may pass: if they move within their grain, and if further."""

_MOST_CHANCE_OF_ONE = 1e-3
"""And how often any one number may, given the unit of the others."""

_LADDER = (2.0**28, 2.0**21, 2.0**14, 2.0**7, 1.0)
"""Errors that are taken far too large let a wrong unit pass before the right one is reached."""

_SAMPLE = 4
"""Nearly every row that has no unit shows it in so many numbers."""


def as_multiples(
    rows: SparseRows, numbers: Numbers, unexplained: Array, clock: Clock
) -> tuple[Array, Array]:
    """Mark the rows that have a unit, and count each of their numbers in it."""
    sizes = np.abs(numbers.values)
    dust = ~numbers.sure & (sizes <= np.minimum(16 * numbers.grain, MOST_NOISE))
    dust &= sizes <= SHARE_OF_STEP * rows.reduce(np.maximum, sizes)[rows.rows]
    dust &= unexplained > 0
    found, counts = np.zeros(rows.shape[0], bool), np.zeros(len(sizes))
    parts = [~dust]
    if (later := np.arange(len(sizes)) - rows.indptr[rows.rows] >= _SAMPLE).any():
        parts.insert(0, ~dust & ~later)
    for errors, trying in _attempts(rows, numbers, unexplained):
        trying &= ~found
        for part in parts:
            if trying.any():
                entries = part & trying[rows.rows]
                some = rows.with_data(sizes).select_entries(entries)
                fits, multiples = _counted(some, errors[entries])
                trying &= fits
        if trying.any():
            counts[entries] = multiples
            some = some.select_rows(trying)
            entries &= trying[rows.rows]
            found[trying] = _is_no_chance(some, counts[entries], numbers[entries])
        if len(sizes) > 10**4:
            clock.check()
    counts[~found[rows.rows]] = 0
    return found, np.copysign(counts, numbers.values).astype(np.int64)


def _attempts(
    rows: SparseRows, numbers: Numbers, unexplained: Array
) -> Iterator[tuple[Array, Array]]:
    """List the errors that the numbers may have, each with the rows for which they are news.

    They are the grains, then ever fewer last bits, which come to no more than is ``unexplained``.
    So of two units that fit, the coarser wins.
    """
    least, last = 2 * numbers.rounding, np.zeros(len(unexplained))
    loose = ~numbers.sure & (unexplained > 0)
    grains = np.where(loose, np.minimum(2 * numbers.grain, MOST_NOISE), 0)
    yield np.maximum(grains, least), rows.reduce(np.logical_or, grains > least * _LADDER[-2])
    for factor in _LADDER:
        errors = np.maximum(np.minimum(least * factor, unexplained) * loose, least)
        yield errors, rows.reduce(np.logical_or, errors != last)
        last = errors


def _counted(rows: SparseRows, errors: Array) -> tuple[Array, Array]:
    """Split the least number of each row into ever more parts, until they measure all others."""
    alive, parts = np.ones(rows.shape[0], bool), np.ones(rows.shape[0])
    least = rows.reduce(np.minimum, rows.data)[rows.rows]
    ratios = rows.data / least
    own = rows.reduce(np.maximum, np.where(rows.data == least, errors, 0))[rows.rows]
    windows = (errors + own * ratios) / least
    entries = np.arange(len(ratios))
    while len(entries):
        owners = rows.rows[entries]
        scaled, window = ratios[entries] * parts[owners], windows[entries] * parts[owners]
        alive[owners[~(window <= _WIDEST_WINDOW)]] = False
        off = np.flatnonzero((np.abs(scaled - np.rint(scaled)) > window) & alive[owners])
        first = off[np.diff(owners[off], prepend=-1) > 0]
        parts[owners[first]] *= _denominators(scaled[first], window[first])
        entries = entries[off]
    alive &= rows.reduce(np.maximum, windows) * parts <= _WIDEST_WINDOW
    return alive, np.rint(ratios * parts[rows.rows])


def _denominators(values: Array, windows: Array) -> Array:
    """Give that of each value's first convergent within its window, and at least 2."""
    found = np.full(len(values), np.inf)
    at, rest = np.arange(len(values)), values % 1
    values, denominator, last = rest, np.ones(len(values)), np.zeros(len(values))
    while len(at):
        rest = 1 / rest
        term = np.floor(rest)
        rest, denominator, last = rest - term, term * denominator + last, denominator
        scaled, window = values * denominator, windows * denominator
        hit = np.abs(scaled - np.rint(scaled)) <= window
        found[at[hit]] = denominator[hit]
        going = np.flatnonzero(~hit & (window <= _WIDEST_WINDOW))
        at, rest, denominator, last = at[going], rest[going], denominator[going], last[going]
        values, windows = values[going], windows[going]
    return np.asarray(np.maximum(found, 2))


def _is_no_chance(rows: SparseRows, counts: Array, numbers: Numbers) -> Array:
    """Mark the rows that lie on their unit within the tolerance, and too well for an accident."""
    units = (rows.reduce(np.add, rows.data) / rows.reduce(np.add, counts))[rows.rows]
    miss = np.abs(rows.data - counts * units)
    rounding = 2 * numbers.rounding + 2 * numbers.precision.epsilon * rows.data
    within = rows.reduce(np.logical_and, miss <= np.maximum(tolerance(units), rounding))
    tight = rows.reduce(np.logical_and, miss <= rounding + 2 * numbers.grain)

    order = (rows.rows + 1j * rows.data).argsort(kind="stable")  # lexsort would sort across rows
    counts, places = counts[order], np.arange(len(order)) - rows.indptr[rows.rows]
    shares = np.minimum(4 * np.maximum(miss, rounding) / units, 1)[order]
    # Each distinct number but the least, which sets the unit, had to fall into a narrow window.
    fresh = (np.diff(rows.data[order], prepend=0) > rounding[order]) & (places > 0)
    chance = rows.reduce(np.multiply, np.where(fresh, shares, 1)) * rows.reduce(np.minimum, counts)
    rare = chance <= np.where(tight, _MOST_CHANCE, _MOST_CHANCE_OF_NOISE)
    alike = tight & ~rows.reduce(np.logical_or, fresh)
    found = within & (rare | alike)

    # Some unit is fine enough for any one number, and those that are related prove nothing of it.
    distinct = found[rows.rows] & ((np.diff(counts, prepend=0) > 0) | (places == 0))
    rows = rows.with_data(counts.astype(np.int64)).select_entries(distinct)
    chances = _gcd_of_others(rows) * shares[distinct]
    return np.asarray(found & rows.reduce(np.logical_and, chances <= _MOST_CHANCE_OF_ONE))


def _gcd_of_others(rows: SparseRows) -> Array:
    """Give for each entry the greatest common divisor of the rest of its row."""
    sides = []
    for data, owners in ((rows.data, rows.rows), (rows.data[::-1], rows.rows[::-1])):
        before, reach = np.zeros_like(data), 1
        before[1:] = data[:-1] * (owners[1:] == owners[:-1])
        while len(at := np.flatnonzero((owners[reach:] == owners[:-reach]) & (before[reach:] > 1))):
            before[at + reach] = np.gcd(before[at + reach], before[at])
            reach *= 2
        sides.append(before)
    return np.asarray(np.gcd(sides[0], sides[1][::-1]))
