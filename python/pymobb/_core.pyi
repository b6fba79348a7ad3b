"""The C++ engine. It minimises, and knows only whole data and variables that start at 0."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]
_Floats = NDArray[np.float64]
_Words = NDArray[np.uint64]
_Outcome = Literal["running", "finished", "stopped", "time_limit", "node_limit", "memory_limit"]

MAX_OBJECTIVES: int
"""The largest p (32)."""

MAX_ACTIVITY: int
"""The limit (2**60) on ``sum(|a_j| * upper_j)`` over an objective or a row, and on each factor."""

UNBOUNDED: int
"""Stands for infinity (2**62) in row sides and in zone corners."""

MOST_AMOUNT: int
"""The largest range (1024) of a continuous column."""

FINE: int
"""What stands for 1 (2**49) in the value of a continuous column."""

HAS_GLPK: bool

TECHNIQUES: tuple[str, ...]
"""The names that ``without`` takes."""

def simd_path() -> Literal["avx2", "portable"]:
    """Name the kernels in use. ``PYMOBB_SIMD=portable`` in the environment forces the second."""

class Model:
    """``min objectives @ x`` over ``row_lower <= A x <= row_upper``, ``0 <= x <= upper``.

    ``A`` comes as compressed sparse rows with no column twice in a row. Raises ``ValueError`` past
    the limits above. Picklable. ``grains`` has 0 for each integer, and the typical size of each
    continuous column.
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
        grains: Sequence[int] | _Ints = ...,
    ) -> None: ...
    def are_feasible(self, solutions: _Ints) -> NDArray[np.bool_]:
        """Mark the (k, n) solutions that a front would accept."""

class Settings:
    """The choices of one search, spelled as in ``Options``.

    ``epsilon`` is p whole numbers in the model's units. An empty ``branching_priority`` or
    ``epsilon`` and a limit of ``None`` mean none. ``memory_limit`` is in megabytes.
    """

    def __init__(
        self,
        *,
        without: Sequence[str],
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
        spread: int = 0,
    ) -> None: ...

class Front:
    """Mutually non-dominated points, each with one solution, and what is proven about them.

    It is safe to read during a search.
    """

    has_segments: bool
    """Whether it keeps a segment between neighbouring solutions with the same integers."""
    has_trade_off: bool
    """Whether two efficient solutions with the same integers have been seen."""
    zone_width: int
    """The numbers that give a zone: p, or with segments its corner and its low corner."""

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

    def outline(self, with_solutions: bool = True) -> tuple[_Floats, _Ints, NDArray[np.bool_]]:
        """Give points and solutions from left to right, and whether a segment leads to each.

        Each place of the front is within half the tolerance of this outline.
        """

    def tolerance(self) -> list[float]:
        """Give the shift at which each objective counts as exact: 0 unless it is mixed."""

    def excess(self) -> list[int]:
        """Give what must be added to the guarantee, since LPs could not decide some zone."""

    def concede(self, excess: Sequence[int]) -> None:
        """Take that of another front of the same model."""

    def chosen(self, count: int, is_afresh: bool) -> _Ints:
        """Give the points or places that a search with ``spread`` chose, or else choose them."""

    def age(self) -> float:
        """Give the seconds since it was made."""

    def packed(self, box: Sequence[int], cursor: int = 0) -> tuple[_Words, int]:
        """Pack the solutions of the points ``y <= box`` that came after a cursor; give the next."""

    def add_packed(self, solutions: _Words) -> None:
        """Offer what a front of the same model has packed."""

    def guarantee(self) -> list[int] | None:
        """Give the proven shift: each feasible point has a found one at most so much worse."""

    def prove(self, shift: Sequence[int]) -> None:
        """Take a proven shift as the guarantee, unless it is worse in some objective.

        With no point in the front, any shift proves that the model is infeasible, and becomes 0.
        """

    def history(self) -> list[tuple[float, int, list[int]]]:
        """List up to 256 guarantees: the seconds since the front was made, its size, the shift."""

    def root_bounds(self) -> _Floats:
        """Give the (h, p + 1) halfspaces, from the root's LPs, that hold the whole true front."""

    def add_root_bounds(self, bounds: _Floats) -> None:
        """Take those of another front of the same model."""

    def zones(self) -> _Ints:
        """List the (z, p) corners u of the boxes ``y <= u`` that hold all undominated points y.

        Neighbours in the list are neighbours in space, so a slice of it is a compact task.
        """

class State:
    """One consistent view of a search. Points found before it are in the front already."""

    outcome: _Outcome
    proven: list[int] | None
    """The front's guarantee."""
    shift: list[int] | None
    """The shift of the round under way, if there is one."""
    open_zones: _Ints | None
    """The corners, not shifted, that this round has yet to close; only where asked for."""
    counters: dict[str, int]
    """nodes, bound_lps, probing_lps, pivots, fathomed_by_infeasibility, fathomed_by_optimality,
    fathomed_by_dominance, fixed_by_propagation, fixed_by_reduced_cost, fixed_by_probing,
    cover_cuts, objective_branches, enumerations, rescored_nodes, rounds, presolve_changes,
    conflicts, refuted_zones, heuristic_points, cuts, diagrams, slices, slice_lps; and
    ``<separator>_cuts``, and ``<technique>_work``, ``_points`` and ``_zones``."""
    seconds: dict[str, float]
    """Thread seconds by phase: lower_bound, upper_bound, objective_branching, probing, cover_cuts,
    enumeration, variable_selection, node_selection, propagation, locks, idle, presolve,
    learning, heuristics, cuts, diagram, refinement, slices."""

class Search:
    """A search that starts at once, on threads of its own, and adds what it finds to ``front``.

    It runs in rounds. A round searches zones moved down by a shift; the last shift is ``epsilon``.
    It goes on from the front's guarantee, and improves that as it runs and when it is stopped.

    Args:
        shift: The shift of the first round to run. By default the schedule picks it.
        zones: The corners that the first round searches. By default, all zones of ``front``.
        is_part: Search only ``zones`` at ``shift``, and prove nothing. They are closed if the
            outcome is "finished". Labelling and refinement, which need all zones, stay out.
        is_probe: Stop once the front has a trade-off.
        min_tasks: Cut each round into at least this many tasks, which close one by one.
    """

    def __init__(
        self,
        model: Model,
        settings: Settings,
        front: Front,
        *,
        shift: Sequence[int] | None = None,
        zones: _Ints | None = None,
        is_part: bool = False,
        is_probe: bool = False,
        min_tasks: int = 1,
    ) -> None: ...
    def wait(self, seconds: float) -> bool:
        """Wait without the GIL; say whether the search is over. Raises what the engine threw."""

    def stop(self) -> None:
        """Ask the search to end, and return at once. Dropping the object stops and joins it."""

    def state(self, open_zones: bool = False) -> State: ...

class Rounds:
    """The schedule of shifts that a search follows. It remembers what earlier rounds have cost."""

    def __init__(self, settings: Settings, front: Front) -> None: ...
    def next(self, work: float) -> list[int] | None:
        """Pick the next shift, given the work so far. There is none once the goal is met."""

def meets_goal(settings: Settings, front: Front) -> bool:
    """Say whether the front's guarantee is within ``epsilon`` or ``relative_epsilon``."""

def measure_gap(settings: Settings, front: Front) -> None:
    """Improve the guarantee as far as the root's bounds allow, but not past ``epsilon``.

    It takes milliseconds. Afterwards the front has a guarantee, unless it has no point.
    """

def presolve(model: Model) -> tuple[tuple[_Ints, ...], dict[str, int]]:
    """Give the arrays of the presolved model, less its constants, and each rule's changes."""

def lower_bound_set(model: Model, settings: Settings) -> tuple[_Floats, _Floats, _Floats]:
    """Solve the linear relaxation: (v, p) vertices, (v, n) pre-images and (f, p + 1) facets.

    A facet ``(weights, level)`` means ``weights @ y >= level``. All are empty if it is infeasible.
    """
