"""The meaning of each number, as the rule moves it from what it spells onto its row's step."""

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.floats import exact
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .decimals import as_decimals
from .multiples import as_multiples
from .numbers import decimal_ratios, examined, ratios_of, tolerance


class Meanings:
    """Numbers, each of which starts with the meaning that it has by itself.

    Attributes:
        numerators: Of the meanings, in Python ints, and ``denominators`` likewise.
        moves: How far each lies from its float.
    """

    def __init__(self, given: Array, clock: Clock, printed: int, *, binary: bool) -> None:
        distinct, places = given, np.arange(len(given))
        if given.dtype.kind != "O":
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
        self, rows: SparseRows, trying: Array, valued: Array, unexplained: Array
    ) -> tuple[Array, Array]:
        """Mend those of the rows ``trying`` that have a unit. Mark them, and give its error.

        That is a share of the unit. In the ``valued`` rows, a unit that is a fraction is exact.
        """
        blur = np.zeros(len(trying))
        trying = trying & ~rows.reduce(np.logical_or, self.numbers.foreign)
        if not trying.any():
            return trying, blur
        entries, rows = np.flatnonzero(trying[rows.rows]), rows.select_rows(trying)
        found, counts = as_multiples(rows, self.numbers[entries], unexplained[entries], self._clock)
        trying[trying] = found
        entries, counts = entries[found[rows.rows]], counts[found[rows.rows]]
        rows, some = rows.select_rows(found), self.numbers[entries]

        # The unit comes from the most exact number: a typed one if there is any, and the largest.
        best = np.lexsort((np.abs(counts), some.sure, rows.rows))[rows.indptr[1:] - 1]
        self._spell(entries[best[valued[trying]]])
        tops, bottoms = np.abs(self.numerators[entries[best]]), self.denominators[entries[best]]
        self.numerators[entries] = counts * tops[rows.rows]
        self.denominators[entries] = (bottoms * np.abs(counts[best]))[rows.rows]

        units = some.values[best] / counts[best]
        self.moves[entries] = np.abs(some.values - counts * units[rows.rows])
        errors = 2 * rows.reduce(np.maximum, self.moves[entries])
        errors += np.minimum(rows.reduce(np.minimum, some.grain), tolerance(units))
        blur[trying] = np.where(some.sure[best], 0, errors / np.abs(some.values[best]))
        return trying, blur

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
