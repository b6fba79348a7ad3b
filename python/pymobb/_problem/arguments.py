"""From the arguments of a `Problem`, taken together, to its attributes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from . import inputs
from .alignment import align, axes_named
from .arrays import not_finite
from .two_sided import is_two_sided, one_sided

if TYPE_CHECKING:
    from .problem import Problem


def attributes(given: dict[str, Any]) -> dict[str, Any]:
    """Match, check and freeze the arguments."""
    axes = axes_named(given)
    if is_two_sided(given["A"]):
        given |= one_sided(*map(given.get, ("A", "b", "constraint_sense", "constraint_names")))
    align(given, axes)
    A, b = given["A"], given["b"]
    objectives = inputs.objective_matrix(given["C"])
    if (A is None) != (b is None):
        present, missing = ("b", "A") if A is None else ("A", "b")
        raise ValueError(f"{present} is given without {missing}; give both or neither")
    p, n = objectives.shape
    rows, layout = inputs.constraint_matrix(A, p, n)
    m = rows.shape[0]
    inputs.check_size(p, n, m)

    found: dict[str, Any] = {"C": objectives, "_rows": rows, "_layout": layout}
    found["b"] = inputs.vector("b", () if b is None else b, m, "row of A", allow_infinite=True)
    for name, size, matrix, allowed in (
        ("objective_sense", p, "C", ("min", "max")),
        ("constraint_sense", m, "A", ("<=", ">=", "==")),
    ):
        found[name] = inputs.senses(name, given[name], size, matrix, allowed)
    for name, end in (("lower", -math.inf), ("upper", math.inf)):
        found[name] = inputs.vector(name, given[name], n, "variable", allow_infinite=True, none=end)
    found["offset"] = inputs.vector("offset", given["offset"], p, "objective")
    found["integrality"] = inputs.integrality(given["integrality"], n)
    for name, size in (("objective_names", p), ("variable_names", n), ("constraint_names", m)):
        if given[name] is not None:
            found[name] = inputs.names(name, given[name], size, distinct=name != "constraint_names")
    if labels := {kind: axis.orders for kind, axis in axes.items() if axis.orders}:
        found["_labels"] = labels
    return found


def check_values(problem: Problem) -> None:
    """Refuse bounds that cross, and infinite sides that no row can meet."""
    lower, upper = problem.lower, problem.upper
    if lower.dtype != upper.dtype and lower.dtype.kind == upper.dtype.kind:
        narrow = min(lower.dtype, upper.dtype, key=lambda dtype: dtype.itemsize)
        lower, upper = lower.astype(narrow), upper.astype(narrow)
    crossed = (lower > upper) | (lower == math.inf) | (upper == -math.inf)
    if crossed.any():
        j = int(crossed.argmax())
        raise ValueError(
            f"lower[{j}] = {problem.lower[j]} and upper[{j}] = {problem.upper[j]} leave variable "
            f"{problem.variable_names[j]!r} no value; keep lower <= upper (by default 0 and 1)"
        )
    if problem.b.dtype.kind != "i":
        for i in np.flatnonzero(np.abs(problem.b) == math.inf):
            if problem.constraint_sense[i] != ("<=" if problem.b[i] > 0 else ">="):
                raise not_finite(f"b[{i}]", problem.b[i])
