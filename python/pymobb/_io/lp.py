"""Reads the LP format, with objectives in sections (CPLEX, Gurobi) or as last rows (moip_aira)."""

import math

from pymobb._problem import Problem
from pymobb._problem.arrays import Number

from .aliases import restore_names
from .draft import Column, Draft, Linear, Objective, Row, unsupported
from .lp_tokens import Tokens
from .numerals import INFINITY_WORDS, add, number, side
from .text import Fault

_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
_MIRRORED = {"<=": ">=", ">=": "<=", "==": "=="}
_UNSUPPORTED = {
    "general_constraints": "general constraints",
    "semi_continuous": "semi-continuous variables",
    "sos": "SOS constraints",
    "piecewise_linear": "piecewise-linear terms",
    "user_cuts": "user cuts",
}


def parse(text: str) -> Problem:
    """Read an LP file."""
    draft = _Parser(text).parse()
    restore_names(draft, text, "\\")
    return draft.finish()


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = Tokens(text)
        self.draft = Draft()
        self.row_names: list[str | None] = []
        self.declared: dict[str, list[tuple[Column, int]]] = {
            section: [] for section in ("binaries", "generals", "integers")
        }

    def parse(self) -> Draft:
        tokens = self.tokens
        maximize = tokens.expect("section", "Minimize or Maximize").text == "max"
        in_sections = tokens.accept("multi") is not None
        self.objective(maximize)
        while tokens.in_section():
            self.objective(maximize)
        while (section := tokens.expect("section", "End, or the file is cut short")).text != "end":
            while tokens.in_section():
                self.statement(section.text, section.line)
        tokens.expect("eof", "nothing after End")

        as_rows = not in_sections and self.take_objectives_from_rows()
        for kind, declared in self.declared.items():
            for column, line in declared:
                column.integer = True
                if kind == "binaries" or (as_rows and kind == "integers" and not column.bound_line):
                    column.restrict(0, 1, column.bound_line or line)
        return self.draft

    def statement(self, section: str, line: int) -> None:
        if section == "rows":
            self.row()
        elif section == "bounds":
            self.bound()
        elif section in self.declared:
            line = self.tokens.next.line
            self.declared[section].append((self.variable(), line))
        else:  # Only here, because some programs write these sections even when they are empty.
            raise unsupported(line, _UNSUPPORTED[section])

    def objective(self, maximize: bool) -> None:
        tokens = self.tokens
        line, label = tokens.next.line, tokens.accept("label")
        while tokens.next.text.lower() in _ATTRIBUTES and tokens.peek(1).text == "=":
            attribute, _ = tokens.take(), tokens.take()
            if self.value() < 0 and attribute.text.lower() == "weight":
                maximize = not maximize
        name = label.text if label else None
        self.draft.objectives.append(Objective(name, line, maximize, self.expression()))
        if tokens.in_section() and tokens.next.kind != "label":
            raise tokens.surprise("+ or -, or Subject To")

    def row(self) -> None:
        tokens = self.tokens
        line, label = tokens.next.line, tokens.accept("label")
        if self.range_is_next():
            first, sense = self.value(), self.relation()
            linear = self.expression()
            if self.relation() != sense or sense == "==":
                raise Fault(line, "a range needs <= on both sides, or >= on both")
            sides = [(_MIRRORED[sense], first), (sense, self.value())]
        else:
            if not label and tokens.next.kind == "relation":
                raise tokens.surprise("a constraint")
            linear = self.expression()
            sides = [(self.relation(), self.value())]
        if not self.statement_ends(0):
            raise tokens.surprise("the end of the line after the right-hand side")
        for sense, value in sides:
            self.draft.rows.append(Row(line, linear, sense, value))
            self.row_names.append(label.text if label else None)

    def range_is_next(self) -> bool:
        """Tell ``1 <= x + y <= 2`` from a row that has no terms, such as ``0 <= 2``."""
        first = self.value_length(0)
        if not first or self.tokens.peek(first).kind != "relation":
            return False
        second = self.value_length(first + 1)
        return not second or not self.statement_ends(first + 1 + second)

    def statement_ends(self, skip: int) -> bool:
        """Say whether a later token starts a line or, by its label, another row."""
        token = self.tokens.peek(skip)
        before = self.tokens.peek(skip - 1) if skip else self.tokens.last
        return token.line > before.line or token.kind in ("label", "eof")

    def bound(self) -> None:
        tokens = self.tokens
        line, sides = tokens.next.line, []
        if self.value_length(0):
            value = self.value()
            sides.append((_MIRRORED[self.relation()], value))
        column = self.variable()
        if not sides and tokens.next.text.lower() == "free":
            tokens.take()
            sides = [(">=", -math.inf), ("<=", math.inf)]
        elif not sides or tokens.next.kind == "relation":
            sides.append((self.relation("<=, >=, = or free"), self.value()))
        if len(sides) == 2 and {sense for sense, _ in sides} != {"<=", ">="}:
            raise Fault(line, "a pair of bounds needs <= on both sides, or >= on both")
        for sense, value in sides:
            if sense != "<=":
                column.lower = value
            if sense != ">=":
                column.upper = value
        column.bound_line = line

    def expression(self) -> Linear:
        tokens, linear = self.tokens, Linear()
        if tokens.next.kind not in ("sign", "number", "name"):
            return linear
        while True:
            sign, factor = self.sign(), tokens.accept("number")
            coefficient = sign * number(factor.text, factor.line) if factor else sign
            if not factor or tokens.accept("times") or tokens.next.kind == "name":
                linear.add(self.variable(), coefficient)
            else:
                linear.constant = add(linear.constant, coefficient)
            if tokens.next.kind == "times":
                raise unsupported(tokens.next.line, "quadratic terms")
            if tokens.next.kind != "sign":
                return linear

    def variable(self) -> Column:
        token = self.tokens.expect("name", "a variable")
        if token.text.lower() in ("nan", *INFINITY_WORDS):
            raise Fault(token.line, f"expected a variable or a finite number, found {token.text!r}")
        return self.draft.column(token.text, token.line)

    def relation(self, expected: str = "+, -, <=, >= or =") -> str:
        text = self.tokens.expect("relation", expected).text
        return "<=" if "<" in text else ">=" if ">" in text else "=="

    def sign(self) -> int:
        sign = 1
        while token := self.tokens.accept("sign"):
            sign *= -1 if token.text == "-" else 1
        return sign

    def value_length(self, skip: int) -> int:
        """Count the tokens of the signed number that starts at a later token, if one does."""
        signs = int(self.tokens.peek(skip).kind == "sign")
        kind, text, _ = self.tokens.peek(skip + signs)
        is_value = kind == "number" or (kind == "name" and text.lower() in INFINITY_WORDS)
        return signs + 1 if is_value else 0

    def value(self) -> Number:
        sign = self.sign()
        if not self.value_length(0):
            raise self.tokens.surprise("a number")
        token = self.tokens.take()
        return sign * side(token.text, token.line)

    def take_objectives_from_rows(self) -> bool:
        """Follow the convention that a dummy objective and last sides 1, ..., p stand for."""
        objectives, rows = self.draft.objectives, self.draft.rows
        dummy = objectives[0]
        if len(objectives) > 1 or dummy.linear.constant or any(dummy.linear.terms.values()):
            return False
        p = rows[-1].side if rows else 0
        if not isinstance(p, int) or not 2 <= p <= len(rows):
            p = 0
        if not p or [row.side for row in rows[-p:]] != list(range(1, p + 1)):
            if dummy.linear.terms:
                return False
            raise Fault(
                rows[-1].line if rows else dummy.line,
                "the objective is empty or 0, so the last p >= 2 rows must be the objectives, with "
                "right-hand sides 1 to p; for a model that has none, write a term such as '0 x'",
            )
        objectives[:] = [
            Objective(name, row.line, dummy.maximize, row.linear)
            for name, row in zip(self.row_names[-p:], rows[-p:], strict=True)
        ]
        del rows[-p:]
        return True
