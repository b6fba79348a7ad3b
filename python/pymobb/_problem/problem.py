"""The model as the user gave it, validated and frozen."""

import copy
import math
import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import compress
from typing import Any, NoReturn

import numpy as np

from . import inputs
from .arrays import Array, not_finite
from .inputs import counted
from .sparse import SparseRows
from .switches import with_switches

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
        integrality: 1 for an integer variable, 0 for a continuous one; one for all, or one each.
        objective_names: p distinct names. By default ``z1``, ``z2``, ...
        variable_names: n distinct names. By default ``x1``, ``x2``, ...
        constraint_names: m names, which may repeat. By default ``c1``, ``c2``, ... They are no
            part of equality.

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
    integrality: Array
    _rows: SparseRows
    _layout: str  # how A came: "dense", "scipy" or "triplets"
    _hidden: "Problem | None" = None  # see `_stating`
    _shown_added = 0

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
        integrality: Any = 1,
        objective_names: Iterable[str] | None = None,
        variable_names: Iterable[str] | None = None,
        constraint_names: Iterable[str] | None = None,
    ) -> None:
        if (A is None) != (b is None):
            given, missing = ("b", "A") if A is None else ("A", "b")
            raise ValueError(f"{given} is given without {missing}; give both or neither")
        objectives = inputs.objective_matrix(C)
        p, n = objectives.shape
        rows, layout = inputs.constraint_matrix(A, p, n)
        m = rows.shape[0]
        inputs.check_size(p, n, m)
        vars(self).update(
            C=objectives,
            b=inputs.vector("b", () if b is None else b, m, "row of A", allow_infinite=True),
            objective_sense=inputs.senses(
                "objective_sense", objective_sense, p, "C", ("min", "max")
            ),
            constraint_sense=inputs.senses(
                "constraint_sense", constraint_sense, m, "A", ("<=", ">=", "==")
            ),
            lower=inputs.vector("lower", lower, n, "variable", allow_infinite=True, none=-math.inf),
            upper=inputs.vector("upper", upper, n, "variable", allow_infinite=True, none=math.inf),
            offset=inputs.vector("offset", offset, p, "objective"),
            integrality=inputs.integrality(integrality, n),
            _rows=rows,
            _layout=layout,
        )
        if objective_names is not None:
            vars(self)["objective_names"] = inputs.names("objective_names", objective_names, p)
        if variable_names is not None:
            vars(self)["variable_names"] = inputs.names("variable_names", variable_names, n)
        if constraint_names is not None:
            names = inputs.names("constraint_names", constraint_names, m, distinct=False)
            vars(self)["constraint_names"] = names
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

    @cached_property
    def constraint_names(self) -> tuple[str, ...]:
        """One name per row."""
        return tuple(f"c{i + 1}" for i in range(len(self.b)))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the model to a ``.fgt``, ``.lp`` or ``.mps`` file, by the path's extension."""
        from pymobb._io import write

        write(self, path)

    def __repr__(self) -> str:
        (p, n), m = self.C.shape, len(self.b)
        integer = self.integrality == 1
        kind = "binary" if ((self.lower >= 0) & (self.upper <= 1))[integer].all() else "integer"
        sizes = {kind: int(integer.sum()), "continuous": n - int(integer.sum())}
        parts = [counted(size, f"{name} variable") for name, size in sizes.items() if size]
        parts.append(counted(m, "constraint"))
        if self._hidden is not None:
            parts.append(counted(len(self._hidden.b) - m, "hidden row"))
        senses = self.objective_sense
        if p > 4 and len(set(senses)) == 1:
            senses = (f"all {senses[0]}",)
        return f"<Problem: {counted(p, 'objective')} ({', '.join(senses)}), {', '.join(parts)}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return (
            self._words() == other._words()
            and all(map(np.array_equal, self._arrays(), other._arrays()))
            and (self._hidden, self._shown_added) == (other._hidden, other._shown_added)
        )

    def __hash__(self) -> int:
        return hash(self._words())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Problem is immutable; build a new one with another {name}")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Problem is immutable")

    def __getstate__(self) -> dict[str, Any]:
        rows = self._rows  # as a tuple, so that the pickle names no private class
        state = {name: value for name, value in vars(self).items() if name != "A"}
        return state | {"_rows": (rows.data, rows.indices, rows.indptr, rows.shape)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if isinstance(state["_rows"], tuple):
            state = state | {"_rows": SparseRows(*state["_rows"])}
        # The first release had no continuous variables.
        vars(self).update({"integrality": np.ones(len(state["lower"]), np.int64)} | state)
        for array in self._arrays():
            array.flags.writeable = False

    def _stating(self, n: int) -> "Problem":
        """Give this problem as its user sees it, if a reader added all but its first n variables.

        Added variables are hidden, with the rows that hold them; `_whole` leads back. If an
        objective counts them they stay, so that ``C`` still takes each solution to its point.
        """
        if n == self.C.shape[1]:
            return self
        if self.C[:, n:].any():
            marked = copy.copy(self)
            vars(marked)["_shown_added"] = self.C.shape[1] - n
            return marked
        keep = ~self._rows.reduce(np.logical_or, self._rows.indices >= n)
        rows = self._rows.select_rows(keep)
        shown = Problem(
            self.C[:, :n],
            SparseRows(rows.data, rows.indices, rows.indptr, (rows.shape[0], n)),
            self.b[keep],
            objective_sense=self.objective_sense,
            constraint_sense=compress(self.constraint_sense, keep),
            lower=self.lower[:n],
            upper=self.upper[:n],
            offset=self.offset,
            integrality=self.integrality[:n],
            objective_names=self.objective_names,
            variable_names=self.variable_names[:n],
            constraint_names=compress(self.constraint_names, keep),
        )
        vars(shown)["_hidden"] = self
        return shown

    @property
    def _whole(self) -> "Problem":
        """The problem to solve: this one, with any hidden variables and rows after its own."""
        return self if self._hidden is None else self._hidden

    @property
    def _stated(self) -> int:
        """How many of the first variables are the user's own."""
        return int(self.C.shape[1]) - self._shown_added

    def _completed(self, solutions: Array) -> Array:
        """Add the hidden variables to rows of solutions, so that they solve `_whole` if any can."""
        if self._hidden is None:
            return solutions
        return with_switches(self._hidden._rows, self._hidden.b, solutions)

    def _arrays(self) -> tuple[Array, ...]:
        matrix = (self._rows.data, self._rows.indices, self._rows.indptr)
        return (self.C, self.b, self.lower, self.upper, self.offset, self.integrality, *matrix)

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
