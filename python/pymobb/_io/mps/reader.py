"""Reads MPS and .mop files, in which every N row is an objective. Blanks separate the fields."""

import re

import numpy as np

from pymobb._io.aliases import apply_notes
from pymobb._io.assembly import assemble
from pymobb._io.draft import Column, Draft, Indicator, Objective
from pymobb._io.faults import Fault, Reading, quoted, unsupported
from pymobb._io.numerals import whole
from pymobb._io.text import check_row_count, last_line, line_at
from pymobb._io.words import Words
from pymobb._problem.arrays import Array
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE

from .bounds import Bounds
from .logic import Record, known_column, read_definitions, read_sets
from .matrix import OBJECTIVE, Matrix
from .quadratic import quadratic_terms
from .records import MAXIMIZE, QUADRATIC, UNSUPPORTED, Cutter, Records

_DECLARATION = re.compile(r"\n[ \t]*[LGElge][ \t]+\S+(?=[ \t]*\n)")
# Comments by which programs say what their files do not.
_BY_GLPK = re.compile(r"\*\s+Class:.*\s+\*\s+Rows:")
_BY_CPLEX = re.compile(r"\s*\*\s+ENCODING=")
# PuLP 4 negates what it says to maximise. Earlier versions do not, and sign each exponent.
_MAXIMISED_BY_PULP = "*SENSE:Maximize"
_NUMERAL_OF_PULP_4 = re.compile(r"\.\d{12}e(?:\d+|-\d)\s")


def parse(text: str) -> Reading:
    """Read an MPS file."""
    if text.count("\n") > MAX_SIZE:
        check_row_count(text, _DECLARATION)
    parser = _Parser(text)
    draft = parser.parse()
    apply_notes(draft, parser.text, "*")
    return assemble(draft)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.words, self.draft = text, Words.split(text), Draft()
        self.matrix, self.bounds = Matrix(self.words, self.draft), Bounds(self.draft)
        self.set_names: dict[str, int] = {}
        self.conditions: dict[int, tuple[Column, int, int]] = {}  # with the value and the line
        self.logic: dict[str, list[Record]] = {"SOS": [], "GENCONS": []}
        self.maximize: bool | None = None

    def parse(self) -> Draft:
        section = ""
        cutter = Cutter(self.words, self.matrix.rows, self.draft.columns, self.sense)
        for section, records in cutter:
            if section in QUADRATIC and len(records):
                self.quadratic(section, cutter.heading, records)
            elif len(records):
                self.read(section, records)
        if section != "ENDATA":
            raise Fault(last_line(self.text), "there is no ENDATA, so the file may be cut short")
        return self.finish()

    def read(self, section: str, records: Records) -> None:
        match section:
            case "ROWS" | "LAZYCONS" | "COLUMNS" | "RHS" | "RANGES" | "BOUNDS":
                try:
                    self.read_at_once(section, records)
                except Fault as fault:  # A check that was not reached may fail on an earlier line.
                    if len(earlier := records[records.lines < fault.line]):
                        self.read(section, earlier)
                    raise
            case "OBJSENSE" | "OBJSENS" | "INDICATORS":
                for line, words in records:
                    (self.indicator if section == "INDICATORS" else self.sense)(line, words)
            case "SOS" | "GENCONS":
                self.logic[section] += records
            case "ENDATA":
                self.leave_out(records)
            case _:
                line, (word, *_) = records.record(0)
                if section in UNSUPPORTED:
                    raise unsupported(line, UNSUPPORTED[section])
                raise Fault(line, f"expected a section such as ROWS, found {quoted(word)}")

    def quadratic(self, section: str, heading: Record, records: Records) -> None:
        (line, (_, *names)), goals = heading, self.matrix.objectives()
        if section != "QCMATRIX":
            names = names or goals[:1]
        if len(names) != 1 or names[0] not in self.matrix.rows:
            raise Fault(line, f"expected a row of the ROWS section for {section}")
        if section != "QCMATRIX" and names[0] not in goals:
            raise Fault(line, f"{section} is for objectives; give a constraint a QCMATRIX")
        if (row := self.matrix.rows[names[0]]) in self.matrix.products:
            raise Fault(line, f"row {quoted(names[0])} has two quadratic sections")
        self.matrix.products[row] = list(quadratic_terms(section, list(records), self.draft))

    def leave_out(self, rest: Records) -> None:
        """Drop what follows ENDATA, unless it holds the model's quadratic terms or the like."""
        for line, (word, *_) in rest[rest.counts <= 2]:
            if word in QUADRATIC:
                raise Fault(line, "these quadratic terms follow ENDATA; move them before it")
            if word in UNSUPPORTED:
                raise unsupported(line, UNSUPPORTED[word])
        line = int(rest.lines[0])
        remark = (
            "the text after ENDATA is left out; delete it, or move ENDATA if it is of the model"
        )
        self.draft.doubt("after the end", line, remark)
        self.text = self.text.removesuffix(self.text.split("\n", line - 1)[-1])

    def read_at_once(self, section: str, records: Records) -> None:
        if section == "COLUMNS":
            self.matrix.read_columns(records)
        elif section == "BOUNDS":
            kinds, named = self.bounds.kinds(records)
            self.bounds.read(kinds, self.past_set_name(section, records.past(1), named))
        elif section in ("RHS", "RANGES"):
            pairs = self.past_set_name(section, records, records.counts % 2 == 1)
            (self.matrix.read_sides if section == "RHS" else self.matrix.read_ranges)(pairs)
        else:
            self.matrix.read_rows(records)

    def sense(self, line: int, words: list[str]) -> None:
        maximize = MAXIMIZE.get(word := " ".join(words).upper())
        if maximize is None:
            raise Fault(line, f"expected MIN or MAX, found {quoted(word)}")
        if self.maximize not in (None, maximize):
            raise Fault(line, "the file says both to minimise and to maximise; remove one")
        self.maximize = maximize

    def indicator(self, line: int, words: list[str]) -> None:
        if words[0].upper() in ("OI", "FF"):
            raise unsupported(line, "indicators of type OI or FF")
        if len(words) != 4 or words[0].upper() != "IF":
            raise Fault(line, "expected IF, a row, a column and 0 or 1")
        if (row := self.matrix.rows.get(words[1])) is None:
            raise Fault(line, f"row {quoted(words[1])} is not in the ROWS section")
        if row in self.conditions:
            raise Fault(line, f"row {quoted(words[1])} has two indicators")
        value = whole(words[3], line, "the indicator's value", 0, 1)
        self.conditions[row] = known_column(self.draft, words[2], line), value, line

    def past_set_name(self, section: str, records: Records, named: Array) -> Records:
        if len(sets := records[named]):
            codes = self.words.codes[sets.starts]
            others = codes != self.set_names.setdefault(section, codes[0])
            sets.refuse(others, f"{{}} starts a second {section} set, or a field is missing")
        return records.past(named)

    def finish(self) -> Draft:
        draft, by_glpk = self.draft, _BY_GLPK.search(self.text)
        table, origins = self.matrix.table()
        is_goal, is_conditional = table.senses == OBJECTIVE, np.isin(origins, list(self.conditions))
        for row, origin in zip(
            table[is_conditional], origins[is_conditional].tolist(), strict=True
        ):
            variable, value, line = self.conditions[origin]
            if row.sense == OBJECTIVE:
                raise Fault(line, "an indicator is given to an objective")
            draft.indicators.append(Indicator(row, variable, value))
        negated = self.text.startswith(_MAXIMISED_BY_PULP) and _NUMERAL_OF_PULP_4.search(self.text)
        if negated:
            cause = "PuLP 4 negates a maximised objective, so it is negated again"
            draft.doubt("sense", 1, f"{cause}; to leave no doubt, write it with_objsense=True")
        _check_objective_count(table.lines[is_goal])
        for row in table[is_goal]:
            row.linear.constant = row.side if by_glpk else -row.side
            maximize = bool(self.maximize) != (row.name in self.matrix.reversed)
            linear = -row.linear if negated else row.linear
            draft.add_objective(Objective(row.name, row.line, maximize, linear))
        if not draft.objectives:
            raise Fault(last_line(self.text), "the model has no objective: ROWS holds no N row")
        draft.add_rows(table[~is_goal & ~is_conditional])
        self.bounds.finish()
        read_sets(self.logic["SOS"], draft)
        read_definitions(self.logic["GENCONS"], draft)
        if self.maximize is None:
            _doubt_sense(draft, self.text, by_glpk)
        return draft


def _check_objective_count(lines: Array) -> None:
    if len(lines) > MAX_OBJECTIVES:
        raise Fault(
            int(lines[MAX_OBJECTIVES]),
            f"there are more objectives than the limit of {MAX_OBJECTIVES}, since each of the "
            f"{len(lines):,} N rows is one. If all but the first are free rows, drop them: read "
            "the file with HiGHS, which keeps only the first, and write it again",
        )


def _doubt_sense(draft: Draft, text: str, by_glpk: re.Match[str] | None) -> None:
    """Two programs lose the sense of a maximisation when they write MPS."""
    mend = "the model is minimised; add OBJSENSE with MIN to confirm that, or export it as LP"
    if by_glpk:
        draft.doubt("sense", line_at(text, by_glpk.start()), f"GLPK writes no sense, so {mend}")
    elif len(draft.objectives) > 1 and _BY_CPLEX.match(text):
        cause = "CPLEX negates only the first of several maximised objectives, and writes no sense"
        draft.doubt("sense", draft.objectives[1].line, f"{cause}, so {mend}")
