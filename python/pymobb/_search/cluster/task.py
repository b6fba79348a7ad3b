"""The unit of work on a cluster: search some zones, and report the new points and what is open."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pymobb import _core
from pymobb._search.position import Ints

Order = Literal["go on", "share", "stop"]
Packed = NDArray[np.uint64]

POLL_SECONDS = 0.2  # How often a task asks for orders. Each time is a message to the scheduler.
_PARTS = 4  # A task closes its zones in this many parts, so one that is cut short keeps some work.


@dataclass(frozen=True, eq=False)
class Task:
    """Zones to close.

    Attributes:
        choices: The keywords of ``_core.Settings``.
        shift: The round's shift. The task that opens a search has none: it is an ordinary search
            of all zones, which runs its own rounds.
        zones: Their corners. The task covers them whole, whatever other tasks do.
        solutions: Those of the points around them, which prune and which the heuristics build on.
        proven: For the opening task, the guarantee of those points.
        least_seconds: How long to search before obeying an order to share.
        most_seconds: When to share without an order.
    """

    choices: Mapping[str, Any]
    shift: list[int] | None
    zones: Ints
    solutions: Packed
    proven: list[int] | None
    least_seconds: float
    most_seconds: float


@dataclass(frozen=True, eq=False)
class Report:
    """What a task found and proved, and the corners that it did not close at its last ``shift``."""

    outcome: str
    solutions: Packed
    root_bounds: NDArray[np.float64]
    proven: list[int] | None
    excess: list[int]
    shift: list[int] | None
    open_zones: Ints
    counters: dict[str, int]
    phase_seconds: dict[str, float]
    seconds: float


def box_around(zones: Ints, p: int) -> list[int]:
    """Give the corner under which lie all points that reach into the zones or border on them."""
    return [int(side) + 1 for side in zones[:, :p].max(axis=0)]


def work_of(counters: Mapping[str, int]) -> int:
    """Sum the work of all techniques."""
    return sum(count for name, count in counters.items() if name.endswith("_work"))


def run_task(model: _core.Model, task: Task, orders: Callable[[], Order]) -> Report:
    """Search until the zones are closed, a limit is reached, or it is time to stop or to share.

    To share is to return early, so that the open zones can be dealt out again. A task does so only
    while it has two or more, since a lone zone would just be started afresh. Each piece then has
    fewer zones than the task had, unless a new point was found, so sharing comes to an end. Nor
    does it share while labelling has most of its work, which no other task could take over.
    """
    started = time.monotonic()
    front = _core.Front(model)
    everywhere = [_core.UNBOUNDED] * len(front.ranges())
    front.add_packed(task.solutions)
    _, given = front.packed(everywhere)
    search = _start(model, task, front)
    order, counters = orders(), search.state().counters
    while not search.wait(0 if order == "stop" else POLL_SECONDS):
        order, before, counters = orders(), counters, search.state().counters
        due = task.least_seconds if order == "share" else task.most_seconds
        if order == "stop" or (
            time.monotonic() - started >= due
            and not _is_labelling(before, counters)
            and len(_open_zones(search, front, task)) > 1
        ):
            search.stop()
    state = search.state()
    # The points of an opening task have refined its zones, which makes for more even pieces.
    is_handing_over = task.shift is None and state.outcome == "stopped" and order != "stop"
    return Report(
        outcome=state.outcome,
        solutions=front.packed(everywhere, given)[0],
        root_bounds=front.root_bounds(),
        proven=state.proven,
        excess=front.excess(),
        shift=state.shift,
        open_zones=front.zones() if is_handing_over else _open_zones(search, front, task),
        counters=state.counters,
        phase_seconds=state.seconds,
        seconds=time.monotonic() - started,
    )


def _start(model: _core.Model, task: Task, front: _core.Front) -> _core.Search:
    settings = _core.Settings(**task.choices)
    if task.shift is not None:
        return _core.Search(
            model,
            settings,
            front,
            shift=task.shift,
            zones=task.zones,
            is_part=True,
            min_tasks=_PARTS,
        )
    if task.proven is not None:
        front.prove(task.proven)
    return _core.Search(model, settings, front)


def _is_labelling(before: Mapping[str, int], after: Mapping[str, int]) -> bool:
    own = after["labelling_work"] - before["labelling_work"]
    return 2 * own > work_of(after) - work_of(before)


def _open_zones(search: _core.Search, front: _core.Front, task: Task) -> Ints:
    state = search.state(True)
    if state.outcome == "finished":
        return task.zones[:0]
    zones = task.zones if state.open_zones is None else state.open_zones
    if len(zones) == 1 and not front.has_segments and (front.points() <= zones).all(axis=1).any():
        # The engine lists corners as they were at its start, but new points have split this one.
        return np.minimum(front.zones(), zones)
    return zones
