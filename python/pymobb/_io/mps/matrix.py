"""The sections ROWS, COLUMNS, RHS and RANGES, each read with numpy all at once."""

from collections.abc import Callable

import numpy as np

from pymobb._io.draft import Draft
from pymobb._io.faults import over_limit, quoted, unsupported
from pymobb._io.numerals import add, fortran_number, fortran_side
from pymobb._io.rows import Table, objects, sides_of
from pymobb._io.words import Words, first, repeats, spans
from pymobb._problem.arrays import Array, Number
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE

from .records import Records, upper_case

OBJECTIVE = "N"
"""The sense of an objective in the table of declared rows."""

_SENSES = {"N": OBJECTIVE, "L": "<=", "G": ">=", "E": "=="}


class Matrix:
    """What these sections say. A row or a column goes by the code of its name among the words."""

    def __init__(self, words: Words, draft: Draft) -> None:
        self._words, self._draft = words, draft
        size = len(words.vocabulary)
        self.rows: dict[str, int] = {}  # each name's place among the declared rows
        self.reversed: set[str] = set()  # the objectives that have a negative weight
        self._row_of, self._column_of = np.full((2, size), -1, np.int32)
        self._senses, self._sides, self._ranges = np.full((3, size), None)
        self._declared: list[Array] = []  # the places of the rows' names
        self._entries: list[tuple[Array, Array, Array]] = []  # rows' places, columns and values
        self._marked = False
        self.products: dict[int, list[tuple[int, Number]]] = {}  # further terms, by row's place

    def objectives(self) -> list[str]:
        """Name the N rows."""
        names = np.concatenate([np.zeros(0, np.int32), *self._declared])
        return list(self._words.at(names[self._senses[self._words.codes[names]] == OBJECTIVE]))

    def read_rows(self, records: Records) -> None:
        """Read ROWS or LAZYCONS."""
        if len(records) > (room := MAX_SIZE + MAX_OBJECTIVES - len(self.rows)):
            raise over_limit(int(records.lines[room]), "constraints")
        words, names = self._words, records.past(1)
        senses = objects(map(_SENSES.get, upper_case(words.at(records.starts))))
        is_goal = senses == OBJECTIVE
        records.refuse(_is_none(senses), "expected the row type N, L, G or E, found {}")
        too_long = records.counts > np.where(is_goal, 6, 2)
        records.refuse(too_long, "expected a row type and one name, with no blanks in it")
        codes = words.codes[names.starts]
        names.refuse((self._row_of[codes] >= 0) | repeats(codes), "row {} is declared twice")
        for line, (name, *fields) in names[is_goal & (names.counts > 1)]:
            attributes = [fortran_number(word, line) for word in fields]  # priority, weight, ...
            if len(attributes) > 1 and attributes[1] < 0:
                self.reversed.add(name)
        places = range(len(self.rows), len(self.rows) + len(codes))
        self.rows.update(zip(words.spellings[codes], places, strict=True))
        self._row_of[codes], self._senses[codes] = np.array(places), senses
        self._declared.append(names.starts)

    def read_columns(self, records: Records) -> None:
        """Read COLUMNS."""
        words, draft = self._words, self._draft
        records, marked = self._past_markers(records)
        codes = words.codes[records.starts]
        new = ~repeats(codes) & (self._column_of[codes] < 0)
        names, lines = words.spellings[codes[new]].tolist(), records.lines[new].tolist()
        self._column_of[codes[new]] = [column.index for column in draft.find_all(names, lines)]
        columns = self._column_of[codes]
        changes = np.flatnonzero(np.diff(2 * columns + marked, prepend=-1))
        for j, line, integer in zip(
            *(each[changes].tolist() for each in (columns, records.lines, marked)), strict=True
        ):
            column = draft.by_index[j]
            if column.integer != integer:
                if column.line != line:
                    remark = f"{quoted(column.name)} stands both inside and outside integer markers"
                    draft.doubt("markers", line, f"{remark}, and is read as integer")
                column.integer = True
        pairs = self._pairs(records.past(1))
        values = words.numbers(pairs.starts + 1, fortran_number)
        self._entries.append((pairs.starts, columns.repeat(records.counts // 2), values))

    def read_sides(self, records: Records) -> None:
        """Read RHS, without the sets' names."""
        pairs = self._pairs(records)
        codes = self._words.codes[pairs.starts]
        again = repeats(codes) | ~_is_none(self._sides[codes])
        pairs.refuse(again, "row {} is given a second right-hand side")
        constants = pairs.starts[self._senses[codes] == OBJECTIVE] + 1
        self._words.numbers(constants, fortran_number)  # They must be finite.
        self._sides[codes] = self._words.numbers(pairs.starts + 1, fortran_side)

    def read_ranges(self, records: Records) -> None:
        """Read RANGES, without the sets' names."""
        pairs = self._pairs(records)
        codes = self._words.codes[pairs.starts]
        pairs.refuse(self._senses[codes] == OBJECTIVE, "a range is given to an objective, {}")
        pairs.refuse(repeats(codes) | ~_is_none(self._ranges[codes]), "row {} has two ranges")
        self._ranges[codes] = self._words.numbers(pairs.starts + 1, fortran_side)

    def table(self) -> tuple[Table, Array]:
        """Give the rows, objectives among them, and each one's place among those declared.

        A range makes two rows of one.
        """
        words, nothing = self._words, np.zeros(0, np.int32)
        names = np.concatenate([nothing, *self._declared])
        places, columns, values = map(
            np.concatenate, zip(*self._entries, [nothing] * 3, strict=True)
        )
        codes, rows = words.codes[names], self._row_of[words.codes[places]]
        if (k := first(repeats(columns.astype(np.int64) * len(names) + rows))) is not None:
            column, row = self._draft.by_index[columns[k]].name, words.word(places[k])
            cause = f"column {quoted(column)} has two entries in row {quoted(row)}"
            raise words.fault(places[k], cause)
        senses, sides = self._senses[codes], self._sides[codes]
        sides[_is_none(sides)] = 0
        terms = (rows, columns, values.astype(object, copy=False))
        if more := [(i, *term) for i, each in self.products.items() for term in each]:
            owners, products, coefficients = zip(*more, strict=True)
            rows, columns = np.append(rows, owners), np.append(columns, products)
            terms = (rows, columns, np.append(terms[2], objects(coefficients)))
        table = Table.from_terms(words.at(names), words.lines(names), senses, sides, terms)
        return _with_ranges(table, self._ranges[codes])

    def _past_markers(self, records: Records) -> tuple[Records, Array]:
        """Leave out the markers, and say of each other record whether it is of an integer."""
        words, ends = self._words, records.starts + records.counts
        is_marker = (records.counts > 2) & _where(
            words, ends - 2, lambda w: w.upper() == "'MARKER'"
        )
        kinds = [word.upper().strip("'") for word in words.at(ends[is_marker] - 1)]
        for kind, line in zip(kinds, records.lines[is_marker].tolist(), strict=True):
            if kind not in ("INTORG", "INTEND"):
                raise unsupported(line, f"{quoted(kind)} markers, such as for SOS,")
        states = np.array([self._marked, *(kind == "INTORG" for kind in kinds)])
        self._marked = bool(states[-1])
        return records[~is_marker], states[is_marker.cumsum()[~is_marker]]

    def _pairs(self, records: Records) -> Records:
        """Give a record for each pair of a row and a number."""
        cause = "expected pairs of a row and a number; names cannot hold blanks"
        records.refuse((records.counts == 0) | (records.counts % 2 == 1), cause)
        starts = spans(records.starts, records.counts)[::2]
        lines = records.lines.repeat(records.counts // 2)
        pairs = Records(self._words, starts, np.full(len(starts), 2, np.int8), lines)
        unknown = self._row_of[self._words.codes[starts]] < 0
        pairs.refuse(unknown, "row {} is not in the ROWS section")
        return pairs


def _is_none(values: Array) -> Array:
    return np.asarray(values == np.array(None), bool)


def _where(words: Words, places: Array, test: Callable[[str], bool]) -> Array:
    codes, which = np.unique(words.codes[places], return_inverse=True)
    return np.fromiter(map(test, words.spellings[codes]), bool)[which]


def _with_ranges(table: Table, ranges: Array) -> tuple[Table, Array]:
    ranged = ~_is_none(ranges)
    if not ranged.any():
        return table, np.arange(len(table))
    ends = list(map(_ends, table.senses[ranged], table.sides[ranged], ranges[ranged]))
    copies = np.ones(len(table), np.int64)
    copies[ranged] = list(map(len, ends))
    origins = np.arange(len(table)).repeat(copies)
    table, ranged = table[origins], ranged[origins]
    table.senses[ranged] = objects(sense for pairs in ends for sense, _ in pairs)
    table.sides[ranged] = objects(side for pairs in ends for _, side in pairs)
    return table, origins


def _ends(sense: str, side: Number, width: Number) -> list[tuple[str, Number]]:
    downward = sense == "<=" or (sense == "==" and width < 0)
    reach = -width if downward == (width > 0) else width
    return sides_of(*sorted((side, add(side, reach))))
