"""A sparse matrix that needs no scipy and holds exact numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, as_numbers


@dataclass(frozen=True, eq=False)
class SparseRows:
    """Compressed sparse rows, with scipy's attribute names.

    Row ``i`` has the values ``data[indptr[i]:indptr[i + 1]]`` in the columns at the same places of
    ``indices``, which ascend.
    """

    data: Array
    indices: Array
    indptr: Array
    shape: tuple[int, int]

    @classmethod
    def from_dense(cls, matrix: Array) -> "SparseRows":
        """Collect the non-zeros of a 2-D array."""
        m, n = matrix.shape
        flat = matrix.ravel()
        places = (flat != 0).nonzero()[0]
        return cls(flat[places], places % n, places.searchsorted(np.arange(m + 1) * n), (m, n))

    @classmethod
    def from_triplets(
        cls, rows: ArrayLike, columns: ArrayLike, values: object, shape: tuple[int, int]
    ) -> "SparseRows":
        """Collect entries given in any order. Repeated ones add up."""
        m, n = map(int, shape)
        row, column = np.asarray(rows, dtype=np.int64), np.asarray(columns, dtype=np.int64)
        data = as_numbers("A", values)
        if not row.shape == column.shape == data.shape:
            raise ValueError("A needs one row and one column for each value")
        if ((row < 0) | (row >= m) | (column < 0) | (column >= n)).any():
            raise ValueError(f"A has an entry outside its shape {shape}")
        places = row * n + column
        order = np.argsort(places, kind="stable")
        places, data = places[order], data[order]
        first = np.flatnonzero(np.diff(places, prepend=-1))
        if len(first) < len(places):
            addends = data.astype(object) if data.dtype.kind == "i" else data
            places, data = places[first], as_numbers("A", np.add.reduceat(addends, first))
        places, data = places[data != 0], data[data != 0]
        return cls(data, places % max(n, 1), places.searchsorted(np.arange(m + 1) * n), (m, n))

    @cached_property
    def rows(self) -> Array:
        """The row of each entry."""
        return np.arange(self.shape[0]).repeat(self.indptr[1:] - self.indptr[:-1])

    def with_data(self, data: Array) -> "SparseRows":
        """Put other values in the same places."""
        return SparseRows(data, self.indices, self.indptr, self.shape)

    def select_entries(self, keep: Array) -> "SparseRows":
        """Keep the entries that a mask marks."""
        before = np.concatenate(([0], keep.cumsum()))
        return SparseRows(self.data[keep], self.indices[keep], before[self.indptr], self.shape)

    def select_rows(self, keep: Array) -> "SparseRows":
        """Keep the rows that a mask marks."""
        entries = keep[self.rows]
        indptr = np.concatenate(([0], np.diff(self.indptr)[keep].cumsum()))
        shape = (len(indptr) - 1, self.shape[1])
        return SparseRows(self.data[entries], self.indices[entries], indptr, shape)

    def extended(self, rows: Sequence[Mapping[int, int]]) -> "SparseRows":
        """Append rows of Python ints, each a map from ascending columns to values."""
        values = np.array([value for row in rows for value in row.values()], dtype=object)
        columns = np.array([column for row in rows for column in row], dtype=np.int64)
        ends = len(self.data) + np.cumsum([len(row) for row in rows], dtype=np.int64)
        return SparseRows(
            np.concatenate([self.data, values]),
            np.concatenate([self.indices, columns]),
            np.concatenate([self.indptr, ends]),
            (self.shape[0] + len(rows), self.shape[1]),
        )

    def reduce(self, operation: np.ufunc, values: Array, empty: int = 0) -> Array:
        """Fold one value per entry, along the last axis, into one per row."""
        starts = self.indptr[:-1]
        filled = starts < self.indptr[1:]
        if len(starts) and filled.all():
            return operation.reduceat(values, starts, axis=-1)
        folded = np.full((*values.shape[:-1], len(starts)), empty, dtype=values.dtype)
        if values.size:
            folded[..., filled] = operation.reduceat(values, starts[filled], axis=-1)
        return folded

    def row(self, i: int) -> dict[int, Any]:
        """Map the columns of a row to its values, as Python numbers."""
        span = slice(self.indptr[i], self.indptr[i + 1])
        return dict(zip(self.indices[span].tolist(), self.data[span].tolist(), strict=True))

    def toarray(self) -> Array:
        """Write the matrix out in full."""
        dense = np.zeros(self.shape, dtype=self.data.dtype)
        dense[self.rows, self.indices] = self.data
        return dense

    def __matmul__(self, other: ArrayLike) -> Array:
        """Multiply by a vector or a matrix."""
        return self.reduce(np.add, np.asarray(other).T[..., self.indices] * self.data).T
