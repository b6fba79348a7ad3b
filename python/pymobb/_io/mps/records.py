"""Cuts an MPS file into its sections, each a run of records without their comments."""

import re
import string
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass

import numpy as np

from pymobb._io.faults import Fault, quoted
from pymobb._io.words import Letters, Words, first
from pymobb._problem.arrays import Array

MAXIMIZE = {
    **dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE"), False),
    **dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE"), True),
}
QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")
UNSUPPORTED = {
    "SETS": "SOS constraints under SETS",
    "CSECTION": "cones",
    "PWLOBJ": "piecewise-linear terms",
    "USERCUTS": "user cuts",
}
_LOGIC = ("SOS", "GENCONS")
_WITH_FIELDS = {"NAME", "OBJSENSE", "OBJSENS", "LAZYCONS", *QUADRATIC, *UNSUPPORTED}
_SECTIONS = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "INDICATORS", "ENDATA", *_LOGIC}
_SECTIONS |= _WITH_FIELDS
_PULP_SENSE = re.compile(r"\* ?SENSE: ?(MIN|MAX)IMIZE", re.IGNORECASE)


@dataclass(frozen=True)
class Records:
    """Lines of a file. Record ``i`` is the ``counts[i]`` words from the place ``starts[i]`` on."""

    words: Words
    starts: Array
    counts: Array
    lines: Array

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Array | slice) -> "Records":
        return Records(self.words, self.starts[which], self.counts[which], self.lines[which])

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        """Give each line's number and words."""
        return map(self.record, range(len(self)))

    def record(self, i: int) -> tuple[int, list[str]]:
        """Give one line's number and words."""
        codes = self.words.codes[self.starts[i] :][: self.counts[i]]
        return int(self.lines[i]), self.words.spellings[codes].tolist()

    def past(self, fields: Array | int) -> "Records":
        """Leave out the first fields of each record."""
        return Records(self.words, self.starts + fields, self.counts - fields, self.lines)

    def refuse(self, faulty: Array, cause: str) -> None:
        """Blame the first record that a mask marks. ``{}`` stands for its first word."""
        if (i := first(faulty)) is not None:
            word = quoted(self.words.word(self.starts[i])) if self.counts[i] else ""
            raise Fault(int(self.lines[i]), cause.format(word))


class Cutter:
    """Finds the headings and the comments. Only the lines that may be either are looked at.

    What could open a comment is a name if the model knows it as one, so ``rows`` and ``columns``
    must take in each section before the next is asked for. ``say_sense`` hears the senses that
    stand in headings and in PuLP's comments. ``heading`` is the line and the words that opened the
    section which was given last.
    """

    def __init__(
        self,
        words: Words,
        rows: Container[str],
        columns: Container[str],
        say_sense: Callable[[int, list[str]], None],
    ) -> None:
        counts = np.diff(words.heads, append=len(words.codes))
        self._all = Records(words, words.heads, counts, words.head_lines)
        self._rows, self._columns, self._say_sense = rows, columns, say_sense
        self._odd_columns: set[str] = set()  # those of the present section that may open a comment
        self._section, self._has_rows = "", False
        self.heading: tuple[int, list[str]] = (0, [])

    def __iter__(self) -> Iterator[tuple[str, Records]]:
        """Give the name and the records of each section, even if it has none."""
        records, start = self._all, 0
        for i in self._suspects().tolist():
            if self._section == "ENDATA" and i > start:
                break  # The model's own comments have ended too.
            line, fields = records.record(i)
            indented = bool(records.words.indented[i])
            fields = self._uncommented(line, fields, indented)
            records.counts[i] = len(fields)
            if fields and self._section != "ENDATA" and self._is_heading(fields, indented):
                yield self._section, self._between(start, i)
                self._enter(line, fields)
                start = i + 1
            elif not fields and self._section == "ENDATA":
                start = i + 1
        yield self._section, self._between(start, len(records))

    def _suspects(self) -> Array:
        words, heads = self._all.words, self._all.starts
        letters = Letters(words.vocabulary)
        may_head = ~letters.ends_with(string.digits)
        may_head[may_head] = [word.upper() in _WITH_FIELDS for word in words.spellings[may_head]]
        is_suspect = (self._all.counts == 1) | may_head[words.codes[heads]]
        comments = np.flatnonzero(letters.starts_with("*$")[words.codes])
        is_suspect[heads.searchsorted(comments, "right") - 1] = True
        return np.flatnonzero(is_suspect)

    def _between(self, start: int, stop: int) -> Records:
        records = self._all[start:stop]
        return records[records.counts > 0]

    def _uncommented(self, line: int, words: list[str], indented: bool) -> list[str]:
        is_entry = self._section == "COLUMNS" and len(words) in (3, 5) and words[1] in self._rows
        if words[0].startswith("*"):
            if sense := _PULP_SENSE.match(" ".join(words[:3])):
                self._say_sense(line, [sense[1]])
            are_stars = not (words[0].strip("*") or is_entry or self._is_column(words[0]))
            if sense or are_stars or not indented:
                return []
        for i, word in enumerate(words):
            if word.startswith("$") and (i > 1 or word == "$"):
                is_name = word in self._rows or self._is_column(word) or (is_entry and not i)
                if not is_name:
                    return words[:i]
        if is_entry:
            self._odd_columns.add(words[0])
        return words

    def _is_column(self, word: str) -> bool:
        return word in self._columns or word in self._odd_columns

    def _is_heading(self, words: list[str], indented: bool) -> bool:
        # Indentation alone does not tell: free MPS needs none, and a set is often named RHS.
        word = words[0].upper()
        if len(words) == 1:
            if self._section in _LOGIC:
                return word in _SECTIONS and not (indented and words[0] in self._columns)
            return word not in MAXIMIZE
        if word in ("NAME", "OBJSENSE", "OBJSENS"):
            return not self._has_rows or (word != "NAME" and words[1].upper() in MAXIMIZE)
        if word == "LAZYCONS":  # Gurobi adds a level.
            return len(words) == 2 and self._section in ("ROWS", "LAZYCONS", "USERCUTS")
        return (word in UNSUPPORTED or word in QUADRATIC) and not indented

    def _enter(self, line: int, words: list[str]) -> None:
        self._section, self.heading = words[0].upper(), (line, words)
        self._has_rows |= self._section in ("ROWS", "LAZYCONS")
        if self._section not in _SECTIONS:
            raise Fault(line, f"{quoted(words[0])} is neither a known section nor a whole record")
        if self._section.startswith("OBJSENS") and len(words) > 1:
            self._say_sense(line, words[1:])


def upper_case(words: Array) -> Array:
    """Put an array of words in capitals."""
    return np.fromiter(map(str.upper, words), object, len(words))
