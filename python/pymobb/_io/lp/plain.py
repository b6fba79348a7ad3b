"""The statements of which large LP files are made, read with numpy all at once.

A *plain* term is ``[sign] [number] name``, and a plain row is an optional label, plain terms, a
relation and a value. Whatever is not plain is left to the cursor of `tokens`, which would read the
plain statements to the same model.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from pymobb._io.draft import Draft
from pymobb._io.numerals import side
from pymobb._io.rows import Linear, Table, objects
from pymobb._io.words import Words, spans
from pymobb._problem.arrays import Array

from .words import Kind

SENSES = {
    **dict.fromkeys(("<", "<=", "=<"), "<="),
    **dict.fromkeys((">", ">=", "=>"), ">="),
    **dict.fromkeys(("=", "=="), "=="),
}
MIRRORED = {"<=": ">=", ">=": "<=", "==": "=="}

_OPENS_TERM = (Kind.SIGN, Kind.NUMBER, Kind.NAME)
_IN_SUM = {Kind.SIGN: (Kind.NUMBER, Kind.NAME), Kind.NUMBER: (Kind.NAME,), Kind.NAME: (Kind.SIGN,)}
_IN_ROW = _IN_SUM | {Kind.LABEL: _OPENS_TERM, Kind.NAME: (Kind.SIGN, Kind.RELATION)}
"""What may follow each kind of token, up to a row's relation."""

_PADDING = 4


class Plain:
    """A section's tokens as arrays. ``kinds`` has END for a few places beyond either end."""

    def __init__(self, words: Words, kinds: Array, draft: Draft) -> None:
        self.words, self._draft = words, draft
        self.kinds = np.append(kinds, np.full(_PADDING, Kind.END, np.int8))
        self._columns = np.full(len(words.vocabulary), -1)
        self._firsts = np.full(len(words.vocabulary), len(kinds))
        self._is_minus = words.spellings == "-"

    def places(self, kind: Kind) -> Array:
        """Find the tokens of a kind."""
        return np.flatnonzero(self.kinds == kind.value)

    def breaks(self, followers: Mapping[Kind, Sequence[Kind]]) -> Array:
        """Mark the tokens that the next one may not follow."""
        is_break = np.ones((len(Kind), len(Kind)), bool)
        for kind, allowed in followers.items():
            is_break[kind, list(allowed)] = False
        return is_break[self.kinds[:-1], self.kinds[1:]]

    def starts_line(self, places: Array) -> Array:
        """Mark the tokens that are first on their lines, and the end."""
        marks: Array = self.kinds == Kind.END.value
        marks[self.words.heads] = True
        return marks[places]

    def columns(self, names: Array) -> Array:
        """Give the index of the variable at each place. New ones are numbered as they come."""
        codes = self.words.codes[names]
        unseen = names[self._columns[codes] < 0]
        np.minimum.at(self._firsts, self.words.codes[unseen], unseen)
        new = unseen[self._firsts[self.words.codes[unseen]] == unseen]
        found = self._draft.find_all(self.words.at(new).tolist(), self.words.lines(new).tolist())
        self._columns[self.words.codes[new]] = [column.index for column in found]
        return self._columns[codes]

    def coefficients(self, names: Array, starts: Array | int) -> Array:
        """Give the coefficients of the plain terms that end at ``names``, in sums at ``starts``."""
        is_given = (self.kinds[names - 1] == Kind.NUMBER) & (names > starts)
        sizes = np.ones(len(names), object)
        sizes[is_given] = self.words.numbers(names[is_given] - 1)
        return self._signed(sizes, names - is_given)

    def values(self, places: Array) -> Array:
        """Give the bounds or sides at some places, with the signs before them."""
        return self._signed(self.words.numbers(places, side), places)

    def senses(self, relations: Array) -> Array:
        """Give the senses of the relations at some places."""
        return objects(map(SENSES.__getitem__, self.words.at(relations)))

    def end_of_terms(self, start: int) -> int:
        """Find where the plain terms end that start at a place."""
        last = self._sum_breaks.find(1, start)
        return max(start, self._kind_bytes.rfind(Kind.NAME, start, last + 1) + 1)

    def add_terms(self, linear: Linear, start: int, end: int) -> None:
        """Add the plain terms between two places to a sum."""
        names = start + np.flatnonzero(self.kinds[start:end] == Kind.NAME.value)
        coefficients = self.coefficients(names, start)
        for j, coefficient in zip(self.columns(names).tolist(), coefficients, strict=True):
            linear.add(j, coefficient)

    def _signed(self, sizes: Array, places: Array) -> Array:
        negative = (self.kinds[places - 1] == Kind.SIGN) & self._is_minus[
            self.words.codes[places - 1]
        ]
        sizes[negative] = -sizes[negative]
        return sizes

    @cached_property
    def _sum_breaks(self) -> bytes:
        return self.breaks(_IN_SUM).tobytes()

    @cached_property
    def _kind_bytes(self) -> bytes:
        return self.kinds.tobytes()


class PlainRows:
    """The plain rows of a section of constraints.

    A *candidate* reaches from the end of one relation's value to the end of the next one's. It
    may look plain and yet be the tail of a range or an indicator, so it counts only where the
    cursor stands at its start.
    """

    def __init__(self, plain: Plain) -> None:
        self._plain = plain
        kinds, self._relations = plain.kinds, plain.places(Kind.RELATION)
        plain.columns(plain.places(Kind.NAME))  # so that no kind of row numbers its variables first
        self._ends = self._relations + 2 + (kinds[self._relations + 1] == Kind.SIGN)
        self._starts = np.append(0, self._ends)[:-1]
        breaks, following = np.flatnonzero(plain.breaks(_IN_ROW)), kinds[self._ends]
        is_plain = (
            (self._starts < self._relations)
            & (breaks[breaks.searchsorted(self._starts)] == self._relations)
            & np.isin(kinds[self._ends - 1], (Kind.NUMBER, Kind.INFINITY))
            & (plain.starts_line(self._ends) | (following == Kind.LABEL))
            & (following != Kind.ARROW)
        )
        self._is_odd = np.append(~is_plain, True).tobytes()
        self._is_taken = np.zeros(len(is_plain), bool)

    def take_from(self, start: int) -> int:
        """Take the plain rows, if any, that follow each other from a place on. Give their end."""
        first = bisect_left(self._starts.data, start)
        if self._is_odd[first] or self._starts[first] != start:
            return start
        stop = self._is_odd.find(1, first)
        self._is_taken[first:stop] = True
        return int(self._ends[stop - 1])

    def taken(self) -> tuple[Table, Array]:
        """Give the rows that were taken, and the places at which they start."""
        plain, words, taken = self._plain, self._plain.words, self._is_taken
        starts, relations = self._starts[taken], self._relations[taken]
        places = spans(starts, relations - starts)
        names = places[plain.kinds[places] == Kind.NAME.value]
        rows = relations.searchsorted(names)
        terms = (rows, plain.columns(names), plain.coefficients(names, starts[rows]))
        labels = np.where(plain.kinds[starts] == Kind.LABEL, words.at(starts), np.array(None))
        senses, sides = plain.senses(relations), plain.values(self._ends[taken] - 1)
        return Table.from_terms(labels, words.lines(starts), senses, sides, terms), starts
