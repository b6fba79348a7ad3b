"""The model as the user gave it, validated and frozen."""

import math
import os
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from .arrays import Array, as_numbers, first_not_finite, frozen, not_finite, require_finite
from .sparse import SparseRows

MAX_OBJECTIVES = 32
MAX_SIZE = 10**7
"""The most variables, and the most rows."""

_MAX_DENSE_ENTRIES = 10**7
"""A matrix from a file or a generator is shown as a plain array up to this size (80 MB)."""


class Problem:
    """A multi-objective integer linear program. By default: ``min Cx, Ax >= b``, ``x`` binary.

    A problem is immutable and picklable, and keeps its own copy of the data. Its attributes have
    the names of the arguments, and hold one entry per objective, row or variable.

    Numbers may be of any real dtype, or Python ints, ``Fraction`` or ``Decimal``. A float stands
    for the decimal that was typed, so 0.1 + 0.2 ties with 0.3.

    Args:
        C: The (p, n) objectives, one a row.
        A: The (m, n) constraint matrix, dense or ``scipy.sparse``. A 1-D array is one row.
        b: The m right-hand sides, or one for all rows.
        objective_sense: ``"min"`` or ``"max"``; one for all objectives, or one each.
        constraint_sense: ``"<="``, ``">="`` or ``"=="``; one for all rows, or one each.
        lower: The variables' lower bounds; ``-inf`` or ``None`` for none.
        upper: The variables' upper bounds; ``inf`` or ``None`` for none.
        offset: Constants added to the objectives.
        objective_names: p distinct names. By default ``z1``, ``z2``, ...
        variable_names: n distinct names. By default ``x1``, ``x2``, ...

    Raises:
        ValueError: A shape, a sense or a number is wrong, or two bounds cross.
        TypeError: An argument holds something other than real numbers.

    Example:
        >>> Problem([[3, 1, 4], [1, 5, 2]], [2, 3, 4], 6, objective_sense="max",
        ...         constraint_sense="<=")
        <Problem: 2 objectives (max, max), 3 binary variables, 1 constraint>
    """

    C: Array
    b: Array
    objective_sense: tuple[str, ...]
    constraint_sense: tuple[str, ...]
    lower: Array
    upper: Array
    offset: Array
    _rows: SparseRows
    _layout: str  # how A came: "dense", "scipy" or "triplets"

    def __init__(
        self,
        C: Any,
        A: Any = None,
        b: Any = None,
        *,
        objective_sense: str | Iterable[str] = "min",
        constraint_sense: str | Iterable[str] = ">=",
        lower: Any = 0,
        upper: Any = 1,
        offset: Any = 0,
        objective_names: Iterable[str] | None = None,
        variable_names: Iterable[str] | None = None,
    ) -> None:
        if (A is None) != (b is None):
            given, missing = ("b", "A") if A is None else ("A", "b")
            raise ValueError(f"{given} is given without {missing}; give both or neither")
        objectives = _objectives(C)
        p, n = objectives.shape
        rows, layout = _matrix(A, p, n)
        m = rows.shape[0]
        _check_size(p, n, m)
        vars(self).update(
            C=objectives,
            b=_vector("b", () if b is None else b, m, "row of A", allow_infinite=True),
            objective_sense=_senses("objective_sense", objective_sense, p, "C", ("min", "max")),
            constraint_sense=_senses(
                "constraint_sense", constraint_sense, m, "A", ("<=", ">=", "==")
            ),
            lower=_vector("lower", lower, n, "variable", allow_infinite=True, none=-math.inf),
            upper=_vector("upper", upper, n, "variable", allow_infinite=True, none=math.inf),
            offset=_vector("offset", offset, p, "objective"),
            _rows=rows,
            _layout=layout,
        )
        if objective_names is not None:
            vars(self)["objective_names"] = _names("objective_names", objective_names, p)
        if variable_names is not None:
            vars(self)["variable_names"] = _names("variable_names", variable_names, n)
        self._check_bounds()
        self._check_sides()

    @cached_property
    def A(self) -> Any:
        """The (m, n) constraint matrix: an array, or a ``csr_array`` if it came from scipy.

        A matrix of over ten million entries from a file or a generator is a ``csr_array`` too.
        Where scipy is absent or cannot hold the numbers, it is a stand-in with that class's
        ``shape``, ``data``, ``indices``, ``indptr``, ``toarray()`` and ``@``.
        """
        rows = self._rows
        small = math.prod(rows.shape) <= _MAX_DENSE_ENTRIES
        if self._layout == "dense" or (self._layout == "triplets" and small):
            dense = rows.toarray()
            dense.flags.writeable = False
            return dense
        try:
            from scipy.sparse import csr_array  # type: ignore[import-untyped,unused-ignore]
        except ImportError:
            return rows
        if rows.data.dtype in (object, np.float16):
            return rows
        return csr_array((rows.data, rows.indices, rows.indptr), shape=rows.shape)

    @cached_property
    def objective_names(self) -> tuple[str, ...]:
        """One name per objective."""
        return tuple(f"z{k + 1}" for k in range(self.C.shape[0]))

    @cached_property
    def variable_names(self) -> tuple[str, ...]:
        """One name per variable."""
        return tuple(f"x{j + 1}" for j in range(self.C.shape[1]))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the model to a ``.fgt``, ``.lp`` or ``.mps`` file, by the path's extension."""
        from pymobb._io import write

        write(self, path)

    def __repr__(self) -> str:
        (p, n), m = self.C.shape, len(self.b)
        kind = "binary" if ((self.lower >= 0) & (self.upper <= 1)).all() else "integer"
        senses = self.objective_sense
        if p > 4 and len(set(senses)) == 1:
            senses = (f"all {senses[0]}",)
        return (
            f"<Problem: {_count(p, 'objective')} ({', '.join(senses)}), "
            f"{_count(n, kind + ' variable')}, {_count(m, 'constraint')}>"
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return self._words() == other._words() and all(
            map(np.array_equal, self._arrays(), other._arrays())
        )

    def __hash__(self) -> int:
        return hash(self._words())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Problem is immutable; build a new one with another {name}")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Problem is immutable")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "A"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for array in self._arrays():
            array.flags.writeable = False

    def _arrays(self) -> tuple[Array, ...]:
        matrix = (self._rows.data, self._rows.indices, self._rows.indptr)
        return (self.C, self.b, self.lower, self.upper, self.offset, *matrix)

    def _words(self) -> tuple[Sequence[str], ...]:
        senses = (self.objective_sense, self.constraint_sense)
        return (*senses, self.objective_names, self.variable_names)

    def _check_bounds(self) -> None:
        lower, upper = self.lower, self.upper
        if lower.dtype != upper.dtype and lower.dtype.kind == upper.dtype.kind:
            narrow = min(lower.dtype, upper.dtype, key=lambda dtype: dtype.itemsize)
            lower, upper = lower.astype(narrow), upper.astype(narrow)
        crossed = (lower > upper) | (lower == math.inf) | (upper == -math.inf)
        if crossed.any():
            j = int(crossed.argmax())
            raise ValueError(
                f"lower[{j}] = {self.lower[j]} and upper[{j}] = {self.upper[j]} leave variable "
                f"{self.variable_names[j]!r} no value; keep lower <= upper (by default 0 and 1)"
            )

    def _check_sides(self) -> None:
        if self.b.dtype.kind == "i":
            return
        for i in np.flatnonzero(np.abs(self.b) == math.inf):
            if self.constraint_sense[i] != ("<=" if self.b[i] > 0 else ">="):
                raise not_finite(f"b[{i}]", self.b[i])


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _objectives(C: Any) -> Array:
    objectives = as_numbers("C", C.toarray() if hasattr(C, "toarray") else C)
    if objectives.ndim not in (1, 2) or not objectives.size:
        raise ValueError(
            f"C has shape {objectives.shape}; give it one row per objective and one column per "
            "variable, at least one of each"
        )
    require_finite("C", objectives)
    return frozen(np.atleast_2d(objectives))


def _matrix(A: Any, p: int, n: int) -> tuple[SparseRows, str]:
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


def _check_size(p: int, n: int, m: int) -> None:
    if p > MAX_OBJECTIVES:
        raise ValueError(
            f"C has {p} rows, but the limit is {MAX_OBJECTIVES} objectives; "
            "if it has one row per variable, it is transposed: pass C.T"
        )
    if max(n, m) > MAX_SIZE:
        raise ValueError(f"A has shape {(m, n)}; the limit is {MAX_SIZE:,} rows or variables")


def _vector(
    name: str,
    values: object,
    size: int,
    per: str,
    *,
    allow_infinite: bool = False,
    none: float | None = None,
) -> Array:
    array = as_numbers(name, values, none=none)
    require_finite(name, array, allow_infinite=allow_infinite)
    if array.ndim == 0:
        array = array.repeat(size)
    elif array.shape not in ((size,), (size, 1), (1, size)):
        raise ValueError(
            f"{name} has shape {array.shape}; give one number, or {size}: one per {per}"
        )
    return frozen(array.reshape(size))


def _senses(
    name: str, given: str | Iterable[str], size: int, matrix: str, allowed: tuple[str, ...]
) -> tuple[str, ...]:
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


def _names(name: str, given: Iterable[str], size: int) -> tuple[str, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{name} is {given!r}; give a list of {_count(size, 'name')}")
    names = tuple(map(str, given))
    if len(names) != size:
        raise ValueError(f"{name} has length {len(names)}; give {_count(size, 'name')}")
    if len(set(names)) != size:
        raise ValueError(f"{name} repeats {Counter(names).most_common(1)[0][0]!r}; rename one")
    return names
