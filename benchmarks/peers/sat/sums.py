"""Sums of ladders that can be bounded again and again, as an objective must be."""

import bisect
import math
from collections import defaultdict, deque
from typing import Protocol

import numpy as np
from pysat.card import ITotalizer

from .formula import TRUE, Formula, Ladder, steps


class Sum(Protocol):
    def at_most(self, level: int) -> int:
        """Give a literal that implies the bound, and that can hold wherever the bound does."""


def encode_sum(formula: Formula, ladders: list[Ladder], most_pairs: int) -> Sum:
    """Pick the encoding that propagates best among those of a bearable size.

    One node of a generalised totalizer may have to add ``most_pairs`` pairs of values.
    """
    weights = {weight for weight, _ in steps(ladders)}
    if len(weights) == 1:
        return _Totalizer(formula, [literal for _, literal in steps(ladders)], *weights)
    tree = _GeneralisedTotalizer.over(formula, sorted(ladders) or [[]], most_pairs)
    return tree or _Adder(formula, steps(ladders))


class _Totalizer:
    """A count in unary (Bailleux and Boufkhad, 2003), built only as far up as it is asked."""

    def __init__(self, formula: Formula, literals: list[int], weight: int) -> None:
        self._formula, self._literals, self._weight = formula, literals, weight
        self._tree: ITotalizer | None = None

    def at_most(self, level: int) -> int:
        count, formula = level // self._weight, self._formula
        if not 0 <= count < len(self._literals):
            return TRUE if count >= 0 else -TRUE
        if self._tree is None or self._tree.ubound < count:
            formula.check_room(count * len(self._literals) // 2)
            if self._tree is None:
                self._tree = ITotalizer(self._literals, count, formula.top)
            else:
                self._tree.increase(count, formula.top)
            for clause in self._tree.cnf.clauses:
                formula.add(clause)
            self._tree.cnf.clauses.clear()
            formula.top = max(formula.top, self._tree.top_id)
        return -int(self._tree.rhs[count])


class _GeneralisedTotalizer:
    """A tree with a literal for each value of each partial sum (Joshi et al., 2015), on demand."""

    def __init__(
        self, formula: Formula, values: list[int], parts: "tuple[_GeneralisedTotalizer, ...]"
    ) -> None:
        self._formula, self._values, self._parts = formula, values, parts
        self._reaches = {0: TRUE}

    @classmethod
    def over(
        cls, formula: Formula, ladders: list[Ladder], most_pairs: int
    ) -> "_GeneralisedTotalizer | None":
        """Give None if the sum has too many values."""
        if len(ladders) == 1:
            leaf = cls(formula, [0, *(height for height, _ in ladders[0])], ())
            leaf._reaches.update(ladders[0])
            return leaf
        left = cls.over(formula, ladders[: len(ladders) // 2], most_pairs)
        right = left and cls.over(formula, ladders[len(ladders) // 2 :], most_pairs)
        if not left or not right or len(left._values) * len(right._values) > most_pairs:
            return None
        sums = np.sort(np.add.outer(left._values, right._values), axis=None)
        return cls(formula, sums[np.diff(sums, prepend=-1) > 0].tolist(), (left, right))

    def at_most(self, level: int) -> int:
        return -self._at_least(level + 1)

    def _at_least(self, level: int) -> int:
        """Give a literal that must hold if the sum reaches the level."""
        place = bisect.bisect_left(self._values, level)
        if place == len(self._values):
            return -TRUE
        level = self._values[place]
        if level not in self._reaches:
            left, right = self._parts
            literal = self._reaches[level] = self._formula.literal()
            first = bisect.bisect_left(left._values, level - right._values[-1])
            last = bisect.bisect_left(left._values, level)
            previous = None
            for share in left._values[first : last + 1]:
                if (rest := right._at_least(level - share)) != previous:
                    self._formula.add([-left._at_least(share), -rest, literal])
                previous = rest
        return self._reaches[level]


class _Adder:
    """The sum in binary, by full adders (Warners, 1998). It is small, but propagates little."""

    def __init__(self, formula: Formula, terms: list[tuple[int, int]]) -> None:
        self._formula, self._unit = formula, math.gcd(*(weight for weight, _ in terms))
        columns: defaultdict[int, deque[int]] = defaultdict(deque)
        for weight, literal in terms:
            for place in range(weight.bit_length()):
                if weight // self._unit >> place & 1:
                    columns[place].append(literal)
        self._bits: list[int] = []
        while columns:
            column = columns.pop(len(self._bits), deque([-TRUE]))
            while len(column) > 1:
                digit, carry = self._add(*(column.popleft() if column else -TRUE for _ in "abc"))
                column.append(digit)
                columns[len(self._bits) + 1].append(carry)
            self._bits.append(column[0])

    def _add(self, a: int, b: int, c: int) -> tuple[int, int]:
        digit, carry, add = self._formula.literal(), self._formula.literal(), self._formula.add
        for sign in (1, -1):
            add([sign * x for x in (a, b, c, -digit)])
            for x, y, z in ((a, b, c), (b, c, a), (c, a, b)):
                add([sign * x, sign * y, -sign * carry])
                add([sign * x, sign * y, -sign * z, sign * digit])
                add([sign * x, -sign * digit, -sign * carry])
        return digit, carry

    def at_most(self, level: int) -> int:
        level //= self._unit
        if not 0 <= level < 1 << len(self._bits):
            return TRUE if level >= 0 else -TRUE
        literal, ones_above = self._formula.literal(), []
        for place, bit in reversed(list(enumerate(self._bits))):
            if level >> place & 1:
                ones_above.append(-bit)
            else:
                self._formula.add([-literal, -bit, *ones_above])
        return literal
