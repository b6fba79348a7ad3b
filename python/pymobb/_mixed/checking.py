"""Checking solutions against the user's own rows, apart from the engine and from the scaling."""

import numpy as np

from pymobb._exact.checking import chunks, float_product
from pymobb._exact.model import holds_continuous
from pymobb._problem import Problem
from pymobb._problem.arrays import Array

from .model import floats

ROW_TOLERANCE = 5e-8
"""A returned solution misses a row by at most this times one plus the sizes of its terms."""


def meet_rows(problem: Problem, solutions: Array, tolerance: float = ROW_TOLERANCE) -> Array:
    """Mark the solutions that meet all rows with a continuous variable."""
    is_mixed = holds_continuous(problem)
    rows, sides = problem._rows.select_rows(is_mixed), floats(problem.b)[is_mixed]
    senses = np.array(problem.constraint_sense, dtype="U2")[is_mixed]
    lower, upper = np.where(senses == "<=", -np.inf, sides), np.where(senses == ">=", np.inf, sides)
    rows = rows.with_data(floats(rows.data))
    product, verdicts = float_product(rows), np.ones(len(solutions), bool)
    for part in chunks(len(solutions), max(*rows.shape, len(rows.data) // 64)):
        sums = product(solutions[part])
        is_doubtful = ~((sums <= upper + tolerance) & (sums >= lower - tolerance)).all(axis=1)
        if is_doubtful.any():
            sizes = float_product(rows.with_data(np.abs(rows.data)))(np.abs(solutions[part]))
            room = tolerance * (1 + sizes)
            verdicts[part] = ((sums <= upper + room) & (sums >= lower - room)).all(axis=1)
    return verdicts
