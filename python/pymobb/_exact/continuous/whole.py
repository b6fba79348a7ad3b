"""From a mixed model with no loose variable left to an exact model in whole numbers."""

import math
from dataclasses import replace

import numpy as np

from pymobb._exact.model import ExactModel, Infeasible, compact
from pymobb._problem.arrays import Array

from .forms import Rational, Terms, is_finite, quotient
from .mixed import Mixed


def whole_model(model: Mixed) -> ExactModel:
    """Count each gridded variable in its steps, and clear the denominators."""
    exact, kept = model.exact, model.untouched
    rows, sides, sources = [], [], []
    for row in model.rows:
        model.clock.check()
        terms, factor = _cleared(model, row.gridded)
        lower, upper = -_floor(-row.lower, factor), _floor(row.upper, factor)
        if lower > upper or (not terms and not lower <= 0 <= upper):
            raise Infeasible
        if terms:
            rows.append(terms)
            sides.append((lower, upper))
            sources.append(row.source)
    matrix = exact.rows.select_rows(kept).extended(rows)
    row_lower, row_upper = np.array(sides, dtype=object).reshape(-1, 2).T

    costs, factors = np.zeros(exact.costs.shape, dtype=object), []
    for k, constant in enumerate(model.constants):
        terms, factor = _cleared(model, model.costs[k], constant)
        costs[k, list(terms)] = np.array(list(terms.values()), dtype=object)
        factors.append(factor)
    return replace(
        exact,
        costs=compact(costs),
        constants=[int(c * factor) for c, factor in zip(model.constants, factors, strict=True)],
        divisors=[d * factor for d, factor in zip(exact.divisors, factors, strict=True)],
        rows=matrix.with_data(compact(matrix.data)),
        row_lower=np.concatenate([exact.row_lower[kept], row_lower]),
        row_upper=np.concatenate([exact.row_upper[kept], row_upper]),
        whole_rows=np.concatenate([exact.whole_rows[kept], np.zeros(len(rows), bool)]),
        lower=_in_steps(model, model.lower),
        upper=_in_steps(model, model.upper),
        sources=[*np.flatnonzero(kept).tolist(), *sources],
        steps=model.steps,
        one_way=model.one_way,
    )


def _cleared(model: Mixed, terms: Terms, constant: Rational = 0) -> tuple[dict[int, int], int]:
    """Give terms per step in whole numbers, by ascending column, and the factor that it took."""
    per_step = {j: terms[j] * model.steps.get(j, 1) for j in sorted(terms)}
    factor = math.lcm(constant.denominator, *(a.denominator for a in per_step.values()))
    return {j: int(a * factor) for j, a in per_step.items()}, factor


def _floor(side: Rational, factor: int) -> Rational:
    return math.floor(side * factor) if is_finite(side) else side


def _in_steps(model: Mixed, bounds: list[Rational]) -> Array:
    counted = np.array(bounds, dtype=object)
    for j, step in model.steps.items():
        counted[j] = quotient(bounds[j], step)
    return counted
