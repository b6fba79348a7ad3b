"""The C++ engine. It minimises, and knows only integers and variables that start at 0."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]
_Floats = NDArray[np.float64]
_Outcome = Literal["running", "finished", "stopped", "time_limit", "node_limit", "memory_limit"]

MAX_OBJECTIVES: int
"""The largest p (32)."""

MAX_ACTIVITY: int
"""The limit (2**60) on ``sum(|a_j| * upper_j)`` over an objective or a row, and on each factor."""

UNBOUNDED: int
"""Stands for infinity (2**62) in row sides and in zone corners."""

HAS_GLPK: bool

def simd_path() -> Literal["avx2", "portable"]:
    """Name the kernels in use. ``PYMOBB_SIMD=portable`` in the environment forces the second."""

class Model:
    """``min objectives @ x`` over ``row_lower <= A x <= row_upper``, ``0 <= x <= upper``.

    ``A`` comes as compressed sparse rows with no column twice in a row. Raises ``ValueError`` past
    the limits above. Picklable.
    """

    def __init__(
        self,
        objectives: _Ints,
        row_start: _Ints,
        row_index: _Ints,
        row_value: _Ints,
        row_lower: _Ints,
        row_upper: _Ints,
        upper: _Ints,
    ) -> None: ...

class Settings:
    """The choices of one search, spelled as in ``Options``.

    ``epsilon`` is p whole numbers in the model's units. An empty ``branching_priority`` or
    ``epsilon`` and a limit of ``None`` mean none. ``memory_limit`` is in megabytes.
    """

    def __init__(
        self,
        *,
        presolve: bool,
        learning: str,
        lower_bound: str,
        objective_branching: str,
        probing: str,
        node_selection: str,
        variable_selection: str,
        branching_priority: Sequence[float],
        cover_cuts: bool,
        enumeration: str,
        enumeration_limit: int,
        coarse_to_fine: bool,
        epsilon: Sequence[int],
        relative_epsilon: float,
        lp_solver: str,
        threads: int,
        time_limit: float | None,
        node_limit: int | None,
        memory_limit: float | None,
    ) -> None: ...

class Front:
    """Mutually non-dominated points, each with one solution. Safe to read during a search."""

    def __init__(self, model: Model) -> None: ...
    def __len__(self) -> int: ...
    def add(self, solutions: NDArray[np.integer[Any]]) -> int:
        """Offer (k, n) solutions and count those taken. An infeasible one is a ``ValueError``."""

    def points(self) -> _Ints:
        """Copy the (k, p) points, in no particular order."""

    def ranges(self) -> list[int]:
        """Give the distance between the best and the worst value of each objective."""

    def snapshot(self) -> tuple[_Ints, NDArray[np.integer[Any]]]:
        """Copy the points and their solutions: uint8 where the bounds allow, else int64."""

    def guarantee(self, proven: Sequence[int] | None) -> list[int] | None:
        """Give a shift that is true of it: ``proven``, or a better one from the root's bounds."""

    def zones(self) -> _Ints:
        """List the (z, p) corners u of the boxes ``y <= u`` that hold all undominated points y.

        Neighbours in the list are neighbours in space, so a slice of it is a compact task.
        """

class State:
    """One consistent view of a search. Points found before it are in the front already."""

    outcome: _Outcome
    proven: list[int] | None
    """The shift of the last finished round: each feasible point is this close to the front."""
    shift: list[int] | None
    """The shift of the round under way, if there is one."""
    open_zones: _Ints | None
    """The corners, not shifted, that this round has yet to close; only where asked for."""
    counters: dict[str, int]
    """nodes, bound_lps, probing_lps, pivots, fathomed_by_infeasibility, fathomed_by_optimality,
    fathomed_by_dominance, fixed_by_propagation, fixed_by_reduced_cost, fixed_by_probing,
    cover_cuts, objective_branches, enumerations, rescored_nodes, rounds, presolve_changes,
    conflicts, refuted_zones, heuristic_points, cuts, diagrams."""
    seconds: dict[str, float]
    """Thread seconds by phase: lower_bound, upper_bound, objective_branching, probing, cover_cuts,
    enumeration, variable_selection, node_selection, propagation, locks, idle, presolve,
    learning, heuristics, cuts, diagram."""

class Search:
    """A search that starts at once, on threads of its own, and adds what it finds to ``front``.

    It runs in rounds. A round searches zones moved down by a shift; the last shift is ``epsilon``.

    Args:
        proven: The shift of a round that is finished already.
        shift: The shift of the first round to run. By default the schedule picks it.
        zones: The corners that the first round searches. By default, all zones of ``front``.
        known: (k, p) feasible points whose solutions are kept elsewhere. They only prune.
        one_round: Finish after the first round.
        min_tasks: Cut each round into at least this many tasks, which close one by one.
    """

    def __init__(
        self,
        model: Model,
        settings: Settings,
        front: Front,
        *,
        proven: Sequence[int] | None = None,
        shift: Sequence[int] | None = None,
        zones: _Ints | None = None,
        known: _Ints | None = None,
        one_round: bool = False,
        min_tasks: int = 1,
    ) -> None: ...
    def wait(self, seconds: float) -> bool:
        """Wait without the GIL; say whether the search is over. Raises what the engine threw."""

    def stop(self) -> None:
        """Ask the search to end, and return at once. Dropping the object stops and joins it."""

    def state(self, open_zones: bool = False) -> State: ...

def next_shift(settings: Settings, proven: Sequence[int] | None, front: Front) -> list[int] | None:
    """Pick the next round's shift.

    There is none if ``proven`` is within ``epsilon``, or if that round found no point.
    """

def presolve(model: Model) -> tuple[tuple[_Ints, ...], dict[str, int]]:
    """Give the arrays of the presolved model, less its constants, and each rule's changes."""

def lower_bound_set(model: Model, settings: Settings) -> tuple[_Floats, _Floats, _Floats]:
    """Solve the linear relaxation: (v, p) vertices, (v, n) pre-images and (f, p + 1) facets.

    A facet ``(weights, level)`` means ``weights @ y >= level``. All are empty if it is infeasible.
    """
