"""`explain_infeasible`: rows and bounds that cannot hold together."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pymobb._base.clock import Clock, OutOfTime
from pymobb._base.extras import modelling_library
from pymobb._exact.bounding import Unproven, bounded_model
from pymobb._exact.box_search import run_briefly, search_box
from pymobb._exact.continuous import NoRule, without_continuous
from pymobb._exact.model import Infeasible, exact_model
from pymobb._exact.scaling import TooLarge
from pymobb._mixed import MixedTranslation
from pymobb._problem import Problem, algebra
from pymobb._problem.arrays import Array
from pymobb._problem.inputs import counted
from pymobb._problem.options import Options
from pymobb._problem.sparse import SparseRows

from .keywords import like_solve

_ROW_NODES = (10**3, 10**5, None)
_BOUND_NODES = (10**3, 10**5)
"""The nodes of each test, pass by pass: part of a model can be much harder than all of it, and a
later pass has less left to decide. Without its bounds, a search might never end."""

_TERMS = 20
"""The most terms of a row that are printed."""


@dataclass(frozen=True, repr=False)
class Conflict:
    """Rows and bounds that cannot hold together. Printing it lists them by name.

    Attributes:
        rows: The positions of the rows in ``A``, ascending.
        minimal: Whether it is proven that without any one row or bound the rest can hold.
    """

    rows: list[int]
    minimal: bool
    _text: str = field(compare=False)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return algebra.as_html(self._text)


def explain_infeasible(
    problem: Problem | Any = None, *arrays: Any, time_limit: float | None = None, **keywords: Any
) -> Conflict:
    """Find a minimal set of rows and bounds that cannot hold together.

    Variables stay integer, and binary ones stay binary. A model may have several such sets.

    Args:
        problem: An infeasible `Problem`, a model or ``C``, as for `solve`. A model needs no
            objectives.
        *arrays: ``A`` and ``b``, after ``C``. After a problem or a model, ``time_limit``.
        time_limit: After this many seconds, or at Ctrl-C, give the set as it stands, with
            ``minimal`` false.
        **keywords: Any keyword of `solve`. Those that steer its search have no effect, and a
            further limit gets a warning.

    Returns:
        An object with ``rows`` (positions in ``A``) and ``minimal``, which prints the rows and
        bounds by name.

    Raises:
        ValueError: The problem is feasible, or is one that `solve` refuses.

    Example:
        >>> explain_infeasible([1, 1], [[1, 1], [1, 0], [-1, -1]], [2, 0, -1]).rows
        [0, 2]
    """
    is_model = modelling_library(keywords.get("C", problem)) is not None
    if is_model and keywords.get("objectives") is None:
        keywords["objectives"] = {"none": ("min", 0)}
    if (is_model or isinstance(problem, Problem)) and len(arrays) == 1 and time_limit is None:
        time_limit, arrays = arrays[0], ()
    if time_limit is not None:
        keywords["time_limit"] = time_limit
    problem, options = like_solve(
        "explain_infeasible", (problem, *arrays), keywords, ["time_limit"]
    )
    search = _Search(problem._whole, Clock(options.time_limit))
    with suppress(OutOfTime, KeyboardInterrupt):
        search.run()
    whole, n = problem._whole, len(problem.lower)
    shown = ~whole._rows.reduce(np.logical_or, whole._rows.indices >= n)
    text = "\n".join(map(algebra.printable, _lines(search, problem._stated_rows(), n)))
    return Conflict(np.flatnonzero(search.rows[shown]).tolist(), search.minimal, text)


class _Search:
    """Drops rows, and then bounds, for as long as the rest stays infeasible.

    Attributes:
        rows: Marks the rows that are kept.
        bounds: Marks the lower and the upper bounds that are kept, as (2, n).
    """

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self._clock = problem, clock
        self.binary = (problem.integrality == 1) & (problem.lower == 0) & (problem.upper == 1)
        self.rows = np.ones(len(problem.b), bool)
        self.bounds = (np.abs([problem.lower, problem.upper]) != math.inf) & ~self.binary
        self.proven = self.minimal = False

    def run(self) -> None:
        """Shrink the set. It stays infeasible wherever this is interrupted."""
        exact = exact_model(self.problem, self._clock)
        if (empty := exact.lower > exact.upper).any():
            self.rows[:] = False
            self.bounds &= np.arange(len(empty)) == empty.argmax()
            self.proven = self.minimal = True
            return
        self._clock.check()
        if not self._is_infeasible(None):
            raise ValueError("the problem is feasible, so there is nothing to explain")
        self.proven = True
        try:
            rows_minimal = self._shrink(self.rows, _ROW_NODES)
        finally:
            self.bounds &= self.used()
        self.minimal = self._shrink(self.bounds.reshape(-1), _BOUND_NODES) and rows_minimal

    def used(self) -> Array:
        """Mark the variables of the rows that are kept."""
        rows = self.problem._rows
        return np.bincount(rows.indices[self.rows[rows.rows]], minlength=rows.shape[1]) > 0

    def _shrink(self, kept: Array, budgets: tuple[int | None, ...]) -> bool:
        """Unmark what can go, in halves, quarters and so on. Say whether all else must stay."""
        undecided = np.flatnonzero(kept)
        for nodes in budgets:
            blocks, left = [undecided] if len(undecided) else [], []
            while blocks:
                block, infeasible = blocks.pop(), None
                try:
                    kept[block] = False
                    with suppress(ValueError):  # This part is beyond what can be solved.
                        infeasible = self._is_infeasible(nodes)
                finally:
                    kept[block] = not infeasible
                if not infeasible and len(block) > 1:
                    blocks += np.array_split(block, 2)
                elif infeasible is None:
                    left.append(block[0])
            undecided = np.sort(np.array(left, np.intp))
        return not len(undecided)

    def _is_infeasible(self, nodes: int | None) -> bool | None:
        clock = self._clock
        clock.check()
        try:
            has_solution = _has_solution(self._part(), nodes, clock)
        except Infeasible:
            return True
        if not has_solution and nodes is None:
            raise ValueError("some row has too many digits to decide whether it can hold")
        return False if has_solution else None

    def _part(self) -> Problem:
        """Give what is kept as a problem with no objective, in the variables that it uses."""
        problem, used = self.problem, self.used()
        used[used.argmax()] = True  # A problem has at least one.
        rows, n = problem._rows.select_rows(self.rows), int(used.sum())
        kept = self.bounds | self.binary
        return Problem(
            np.zeros(n, np.int64),
            SparseRows(
                rows.data, (used.cumsum() - 1)[rows.indices], rows.indptr, (rows.shape[0], n)
            ),
            problem.b[self.rows],
            constraint_sense=np.array(problem.constraint_sense, object)[self.rows],
            lower=_or_infinite(problem.lower[used], kept[0, used], -math.inf),
            upper=_or_infinite(problem.upper[used], kept[1, used], math.inf),
            integrality=problem.integrality[used],
            variable_names=np.array(problem.variable_names, object)[used],
            constraint_names=np.array(problem.constraint_names, object)[self.rows],
        )


def _has_solution(problem: Problem, nodes: int | None, clock: Clock) -> bool:
    """Say whether so many nodes find one. Raise `Infeasible` if they prove that there is none."""
    try:
        exact, _ = without_continuous(exact_model(problem, clock), clock)
        scaled = bounded_model(exact, clock)
    except (NoRule, TooLarge, Unproven):
        if problem.integrality.all():
            raise
        mixed: MixedTranslation | None = MixedTranslation.of(problem, clock)
        while mixed is not None:
            is_finished = run_briefly(mixed.model, mixed.front, Options(node_limit=nodes), clock)
            clock.check()
            if len(mixed.front) or not is_finished:
                return len(mixed.front) > 0
            mixed = mixed.retry(mixed.answers(), clock)
        raise Infeasible from None
    box = scaled.origin.astype(object), scaled.upper.astype(object)
    return len(search_box(exact, *box, clock, nodes)) > 0


def _or_infinite(bounds: Array, kept: Array, infinity: float) -> Array:
    if kept.all():
        return bounds
    widened = bounds.astype(object) if bounds.dtype.kind == "i" else bounds.copy()
    widened[~kept] = infinity
    return widened


def _lines(search: _Search, shown: Array, n: int) -> list[str]:
    if not search.proven:
        return ["stopped before the problem was proven infeasible, so every row is still suspect"]
    problem, names = search.problem, search.problem.variable_names
    hidden = (problem.constraint_names[i] for i in np.flatnonzero(search.rows & ~shown))
    rows = [algebra.row_text(problem, int(i), _TERMS) for i in np.flatnonzero(search.rows & shown)]
    rows += [f"{name}: (hidden rows)" for name in dict.fromkeys(hidden)]
    sides = ((">=", problem.lower), ("<=", problem.upper))
    bounds = [
        f"{names[j]} {sides[side][0]} {algebra.number(sides[side][1][j])}"
        for j, side in np.argwhere(search.bounds.T)
    ]
    involved = search.used() | search.bounds.any(axis=0)
    kinds = {"binary": search.binary, "integer": (problem.integrality == 1) & ~search.binary}
    domains = [
        f"{kind}: {algebra.listed([names[j] for j in np.flatnonzero(members)])}"
        for kind, mask in kinds.items()
        if (members := (mask & involved)[:n]).any()
    ]
    sizes = [counted(len(each), noun) for noun, each in (("row", rows), ("bound", bounds)) if each]
    verdict = "none can be left out" if search.minimal else "some may not be needed"
    heading = f"{' and '.join(sizes)} cannot hold; {verdict}:"
    return [heading, *(f"  {line}" for line in (*rows, *bounds, *domains))]
