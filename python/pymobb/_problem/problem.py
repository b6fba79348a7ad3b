"""The model as the user gave it, validated and frozen."""

import copy
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import compress
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from . import algebra
from .alignment import Axis, Labels
from .arguments import attributes, check_values
from .arrays import Array
from .frames import frame_arguments
from .replacing import replaced
from .sparse import SparseRows
from .switches import with_products, with_switches

if TYPE_CHECKING:
    from pymobb._result.evaluation import Evaluation

_MAX_DENSE_ENTRIES = 10**7
"""A matrix from a file or a generator is shown as a plain array up to this size (80 MB)."""


class Problem:
    """A multi-objective integer linear program. By default: ``min Cx, Ax >= b``, ``x`` binary.

    A problem is immutable and picklable, and keeps its own copy of the data. Its attributes have
    the names of the arguments, and hold one entry per objective, row or variable.

    Numbers may be of any real dtype, or Python ints, ``Fraction`` or ``Decimal``. A float stands
    for the decimal that was typed, so 0.1 + 0.2 ties with 0.3. pandas inputs that have the same
    labels in another order are matched.

    Args:
        C: The (p, n) objectives, one a row.
        A: The (m, n) constraint matrix, dense or ``scipy.sparse``. A 1-D array is one row.
            Or a ``scipy.optimize.LinearConstraint``, or a list of them, with no ``b``.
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
    _factors: tuple[tuple[int, int], ...] = ()  # those of each hidden variable that is a product
    _labels: Mapping[str, Sequence[Labels]] = MappingProxyType({})  # those of pandas inputs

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
        given = {name: value for name, value in locals().items() if name != "self"}
        vars(self).update(attributes(given))
        check_values(self)

    @classmethod
    def from_frames(cls, C: Any, A: Any = None, b: Any = None, **keywords: Any) -> "Problem":
        """Build a problem from pandas tables, matched and named by their labels.

        Args:
            C: A DataFrame with a row per objective and a column per variable.
            A: Likewise, with a row per constraint. A column that ``C`` or ``A`` lacks is zero.
            b: The right-hand sides: a Series or a dict by row, or one for all.
            **keywords: Those of `Problem`. Senses, bounds, offsets and ``integrality`` may be
                Series or dicts; what they leave out keeps its default.

        Raises:
            ValueError: A label fits nothing, or a number is missing.
        """
        defaults = Problem.__init__.__kwdefaults__ or {}
        return cls(**frame_arguments({"C": C, "A": A, "b": b, **keywords}, defaults))

    @staticmethod
    def from_model(
        model: Any, objectives: Mapping[str, tuple[str, Any]] | None = None
    ) -> "Problem":
        """Read a PuLP, Pyomo, gurobipy or docplex model, which is left unchanged.

        Products with a binary factor, and logical constraints, are made linear. `Result.assign`
        writes a solution back into the model.

        Args:
            model: An ``LpProblem``, a ``ConcreteModel``, or a ``Model`` of gurobipy or docplex.
            objectives: Maps each name to ``("min" or "max", expression)``. By default they are
                the model's own.

        Raises:
            ValueError: Something in the model cannot be made linear. The message names it.
        """
        from pymobb._io.libraries import from_model

        return from_model(model, objectives)

    def replace(self, **changes: Any) -> "Problem":
        """Give a new problem with some arguments changed.

        A dict, or a Series with some of the names, changes only those entries, as in
        ``replace(b={"budget": 90})``.
        """
        return replaced(self, changes)

    def evaluate(self, solution: Any) -> "Evaluation":
        """Judge a plan of your own, with the numbers read as `solve` reads them.

        Args:
            solution: A value for each variable: a row, or a dict or a Series by name.

        Returns:
            An object with ``point``, the objectives' values; ``feasible``; and ``slack``, one per
            row and negative where that is broken. It prints what is broken or tight, by name.
            `Result.compare` and ``highlight=`` take it in place of a row.

        Example:
            >>> Problem([[3, 1], [1, 5]], [2, 3], 4, constraint_sense="<=").evaluate([1, 1])
            infeasible: z1 (min) = 4, z2 (min) = 6
            broken: c1, by 1
        """
        from pymobb._result.evaluation import evaluate

        return evaluate(self, solution)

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
        return f"<Problem: {algebra.summary(self)}>"

    def __str__(self) -> str:
        return algebra.as_text(self)

    def _repr_html_(self) -> str:
        return algebra.as_html(str(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return (
            self._words() == other._words()
            and all(map(np.array_equal, self._arrays(), other._arrays()))
            and (self._hidden, self._shown_added) == (other._hidden, other._shown_added)
            and self._factors == other._factors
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

    def _stating(self, n: int, factors: tuple[tuple[int, int], ...] = ()) -> "Problem":
        """Give this problem as its user sees it, if a reader added all but its first n variables.

        Added variables are hidden, with the rows that hold them; `_whole` leads back. The first of
        them are products, of the pairs in ``factors``, and ``C`` is left with the linear terms. If
        an objective counts any other, all stay, since a solution would not determine its point.
        """
        if n == self.C.shape[1]:
            return self
        if self.C[:, n + len(factors) :].any():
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
        vars(shown).update(_hidden=self, _factors=factors)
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
        extended = with_products(self._factors, solutions)
        return with_switches(self._hidden._rows, self._hidden.b, extended)

    def _stated_rows(self) -> Array:
        """Mark the rows of `_whole` that can be shown: those of this problem, or with products.

        The rows that define a product have its name.
        """
        whole, n = self._whole, self.C.shape[1]
        first_switch = n + len(self._factors)
        products = set(whole.variable_names[n:first_switch])
        defining = np.array([name in products for name in whole.constraint_names], bool)
        switched = whole._rows.reduce(np.logical_or, whole._rows.indices >= first_switch)
        stated: Array = ~(defining | switched)
        return stated

    def _axis(self, kind: str) -> Axis:
        """Give what the objectives, the variables or the constraints go by, to match a Series."""
        return Axis(getattr(self, f"{kind}_names"), self._labels.get(kind, ()))

    def _arrays(self) -> tuple[Array, ...]:
        matrix = (self._rows.data, self._rows.indices, self._rows.indptr)
        return (self.C, self.b, self.lower, self.upper, self.offset, self.integrality, *matrix)

    def _words(self) -> tuple[Sequence[str], ...]:
        senses = (self.objective_sense, self.constraint_sense)
        return (*senses, self.objective_names, self.variable_names)
