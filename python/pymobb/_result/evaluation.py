"""`Problem.evaluate`: a plan of the user's, with its point and the rows that it breaks or fills."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import Any

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.floats import whole
from pymobb._exact.model import ExactModel, constraint_forms, magnitude
from pymobb._exact.reading import read_forms
from pymobb._exact.starts import LEEWAY, outside_bounds, whole_values
from pymobb._mixed.model import floats
from pymobb._problem import Problem
from pymobb._problem.algebra import as_html, number, printable
from pymobb._problem.arrays import Array, as_numbers, require_finite
from pymobb._problem.frames import by_label
from pymobb._problem.inputs import counted
from pymobb._problem.labels import objective_labels

from .bounds import counts_continuous, exact_objectives

_SHOWN = 10

_TIGHT = 1e-9
"""A row with continuous values is tight if its slack is within this share of their terms."""

_SUM_NOISE = 1e-14
"""Its whole terms, such as a big M, add only this share of their size to either tolerance."""


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """What `Problem.evaluate` says of a solution.

    Attributes:
        point: Its (p,) objective values.
        feasible: Whether it meets all rows, bounds and integrality.
        slack: By how much it meets each row of ``A``: 0 where that is tight, negative where it is
            broken.
    """

    point: Array
    feasible: bool
    slack: Array
    _problem: Problem
    _solution: Array
    _faults: tuple[str, ...]
    _tight: tuple[str, ...]

    def __repr__(self) -> str:
        problem = self._problem
        pairs = zip(objective_labels(problem), self.point.tolist(), strict=True)
        values = ", ".join(f"{printable(label)} = {_shown(value)}" for label, value in pairs)
        lines = [f"{'feasible' if self.feasible else 'infeasible'}: {values}"]
        lines += [f"broken: {fault}" for fault in self._faults[:_SHOWN]]
        if len(self._faults) > _SHOWN:
            lines.append(f"broken: and {len(self._faults) - _SHOWN:,} more")
        if tight := self._tight:
            names = map(printable, tight[:_SHOWN])
            rest = f", and {len(tight) - _SHOWN:,} more" if len(tight) > _SHOWN else ""
            lines.append(f"tight: {', '.join(names)}{rest}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return as_html(repr(self))


def evaluate(problem: Problem, solution: Any) -> Evaluation:
    """See ``Problem.evaluate``."""
    own = _row(problem, solution)
    (full,) = problem._completed(own[None])
    solved, objectives = problem._whole, exact_objectives(problem)
    slack, names = _slack(solved, full), solved.constraint_names
    is_stated = problem._stated_rows()
    faults = [
        f"{printable(names[i])}, by {_shown(-slack[i])}"
        for i in np.flatnonzero(is_stated & (slack < 0))
    ]
    faults += _variable_faults(objectives, problem, full)
    faults += _hidden_faults(problem, ~is_stated & (slack < 0), has_others=bool(faults))
    # An equation that holds is always tight, which tells nothing.
    is_tight = is_stated & (slack == 0) & (np.array(solved.constraint_sense, "U2") != "==")
    tight = tuple(compress(names, is_tight))
    slack = slack[~solved._rows.reduce(np.logical_or, solved._rows.indices >= len(own))]
    point = _point(objectives, full)
    return Evaluation(point, not faults, slack, problem, own, tuple(faults), tight)


def _row(problem: Problem, given: Any) -> Array:
    axis, n = problem._axis("variable"), len(problem.lower)
    if isinstance(given, Mapping):
        given = by_label("solution", given, "variable", axis.fitting(given), None)
    values = as_numbers("solution", axis.arranged("solution", given))
    if values.shape not in ((n,), (1, n)):
        raise ValueError(
            f"solution has shape {values.shape}; give one row of {counted(n, 'value')}, or a dict "
            "by name"
        )
    require_finite("solution", values := values.reshape(n))
    integers = whole(values) if problem.integrality.all() else None
    return (floats(values) if integers is None else integers).copy()


def _point(objectives: ExactModel, solution: Array) -> Array:
    """Give the values that a result would report for this solution."""
    problem = objectives.problem
    counts, is_whole = whole_values(problem, solution)
    point = (floats(problem.C) * floats(solution)).sum(axis=1) + floats(problem.offset)
    if not is_whole.all():
        return np.asarray(point)
    totals = objectives.costs.astype(object) @ counts.astype(object) + objectives.constants
    values = np.array(list(map(Fraction, totals, objectives.divisors)))
    is_mixed = np.array([counts_continuous(problem, k) for k in range(len(point))])
    if not is_mixed.any() and set(objectives.divisors) <= {1, -1} and magnitude(values) < 2**63:
        return np.array(list(map(int, values)), np.int64)
    summed = solution @ problem.C.astype(np.float64).T + problem.offset.astype(np.float64)
    return np.where(is_mixed, point, np.where(objectives.noisy_objectives, summed, floats(values)))


def _slack(problem: Problem, solution: Array) -> Array:
    """Judge rows of whole values exactly, as they are read, and the others to a tolerance."""
    rows, sides = problem._rows, floats(problem.b)
    if not len(sides):
        return np.zeros(0)
    counts, is_whole = whole_values(problem, solution)
    is_loose = (~is_whole | (problem.integrality == 0))[rows.indices]
    terms = floats(solution)[rows.indices] * floats(rows.data)
    excess = rows.reduce(np.add, terms) - sides
    size = 1 + rows.reduce(np.add, np.abs(terms) * is_loose)
    noise = _SUM_NOISE * rows.reduce(np.add, np.abs(terms))

    is_exact = ~rows.reduce(np.logical_or, is_loose)
    read = read_forms(constraint_forms(problem), Clock())
    misses = read.rows @ counts.astype(object) - read.constants
    misses = np.where(np.abs(misses) <= read.allowances, 0, misses)
    excess = np.where(is_exact, floats(misses / read.multipliers), excess)

    senses = np.array(problem.constraint_sense)
    slack = np.select([senses == "<=", senses == ">="], [-excess, excess], -np.abs(excess))
    is_near = ~is_exact & (-LEEWAY * size - noise <= slack) & (slack <= _TIGHT * size + noise)
    return np.where(np.isinf(sides), math.inf, np.where(is_near, 0, slack)) + 0.0


def _variable_faults(objectives: ExactModel, problem: Problem, solution: Array) -> Iterator[str]:
    counts, is_whole = whole_values(objectives.problem, solution)
    (is_outside,) = outside_bounds(objectives, solution[None], counts[None])
    n = len(problem.lower)
    for j in np.flatnonzero((is_outside | ~is_whole)[:n]):
        value = f"{printable(problem.variable_names[j])} = {str(solution[j]).removesuffix('.0')}"
        if is_whole[j]:
            ends = f"{number(problem.lower[j])} and {number(problem.upper[j])}"
            yield f"{value} is outside its bounds {ends}"
        else:
            yield f"{value} is not an integer"


def _hidden_faults(problem: Problem, is_broken: Array, *, has_others: bool) -> Iterator[str]:
    """Name each once. The rows that define a product fail only with a bound of its factors."""
    solved = problem._whole
    products = solved.variable_names[len(problem.lower) :][: len(problem._factors)]
    passed_over = set(products if has_others else ())
    for name in dict.fromkeys(compress(solved.constraint_names, is_broken)):
        if name not in passed_over:
            yield f"{printable(name)}, a constraint that was made linear"


def _shown(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.10g}"
