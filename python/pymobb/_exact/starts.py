"""The solutions given as ``start=``: checked as they came, then restated for the engine."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._problem import Problem
from pymobb._problem.arrays import Array, as_numbers, require_finite
from pymobb._problem.labels import signs

from .box_search import search_box
from .checking import broken_rows, chunks, feasible, narrowed
from .model import ExactModel, Infeasible, holds_continuous, magnitude
from .scaling import MAX_VALUE, ScaledModel, TooLarge

LEEWAY = 1e-6
"""Continuous values come as floats, often from another solver, so they may miss a row or a bound by
this share of its size. They only guide: what enters the front is exact."""

_ROUNDING = 1e-12
"""A point that seems worse than a given one by this share of its value is the same point."""

_NODES = 5_000
"""How long to search for the continuous values that go with the integers of one solution."""


def checked_start(exact: ExactModel, start: object) -> Array:
    """Turn ``start=`` into (k, n) solutions, or say which one is wrong and where.

    They are int64, or float64 if the problem has continuous variables.
    """
    given = _as_rows(exact, start)
    integers, is_whole = whole_values(exact.problem, given)
    if not is_whole.all():
        s, j = np.argwhere(~is_whole)[0]
        raise ValueError(f"start[{s}, {j}] is {given[s, j]}; give whole numbers that fit in int64")
    solutions = integers if exact.problem.integrality.all() else given.astype(np.float64)
    _check_bounds(exact, solutions, integers)
    _check_rows(exact, solutions, integers)
    return solutions


def fitting_start(exact: ExactModel, start: object) -> Array:
    """Do the same, but leave out the solutions that do not fit."""
    given = _as_rows(exact, start)
    integers, is_whole = whole_values(exact.problem, given)
    solutions = integers if exact.problem.integrality.all() else given.astype(np.float64)
    fits = np.asarray((is_whole & ~outside_bounds(exact, solutions, integers)).all(axis=1))
    for part, mask in _broken(exact, solutions, integers):
        fits[part] &= ~mask.any(axis=1)
    return solutions if fits.all() else solutions[fits]


def whole_values(problem: Problem, given: Array) -> tuple[Array, Array]:
    """Give the integer variables' values in int64, and mark all but those that are not whole.

    These, and the continuous variables, get 0.
    """
    counts = as_numbers("start", np.where(problem.integrality, given, 0))
    if counts.dtype.kind == "i":
        return counts, np.ones(counts.shape, bool)
    counts = counts.astype(np.float64) if counts.dtype.kind == "f" else counts
    is_whole = (counts % 1 == 0) & (np.abs(counts) < 2**53)
    return np.where(is_whole, counts, 0).astype(np.int64), is_whole


def outside_bounds(exact: ExactModel, solutions: Array, integers: Array) -> Array:
    """Mark the values that break their bounds."""
    lower, upper = narrowed(exact.lower, exact.upper, integers.dtype)
    outside = (integers < lower) | (integers > upper)
    if exact.problem.integrality.all():
        return np.asarray(outside)
    excess = np.maximum(_floats(exact.lower) - solutions, solutions - _floats(exact.upper))
    return np.where(exact.problem.integrality, outside, excess > LEEWAY * (1 + abs(solutions)))


def add_starts(scaled: ScaledModel, front: _core.Front, solutions: Array, clock: Clock) -> bool:
    """Give the front what stands for checked solutions. Say whether it is as good as each."""
    exact = scaled.exact
    lower, upper = scaled.origin, scaled.upper
    continuous = exact.problem.integrality == 0
    matched = 0
    for part in chunks(*solutions.shape):
        given, counts = solutions[part], _in_steps(exact, solutions[part])
        # The box may leave out feasible solutions that others dominate; pull those in.
        inside = np.clip(counts, lower, upper)
        ready = feasible(exact, inside)
        if exact.steps:
            ready &= _is_no_worse(exact, inside, given)
        front.add(inside[ready] - lower)
        is_same = ((inside == counts) | continuous).all(axis=1)
        matched += int((ready & is_same).sum())
        for row in np.flatnonzero(~ready) if exact.steps else ():
            clock.check()
            least, most = np.where(continuous, [lower, upper], inside[row]).astype(object)
            with suppress(Infeasible, TooLarge):
                found = search_box(exact, least, most, clock, _NODES)
                front.add(found - lower)
                matched += bool(_is_no_worse(exact, found, given[[row]]).any())
    return matched == len(solutions)


def _in_steps(exact: ExactModel, solutions: Array) -> Array:
    """Move each continuous variable to the nearest of its steps, and count those."""
    if solutions.dtype.kind == "i":
        return solutions
    counts = solutions * exact.problem.integrality
    columns = list(exact.steps)
    counts[:, columns] = solutions[:, columns] / np.array([*exact.steps.values()], np.float64)
    return np.asarray(np.rint(counts.clip(-MAX_VALUE, MAX_VALUE)), np.int64)


def _is_no_worse(exact: ExactModel, counts: Array, solutions: Array) -> Array:
    problem, divisors = exact.problem, np.array(exact.divisors, object)
    ours = (counts.astype(object) @ exact.costs.T + np.array(exact.constants, object)) / divisors
    theirs = solutions @ _floats(problem.C).T + _floats(problem.offset)
    loss = (_floats(ours) - theirs) * signs(problem)
    return np.asarray((loss <= _ROUNDING * np.abs(theirs)).all(axis=1))


def _as_rows(exact: ExactModel, start: object) -> Array:
    n, given = len(exact.lower), as_numbers("start", start)
    given = np.atleast_2d(given) if given.size else given.reshape(0, n)
    if given.ndim != 2 or given.shape[1] != n:
        raise ValueError(
            f"start has shape {given.shape}; give a Result, or one row of {n} values per solution"
        )
    require_finite("start", given)
    return given


def _check_bounds(exact: ExactModel, solutions: Array, integers: Array) -> None:
    problem, outside = exact.problem, outside_bounds(exact, solutions, integers)
    if outside.any():
        s, j = np.argwhere(outside)[0]
        raise ValueError(
            f"start[{s}] gives variable {problem.variable_names[j]!r} the value {solutions[s, j]}, "
            f"outside its bounds {problem.lower[j]} and {problem.upper[j]}; leave that solution out"
        )


def _broken(exact: ExactModel, solutions: Array, integers: Array) -> Iterator[tuple[slice, Array]]:
    """Give the solutions piece by piece, each with a mask of the rows that they break."""
    rows = exact.problem._rows
    broken, mixed = broken_rows(exact, magnitude(integers)), holds_continuous(exact.problem)
    for part in chunks(len(solutions), max(*rows.shape, len(rows.data) // 8)):
        mask = broken(integers[part])
        if mixed.any():
            mask = np.where(mixed, _clearly_broken(exact, solutions[part]), mask)
        yield part, mask


def _check_rows(exact: ExactModel, solutions: Array, integers: Array) -> None:
    problem, rows = exact.problem, exact.problem._rows
    for part, mask in _broken(exact, solutions, integers):
        if mask.any():
            s, i = np.argwhere(mask)[0] + (part.start, 0)
            activity = sum(a * solutions[s, j].item() for j, a in rows.row(i).items())
            raise ValueError(
                f"start[{s}] is infeasible: it breaks {exact.row_label(i)}, where {activity} "
                f"{problem.constraint_sense[i]} {problem.b[i]} is false; leave that solution out"
            )


def _clearly_broken(exact: ExactModel, solutions: Array) -> Array:
    problem, rows = exact.problem, exact.problem._rows
    terms = solutions[:, rows.indices] * _floats(rows.data)
    excess = rows.reduce(np.add, terms) - _floats(problem.b)
    leeway = LEEWAY * (1 + rows.reduce(np.add, np.abs(terms)))
    senses = np.array(problem.constraint_sense)
    return np.asarray((excess > leeway) & (senses != ">=") | (excess < -leeway) & (senses != "<="))


def _floats(numbers: Array) -> Array:
    return numbers.astype(np.float64)
