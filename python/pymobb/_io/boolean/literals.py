"""Sums of literals, from which pseudo-Boolean and MaxSAT models are built."""

from typing import NamedTuple

import numpy as np

from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows


class Terms(NamedTuple):
    """Term ``k`` adds ``weights[k]`` times a variable, or its complement, to sum ``sums[k]``."""

    sums: Array
    weights: Array
    columns: Array
    negated: Array

    def select(self, keep: Array) -> "Terms":
        """Keep the terms that a mask marks."""
        return Terms(*(part[keep] for part in self))

    def linear(self, shape: tuple[int, int]) -> tuple[SparseRows, Array]:
        """Write each complement as ``1 - x``, and give the coefficients and the constants."""
        constants = np.zeros(shape[0], self.weights.dtype)
        np.add.at(constants, self.sums[self.negated], self.weights[self.negated])
        values = np.where(self.negated, -self.weights, self.weights)
        return SparseRows.from_triplets(self.sums, self.columns, values, shape), constants
