"""The tokens of one section of an LP file, and the numbers and sums that they form."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from pymobb._io.draft import Column, Draft
from pymobb._io.faults import Fault, quoted
from pymobb._io.numerals import add, number, side, times
from pymobb._io.rows import Linear
from pymobb._problem.arrays import Number

from .brackets import HALVED
from .plain import SENSES, Plain
from .sections import Section
from .words import Kind, Lexicon

_KINDS = tuple(Kind)
_LOOK_AHEAD = 8
_OPENS_SUM = (Kind.SIGN, Kind.NUMBER, Kind.NAME, Kind.INFINITY, Kind.QUADRATIC)
_LONG = 100
"""From so many tokens on, plain terms are quicker to read all at once."""


class Tokens:
    """A cursor in a section, which reads any statement and finds any fault, a token at a time.

    ``at`` is the place of the next token. Past the last one it sees the kind END.
    """

    def __init__(self, section: Section, lexicon: Lexicon, draft: Draft) -> None:
        self.at = 0
        self._draft = draft
        self._words, kinds = lexicon.tokenise(section)
        self._kinds = kinds.tobytes() + bytes([Kind.END] * _LOOK_AHEAD)
        self._codes = self._words.codes.data
        self._lines = np.append(
            self._words.head_lines.repeat(np.diff(self._words.heads, append=len(kinds))),
            np.full(_LOOK_AHEAD, section.line + section.body.count("\n") + 1, np.int32),
        ).data
        self.plain = Plain(self._words, kinds, draft)

    def __bool__(self) -> bool:
        return self.at < len(self._codes)

    @property
    def line(self) -> int:
        """The line of the next token."""
        return self._lines[self.at]

    def kind(self, skip: int = 0) -> Kind:
        """Give the kind of the next token, or of a later one."""
        return _KINDS[self._kinds[self.at + skip]]

    def text(self, skip: int = 0) -> str:
        """Give the text of the next token, or of a later one."""
        if self.at + skip >= len(self._codes):
            return ""
        text = self._words.vocabulary[self._codes[self.at + skip]]
        return text.lstrip("+-") if self.kind(skip) == Kind.NUMBER else text

    def starts_line(self, skip: int = 0) -> bool:
        """Say whether a token is the first on its line."""
        return self._lines[self.at + skip] > self._lines[self.at + skip - 1]

    def take(self) -> str:
        """Move past the next token, and give its text."""
        self.at += 1
        return self.text(-1)

    def accept(self, kind: Kind) -> str | None:
        """Take the next token if it is of this kind."""
        return self.take() if self._kinds[self.at] == kind else None

    def surprise(self, expected: str) -> Fault:
        """Make the error for a next token that does not belong."""
        if self.kind() == Kind.QUADRATIC:
            return self._stray_product()
        found = quoted(self.text()) if self else "a new section"
        return Fault(self.line, f"expected {expected}, found {found}")

    def variable(self) -> Column:
        """Take a variable."""
        if (kind := self.kind()) != Kind.NAME:
            raise self.surprise("a variable" + " or a finite number" * (kind == Kind.INFINITY))
        line = self.line
        return self._draft.column(self.take(), line)

    def relation(self, expected: str = "+, -, <=, >= or =") -> str:
        """Take a relation."""
        if self.kind() != Kind.RELATION:
            raise self.surprise(expected)
        return SENSES[self.take()]

    def value_length(self, skip: int = 0) -> int:
        """Count the tokens of the signed number that starts at a token, if one does."""
        signs = int(self.kind(skip) == Kind.SIGN)
        return signs + 1 if self.kind(skip + signs) in (Kind.NUMBER, Kind.INFINITY) else 0

    def value(self) -> Number:
        """Take a signed number, which may be infinite."""
        sign = self._sign()
        if self.kind() not in (Kind.NUMBER, Kind.INFINITY):
            raise self.surprise("a number")
        return sign * self._number(side)

    def expression(self, *, is_objective: bool = False) -> Linear:
        """Take a sum, which may be empty."""
        linear, more = Linear(), self.kind() in _OPENS_SUM
        while more:
            if (end := self.plain.end_of_terms(self.at)) > self.at + _LONG:
                self.plain.add_terms(linear, self.at, end)
                self.at = end
            else:
                self._add_term(linear, is_objective)
            more = self.kind() == Kind.SIGN
        if self.kind() == Kind.TIMES:
            raise self._stray_product()
        return linear

    def _add_term(self, linear: Linear, is_objective: bool) -> None:
        coefficient: Number = self._sign()
        if self.text() == "[":
            self._add_brackets(linear, coefficient, is_objective)
            return
        if self.kind() == Kind.NUMBER:
            coefficient *= self._number(number)
            if not self.accept(Kind.TIMES) and self.kind() not in (Kind.NAME, Kind.INFINITY):
                linear.constant = add(linear.constant, coefficient)
                return
        linear.add(self.variable().index, coefficient)

    def _add_brackets(self, linear: Linear, factor: Number, is_objective: bool) -> None:
        self.take()
        terms = [] if self.text() in ("]", HALVED) else [self._product()]
        while self.kind() == Kind.SIGN:
            terms.append(self._product())
        if self.text() not in ("]", HALVED):
            raise self.surprise("+, - or ]")
        line = self.line
        if self.take() == HALVED:
            factor = times(factor, Fraction(1, 2))
        elif is_objective:
            cause = "expected / 2 after an objective's quadratic terms"
            raise Fault(line, f"{cause}; double their coefficients, and add it")
        for product, coefficient in terms:
            linear.add(product.index, times(coefficient, factor))

    def _product(self) -> tuple[Column, Number]:
        coefficient: Number = self._sign()
        if self.kind() == Kind.NUMBER:
            coefficient *= self._number(number)
            self.accept(Kind.TIMES)
        line = self.line
        first = second = self.variable()
        if self.accept(Kind.TIMES):
            second = self.variable()
        elif self.text() != "^":
            raise Fault(line, f"expected * or ^ 2 after {quoted(first.name)} in square brackets")
        elif self.take() and self.value() != 2:
            raise Fault(line, f"the power of {quoted(first.name)} is not 2")
        return self._draft.product(first, second, line), coefficient

    def _stray_product(self) -> Fault:
        return Fault(self.line, "quadratic terms stand in square brackets, as in + [ 3 x * y ]")

    def _sign(self) -> int:
        sign = 1
        while text := self.accept(Kind.SIGN):
            sign = -sign if text == "-" else sign
        return sign

    def _number(self, read: Callable[[str, int], Number]) -> Number:
        value, line = self._words.plain_number(self._codes[self.at]), self.line
        text = self.take()
        return read(text, line) if value is None else value
