"""Models in whole cents, and the ways in which people write them down in dollars."""

from typing import NamedTuple

import numpy as np

from oracle import brute_force

UNITS = {
    "dollars": lambda amount, total: amount,
    "thousands": lambda amount, total: amount / 1000,
    "with tax": lambda amount, total: amount * 1.1,
    "before tax": lambda amount, total: amount / 1.1,
    "euros": lambda amount, total: amount * 0.9173,
    "shares": lambda amount, total: amount / total,
}


class Sum(NamedTuple):
    """``cents @ x + constant``, as a difference with ``extra`` and ``spent`` in both parts."""

    cents: np.ndarray
    constant: int
    extra: np.ndarray
    spent: int
    unit: str

    def parts(self, x):
        """Give the two parts in floats, for a library's variables or the rows of a matrix."""
        return self._part(self.cents + self.extra, self.constant + self.spent, x), self._part(
            self.extra, self.spent, x
        )

    def _part(self, cents, constant, x):
        def converted(amount):
            return UNITS[self.unit](int(amount) / 100, int(np.abs(self.cents).sum()) / 100)

        return sum(converted(a) * x[j] for j, a in enumerate(cents)) + converted(constant) * x[-1]


class Budget(NamedTuple):
    """Two sums of binaries to maximise, and rows ``sum <sense> 0`` that some choice just meets."""

    objectives: list[Sum]
    rows: list[Sum]
    senses: list[str]

    @property
    def size(self):
        return len(self.rows[0].cents)

    def front(self):
        """The front in cents."""
        return brute_force(
            {
                "C": [each.cents.tolist() for each in self.objectives],
                "A": [each.cents.tolist() for each in self.rows],
                "b": [-each.constant for each in self.rows],
                "constraint_sense": self.senses,
                "objective_sense": "max",
            }
        )

    def in_cents(self, result):
        """The values in cents of a result's solutions."""
        names = result.problem.variable_names
        x = result.solutions[:, [names.index(f"x{j + 1}") for j in range(self.size)]]
        return sorted(
            map(tuple, (x @ np.array([each.cents for each in self.objectives]).T).tolist())
        )


def budget(seed, units=tuple(UNITS), largest=11, n=7):
    """Draw a model full of ties, with amounts of up to ``10**largest`` cents on both sides."""
    rng = np.random.default_rng(seed)
    chosen = rng.integers(0, 2, n)

    def amounts(size=None):
        return rng.integers(0, 10 ** rng.integers(2, largest + 1), size)

    def draw(signs, row):
        prices = rng.integers(1, 10 ** rng.integers(2, 6), 3)
        cents = rng.choice([*prices, prices[0] + prices[1], 0], n) * signs
        cents[:3] = prices * signs
        extra = amounts(n) * rng.integers(0, 2)
        constant = -int(cents @ chosen) if row else int(rng.integers(0, 1000))
        return Sum(cents, constant, extra, int(amounts()), str(rng.choice(units)))

    senses = [str(rng.choice(["<=", ">=", "=="])), "<="]
    return Budget([draw(1, False), draw(-1, False)], [draw(1, True), draw(1, True)], senses)
