"""The .fgt format of MOrepo: a header ``n m p``, the senses, C, A, the sides and the bounds."""

from collections.abc import Iterator

from pymobb._problem import Problem
from pymobb._problem.arrays import Number
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE

from .assembly import assemble
from .draft import Draft, Objective
from .faults import Fault, Reading, quoted
from .numerals import number, side, whole
from .packing import MAX_BYTES
from .rows import Linear, Row, Table
from .spelling import spell_model
from .text import last_line, lines

_SENSES = (">=", "<=", "==")
_MAXIMIZE = {"minsum": False, "maxsum": True}


class _Records:
    """Hands out the records of a file, and holds them to its line breaks.

    A line may hold several whole records, or a part of one. Counting words alone would let one
    missing number shift all that follow, and blame the wrong line.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        self._lines = (pair for pair in lines(text) if not pair[1].lstrip().startswith("#"))
        self._words: list[str] = []
        self._used = 0
        self._what, self._size = "", 0
        self.line = 1
        self.may_wrap = True
        self.wrapped = False

    def take(self, size: int, what: str) -> list[str]:
        """Take the next ``size`` words. Afterwards ``line`` is the line of the last of them."""
        spare = len(self._words) - self._used
        if 0 < spare < size:
            raise self._miscount(self.line, self._size + spare)
        self._what, self._size, self.wrapped = what, size, False
        if not spare:
            self._next_line()
        if len(self._words) < size:
            return self._take_wrapped()
        self._used += size
        return self._words[self._used - size : self._used]

    def end(self) -> None:
        """Refuse whatever follows the last record."""
        if spare := len(self._words) - self._used:
            raise self._miscount(self.line, self._size + spare)
        if extra := next(self._lines, None):
            raise Fault(extra[0], "the model ends before this line; check the header's n m p")

    def _take_wrapped(self) -> list[str]:
        line, words = self.line, self._words
        while len(words) < self._size:
            if self.may_wrap:
                self._next_line()
            if not self.may_wrap or len(words) + len(self._words) > self._size:
                raise self._miscount(line, len(words))
            words += self._words
        self._words, self.wrapped = [], True
        return words

    def _next_line(self) -> None:
        self.line, text = next(self._lines, (0, ""))
        if not self.line:
            raise Fault(last_line(self._text), f"the file ends before all of {self._what}")
        self._words, self._used = text.split(), 0

    def _miscount(self, line: int, found: int) -> Fault:
        return Fault(line, f"expected {self._size:,} entries for {self._what}, found {found:,}")


def parse(text: str) -> Reading:
    """Read a .fgt file."""
    records = _Records(text)
    n, m, p = _header(records, len(text))
    draft = Draft()
    for word in records.take(p, "the objectives' senses"):
        if word.lower() not in _MAXIMIZE:
            raise Fault(records.line, f"expected minsum or maxsum, found {quoted(word)}")
        draft.objectives.append(Objective(None, records.line, _MAXIMIZE[word.lower()], Linear()))
    for k, objective in enumerate(draft.objectives, 1):
        objective.linear.terms = _terms(records, n, f"objective {k}")
        if k == 1:  # In a file that does not wrap its first row, a short line is a fault.
            records.may_wrap = records.wrapped
    matrix = [Linear(_terms(records, n, f"constraint {i + 1}")) for i in range(m)]
    rows = []
    for i, linear in enumerate(matrix, 1):
        code, word = records.take(2, f"the type and right-hand side of constraint {i}")
        sense = _SENSES[whole(code, records.line, "the row type", 0, 2)]
        rows.append(Row(None, records.line, linear, sense, side(word, records.line)))
    draft.add_rows(Table.of(rows))
    lower = [side(word, records.line) for word in records.take(n, "the lower bounds")]
    upper = [side(word, records.line) for word in records.take(n, "the upper bounds")]
    records.end()
    for j in range(n):
        column = draft.column(f"x{j + 1}", records.line)
        column.lower, column.upper, column.bound_line = lower[j], upper[j], records.line
        column.integer = True
    return assemble(draft)


def render(problem: Problem) -> Iterator[str]:
    """Write a .fgt file. It has no names, and offsets ride on a last variable fixed at 1."""
    model = spell_model(problem)
    if not all(model.integer):
        name = model.variable_names[model.integer.index(False)]
        raise ValueError(f"a .fgt file cannot say that {name!r} is continuous; write .lp or .mps")
    if any(offset != "0" for offset in model.offsets):
        for terms, offset in zip(model.objectives, model.offsets, strict=True):
            terms[len(model.bounds)] = offset
        model.bounds.append(("1", "1"))
    n, m, p = len(model.bounds), len(model.rows), len(model.objectives)
    if 2 * n * (m + p) > MAX_BYTES:
        raise ValueError(f"a .fgt file would list all {m:,} x {n:,} entries; write .lp or .mps")
    yield f"{n} {m} {p}"
    yield ""
    yield " ".join(f"{sense}sum" for sense in problem.objective_sense)
    for matrix in (model.objectives, [row.terms for row in model.rows]):
        yield ""
        yield from (" ".join(terms.get(j, "0") for j in range(n)) for terms in matrix)
    yield ""
    yield from (f"{_SENSES.index(row.sense)} {row.side}" for row in model.rows)
    yield ""
    yield from map(" ".join, zip(*model.bounds, strict=True))


def _header(records: _Records, characters: int) -> tuple[int, int, int]:
    words = records.take(3, "the header 'n m p'")
    n = whole(words[0], records.line, "the number of variables", 1, MAX_SIZE)
    m = whole(words[1], records.line, "the number of constraints", 0, MAX_SIZE)
    p = whole(words[2], records.line, "the number of objectives", 1, MAX_OBJECTIVES)
    promised = (p + m + 2) * n + 2 * m
    if promised > characters:
        raise Fault(
            records.line,
            f"the header promises {promised:,} numbers, but the file has only {characters:,} "
            "characters; the header is wrong or the file is cut short",
        )
    return n, m, p


def _terms(records: _Records, n: int, what: str) -> dict[int, Number]:
    words = records.take(n, what)
    return {j: number(word, records.line) for j, word in enumerate(words) if word != "0"}
