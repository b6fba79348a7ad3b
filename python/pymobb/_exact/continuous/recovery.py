"""From solutions in whole numbers back to the values of the continuous variables, checked exactly.

A variable's values are whole numerators over one denominator, so that many are handled at once.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pymobb._exact.checking import chunks, exact_product, fault, feasible
from pymobb._exact.model import ExactModel, compact, magnitude
from pymobb._exact.scaling import TooLarge
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .forms import Form, Rational, is_finite, quotient
from .mixed import Recipe


class _Sum(NamedTuple):
    """``weights @ numerators[columns] + constant``."""

    columns: list[int]
    weights: list[int]
    constant: int


class Recovery:
    """Turns solutions of ``whole`` into those of ``mixed``, which it was made from."""

    def __init__(self, mixed: ExactModel, whole: ExactModel, recipes: list[Recipe]) -> None:
        self._whole = whole
        self._denominators = np.ones(len(mixed.lower), dtype=object)
        steps = [Recipe(j, [Form({j: step}, 0)], 1) for j, step in whole.steps.items()]
        self._program = [self._compiled(recipe) for recipe in [*steps, *reversed(recipes)]]
        self._mixed = _over_denominators(mixed, self._denominators)

    def solutions(self, whole: Array) -> Array:
        """Give (k, n) solutions as the floats nearest to their exact values."""
        problem = self._mixed.problem
        if (lossy := (np.abs(whole) > 2**53).any(axis=0) & (problem.integrality == 1)).any():
            raise TooLarge(
                f"{self._mixed.variable_label(int(lossy.argmax()))} passes 2**53, so the float64 "
                "solutions of a problem with continuous variables cannot hold it; use larger units"
            )
        values = np.empty(whole.shape)
        # Wide pieces, since the program takes a step of Python for each variable and piece.
        for part in chunks(len(whole), whole.shape[1] // 16):
            numerators = self._numerators(whole[part])
            self._verify(numerators, whole[part])
            small = max(magnitude(numerators), magnitude(self._denominators)) <= 2**53
            dtype = np.float64 if small else object
            values[part] = numerators.astype(dtype) / self._denominators.astype(dtype)
        return values

    def _compiled(self, recipe: Recipe) -> tuple[int, list[_Sum], int]:
        forms = [
            Form({j: quotient(a, self._denominators[j]) for j, a in terms.items()}, constant)
            for terms, constant in recipe.forms
        ]
        numbers = (a for form in forms for a in (form.constant, *form.terms.values()))
        self._denominators[recipe.column] = factor = math.lcm(*(a.denominator for a in numbers))
        sums = [
            _Sum(list(terms), [int(a * factor) for a in terms.values()], int(constant * factor))
            for terms, constant in forms
        ]
        return recipe.column, sums, recipe.sign

    def _numerators(self, whole: Array) -> Array:
        by_variable = np.array(whole.T, order="C")
        for j, sums, sign in self._program:
            candidates = []
            for columns, weights, constant in sums:
                largest = max(magnitude(by_variable[columns]), 1)
                if largest * sum(map(abs, weights)) + abs(constant) >= 2**62:
                    by_variable = by_variable.astype(object, copy=False)
                total = np.array(weights, by_variable.dtype) @ by_variable[columns]
                candidates.append(total + constant)
            by_variable[j] = (np.maximum if sign > 0 else np.minimum).reduce(candidates)
        return by_variable.T

    def _verify(self, numerators: Array, whole: Array) -> None:
        """Check bounds, rows and objective values against the model as the user gave it."""
        mixed = self._mixed
        least, most = numerators.min(axis=0).astype(object), numerators.max(axis=0).astype(object)
        if (least < mixed.lower).any() or (most > mixed.upper).any():
            raise fault("a continuous variable breaks a bound")
        if not feasible(mixed, numerators).all():
            raise fault("a continuous variable breaks a row")
        ours = _objective_numerators(mixed, numerators) * np.array(self._whole.divisors, object)
        theirs = _objective_numerators(self._whole, whole) * np.array(mixed.divisors, object)
        if (ours != theirs).any():
            raise fault("a point is not the value of its continuous variables")


def _objective_numerators(model: ExactModel, x: Array) -> Array:
    values = exact_product(SparseRows.from_dense(model.costs), magnitude(x))(x)
    return np.asarray(values.astype(object) + np.array(model.constants, object))


def _over_denominators(mixed: ExactModel, denominators: Array) -> ExactModel:
    """Restate a model in the numerators of its variables."""
    rows = mixed.rows
    factors = rows.reduce(np.lcm, denominators[rows.indices], empty=1)
    data = rows.data * (factors[rows.rows] // denominators[rows.indices])
    common = math.lcm(*denominators[mixed.costs.any(axis=0).astype(bool)])
    return replace(
        mixed,
        costs=compact(mixed.costs * (common // denominators)),
        constants=[constant * common for constant in mixed.constants],
        divisors=[divisor * common for divisor in mixed.divisors],
        rows=rows.with_data(compact(data)),
        row_lower=_multiplied(mixed.row_lower, factors),
        row_upper=_multiplied(mixed.row_upper, factors),
        lower=_multiplied(mixed.lower, denominators),
        upper=_multiplied(mixed.upper, denominators),
    )


def _multiplied(sides: Array, factors: Array) -> Array:
    pairs: zip[tuple[Rational, int]] = zip(sides, factors, strict=True)
    return np.array([side * factor if is_finite(side) else side for side, factor in pairs], object)
