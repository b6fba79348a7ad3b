"""Checking solutions against the exact model, apart from the engine and from the scaling."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .model import ExactModel, magnitude

_CHUNK_ENTRIES = 2**18
"""Solutions are handled in pieces of about this many numbers, to keep memory flat."""

_DENSE_ADVANTAGE = 10
"""A full matrix beats gathering until the zeros outnumber the entries by this much."""

_SHORTEST_RUN = 32
"""Gathering a variable's values in all solutions at once pays from this many solutions on."""

_Product = Callable[[Array], Array]


def chunks(count: int, width: int) -> Iterator[slice]:
    """Cut ``count`` rows of ``width`` numbers into pieces."""
    size = max(1, _CHUNK_ENTRIES // max(width, 1))
    return (slice(start, start + size) for start in range(0, count, size))


def exact_product(rows: SparseRows, largest: int) -> _Product:
    """Prepare to map (k, n) integers of magnitude up to ``largest`` to their (k, m) activities.

    The result is exact. It is of an integer dtype, or holds Python ints where int64 might not do.
    """
    longest = magnitude(rows.indptr[1:] - rows.indptr[:-1])
    reach = max(largest, 1) * max(longest, 1)
    most = magnitude(rows.data) * reach
    if most < 2**53 and rows.shape[0] * rows.shape[1] <= _DENSE_ADVANTAGE * len(rows.data):
        # Every partial sum is a whole number that the float holds exactly.
        real = np.float32 if most < 2**24 else np.float64
        dense = rows.with_data(rows.data.astype(real)).toarray()
        # Not `@`: BLAS would start threads, which spin on cores that the user did not give us.
        return lambda x: np.einsum("kn,mn->km", x.astype(real), dense).astype(np.int64)
    if most < 2**63:
        return _gathered_product(rows, np.min_scalar_type(-max(most, largest) - 1))
    if reach > 2**40:
        return lambda x: (rows @ x.astype(object).T).T
    # Split each coefficient into a low part that is sure to fit, and the rest.
    base, data = 2**52 // reach, rows.data.astype(object)
    high = exact_product(rows.with_data(data // base), largest)
    low = exact_product(rows.with_data(data % base), largest)
    return lambda x: high(x).astype(object) * base + low(x)


def float_product(rows: SparseRows) -> _Product:
    """Prepare to map (k, n) floats to their (k, m) activities."""
    if rows.shape[0] * rows.shape[1] > _DENSE_ADVANTAGE * len(rows.data):
        return _gathered_product(rows, np.dtype(np.float64))
    dense = rows.toarray()
    return lambda x: np.einsum("kn,mn->km", x, dense)


def _gathered_product(rows: SparseRows, dtype: np.dtype[Any]) -> _Product:
    """Treat rows of equal length together, in the narrowest integers that hold their sums."""
    lengths = np.diff(rows.indptr)
    groups = []
    for length in set(lengths.tolist()):
        members = np.flatnonzero(lengths == length)
        entries = rows.indptr[members] + np.arange(length)[:, None]
        groups.append((members, rows.indices[entries], rows.data[entries, None].astype(dtype)))

    def product(x: Array) -> Array:
        if len(x) < _SHORTEST_RUN:
            narrow, sums = x.astype(dtype), np.empty((len(x), rows.shape[0]), dtype=dtype)
            for members, columns, values in groups:
                sums[:, members] = (narrow.take(columns, 1) * values[..., 0]).sum(
                    axis=1, dtype=dtype
                )
            return sums
        by_variable = np.ascontiguousarray(x.T, dtype=dtype)
        activities = np.empty((rows.shape[0], len(x)), dtype=dtype)
        for members, columns, values in groups:
            activities[members] = (by_variable.take(columns, 0) * values).sum(axis=0, dtype=dtype)
        return activities.T

    return product


def broken_rows(exact: ExactModel, largest: int) -> _Product:
    """Prepare to map (k, n) solutions to a (k, m) mask of the rows that they break."""
    product = exact_product(exact.rows, largest)
    sides: dict[np.dtype[Any], tuple[Array, Array]] = {}

    def broken(x: Array) -> Array:
        activities = product(x)
        if activities.dtype not in sides:
            sides[activities.dtype] = narrowed(exact.row_lower, exact.row_upper, activities.dtype)
        least, most = sides[activities.dtype]
        return np.asarray((activities < least) | (activities > most))

    return broken


def narrowed(lower: Array, upper: Array, dtype: np.dtype[Any]) -> tuple[Array, Array]:
    """Cast sides to a dtype so that every value of it compares with them as before."""
    if dtype.kind == "O":
        return lower, upper
    least, most = int(np.iinfo(dtype).min), int(np.iinfo(dtype).max)
    beyond = (lower > most) | (upper < least)
    lower = np.where(beyond, most, np.maximum(lower, least))
    upper = np.where(beyond, least, np.minimum(upper, most))
    return lower.astype(dtype), upper.astype(dtype)


def feasible(exact: ExactModel, solutions: Array) -> Array:
    """Mark the solutions that satisfy every row."""
    broken = broken_rows(exact, magnitude(solutions))
    mask = np.ones(len(solutions), bool)
    for part in chunks(len(solutions), max(*exact.rows.shape, len(exact.rows.data) // 8)):
        mask[part] = ~broken(solutions[part]).any(axis=1)
    return mask


def fault(what: str) -> RuntimeError:
    """Make the error for an answer that fails its check."""
    return RuntimeError(f"{what}: this is a fault in pymobb; please report it with the model")
