"""The words of a large file as one array, for formats whose grammar numpy can check at once."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import count, islice

import numpy as np

from pymobb._exact.floats import exact
from pymobb._io.faults import Fault, quoted
from pymobb._io.numerals import number
from pymobb._io.text import last_line, line_at
from pymobb._problem.arrays import Array, Number

_PIECE = 2**20
"""Characters split at a time, so that the words never all exist as strings."""

_BLANK = re.compile(r"\s|\Z")


class Words:
    """Text split at blanks. Word ``k`` is ``vocabulary[codes[k]]``.

    A file has far fewer distinct words than words, and only those are looked at one by one.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        numbering: defaultdict[str, int] = defaultdict(count().__next__)
        parts = [
            np.fromiter(map(numbering.__getitem__, words), np.int32, len(words))
            for _, words in self._pieces()
        ]
        self.codes: Array = np.concatenate([np.zeros(0, np.int32), *parts])
        self.vocabulary = list(numbering)

    def classify(self, kind: Callable[[str], int]) -> Array:
        """Give the kind of each word."""
        return np.fromiter(map(kind, self.vocabulary), np.int8)[self.codes]

    def distinct(self, places: Array) -> tuple[list[str], Array]:
        """List the distinct words at some places, and where in that list each place's word is."""
        codes = self.codes[places]
        used = np.zeros(len(self.vocabulary), bool)
        used[codes] = True
        words = [self.vocabulary[code] for code in np.flatnonzero(used).tolist()]
        return words, (used.cumsum() - 1)[codes]

    def numbers(self, places: Array) -> Array:
        """Read the words at some places, into an array in which any sum of them is exact."""
        words, which = self.distinct(places)
        values: list[Number] = []
        for i, word in enumerate(words):
            try:
                values.append(exact(number(word, 0)))
            except Fault as fault:
                raise self.fault(places[(which == i).argmax()], str(fault)) from None
        if all(type(value) is int and abs(value) * len(places) < 2**62 for value in values):
            return np.array(values, np.int64)[which]
        return np.array(values, object)[which]

    def word(self, place: int) -> str:
        """Give one word."""
        return self.vocabulary[int(self.codes[place])]

    def line(self, place: int) -> int:
        """Find a word's line or, past the last word, the last line. It takes a pass of the text."""
        for start, words in self._pieces():
            if place < len(words):
                later = re.compile(r"\S+").finditer(self._text, start)
                return line_at(self._text, next(islice(later, place, None)).start())
            place -= len(words)
        return last_line(self._text)

    def fault(self, place: int, cause: str) -> Fault:
        """Make an error that blames a word."""
        return Fault(self.line(place), cause)

    def surprise(self, place: int, expected: str) -> Fault:
        """Make the error for a word that does not belong."""
        found = quoted(self.word(place)) if place < len(self.codes) else "the end of the file"
        return self.fault(place, f"expected {expected}, found {found}")

    def _pieces(self) -> Iterator[tuple[int, list[str]]]:
        start = 0
        while start < len(self._text):
            blank = _BLANK.search(self._text, start + _PIECE)
            end = blank.end() if blank else len(self._text)
            yield start, self._text[start:end].split()
            start = end


def first(mask: Array) -> int | None:
    """Find the first true entry."""
    return int(mask.argmax()) if mask.any() else None
