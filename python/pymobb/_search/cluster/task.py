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

POLL_SECONDS = 0.2  # How often a task asks for orders. Each time is a message to the scheduler.
_PARTS = 2  # A task closes its zones in this many parts, so one that is cut short keeps some work.


@dataclass(frozen=True, eq=False)
class Task:
    """Zones to close.

    Attributes:
        choices: The keywords of ``_core.Settings``.
        shift: The round's shift.
        zones: Their corners. The task covers them whole, whatever other tasks do.
        known: Feasible points that may lie in them.
        least_seconds: How long to search before obeying an order to share.
        most_seconds: When to share without an order.
    """

    choices: Mapping[str, Any]
    shift: list[int]
    zones: Ints
    known: Ints
    least_seconds: float = 0.0
    most_seconds: float = float("inf")


@dataclass(frozen=True, eq=False)
class Report:
    """What a task found, and the corners that it did not close."""

    outcome: str
    solutions: NDArray[np.integer[Any]]
    open_zones: Ints
    counters: dict[str, int]
    phase_seconds: dict[str, float]
    seconds: float


def points_within(points: Ints, zones: Ints) -> Ints:
    """Keep the points in the box around ``zones``. No other point dominates any part of them."""
    return points.compress((points <= zones.max(axis=0)).all(axis=1), axis=0)


def run_task(model: _core.Model, task: Task, orders: Callable[[], Order]) -> Report:
    """Search until the zones are closed, a limit is reached, or it is time to stop or to share.

    To share is to return early, so that the open zones can be dealt out again. A task does so only
    while it has two or more, since a lone zone would just be started afresh. Each piece then has
    fewer zones than the task had, unless a new point was found, so sharing comes to an end.
    """
    started = time.monotonic()
    front = _core.Front(model)
    search = _core.Search(
        model,
        _core.Settings(**task.choices),
        front,
        shift=task.shift,
        zones=task.zones,
        known=task.known,
        one_round=True,
        min_tasks=_PARTS,
    )
    order = orders()
    while not search.wait(0 if order == "stop" else POLL_SECONDS):
        order = orders()
        due = task.least_seconds if order == "share" else task.most_seconds
        if order == "stop" or (
            time.monotonic() - started >= due and len(_open_zones(search, front, task)) > 1
        ):
            search.stop()
    state = search.state()
    return Report(
        outcome=state.outcome,
        solutions=front.snapshot()[1],
        open_zones=_open_zones(search, front, task),
        counters=state.counters,
        phase_seconds=state.seconds,
        seconds=time.monotonic() - started,
    )


def _open_zones(search: _core.Search, front: _core.Front, task: Task) -> Ints:
    state = search.state(True)
    if state.proven is not None:
        return task.zones[:0]
    zones = task.zones if state.open_zones is None else state.open_zones
    if len(zones) == 1 and len(points_within(front.points(), zones)):
        # The engine lists corners as they were at its start, but new points have split this one.
        return np.minimum(front.zones(), zones)
    return zones
