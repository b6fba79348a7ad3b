"""The words of a text as arrays, so that numpy can check a grammar and collect terms at once."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pymobb import _text
from pymobb._exact.floats import exact
from pymobb._problem.arrays import Array, Number

from .faults import Fault, quoted
from .numerals import number

_WIDE_BLANKS = [blank for blank in map(chr, range(0x80, 0x3001)) if blank.isspace()]


@dataclass(frozen=True)
class Words:
    """Text split at blanks. The word at *place* ``k`` is ``vocabulary[codes[k]]``.

    A file has far fewer distinct words than words, and only those are looked at one by one.
    """

    vocabulary: list[str]
    values: Array  # of each distinct word that is a plain numeral; NaN for the others
    first_lines: Array  # of each distinct word
    codes: Array
    heads: Array  # for each line that has words: the place of the first,
    head_lines: Array  # the line's number,
    indented: Array  # and whether it starts with a blank

    @classmethod
    def split(cls, text: str, first_line: int = 1) -> "Words":
        """Split as `str.split` does. The vocabulary is in the order of first appearance."""
        for blank in _WIDE_BLANKS:
            text = text.replace(blank, " ")
        distinct, values, firsts, codes, heads, lines, indented = _text.split(
            text.encode(errors="surrogatepass")
        )
        vocabulary = distinct.decode(errors="surrogatepass").split("\n")[:-1]
        lines += first_line
        return cls(vocabulary, values, firsts + first_line, codes, heads, lines, indented)

    def classify(self, kind: Callable[[str], int], known: Array | None = None) -> Array:
        """Give the kind of each distinct word. Those ``known``, as 0 or more, are not looked at."""
        kinds = np.full(len(self.values), -1, np.int8) if known is None else known.astype(np.int8)
        kinds[kinds < 0] = np.fromiter(map(kind, self.spellings[kinds < 0]), np.int8)
        return kinds

    @cached_property
    def spellings(self) -> Array:
        """The vocabulary as an array."""
        return np.fromiter(self.vocabulary, object, len(self.vocabulary))

    def word(self, place: int) -> str:
        """Give one word."""
        return self.vocabulary[int(self.codes[place])]

    def at(self, places: Array) -> Array:
        """Give the words at some places."""
        return self.spellings[self.codes[places]]

    def distinct(self, places: Array) -> tuple[list[str], Array]:
        """List the distinct words at some places, and where in that list each place's word is."""
        codes = self.codes[places]
        used = np.zeros(len(self.vocabulary), bool)
        used[codes] = True
        return self.spellings[used].tolist(), (used.cumsum() - 1)[codes]

    def numbers(self, places: Array, read: Callable[[str, int], Number] = number) -> Array:
        """Read the words at some places as Python numbers. All but plain ones go to ``read``."""
        codes = self.codes[places]
        numbers = self._plain_numbers[codes]
        odd = np.flatnonzero(np.isnan(self.values[codes]))
        if len(odd):
            words, lines = self.at(places[odd]), self.lines(places[odd]).tolist()
            numbers[odd] = np.fromiter(map(read, words, lines), object, len(odd))
        return numbers

    def plain_number(self, code: int) -> Number | None:
        """Give the value of a distinct word, if it is a plain numeral."""
        value: Number = self._plain_numbers[code]
        return None if math.isnan(value) else value

    def summands(self, places: Array) -> Array:
        """Read the words at some places, into an array in which any sum of them is exact."""
        values = self.values[self.codes[places]]
        if (values == np.rint(values)).all() and np.abs(values).sum() < 2**61:
            return values.astype(np.int64)
        return np.fromiter(map(exact, self.numbers(places)), object, len(places))

    def lines(self, places: Array) -> Array:
        """Find the lines of some words. Past the last word, it is the last line."""
        return self.head_lines[self.heads.searchsorted(places.astype(np.int32), "right") - 1]

    def line(self, place: int) -> int:
        """Find the line of one word."""
        return int(self.lines(np.array(place))) if len(self.heads) else 1

    def fault(self, place: int, cause: str) -> Fault:
        """Make an error that blames a word."""
        return Fault(self.line(place), cause)

    def surprise(self, place: int, expected: str) -> Fault:
        """Make the error for a word that does not belong."""
        found = quoted(self.word(place)) if place < len(self.codes) else "the end of the file"
        return self.fault(place, f"expected {expected}, found {found}")

    @cached_property
    def _plain_numbers(self) -> Array:
        numbers, whole = self.values.astype(object), self.values == np.rint(self.values)
        numbers[whole] = self.values[whole].astype(np.int64)
        return numbers


class Letters:
    """Answers questions about the ASCII characters of many words at once."""

    def __init__(self, words: list[str]) -> None:
        text = "\n".join([*words, ""]).encode(errors="surrogatepass")
        self._bytes = np.frombuffer(text, np.uint8)
        self._ends = np.flatnonzero(self._bytes == ord("\n"))
        self._starts = np.append(0, self._ends + 1)[:-1]
        self.lengths = self._ends - self._starts

    def starts_with(self, characters: str) -> Array:
        """Mark the words that start with one of some characters."""
        return _among(self._bytes[self._starts], characters)

    def ends_with(self, characters: str) -> Array:
        """Mark the words that end with one of some characters."""
        return _among(self._bytes[self._ends - 1], characters)

    def count(self, characters: str) -> Array:
        """Count how many of each word's characters are among some."""
        places = np.flatnonzero(_among(self._bytes, characters))
        return np.bincount(self._ends.searchsorted(places), minlength=len(self._ends))


def _among(letters: Array, characters: str) -> Array:
    is_among = np.zeros(256, bool)
    is_among[list(characters.encode())] = True
    return is_among[letters]


def first(mask: Array) -> int | None:
    """Find the first true entry."""
    return int(mask.argmax()) if mask.any() else None


def spans(starts: Array, lengths: Array) -> Array:
    """Join the ranges that have these starts and lengths."""
    ends = lengths.cumsum(dtype=starts.dtype)
    places: Array = (starts - (ends - lengths)).repeat(lengths)
    places += np.arange(len(places), dtype=places.dtype)
    return places


def repeats(keys: Array) -> Array:
    """Mark the entries that equal an earlier one."""
    marks = np.ones(len(keys), bool)
    marks[np.unique(keys, return_index=True)[1]] = False
    return marks
