"""The arguments of a `Problem`, each checked and brought to one form."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from pymobb._base.extras import modelling_library

from .arrays import Array, as_numbers, first_not_finite, frozen, not_finite, require_finite
from .sparse import SparseRows

MAX_OBJECTIVES = 32
MAX_SIZE = 10**7
"""The most variables, and the most rows."""


def counted(number: int, noun: str) -> str:
    """Put a number before a noun, in the plural if need be."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def objective_matrix(C: Any) -> Array:
    """Read ``C`` as a dense (p, n) array."""
    if library := modelling_library(C[0] if isinstance(C, list | tuple) and C else C):
        raise TypeError(
            f"C comes from {library}, and is no matrix; use Problem.from_model(model, "
            '{"name": ("min", expression), ...})'
        )
    objectives = as_numbers("C", C.toarray() if hasattr(C, "toarray") else C)
    if objectives.ndim not in (1, 2) or not objectives.size:
        raise ValueError(
            f"C has shape {objectives.shape}; give it one row per objective and one column per "
            "variable, at least one of each"
        )
    require_finite("C", objectives)
    return frozen(np.atleast_2d(objectives))


def constraint_matrix(A: Any, p: int, n: int) -> tuple[SparseRows, str]:
    """Read ``A`` as sparse rows, and say in which layout it came."""
    if isinstance(A, SparseRows):
        rows, layout = A, "triplets"
    elif hasattr(A, "tocoo"):
        entries = A.reshape(1, -1).tocoo() if len(A.shape) == 1 else A.tocoo()
        rows = SparseRows.from_triplets(entries.row, entries.col, entries.data, entries.shape)
        layout = "scipy"
    else:
        dense = as_numbers("A", np.zeros(0, dtype=np.int64) if A is None else A)
        if dense.ndim not in (1, 2):
            raise ValueError(f"A has shape {dense.shape}; give it one row per constraint")
        dense = np.atleast_2d(dense) if len(dense) else dense.reshape(0, n)
        rows, layout = SparseRows.from_dense(dense), "dense"

    m, columns = rows.shape
    if columns != n:
        mend = "give both one column per variable"
        if columns == p:
            mend = "C looks transposed: pass C.T, with one row per objective"
        elif m == n:
            mend = "A looks transposed: pass A.T, with one row per constraint"
        raise ValueError(f"C has shape {(p, n)} but A has shape {rows.shape}; {mend}")
    if (bad := first_not_finite(rows.data)) is not None:
        raise not_finite(f"A[{rows.rows[bad]}, {rows.indices[bad]}]", rows.data[bad])
    data, indices, indptr = map(frozen, (rows.data, rows.indices, rows.indptr))
    return SparseRows(data, indices, indptr, rows.shape), layout


def check_size(p: int, n: int, m: int) -> None:
    """Refuse a problem beyond the limits."""
    if p > MAX_OBJECTIVES:
        raise ValueError(
            f"C has {p} rows, but the limit is {MAX_OBJECTIVES} objectives; "
            "if it has one row per variable, it is transposed: pass C.T"
        )
    if max(n, m) > MAX_SIZE:
        raise ValueError(f"A has shape {(m, n)}; the limit is {MAX_SIZE:,} rows or variables")


def vector(
    name: str,
    values: object,
    size: int,
    per: str,
    *,
    allow_infinite: bool = False,
    none: float | None = None,
) -> Array:
    """Read one number for all, or one each."""
    array = as_numbers(name, values, none=none)
    require_finite(name, array, allow_infinite=allow_infinite)
    if array.ndim == 0:
        array = array.repeat(size)
    elif array.shape not in ((size,), (size, 1), (1, size)):
        raise ValueError(
            f"{name} has shape {array.shape}; give one number, or {size}: one per {per}"
        )
    return frozen(array.reshape(size))


def senses(
    name: str, given: str | Iterable[str], size: int, matrix: str, allowed: tuple[str, ...]
) -> tuple[str, ...]:
    """Read one sense for all, or one each."""
    if isinstance(given, Mapping):
        raise TypeError(f"{name} is a dict; give a list, or see Problem.from_frames for labels")
    if not isinstance(given, Iterable):
        raise TypeError(f"{name} is {given!r}; use {' or '.join(map(repr, allowed))}")
    senses = (str(given),) if isinstance(given, str) else tuple(map(str, given))
    if not set(senses).issubset(allowed):
        i = next(i for i, sense in enumerate(senses) if sense not in allowed)
        place = name if isinstance(given, str) else f"{name}[{i}]"
        raise ValueError(f"{place} is {senses[i]!r}; use {' or '.join(map(repr, allowed))}")
    if isinstance(given, str):
        return senses * size
    if len(senses) != size:
        raise ValueError(
            f"{name} has length {len(senses)}; give one sense, or {size}: one per row of {matrix}"
        )
    return senses


def names(name: str, given: Iterable[str], size: int, *, distinct: bool = True) -> tuple[str, ...]:
    """Read a list of names."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{name} is {given!r}; give a list of {counted(size, 'name')}")
    names = tuple(map(str, given))
    if len(names) != size:
        raise ValueError(f"{name} has length {len(names)}; give {counted(size, 'name')}")
    if distinct and len(set(names)) != size:
        raise ValueError(f"{name} repeats {Counter(names).most_common(1)[0][0]!r}; rename one")
    return names


def integrality(given: object, n: int) -> Array:
    """Read which variables are integer."""
    flags = vector("integrality", given, n, "variable")
    if (odd := (flags != 0) & (flags != 1)).any():
        j = int(odd.argmax())
        place = f"integrality[{j}]" if np.ndim(np.asarray(given)) else "integrality"
        raise ValueError(f"{place} is {flags[j]}; use 1 for integer or 0 for continuous")
    return frozen(flags.astype(np.int64))
