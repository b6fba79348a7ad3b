"""The books of a search that is run as tasks: which round it is in, and which zones are open.

A search opens with one task that is an ordinary search, so that small models, the coarse rounds and
labelling cost no round trips. The round in which that task ends is dealt out, as are later ones.

Every corner that such a round starts with is in a piece until a report closes it, and the round is
proven only when no piece is left. A task that is lost, late or cancelled leaves its zones open.
"""

import threading
import time
from collections import Counter, deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pymobb import _core
from pymobb._search.position import Ints, Position

from .task import Report, Task, box_around, work_of

# More tasks would even out their lengths, but each repeats presolve and the top of the tree, and
# its local search has to learn its moves again.
_TASKS_PER_SLOT = 2
OPENING_SECONDS = 1.0  # How long the opening task runs before it may be asked to share,
PATIENCE_SECONDS = 0.5  # and the first attempt at any other.
_GAP_SECONDS = 0.5  # The least time between two measurements of the gap.


@dataclass(frozen=True, eq=False)
class Piece:
    """The zones of one task, and how long it may keep them to itself."""

    zones: Ints
    patience: float


class Books:
    """One thread keeps them, and any thread may call `position`, `totals` and `conclude`.

    Attributes:
        shift: That of the round under way. There is none during the opening task.
    """

    def __init__(
        self, choices: Mapping[str, Any], front: _core.Front, start: Position | None
    ) -> None:
        self._choices, self._settings, self._front = choices, _core.Settings(**choices), front
        self._rounds, self._p = _core.Rounds(self._settings, front), len(front.ranges())
        self._lock = threading.Lock()
        self._waiting: deque[Piece] = deque()
        self._open: set[Piece] = set()
        self._counters: Counter[str] = Counter()
        self._seconds: dict[str, float] = {}
        self._measured = time.monotonic()
        self._undealt = start
        self.shift: list[int] | None = None
        if start is None:
            everywhere = np.full((1, front.zone_width), _core.UNBOUNDED)
            self._add([Piece(everywhere, OPENING_SECONDS)])
        else:
            self._counters["rounds"] = 1

    @property
    def waiting(self) -> int:
        """The number of pieces that have yet to be taken."""
        return len(self._waiting)

    def advance(self, slots: int) -> bool:
        """Deal out the next round if no piece is open. Say whether there is anything left to do."""
        while not _core.meets_goal(self._settings, self._front):
            if self._open:
                return True
            position = self._undealt or self._next_round()
            if position is None:
                break
            pieces = cut(position.open_zones, _TASKS_PER_SLOT * slots)
            # Neighbours find many of the same points. Run them in turn, so each can use the last's.
            turns = [zones for i in range(_TASKS_PER_SLOT) for zones in pieces[i::_TASKS_PER_SLOT]]
            with self._lock:
                self.shift, self._undealt = position.shift, None
                self._add([Piece(zones, PATIENCE_SECONDS) for zones in turns])
            self._prove_if_closed()
        return False

    def take(self) -> Piece | None:
        """Hand out a piece, which stays open until it is settled."""
        return self._waiting.popleft() if self._waiting else None

    def task(self, piece: Piece, node_limit: int | None, seconds: float) -> Task:
        """Make a piece's task from the latest points. It reports after about so many seconds."""
        return Task(
            choices={**self._choices, "node_limit": node_limit},
            shift=self.shift,
            zones=piece.zones,
            solutions=self._front.packed(box_around(piece.zones, self._p))[0],
            proven=self._front.guarantee() if self.shift is None else None,
            least_seconds=piece.patience,
            most_seconds=max(seconds, piece.patience),
        )

    def settle(self, piece: Piece, report: Report, idle_slots: int) -> None:
        """Merge a task's findings, and replace its piece by the zones that it left open."""
        self._front.add_packed(report.solutions)  # First, for all else rests on them.
        self._front.add_root_bounds(report.root_bounds)
        self._front.concede(report.excess)
        if report.proven is not None:
            self._front.prove(report.proven)
        is_opening = self.shift is None
        with self._lock:
            self._open.remove(piece)
            if not is_opening:
                # Patience doubles, so the work lost by cutting tasks short is less than that kept.
                parts = cut(report.open_zones, max(2, idle_slots))
                self._add([Piece(zones, 2 * piece.patience) for zones in parts])
            elif report.shift is not None:
                self._undealt = Position(report.shift, report.open_zones)
            self._counters.update(
                report.counters if is_opening else report.counters | {"rounds": 0}
            )
            for phase, seconds in report.phase_seconds.items():
                self._seconds[phase] = self._seconds.get(phase, 0.0) + seconds
        self._prove_if_closed()
        self._watch_gap()

    def conclude(self) -> None:
        """Give the front the best guarantee that it can have if the search ends here."""
        if not _core.meets_goal(self._settings, self._front):
            _core.measure_gap(self._settings, self._front)

    def position(self) -> Position | None:
        """Give the round under way, if any. The points that this rests on are in the front."""
        with self._lock:
            if self.shift is None or not self._open:
                return self._undealt
            return Position(self.shift, np.vstack([piece.zones for piece in self._open]))

    def totals(self) -> tuple[dict[str, int], dict[str, float]]:
        """Sum the counters and the seconds by phase of the settled tasks."""
        with self._lock:
            return dict(self._counters), dict(self._seconds)

    def _add(self, pieces: list[Piece]) -> None:
        self._open.update(pieces)
        self._waiting.extend(pieces)

    def _next_round(self) -> Position | None:
        shift = self._rounds.next(work_of(self._counters))
        if shift is None:
            return None
        with self._lock:
            self._counters["rounds"] += 1
        return Position(shift, self._front.zones())

    def _prove_if_closed(self) -> None:
        if self.shift is not None and not self._open:
            self._front.prove(self.shift)

    def _watch_gap(self) -> None:
        """It stays above the round's shift, which the front would otherwise refuse in the end."""
        if self.shift is not None and time.monotonic() >= self._measured + _GAP_SECONDS:
            settings = _core.Settings(**{**self._choices, "epsilon": self.shift})
            _core.measure_gap(settings, self._front)
            self._measured = time.monotonic()


def cut(zones: Ints, count: int, objective: int = 0) -> list[Ints]:
    """Cut zones into ``count`` compact parts, or as many as there are zones, none of them empty.

    The cuts go across each objective in turn, so neighbours in the list are neighbours in space.
    """
    count = min(count, len(zones))
    if count <= 1:
        return [zones] * count
    zones = zones[zones[:, objective].argsort(kind="stable")]
    half, objective = count // 2, (objective + 1) % zones.shape[1]
    middle = len(zones) * half // count
    return cut(zones[:middle], half, objective) + cut(zones[middle:], count - half, objective)
