"""The books of a search that is run as tasks: which round it is in, and which zones are open.

Every corner that a round starts with is in a piece until a report closes it, and a round is proven
only when no piece is left. A task that is lost, late or cancelled thus leaves its zones open.
"""

import threading
from collections import Counter, deque
from dataclasses import dataclass

import numpy as np

from pymobb import _core
from pymobb._search.position import Ints, Position

from .task import Report

# Many tasks even out their widely differing lengths, but each repeats the top of the tree.
_TASKS_PER_SLOT = 4
_LEAST_TASKS = 16
_WORTHWHILE_SECONDS = 0.1  # Of the last round's work for each task: several times Dask's overhead.
PATIENCE_SECONDS = 0.5  # How long a first attempt runs before it may be asked to share.


@dataclass(frozen=True, eq=False)
class Piece:
    """The zones of one task, and how long it may keep them to itself."""

    zones: Ints
    patience: float


class Rounds:
    """One thread keeps the books, and any thread may call ``position`` and ``totals``."""

    def __init__(self, settings: _core.Settings, front: _core.Front, start: Position) -> None:
        self._settings, self._front = settings, front
        self._resumed = start
        self._lock = threading.Lock()
        self._proven = start.proven
        self._waiting: deque[Piece] = deque()
        self._open: set[Piece] = set()
        self._work = 0.0
        self._counters: Counter[str] = Counter()
        self._seconds: dict[str, float] = {}
        self.shift: list[int] | None = None

    def advance(self, slots: int) -> bool:
        """Begin the next round if no piece is open. Say whether there is anything left to do."""
        while not self._open:
            if self.shift is not None:
                with self._lock:
                    # With no point found, the one zone was all of space: nothing is feasible.
                    self._proven = self.shift if len(self._front) else [0] * len(self.shift)
                    self.shift = None
            shift = _core.next_shift(self._settings, self._proven, self._front)
            if shift is None:
                return False
            self._begin(shift, slots)
        return True

    def _begin(self, shift: list[int], slots: int) -> None:
        count = max(_LEAST_TASKS, _TASKS_PER_SLOT * slots)
        resumed, self._resumed = self._resumed, Position()
        if resumed.shift is not None and resumed.open_zones is not None:
            shift, zones = resumed.shift, resumed.open_zones
        else:
            zones = self._front.zones()
            count = min(count, max(2 * slots, int(self._work / _WORTHWHILE_SECONDS)))
        pieces = [Piece(part, PATIENCE_SECONDS) for part in cut(zones, count)]
        # Neighbours find many of the same points. Run them in turn, so each can use the last's.
        stride = max(1, len(pieces) // (2 * slots))
        with self._lock:
            self.shift, self._work = shift, 0.0
            self._open.update(pieces)
            self._counters["rounds"] += 1
            self._waiting.extend(piece for i in range(stride) for piece in pieces[i::stride])

    def take(self) -> Piece | None:
        """Hand out a piece, which stays open until it is settled."""
        return self._waiting.popleft() if self._waiting else None

    def settle(self, piece: Piece, report: Report, idle_slots: int) -> None:
        """Merge a task's points, and replace its piece by the zones that it left open."""
        self._front.add(report.solutions)  # First, so that no one sees zones closed without them.
        # Patience doubles, so the work lost by cutting tasks short is bounded by the work kept.
        parts = cut(report.open_zones, max(4, 2 * idle_slots))
        rest = [Piece(part, 2 * piece.patience) for part in parts]
        with self._lock:
            self._open.remove(piece)
            self._open.update(rest)
            self._waiting.extend(rest)
            self._work += report.seconds
            self._counters.update({**report.counters, "rounds": 0})
            for phase, seconds in report.phase_seconds.items():
                self._seconds[phase] = self._seconds.get(phase, 0.0) + seconds

    def position(self, open_zones: bool) -> Position:
        """Say how far the search is. The points that this rests on are in the front."""
        with self._lock:
            if not open_zones or not self._open:
                return Position(self._proven, self.shift)
            return Position(self._proven, self.shift, np.vstack([p.zones for p in self._open]))

    def totals(self) -> tuple[dict[str, int], dict[str, float]]:
        """Sum the counters and the seconds by phase of the settled tasks."""
        with self._lock:
            return dict(self._counters), dict(self._seconds)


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
