"""What a checkpoint of format 1 needs: it knows a problem only by the integer model made of it.

The releases that wrote it read floats and proved bounds by other rules. They also gave the engine
each wide makespan or the like as a few digits, which this rebuilds.
"""

import math
from dataclasses import dataclass

import numpy as np

from pymobb import _core
from pymobb._exact.scaling import ScaledModel
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

_BASE = 2**10
"""The most values of a digit."""


@dataclass(frozen=True)
class Digits:
    """Column ``d`` of the engine counts ``weights[d]`` in variable ``owners[d]``.

    A variable's digits are neighbours, the highest first.
    """

    owners: Array
    weights: Array
    widths: Array

    def joined(self, digits: Array) -> Array:
        """Give the variables of (k, d) solutions of the engine."""
        firsts = np.flatnonzero(np.diff(self.owners, prepend=-1))
        return np.add.reduceat(digits * self.weights, firsts, axis=1)


def has_new_reading(scaled: ScaledModel) -> bool:
    """Whether the earlier rules for floats may have made another model of this problem."""
    problem = scaled.exact.problem
    arrays = (problem.C, problem._rows.data, problem.b, problem.lower, problem.upper)
    return bool(scaled.stacks) or any((each[abs(each) != math.inf] % 1).any() for each in arrays)


def in_digits(scaled: ScaledModel) -> tuple[tuple[Array, ...], Digits | None]:
    """Give the arguments of ``_core.Model`` with those variables split, if there are any."""
    objectives, indptr, indices, data, row_lower, row_upper, widths = arrays = scaled.arrays
    wide = [j for j in scaled.exact.one_way if widths[j] >= _BASE]
    if not wide:
        return arrays, None
    digits = _digits(widths.tolist(), set(wide))
    counts = np.bincount(digits.owners)

    # The digits could spell more than the variable's bound, which therefore becomes a row.
    rows = SparseRows(data, indices, indptr, (len(row_lower), len(widths)))
    rows = rows.extended([{j: 1} for j in wide])
    lengths = counts[rows.indices]
    ends = lengths.cumsum()
    columns = (counts.cumsum()[rows.indices] - ends).repeat(lengths) + np.arange(ends[-1])
    values = rows.data.repeat(lengths) * digits.weights[columns]
    starts = np.concatenate([[0], ends])[rows.indptr]
    costs = objectives[:, digits.owners] * digits.weights

    spans = np.abs(costs) @ digits.widths, rows.reduce(np.add, _reach(rows, digits))
    if np.concatenate(spans).max() > _core.MAX_ACTIVITY:
        return arrays, None
    row_lower = np.concatenate([row_lower, np.full(len(wide), -_core.UNBOUNDED)])
    row_upper = np.concatenate([row_upper, widths[wide]])
    split = costs, starts, columns, values.astype(np.int64), row_lower, row_upper, digits.widths
    return split, digits


def _digits(widths: list[int], wide: set[int]) -> Digits:
    columns = []
    for j, width in enumerate(widths):
        count = math.ceil(math.log(width + 1, _BASE)) if j in wide else 1
        base = math.ceil((width + 1) ** (1 / count))
        top = base ** (count - 1)
        columns.append((j, top, width // top))
        columns += [(j, base**place, base - 1) for place in reversed(range(count - 1))]
    return Digits(*np.array(columns, np.int64).T.copy())


def _reach(rows: SparseRows, digits: Digits) -> Array:
    return np.asarray(np.abs(rows.data) * digits.joined(digits.widths[None])[0, rows.indices])
