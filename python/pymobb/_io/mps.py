"""Reads MPS and .mop files, in which every N row is an objective. Blanks separate the fields."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from pymobb._problem import Problem
from pymobb._problem.arrays import Number

from .aliases import restore_names
from .draft import Draft, Linear, Objective, Row, unsupported
from .numerals import add, number, side
from .text import Fault, last_line, lines, quoted

_SENSES = {"L": "<=", "G": ">=", "E": "=="}
_MINIMIZE = ("MIN", "MINIMIZE", "MINIMISE")
_MAXIMIZE = ("MAX", "MAXIMIZE", "MAXIMISE")
_BOUNDS_WITH_VALUE = ("UP", "LO", "FX", "UI", "LI")
_BOUNDS_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")
_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "SOS constraints"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear terms",
    "USERCUTS": "user cuts",
}


@dataclass(slots=True)
class _Declared:
    """A line of the ROWS section, and what later sections say of it."""

    kind: str
    line: int
    reversed: bool
    linear: Linear = field(default_factory=Linear)
    side: Number | None = None
    range: Number | None = None


def parse(text: str) -> Problem:
    """Read an MPS file."""
    draft = _Parser().parse(text)
    restore_names(draft, text, "*")
    return draft.finish()


def _records(text: str) -> Iterator[tuple[int, bool, list[str]]]:
    """Give each line that is not a comment: its number, whether it is indented, and its words."""
    for line, content in lines(text):
        words = content.split()
        if "$" in words:
            del words[words.index("$") :]
        if words and not content.startswith("*") and words[0].strip("*"):
            yield line, content[0].isspace(), words


class _Parser:
    def __init__(self) -> None:
        self.draft = Draft()
        self.rows: dict[str, _Declared] = {}
        self.set_names: dict[str, str] = {}
        self.maximize = False
        self.marked = False
        self.section = ""
        self.line = 1
        self.readers = {
            "OBJSENSE": self.sense,
            "OBJSENS": self.sense,
            "ROWS": self.row,
            "LAZYCONS": self.row,
            "COLUMNS": self.column,
            "RHS": self.side,
            "RANGES": self.range,
            "BOUNDS": self.bound,
        }

    def parse(self, text: str) -> Draft:
        for self.line, indented, words in _records(text):
            if self.section == "ENDATA":
                raise self.fault(f"expected nothing after ENDATA, found {quoted(words[0])}")
            if self.is_heading(words, indented):
                self.heading(words)
            elif self.section in _UNSUPPORTED:
                raise unsupported(self.line, _UNSUPPORTED[self.section])
            elif self.section in self.readers:
                self.readers[self.section](words)
            else:
                raise self.fault(f"expected a section such as ROWS, found {quoted(words[0])}")
        if self.section != "ENDATA":
            raise Fault(last_line(text), "there is no ENDATA, so the file may be cut short")
        return self.finish()

    def fault(self, cause: str) -> Fault:
        return Fault(self.line, cause)

    def is_heading(self, words: list[str], indented: bool) -> bool:
        # Indentation alone does not tell: free MPS needs none, and a set is often named RHS.
        first = words[0].upper()
        if len(words) == 1:
            return first not in _MINIMIZE + _MAXIMIZE
        if first in ("NAME", "OBJSENSE", "OBJSENS"):
            return not self.rows or (first != "NAME" and words[1].upper() in _MINIMIZE + _MAXIMIZE)
        return first in _UNSUPPORTED and not indented

    def heading(self, words: list[str]) -> None:
        self.section = words[0].upper()
        if self.section not in (*self.readers, *_UNSUPPORTED, "NAME", "ENDATA"):
            raise self.fault(f"{quoted(words[0])} is neither a known section nor a whole record")
        if self.section.startswith("OBJSENS") and len(words) > 1:
            self.sense(words[1:])

    def sense(self, words: list[str]) -> None:
        word = " ".join(words)
        if word.upper() not in _MINIMIZE + _MAXIMIZE:
            raise self.fault(f"expected MIN or MAX, found {quoted(word)}")
        self.maximize = word.upper() in _MAXIMIZE

    def row(self, words: list[str]) -> None:
        kind = words[0].upper()
        if kind != "N" and kind not in _SENSES:
            raise self.fault(f"expected the row type N, L, G or E, found {quoted(words[0])}")
        if len(words) > (6 if kind == "N" else 2):
            raise self.fault("expected a row type and one name, with no blanks in it")
        if words[1] in self.rows:
            raise self.fault(f"row {quoted(words[1])} is declared twice")
        attributes = [number(word, self.line) for word in words[2:]]  # priority, weight, ...
        self.rows[words[1]] = _Declared(kind, self.line, len(attributes) > 1 and attributes[1] < 0)

    def column(self, words: list[str]) -> None:
        if "'MARKER'" in map(str.upper, words[1:-1]):
            marker = words[-1].upper().strip("'")
            if marker not in ("INTORG", "INTEND"):
                raise unsupported(self.line, f"{quoted(marker)} markers, such as for SOS,")
            self.marked = marker == "INTORG"
            return
        column = self.draft.column(words[0], self.line)
        if self.marked:
            column.integer = True
        for row, word in self.pairs(words[1:]):
            if column.index in row.linear.terms:
                raise self.fault(f"column {quoted(column.name)} has two entries in one row")
            row.linear.terms[column.index] = number(word, self.line)

    def side(self, words: list[str]) -> None:
        for row, word in self.pairs(self.past_set_name(words, len(words) % 2 == 1)):
            if row.side is not None:
                raise self.fault("a row is given a second right-hand side")
            row.side = (number if row.kind == "N" else side)(word, self.line)

    def range(self, words: list[str]) -> None:
        for row, word in self.pairs(self.past_set_name(words, len(words) % 2 == 1)):
            if row.kind == "N" or row.range is not None:
                raise self.fault("a range is given to an objective, or twice to one row")
            row.range = side(word, self.line)

    def bound(self, words: list[str]) -> None:
        kind, *fields = words
        kind = kind.upper()
        if kind in ("SC", "SI"):
            raise unsupported(self.line, "semi-continuous variables")
        if kind not in _BOUNDS_WITH_VALUE + _BOUNDS_WITHOUT_VALUE:
            raise self.fault(f"{quoted(words[0])} is not a type of bound")
        named = len(fields) > 2 or (
            len(fields) == 2 and kind in _BOUNDS_WITHOUT_VALUE and fields[1] in self.draft.columns
        )
        fields = self.past_set_name(fields, named)
        if not (2 if kind in _BOUNDS_WITH_VALUE else 1) <= len(fields) <= 2:
            raise self.fault("expected a type of bound, a set, a column and a value")
        column = self.draft.columns.get(fields[0])
        if column is None:
            raise self.fault(f"column {quoted(fields[0])} is not in the COLUMNS section")
        value = side(fields[1], self.line) if len(fields) > 1 else 0
        lowers = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0}
        uppers = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": 1}
        column.lower, column.upper = lowers.get(kind, column.lower), uppers.get(kind, column.upper)
        column.integer |= kind in ("LI", "UI", "BV")
        column.bound_line = self.line

    def past_set_name(self, words: list[str], named: bool) -> list[str]:
        if named and self.set_names.setdefault(self.section, words[0]) != words[0]:
            raise self.fault(
                f"{quoted(words[0])} starts a second {self.section} set, or a field is missing"
            )
        return words[1:] if named else words

    def pairs(self, words: list[str]) -> Iterator[tuple[_Declared, str]]:
        if not words or len(words) % 2:
            raise self.fault("expected pairs of a row and a number; names cannot hold blanks")
        for name, word in zip(words[::2], words[1::2], strict=True):
            if name not in self.rows:
                raise self.fault(f"row {quoted(name)} is not in the ROWS section")
            yield self.rows[name], word

    def finish(self) -> Draft:
        draft = self.draft
        for name, row in self.rows.items():
            value = row.side or 0
            if row.kind == "N":
                row.linear.constant = -value
                maximize = self.maximize != row.reversed
                draft.objectives.append(Objective(name, row.line, maximize, row.linear))
            elif row.range is None:
                draft.rows.append(Row(row.line, row.linear, _SENSES[row.kind], value))
            else:
                downward = row.kind == "L" or (row.kind == "E" and row.range < 0)
                reach = -row.range if downward == (row.range > 0) else row.range
                draft.add_range(row.line, row.linear, *sorted((value, add(value, reach))))
        if not draft.objectives:
            raise self.fault("the model has no objective: ROWS holds no N row")
        for column in draft.columns.values():
            if column.integer and not column.bound_line:
                column.upper = 1
        return draft
