"""The vectors of whole numbers on which some linear forms are 0."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from .simplex import Budget

Vector = dict[int, int]


def kernel(
    forms: Iterable[Vector], columns: Sequence[int], budget: Budget
) -> list[tuple[int, Vector]]:
    """Give a basis in echelon form, over some columns and in their order.

    Each vector comes with its pivot: a column where it is not 0 and all later vectors are.
    """
    basis = _Basis(columns, budget)
    for form in sorted(forms, key=len):
        basis.split_off(form)
    return [(j, vector) for j in columns if (vector := basis.split_off({j: 1}))]


def dot(form: Vector, vector: Vector) -> int:
    """Evaluate a linear form."""
    return sum(a * vector.get(j, 0) for j, a in form.items())


class _Basis:
    """A basis of a lattice, which starts as that of all vectors of whole numbers."""

    def __init__(self, columns: Sequence[int], budget: Budget) -> None:
        self._vectors = {j: {j: 1} for j in columns}
        self._holders = {j: {j} for j in columns}  # the vectors that are not 0 in each column
        self._budget = budget

    def split_off(self, form: Vector) -> Vector | None:
        """By Euclid's algorithm, make a form 0 on all vectors but one, and take that one out."""
        values: dict[int, int] = defaultdict(int)
        for j, a in form.items():
            for key in self._holders.get(j, ()):
                values[key] += a * self._vectors[key][j]
        self._budget.spend(len(form) + len(values))
        while len(values := {key: value for key, value in values.items() if value}) > 1:
            least = min(values, key=lambda key: (abs(values[key]), len(self._vectors[key]), key))
            for key in values.keys() - {least}:
                times = (2 * values[key] + values[least]) // (2 * values[least])
                values[key] -= times * values[least]
                self._subtract(key, times, self._vectors[least])
        for key in values:
            for j in self._vectors[key]:
                self._holders[j].remove(key)
            return self._vectors.pop(key)
        return None

    def _subtract(self, key: int, times: int, other: Vector) -> None:
        vector = self._vectors[key]
        for j, a in other.items():
            vector[j] = vector.get(j, 0) - times * a
            self._holders[j].add(key)
            if not vector[j]:
                del vector[j]
                self._holders[j].remove(key)
        self._budget.spend(len(other) * (2 + max(map(int.bit_length, other.values())) // 64))
