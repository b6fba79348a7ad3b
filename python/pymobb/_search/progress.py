"""Watching a running search: the progress bar, the callback and the log."""

import logging
import math
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._exact.scaling import ScaledModel
from pymobb._exact.units import user_epsilon, user_points

logger = logging.getLogger("pymobb")

REPORT_SECONDS = 0.1
"""The least time between two reports."""

_BAR_DELAY = 1.0
"""A solve shorter than this gets no bar unless one was asked for."""


@dataclass(frozen=True, eq=False)
class Progress:
    """What a callback sees of a running search.

    Attributes:
        points: The (k, p) points found so far, as in `Result`. Later ones may dominate them.
        round: The round under way, counted from 1.
        nodes: The nodes processed.
        epsilon: The (p,) guarantee proven so far, as in `Result`.
        seconds: The time since the solve began.
    """

    round: int
    nodes: int
    epsilon: NDArray[np.float64]
    seconds: float
    _points: Callable[[], NDArray[Any]] = field(repr=False)

    @cached_property
    def points(self) -> NDArray[Any]:
        """The points found so far, sorted. They are converted only if asked for."""
        points = self._points()
        return points[np.lexsort(points.T[::-1])]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "points": self.points, "_points": None}


Callback = Callable[[Progress], object]


class Watcher:
    """Passes the states of a search on to whoever wants them."""

    def __init__(
        self,
        scaled: ScaledModel,
        front: _core.Front,
        clock: Clock,
        show: bool | None,
        callback: Callback | None,
    ) -> None:
        self._scaled, self._front, self._clock = scaled, front, clock
        self._show, self._callback = show, callback
        self._bar: Any = None
        self._proven: list[int] | None = None

    def report(self, state: _core.State) -> bool:
        """Report one state, and say whether the callback wants the search to stop."""
        seconds = self._clock.elapsed
        if self._show is None and seconds > _BAR_DELAY and state.outcome == "running":
            self._show = is_watched()
        if state.proven != self._proven and logger.isEnabledFor(logging.DEBUG):
            self._proven = state.proven
            logger.debug("after %.3f s: %s", seconds, self._describe(state))
        if self._show:
            self._draw(self._describe(state))
        if self._callback is None:
            return False
        scaled, values = self._scaled, self._front.points()
        progress = Progress(
            round=_round(state),
            nodes=state.counters["nodes"],
            epsilon=user_epsilon(scaled, state.proven),
            seconds=seconds,
            _points=lambda: user_points(scaled, values),
        )
        answer = self._callback(progress)
        return answer is True or answer is np.True_

    def close(self) -> None:
        """Leave the bar on its last state."""
        if self._bar is not None:
            self._bar.close()

    def _describe(self, state: _core.State) -> str:
        epsilon = user_epsilon(self._scaled, state.proven)
        if math.inf in epsilon:
            guarantee = "no guarantee yet"
        elif epsilon.any():
            shown = epsilon if len(epsilon) <= 3 else [epsilon.max()]
            guarantee = "within " + " / ".join(
                f"{e:,.0f}" if e >= 100 else f"{e:.3g}" for e in shown
            )
        else:
            guarantee = "complete"
        if state.outcome not in ("running", "finished"):
            guarantee += f"; {state.outcome.replace('_', ' ')}"
        return (
            f"round {_round(state)}: {len(self._front):,} points, "
            f"{state.counters['nodes']:,} nodes, {guarantee}"
        )

    def _draw(self, text: str) -> None:
        # The text bar works in every notebook front end, with or without widgets.
        from tqdm import tqdm

        line = f"{text} [{tqdm.format_interval(self._clock.elapsed)}]"
        if self._bar is None:
            stream = sys.stdout if in_notebook() else sys.stderr
            # Left to itself, tqdm draws nothing in a terminal that reports no size.
            size = shutil.get_terminal_size(fallback=(120, 24))
            columns, rows = (120 if in_notebook() else size.columns or 120), size.lines or 24
            self._bar = tqdm(
                desc=line, bar_format="{desc}", file=stream, ncols=columns - 1, nrows=rows
            )
        else:
            self._bar.set_description_str(line)


def _round(state: _core.State) -> int:
    return max(1, state.counters["rounds"])


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def is_watched() -> bool:
    """Whether a person is looking, rather than a pipe or a log file."""
    return in_notebook() or bool(getattr(sys.stderr, "isatty", bool)())
