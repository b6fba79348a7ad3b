"""Between the engine's objective values and the user's."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from pymobb._problem import Problem
from pymobb._problem.arrays import Array

from .floats import exact
from .levels import DISTORTION
from .model import magnitude
from .scaling import ScaledModel, TooLarge


def counts_continuous(problem: Problem) -> bool:
    """Whether an objective counts a continuous variable, so that whole data prove nothing."""
    return bool(problem.C[:, problem.integrality == 0].any())


def user_points(scaled: ScaledModel, values: Array) -> Array:
    """Convert (k, p) values of the engine: to int64 for whole data, else to the nearest floats."""
    values = scaled.unstacked(values)
    model, largest = scaled.exact, max(magnitude(values), 1)
    whole = all(abs(divisor) == 1 for divisor in model.divisors) and not any(scaled.errors)
    whole = whole and not counts_continuous(model.problem)
    signs = [1 if divisor > 0 else -1 for divisor in model.divisors]
    steps = [sign * step for sign, step in zip(signs, scaled.steps, strict=True)]
    starts = [s * (b + c) for s, b, c in zip(signs, scaled.bases, model.constants, strict=True)]
    divisors = [abs(divisor) for divisor in model.divisors]

    most = max(max(scaled.steps) * largest + max(map(abs, starts)), *divisors)
    dtype = np.int64 if most < (2**63 if whole else 2**53) else object
    numerators = values.astype(dtype, copy=False) * np.array(steps, dtype) + np.array(starts, dtype)
    if whole and (dtype is np.int64 or magnitude(numerators) < 2**63):
        return np.asarray(numerators, dtype=np.int64)
    problem = model.problem
    if not whole or "f" in (problem.C.dtype.kind, problem.offset.dtype.kind):
        try:
            return np.asarray(numerators / np.array(divisors, dtype), dtype=np.float64)
        except OverflowError:
            pass
    k = int(np.argmax(np.abs(numerators).max(axis=0) // np.array(divisors, object)))
    raise TooLarge(
        f"objective {problem.objective_names[k]!r} (row {k} of C) takes values too large for "
        f"{'int64' if whole else 'float64'}; use larger units or a smaller offset"
    )


def engine_epsilon(
    scaled: ScaledModel, epsilon: float | tuple[float, ...], *, generous: bool = False
) -> list[int]:
    """Give the largest shift that still keeps the guarantee asked for.

    If ``generous``, give one that the guarantee implies, however the objectives were rounded.
    """
    if not epsilon:
        return []
    asked = epsilon if isinstance(epsilon, tuple) else (epsilon,) * len(scaled.steps)
    shifts: list[int] = (np.abs(scaled.objectives) @ scaled.widths).tolist()
    for k, amount in enumerate(asked):
        if amount != math.inf:
            room = exact(amount) * abs(scaled.exact.divisors[k])
            if generous:  # The loss of a stack is a bound, but under twice the true difference.
                room = (room + 2 * scaled.errors[k]) * (2 if k in scaled.stacks else 1)
            shifts[k] = bisect_right(range(1, shifts[k] + 1), room, key=partial(_loss, scaled, k))
    return shifts


def distortion(scaled: ScaledModel) -> int:
    """Bound the factor from the engine's share of a range to the user's."""
    return DISTORTION if scaled.stacks else 1


def blurred(scaled: ScaledModel, points: Array) -> list[int]:
    """List the objectives whose rounding may hide a point that float64 tells from those found."""
    if not scaled.coarse or not len(points):
        return []
    resolution = np.spacing(np.abs(points).min(axis=0)) / 2
    divisors = scaled.exact.divisors
    return [
        k for k in scaled.coarse if Fraction(scaled.errors[k], abs(divisors[k])) > resolution[k]
    ]


def user_epsilon(
    scaled: ScaledModel, proven: Sequence[int] | None, inexact: Sequence[int] | None = None
) -> Array:
    """Give the guarantee that a proven shift stands for, never understated.

    With no shift, only the rounding of the ``inexact`` objectives counts: by default the coarse.
    """
    epsilon = np.zeros(len(scaled.steps))
    if proven is None:
        return epsilon + math.inf
    for k, shift in enumerate(proven):
        if shift or k in (scaled.coarse if inexact is None else inexact):
            amount = Fraction(_loss(scaled, k, shift), abs(scaled.exact.divisors[k]))
            nearest = float(min(amount, Fraction(10**308)))
            too_low = exact(nearest) < amount
            epsilon[k] = math.nextafter(nearest, math.inf) if too_low else nearest
    return epsilon


def _loss(scaled: ScaledModel, k: int, shift: int) -> int:
    """Bound how much worse ``exact.costs[k] @ x`` is, if for the engine it is ``shift`` worse."""
    steps = scaled.stacks[k].loss(shift) if k in scaled.stacks else shift
    return steps * scaled.steps[k] + scaled.errors[k]
