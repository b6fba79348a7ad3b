"""Linear forms and rows over exact rationals. A float here is always an infinity."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

Rational = Any  # an int or a Fraction; in a side or a bound, also an infinite float
Terms = dict[int, Rational]


class Form(NamedTuple):
    """``terms @ x + constant``."""

    terms: Terms
    constant: Rational

    def minus(self, other: "Form") -> "Form":
        """Subtract another form."""
        terms = dict(self.terms)
        for j, a in other.terms.items():
            add_term(terms, j, -a)
        return Form(terms, self.constant - other.constant)


@dataclass(eq=False)
class Row:
    """``lower <= loose @ x + gridded @ x <= upper``.

    Attributes:
        loose: The terms of the variables that are still continuous.
        gridded: The terms of the integer variables, and of those proven to lie on a grid.
        source: The row of the problem that it stems from, or ``~j`` for the bounds of variable j.
    """

    loose: Terms
    gridded: Terms
    lower: Rational
    upper: Rational
    source: int

    @property
    def is_equation(self) -> bool:
        """Whether the sides are equal."""
        return bool(self.lower == self.upper)

    def side(self, sign: int) -> Rational:
        """Give the side that stops ``sign`` times the row from falling."""
        return self.lower if sign > 0 else self.upper

    def solved(self, j: int, side: Rational) -> Form:
        """Give the value of a loose variable at which the row meets ``side``."""
        pivot = self.loose[j]
        terms = (self.loose | self.gridded).items()
        return Form({k: quotient(a, -pivot) for k, a in terms if k != j}, quotient(side, pivot))


def is_finite(value: Rational) -> bool:
    """Finite numbers may be too large for ``math.isfinite``."""
    return type(value) is not float


def sign_of(value: Rational) -> int:
    """Give 1 or -1 for a number that is not 0."""
    return 1 if value > 0 else -1


def plus(a: Rational, b: Rational) -> Rational:
    """Add numbers of which either may be infinite, without turning the other into a float."""
    return a if not is_finite(a) else b if not is_finite(b) else a + b


def times(value: Rational, factor: Rational) -> Rational:
    """Multiply a number that may be infinite by one that is neither that nor 0."""
    return value * (factor if is_finite(value) else sign_of(factor))


def quotient(value: Rational, divisor: Rational) -> Rational:
    """Divide exactly. Whole results are ints, which are many times quicker than Fractions."""
    if not is_finite(value):
        return value * sign_of(divisor)
    if type(value) is type(divisor) is int and not value % divisor:
        return value // divisor
    ratio = Fraction(value, divisor)
    return ratio.numerator if ratio.denominator == 1 else ratio


def common_step(values: Iterable[Rational]) -> Rational:
    """Find the largest number of which every finite value is a whole multiple; 0 if all are 0."""
    finite = [value for value in values if is_finite(value)]
    numerator = math.gcd(*(value.numerator for value in finite))
    return quotient(numerator, math.lcm(*(value.denominator for value in finite)))


def add_term(terms: Terms, j: int, amount: Rational) -> None:
    """Add to a coefficient, and keep no zeros."""
    if total := terms.get(j, 0) + amount:
        terms[j] = total
    else:
        terms.pop(j, None)


def proportion(terms: Terms, base: Terms) -> Rational | None:
    """Find the factor that turns ``base`` into ``terms``, if there is one. Neither is empty."""
    if terms.keys() != base.keys():
        return None
    first = next(iter(base))
    if any(a * base[first] != terms[first] * base[j] for j, a in terms.items()):
        return None
    return quotient(terms[first], base[first])
