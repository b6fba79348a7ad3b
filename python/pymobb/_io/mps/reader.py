"""Reads MPS and .mop files, in which every N row is an objective. Blanks separate the fields."""

import re
from dataclasses import dataclass, field

from pymobb._io.aliases import apply_notes
from pymobb._io.assembly import assemble
from pymobb._io.draft import Column, Draft, Indicator, Linear, Objective, Row, between
from pymobb._io.faults import Fault, Reading, over_limit, quoted, unsupported
from pymobb._io.numerals import add, fortran_number, fortran_side, whole
from pymobb._io.text import last_line, line_at, lines
from pymobb._problem.arrays import Number
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE

from .bounds import WITH_VALUE, WITHOUT_VALUE, Bounds
from .logic import Record, known_column, read_definitions, read_sets

_SENSES = {"L": "<=", "G": ">=", "E": "=="}
_MAXIMIZE = {
    **dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE"), False),
    **dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE"), True),
}
_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    "SETS": "SOS constraints under SETS",
    "CSECTION": "cones",
    "PWLOBJ": "piecewise-linear terms",
    "USERCUTS": "user cuts",
}
# Comments by which programs say what their files do not.
_PULP_SENSE = re.compile(r"\*[^\S\n]*SENSE:[^\S\n]*(MIN|MAX)IMIZE", re.IGNORECASE)
_BY_GLPK = re.compile(r"\*\s+Class:.*\s+\*\s+Rows:")
_BY_CPLEX = re.compile(r"\s*\*\s+ENCODING=")


@dataclass(slots=True)
class _Declared:
    """A line of the ROWS section, and what later sections say of it."""

    kind: str
    line: int
    reversed: bool
    linear: Linear = field(default_factory=Linear)
    side: Number | None = None
    range: Number | None = None
    condition: tuple[Column, int] | None = None


def parse(text: str) -> Reading:
    """Read an MPS file."""
    draft = _Parser(text).parse()
    apply_notes(draft, text, "*")
    return assemble(draft)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.draft = Draft()
        self.bounds = Bounds(self.draft)
        self.rows: dict[str, _Declared] = {}
        self.set_names: dict[str, str] = {}
        self.logic: dict[str, list[Record]] = {"SOS": [], "GENCONS": []}
        self.maximize: bool | None = None
        self.marked = False
        self.section = ""
        self.line = 1
        self.readers = {
            **dict.fromkeys(("OBJSENSE", "OBJSENS"), self.sense),
            **dict.fromkeys(("ROWS", "LAZYCONS"), self.row),
            **dict.fromkeys(self.logic, self.defer),
            "COLUMNS": self.column,
            "RHS": self.side,
            "RANGES": self.range,
            "BOUNDS": self.bound,
            "INDICATORS": self.indicator,
        }
        self.sections = {*self.readers, *_UNSUPPORTED, "NAME", "ENDATA"}

    def parse(self) -> Draft:
        for line, content in lines(self.text):
            self.line = line
            words = (
                self.uncommented(content) if "*" in content or "$" in content else content.split()
            )
            if not words:
                continue
            if self.section == "ENDATA":
                raise self.fault(f"expected nothing after ENDATA, found {quoted(words[0])}")
            could_head = len(words) == 1 or words[0].upper() in self.sections
            if could_head and self.is_heading(words, content[0].isspace()):
                self.heading(words)
            elif reader := self.readers.get(self.section):
                reader(words)
            elif self.section in _UNSUPPORTED:
                raise unsupported(self.line, _UNSUPPORTED[self.section])
            else:
                raise self.fault(f"expected a section such as ROWS, found {quoted(words[0])}")
        if self.section != "ENDATA":
            raise Fault(last_line(self.text), "there is no ENDATA, so the file may be cut short")
        return self.finish()

    def fault(self, cause: str) -> Fault:
        return Fault(self.line, cause)

    def uncommented(self, content: str) -> list[str]:
        """Give a line's words. What could open a comment is a name if the model knows it as one."""
        words = content.split()
        is_entry = self.section == "COLUMNS" and len(words) in (3, 5) and words[1] in self.rows
        are_stars = not (words[0].strip("*") or is_entry or words[0] in self.draft.columns)
        if sense := _PULP_SENSE.match(content.lstrip()):
            self.sense([sense[1]])
        if sense or are_stars or content.startswith("*"):
            return []
        for i, word in enumerate(words):
            is_name = word in self.rows or word in self.draft.columns or (is_entry and not i)
            if word.startswith("$") and (i > 1 or word == "$") and not is_name:
                return words[:i]
        return words

    def is_heading(self, words: list[str], indented: bool) -> bool:
        # Indentation alone does not tell: free MPS needs none, and a set is often named RHS.
        first = words[0].upper()
        if len(words) == 1:
            if self.section in self.logic:
                return first in self.sections and not (indented and words[0] in self.draft.columns)
            return first not in _MAXIMIZE
        if first in ("NAME", "OBJSENSE", "OBJSENS"):
            return not self.rows or (first != "NAME" and words[1].upper() in _MAXIMIZE)
        if first == "LAZYCONS":  # Gurobi adds a level.
            return len(words) == 2 and self.section in ("ROWS", "LAZYCONS", "USERCUTS")
        return first in _UNSUPPORTED and not indented

    def heading(self, words: list[str]) -> None:
        self.section = words[0].upper()
        if self.section not in self.sections:
            raise self.fault(f"{quoted(words[0])} is neither a known section nor a whole record")
        if self.section.startswith("OBJSENS") and len(words) > 1:
            self.sense(words[1:])

    def sense(self, words: list[str]) -> None:
        maximize = _MAXIMIZE.get(word := " ".join(words).upper())
        if maximize is None:
            raise self.fault(f"expected MIN or MAX, found {quoted(word)}")
        if self.maximize not in (None, maximize):
            raise self.fault("the file says both to minimise and to maximise; remove one")
        self.maximize = maximize

    def row(self, words: list[str]) -> None:
        kind = words[0].upper()
        if kind != "N" and kind not in _SENSES:
            raise self.fault(f"expected the row type N, L, G or E, found {quoted(words[0])}")
        if len(words) > (6 if kind == "N" else 2):
            raise self.fault("expected a row type and one name, with no blanks in it")
        if words[1] in self.rows:
            raise self.fault(f"row {quoted(words[1])} is declared twice")
        if len(self.rows) == MAX_SIZE + MAX_OBJECTIVES:
            raise over_limit(self.line, "constraints")
        attributes = [
            fortran_number(word, self.line) for word in words[2:]
        ]  # priority, weight, ...
        self.rows[words[1]] = _Declared(kind, self.line, len(attributes) > 1 and attributes[1] < 0)

    def column(self, words: list[str]) -> None:
        if len(words) > 2 and words[-2].upper() == "'MARKER'":
            marker = words[-1].upper().strip("'")
            if marker not in ("INTORG", "INTEND"):
                raise unsupported(self.line, f"{quoted(marker)} markers, such as for SOS,")
            self.marked = marker == "INTORG"
            return
        column = self.draft.column(words[0], self.line)
        if column.integer != self.marked:
            if column.line != self.line:
                remark = f"{quoted(column.name)} stands both inside and outside integer markers"
                self.draft.doubt("markers", self.line, f"{remark}, and is read as integer")
            column.integer = True
        for row, word in self.pairs(words[1:]):
            terms = row.linear.terms
            if column.index in terms:
                raise self.fault(f"column {quoted(column.name)} has two entries in one row")
            terms[column.index] = fortran_number(word, self.line)

    def side(self, words: list[str]) -> None:
        for row, word in self.pairs(self.past_set_name(words, len(words) % 2 == 1)):
            if row.side is not None:
                raise self.fault("a row is given a second right-hand side")
            row.side = (fortran_number if row.kind == "N" else fortran_side)(word, self.line)

    def range(self, words: list[str]) -> None:
        for row, word in self.pairs(self.past_set_name(words, len(words) % 2 == 1)):
            if row.kind == "N" or row.range is not None:
                raise self.fault("a range is given to an objective, or twice to one row")
            row.range = fortran_side(word, self.line)

    def bound(self, words: list[str]) -> None:
        kind, fields = words[0].upper(), words[1:]
        if kind in ("SC", "SI"):
            raise unsupported(self.line, "semi-continuous variables")
        if kind not in WITH_VALUE and kind not in WITHOUT_VALUE:
            raise self.fault(f"{quoted(words[0])} is not a type of bound")
        named = len(fields) > 2 or (
            len(fields) == 2 and kind in WITHOUT_VALUE and fields[1] in self.draft.columns
        )
        fields = self.past_set_name(fields, named)
        if not (2 if kind in WITH_VALUE else 1) <= len(fields) <= 2:
            raise self.fault("expected a type of bound, a set, a column and a value")
        column = known_column(self.draft, fields[0], self.line)
        value = fortran_side(fields[1], self.line) if len(fields) > 1 else 0
        self.bounds.apply(kind, column, value, self.line)

    def indicator(self, words: list[str]) -> None:
        if words[0].upper() in ("OI", "FF"):
            raise unsupported(self.line, "indicators of type OI or FF")
        if len(words) != 4 or words[0].upper() != "IF":
            raise self.fault("expected IF, a row, a column and 0 or 1")
        ((row, name),) = self.pairs(words[1:3])
        if row.kind == "N" or row.condition:
            raise self.fault("an indicator is given to an objective, or twice to one row")
        value = whole(words[3], self.line, "the indicator's value", 0, 1)
        row.condition = known_column(self.draft, name, self.line), value

    def defer(self, words: list[str]) -> None:
        self.logic[self.section].append((self.line, words))

    def past_set_name(self, words: list[str], named: bool) -> list[str]:
        if named and self.set_names.setdefault(self.section, words[0]) != words[0]:
            raise self.fault(
                f"{quoted(words[0])} starts a second {self.section} set, or a field is missing"
            )
        return words[1:] if named else words

    def pairs(self, words: list[str]) -> list[tuple[_Declared, str]]:
        if not words or len(words) % 2:
            raise self.fault("expected pairs of a row and a number; names cannot hold blanks")
        try:
            if len(words) == 2:  # by far the most common line of a large file
                return [(self.rows[words[0]], words[1])]
            return [(self.rows[words[i]], words[i + 1]) for i in range(0, len(words), 2)]
        except KeyError as error:
            raise self.fault(f"row {quoted(error.args[0])} is not in the ROWS section") from None

    def finish(self) -> Draft:
        draft, by_glpk = self.draft, _BY_GLPK.search(self.text)
        for name, declared in self.rows.items():
            if declared.kind == "N":
                declared.linear.constant = (declared.side or 0) * (1 if by_glpk else -1)
                maximize = bool(self.maximize) != declared.reversed
                draft.add_objective(Objective(name, declared.line, maximize, declared.linear))
                continue
            for row in _rows(name, declared):
                if declared.condition:
                    draft.indicators.append(Indicator(row, *declared.condition))
                else:
                    draft.add_row(row)
        if not draft.objectives:
            raise self.fault("the model has no objective: ROWS holds no N row")
        self.bounds.finish()
        read_sets(self.logic["SOS"], draft)
        read_definitions(self.logic["GENCONS"], draft)
        if self.maximize is None:
            _doubt_sense(draft, self.text, by_glpk)
        return draft


def _rows(name: str, row: _Declared) -> list[Row]:
    value = row.side or 0
    if row.range is None:
        return [Row(name, row.line, row.linear, _SENSES[row.kind], value)]
    downward = row.kind == "L" or (row.kind == "E" and row.range < 0)
    reach = -row.range if downward == (row.range > 0) else row.range
    return between(name, row.line, row.linear, *sorted((value, add(value, reach))))


def _doubt_sense(draft: Draft, text: str, by_glpk: re.Match[str] | None) -> None:
    """Two programs lose the sense of a maximisation when they write MPS."""
    mend = "the model is minimised; add OBJSENSE with MIN to confirm that, or export it as LP"
    if by_glpk:
        draft.doubt("sense", line_at(text, by_glpk.start()), f"GLPK writes no sense, so {mend}")
    elif len(draft.objectives) > 1 and _BY_CPLEX.match(text):
        cause = "CPLEX negates only the first of several maximised objectives, and writes no sense"
        draft.doubt("sense", draft.objectives[1].line, f"{cause}, so {mend}")
