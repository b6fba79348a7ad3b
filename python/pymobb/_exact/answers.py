"""From the engine's front to the points and solutions of a result, checked and sorted."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .checking import broken_rows, chunks, exact_product, fault
from .continuous import Recovery
from .model import magnitude
from .overtaking import drop_overtaken, ranks_of
from .scaling import ScaledModel, TooLarge
from .units import user_points

_SUM_NOISE = 2.0**-50
"""Two float sums tie if they differ by less than this share of their terms' magnitudes."""


class Snapshots(Protocol):
    """A ``_core.Front``, or some of its points."""

    def snapshot(self) -> tuple[Array, Array]: ...


def answers(
    scaled: ScaledModel, recovery: Recovery | None, front: Snapshots
) -> tuple[Array, Array, list[str]]:
    """Give the sorted points, their solutions, and any warnings that they call for."""
    values, shifted = front.snapshot()
    verify(scaled, scaled.unstacked(values), shifted)
    points = user_points(scaled, values)
    mixed = None if recovery is None else recovery.solutions(shifted + scaled.origin)

    def solutions_at(rows: Array | slice) -> Array:
        return _unshifted(scaled, shifted[rows]) if mixed is None else mixed[rows]

    notes: list[str] = []
    if points.dtype.kind == "i":
        order = np.lexsort(points.T[::-1])
    else:
        kept = np.flatnonzero(_settle_floats(scaled, values, solutions_at, points, notes))
        order = kept[np.lexsort(points[kept].T[::-1])]

    solutions = np.empty((len(order), shifted.shape[1]), np.int64 if mixed is None else float)
    for part in chunks(*solutions.shape):
        solutions[part] = solutions_at(order[part])
    return points[order], solutions, notes


def _unshifted(scaled: ScaledModel, shifted: Array) -> Array:
    return shifted + scaled.origin if scaled.origin.any() else shifted


def verify(scaled: ScaledModel, values: Array, shifted: Array) -> None:
    """Check each solution's bounds, rows and objective values against the exact model."""
    if not len(values):
        return
    exact = scaled.exact
    least, most = shifted.min(axis=0) + scaled.origin, shifted.max(axis=0) + scaled.origin
    if (least < exact.lower).any() or (most > exact.upper).any():
        raise fault("a solution breaks a bound")

    largest = max(-int(least.min()), int(most.max()))
    broken = broken_rows(exact, largest)
    costs = exact_product(SparseRows.from_dense(exact.costs), largest)
    reach = max(scaled.steps) * max(magnitude(values), 1) + max(map(abs, scaled.bases))
    dtype = np.int64 if reach + max(scaled.errors) < 2**62 else object
    steps, bases, errors = np.array([scaled.steps, scaled.bases, scaled.errors], dtype)

    for part in chunks(len(values), max(*exact.rows.shape, len(exact.rows.data) // 8)):
        x = _unshifted(scaled, shifted[part])
        if (mask := broken(x)).any():
            i = int(mask.any(axis=0).argmax())
            if i not in scaled.rounded_rows:
                raise fault(f"a solution breaks {exact.row_label(i)}")
            raise TooLarge(
                f"{exact.row_label(i)} has too many digits to decide, even on a grid of 2**60 "
                "steps, which solutions satisfy it; round its coefficients, or tighten its "
                "variables' bounds"
            )
        claimed, actual = values[part].astype(dtype, copy=False) * steps + bases, costs(x)
        if ((actual < claimed - errors) | (actual > claimed + errors)).any():
            raise fault("a point is not the value of its solution")


def _settle_floats(
    scaled: ScaledModel,
    values: Array,
    solutions_at: Callable[[slice], Array],
    points: Array,
    notes: list[str],
) -> Array:
    """Recompute inexact objectives from the user's ``C``, and mark the points still undominated."""
    exact, problem = scaled.exact, scaled.exact.problem
    inexact = np.flatnonzero(exact.noisy_objectives | [error > 0 for error in scaled.errors])
    noise = np.zeros(points.shape)
    if len(inexact):
        own = problem.C[inexact].astype(np.float64).T
        whole_terms = (own == np.rint(own)) & (problem.integrality == 1)[:, None]
        fractional = np.where(whole_terms, 0, np.abs(own))
        for part in chunks(len(points), len(own)):
            x = solutions_at(part).astype(np.float64)
            points[part, inexact] = x @ own + problem.offset[inexact].astype(np.float64)
            noise[part, inexact] = np.abs(x) @ fractional * _SUM_NOISE

    signs = [1 if divisor > 0 else -1 for divisor in exact.divisors]
    ranks = ranks_of(points * signs, noise)
    kept = np.ones(len(points), bool)
    for k in range(points.shape[1]):
        dropped = drop_overtaken(values[:, k], ranks, k, kept)
        if dropped and k not in inexact:
            notes.append(
                f"float64 cannot tell the values of objective {problem.objective_names[k]!r} "
                f"apart, so {dropped:,} points were merged with others; use a smaller offset or "
                "penalty, or whole numbers in every objective"
            )
    return kept
