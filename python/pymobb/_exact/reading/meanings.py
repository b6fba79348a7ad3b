"""The meaning of each number, as the rule moves it from what it spells onto its row's step."""

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.floats import exact
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .decimals import as_decimals, is_noise
from .multiples import units_of
from .numbers import Numbers, decimal_ratios, examined, ratios_of, tolerance

_FEW = 100
"""Among so few numbers, it does not pay to look for repeats."""


class Meanings:
    """Numbers, each of which starts with the meaning that it has by itself.

    Attributes:
        numerators: Of the meanings, in Python ints, and ``denominators`` likewise.
        moves: How far each lies from its float.
    """

    def __init__(self, given: Array, clock: Clock, printed: int, *, binary: bool) -> None:
        distinct, places = given, np.arange(len(given))
        if given.dtype.kind != "O" and len(given) > _FEW:
            distinct, places = np.unique(given, return_inverse=True)
        numbers = examined(distinct, printed)
        self.numerators, self.denominators = (
            e[places] for e in numbers.spelt(clock, binary=binary)
        )
        self.numbers, self.moves, self._clock = numbers[places], np.zeros(len(given)), clock

    def to_decimals(
        self, rows: SparseRows, reach: Array, *, wary: bool, entries: Array | None = None
    ) -> tuple[Array, Array]:
        """Mend rows of decimals. Mark them, and those that miss by amounts that seem meant.

        The rows hold all the numbers, or else those at ``entries``.
        """
        numbers = self.numbers if entries is None else self.numbers[entries]
        if numbers.sure.all():
            return np.ones(rows.shape[0], bool), np.zeros(rows.shape[0], bool)
        found = as_decimals(rows, numbers, reach, self._clock, wary=wary)
        at = found.entries if entries is None else entries[found.entries]
        self.numerators[at], self.denominators[at] = decimal_ratios(found.values, found.places)
        self.moves[at] = np.abs(self.numbers.values[at] - found.values)
        return found.typed | found.mended, found.meant

    def to_multiples(
        self, rows: SparseRows, trying: Array, valued: Array, noise: Array, *, wary: bool
    ) -> tuple[Array, Array]:
        """Mend those of the rows ``trying`` that have a unit. Mark them, and give its error.

        That is a share of the unit. In the ``valued`` rows, a unit that is a fraction is exact.
        """
        found, blur = (
            trying & ~rows.reduce(np.logical_or, self.numbers.foreign),
            np.zeros(len(noise)),
        )
        entries, rows = np.flatnonzero(found[rows.rows]), rows.select_rows(found)
        units, fractions = _units(rows, self.numbers[entries], noise[found], self._clock, wary=wary)
        found[found] = fits = units > 0
        if not fits.any():
            return found, blur
        entries, rows = entries[fits[rows.rows]], rows.select_rows(fits)
        units, fractions = units[fits], fractions[fits]
        values, sure = self.numbers.values[entries], self.numbers.sure[entries]
        counts = np.rint(values / units[rows.rows]).astype(np.int64)

        # Any other unit comes from the most exact number: a typed one if possible, and the largest.
        merit = np.abs(counts) + sure * 2**53
        best = np.flatnonzero(merit == rows.reduce(np.maximum, merit)[rows.rows])
        best = best[rows.rows[best].searchsorted(np.arange(len(units)))]
        self._spell(entries[best[valued[found] & ~fractions]])
        tops = np.where(fractions, 1, np.abs(self.numerators[entries[best]]))
        bottoms = self.denominators[entries[best]] * np.abs(counts[best])
        bottoms[fractions] = np.rint(1 / units[fractions]).astype(np.int64)
        self.numerators[entries] = counts * tops[rows.rows]
        self.denominators[entries] = bottoms[rows.rows]

        units = (tops / bottoms).astype(np.float64)
        self.moves[entries] = np.abs(values - counts * units[rows.rows])
        errors = 2 * rows.reduce(np.maximum, self.moves[entries])
        errors += np.minimum(rows.reduce(np.minimum, self.numbers.grain[entries]), tolerance(units))
        blur[found] = np.where(sure[best] | fractions, 0, errors / np.abs(values[best]))
        return found, blur

    def singly(self, marked: Array) -> Array:
        """Read some numbers each as a row of its own, and mark those that are decimals."""
        entries = np.flatnonzero(marked & ~self.numbers.sure)
        decimal, count = self.numbers.sure.copy(), len(entries)
        if count:
            rows = SparseRows(entries, np.zeros(count, np.int64), np.arange(count + 1), (count, 1))
            decimal[entries], _ = self.to_decimals(rows, np.ones(count), wary=True, entries=entries)
            self._spell(entries[~decimal[entries]])
        return decimal

    def _spell(self, at: Array) -> None:
        ratios = ratios_of(self.numbers.given[at], exact, self._clock)
        self.numerators[at], self.denominators[at] = ratios


def _units(
    rows: SparseRows, numbers: Numbers, noise: Array, clock: Clock, *, wary: bool
) -> tuple[Array, Array]:
    """Do as `units_of`. With ``wary``, what a row misses a fraction by must look like noise."""
    units, fractions = units_of(rows, numbers, noise, clock, fractions=True)
    if wary and fractions.any():
        steps = np.where(fractions, units, 1)[rows.rows]
        miss = np.abs(numbers.values - np.rint(numbers.values / steps) * steps)
        if (meant := fractions & ~is_noise(rows, numbers, miss, steps)).any():
            some = rows.select_rows(meant), numbers[meant[rows.rows]], noise[meant]
            units[meant], fractions[meant] = units_of(*some, clock, fractions=False)
    return units, fractions
