"""A model under construction, a variable and a row at a time."""

import math
from collections import Counter
from typing import NamedTuple


class Row(NamedTuple):
    terms: dict  # coefficients by column
    sense: str
    side: int

    def times(self, factor):
        """The same condition, multiplied out."""
        sense = self.sense if factor > 0 else {"<=": ">=", ">=": "<=", "==": "=="}[self.sense]
        return Row({j: factor * a for j, a in self.terms.items()}, sense, factor * self.side)

    def halves(self):
        """The same condition as one or two rows of the sense ``<=``."""
        signs = {"<=": [1], ">=": [-1], "==": [1, -1]}[self.sense]
        return [self.times(sign)._replace(sense="<=") for sign in signs]


class Sketch:
    """Its `model` is a dict of the keywords of ``Problem``.

    A literal is ``j`` for "the binary j is 1" and ``~j`` for "it is 0".
    """

    def __init__(self, p):
        self.senses, self.offset = ["min"] * p, [0] * p
        self.lower, self.upper, self.costs, self.rows = [], [], [], []

    @classmethod
    def of(cls, model):
        """Start from a model whose keywords are all given, as lists."""
        sketch = cls(len(model["C"]))
        sketch.senses, sketch.offset = list(model["objective_sense"]), list(model["offset"])
        for lower, upper, *costs in zip(model["lower"], model["upper"], *model["C"], strict=True):
            sketch.variable(lower, upper, costs)
        for row, sense, side in zip(model["A"], model["constraint_sense"], model["b"], strict=True):
            sketch.add(enumerate(row), sense, side)
        return sketch

    def model(self):
        return {
            "C": [list(row) for row in zip(*self.costs, strict=True)],
            "A": [[row.terms.get(j, 0) for j in self.columns] for row in self.rows],
            "constraint_sense": [row.sense for row in self.rows],
            "b": [row.side for row in self.rows],
            "objective_sense": list(self.senses),
            "lower": list(self.lower),
            "upper": list(self.upper),
            "offset": list(self.offset),
        }

    @property
    def p(self):
        return len(self.senses)

    @property
    def columns(self):
        return range(len(self.lower))

    def assignments(self):
        return math.prod(high - low + 1 for low, high in zip(self.lower, self.upper, strict=True))

    def is_binary(self, j):
        return (self.lower[j], self.upper[j]) == (0, 1)

    def span(self, terms):
        """The least and the greatest value of a sum."""
        ends = [sorted((a * self.lower[j], a * self.upper[j])) for j, a in terms.items()]
        return sum(low for low, _ in ends), sum(high for _, high in ends)

    def variable(self, lower=0, upper=1, costs=None):
        self.lower.append(lower)
        self.upper.append(upper)
        self.costs.append(list(costs or [0] * self.p))
        return len(self.lower) - 1

    def add(self, terms, sense, side):
        """Add a row of (column, coefficient) pairs, or of a dict. Repeated columns add up."""
        sums = Counter()
        for j, a in terms.items() if isinstance(terms, dict) else terms:
            sums[j] += a
        self.rows.append(Row({j: a for j, a in sums.items() if a}, sense, side))

    def count(self, literals, sense, side):
        """Bound the number of literals that hold."""
        terms = [(j, 1) if j >= 0 else (~j, -1) for j in literals]
        self.add(terms, sense, side - sum(j < 0 for j in literals))

    def clause(self, *literals):
        self.count(literals, ">=", 1)

    def implies(self, literal, terms, most, spare=0):
        """Keep a sum to ``most`` if the literal holds, by a big M that has ``spare`` too much."""
        big = max(self.span(terms)[1] - most, 0) + spare
        if literal >= 0:
            self.add([*terms.items(), (literal, big)], "<=", most + big)
        else:
            self.add([*terms.items(), (~literal, -big)], "<=", most)

    def maximise(self, k):
        """State a minimised objective as its negative, maximised."""
        self.senses[k], self.offset[k] = "max", -self.offset[k]
        for costs in self.costs:
            costs[k] = -costs[k]
