"""The tokens of one section of an LP file, and the numbers and sums that they form."""

import re
from itertools import chain

from pymobb._io.draft import Column, Draft, Linear
from pymobb._io.faults import Fault, quoted, unsupported
from pymobb._io.numerals import add, number, side
from pymobb._problem.arrays import Number

from .sections import Section
from .words import Lexicon, Token

_END = Token("end", "")
_LOOK_AHEAD = 8
_BLANKS_BEFORE_COLON = re.compile(r"(?<=\S)[^\S\n]+:")
_RELATIONS = {"<": "<=", "<=": "<=", "=<": "<=", ">": ">=", ">=": ">=", "=>": ">="}


class Tokens:
    """A cursor in a section. Past the last token it sees the kind "end"."""

    def __init__(self, section: Section, lexicon: Lexicon, draft: Draft) -> None:
        self._draft = draft
        self._tokens: list[Token] = []
        self._lines: list[int] = []
        self._at = 0
        body = section.body
        if " :" in body or "\t:" in body:
            body = _BLANKS_BEFORE_COLON.sub(":", body)
        for lexicon.line, content in enumerate(body.split("\n"), section.line):
            self._tokens += chain.from_iterable(map(lexicon.__getitem__, content.split()))
            self._lines += [lexicon.line] * (len(self._tokens) - len(self._lines))
        self._tokens += [_END] * _LOOK_AHEAD
        self._lines += [lexicon.line + 1] * _LOOK_AHEAD

    def __bool__(self) -> bool:
        return self._tokens[self._at] is not _END

    @property
    def line(self) -> int:
        """The line of the next token."""
        return self._lines[self._at]

    def peek(self, skip: int = 0) -> Token:
        """Look at the next token, or a later one."""
        return self._tokens[self._at + skip]

    def starts_line(self, skip: int = 0) -> bool:
        """Say whether a token is the first on its line."""
        return self._lines[self._at + skip] > self._lines[self._at + skip - 1]

    def take(self) -> str:
        """Move past the next token, and give its text."""
        self._at += 1
        return self._tokens[self._at - 1].text

    def accept(self, kind: str) -> str | None:
        """Take the next token if it is of this kind."""
        return self.take() if self._tokens[self._at].kind == kind else None

    def surprise(self, expected: str) -> Fault:
        """Make the error for a next token that does not belong."""
        kind, text = self.peek()
        if kind == "quadratic":
            return unsupported(self.line, "quadratic terms")
        found = "a new section" if kind == "end" else quoted(text)
        return Fault(self.line, f"expected {expected}, found {found}")

    def variable(self) -> Column:
        """Take a variable."""
        kind, text = self.peek()
        if kind != "name":
            raise self.surprise("a variable" + " or a finite number" * (kind == "infinity"))
        self._at += 1
        return self._draft.column(text, self._lines[self._at - 1])

    def relation(self, expected: str = "+, -, <=, >= or =") -> str:
        """Take a relation."""
        if self.peek().kind != "relation":
            raise self.surprise(expected)
        return _RELATIONS.get(self.take(), "==")

    def value_length(self, skip: int = 0) -> int:
        """Count the tokens of the signed number that starts at a token, if one does."""
        at = self._at + skip
        signs = int(self._tokens[at].kind == "sign")
        return signs + 1 if self._tokens[at + signs].kind in ("number", "infinity") else 0

    def value(self) -> Number:
        """Take a signed number, which may be infinite."""
        sign = 1
        while text := self.accept("sign"):
            sign = -sign if text == "-" else sign
        if self.peek().kind not in ("number", "infinity"):
            raise self.surprise("a number")
        line = self.line
        return sign * side(self.take(), line)

    def expression(self) -> Linear:
        """Take a sum, which may be empty. Most of a file's tokens pass through this loop."""
        tokens, columns, linear, at = self._tokens, self._draft.columns, Linear(), self._at
        kind, text = tokens[at]
        more = kind in ("sign", "number", "name", "infinity")
        while more:
            coefficient: Number = 1
            while kind == "sign":
                coefficient = -coefficient if text == "-" else coefficient
                kind, text = tokens[at := at + 1]
            is_constant = kind == "number"
            if is_constant:
                coefficient *= number(text, self._lines[at])
                kind, text = tokens[at := at + 1]
                is_constant = kind not in ("name", "times", "infinity")
                if kind == "times":
                    kind, text = tokens[at := at + 1]
            if is_constant:
                linear.constant = add(linear.constant, coefficient)
            else:
                if kind != "name" or (column := columns.get(text)) is None:
                    self._at = at
                    column = self.variable()
                linear.add(column, coefficient)
                kind, text = tokens[at := at + 1]
            more = kind == "sign"
        self._at = at
        if kind == "times":
            raise unsupported(self.line, "quadratic terms")
        return linear
