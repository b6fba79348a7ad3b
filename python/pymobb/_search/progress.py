"""Watching a running search: the progress bar, the callback and the log."""

import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._exact.translation import Translation
from pymobb._problem.inputs import counted
from pymobb._result.guarantee import as_percent, rounded_up, share_of_range

from .bar import Bar, fraction, is_watched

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
        epsilon: The (p,) guarantee proven so far, as in `Result`. It never rises.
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
        translation: Translation,
        clock: Clock,
        choices: Mapping[str, Any],
        show: bool | None,
        callback: Callback | None,
    ) -> None:
        self._translation, self._front = translation, translation.front
        self._clock, self._choices = clock, choices
        self._epsilon = translation.epsilon(None)
        self._show, self._callback = show, callback
        self._bar = Bar()
        self._proven: list[int] | None = None
        self._spans, self._measured = np.zeros(len(self._epsilon), np.int64), -math.inf

    def report(self, state: _core.State) -> bool:
        """Report one state, and say whether the callback wants the search to stop."""
        seconds, running = self._clock.elapsed, state.outcome == "running"
        if self._show is None and seconds > _BAR_DELAY and running:
            self._show = is_watched()
        news, self._proven = state.proven != self._proven, state.proven
        logged = news and logger.isEnabledFor(logging.DEBUG)
        is_stale = news or not running or seconds > self._measured + 1
        if (self._show or logged) and is_stale:
            self._measure()
        if logged:
            logger.debug("after %.3f s: %s", seconds, ", ".join(self._describe(state)))
        if self._show:
            self._bar.draw(self._filled(state), self._describe(state), seconds, running=running)
        if self._callback is None:
            return False
        # The same shift may stand for a little more later on, since margins follow the ranges.
        self._epsilon = np.minimum(self._epsilon, self._translation.epsilon(state.proven))
        front = self._front
        values = front.outline(with_solutions=False)[0] if front.has_segments else front.points()
        progress = Progress(
            round=_round(state),
            nodes=state.counters["nodes"],
            epsilon=self._epsilon.copy(),
            seconds=seconds,
            _points=partial(self._translation.converted, values),
        )
        answer = self._callback(progress)
        return answer is True or answer is np.True_

    def close(self) -> None:
        """Leave the bar on its last state."""
        self._bar.close()

    def _measure(self) -> None:
        self._measured = self._clock.elapsed
        self._spans = np.array(self._front.ranges())

    def _filled(self, state: _core.State) -> float:
        if state.outcome == "finished" or state.proven is None:
            return float(state.outcome == "finished")
        # A shift below one step of an objective leaves nothing to find.
        asked = np.maximum(self._choices["epsilon"] or 0, self._front.tolerance()).tolist()
        fractions = [
            fraction(shift / span, max(max(goal, 0.5) / span, self._choices["relative_epsilon"]))
            for shift, goal, span in zip(state.proven, asked, self._spans.tolist(), strict=True)
            if span
        ]
        return min(min(fractions, default=0), 0.99)

    def _describe(self, state: _core.State) -> list[str]:
        """Give the figures of a state, those that matter most first."""
        verdict = self._guarantee(state.proven)
        if state.proven is not None and not len(self._front):
            verdict = "infeasible"
        elif state.outcome not in ("running", "finished"):
            verdict = f"{state.outcome.replace('_', ' ')}: {verdict}"
        points, nodes = len(self._front), state.counters["nodes"]
        return [verdict, counted(points, "point"), counted(nodes, "node"), f"round {_round(state)}"]

    def _guarantee(self, proven: list[int] | None) -> str:
        if proven is None:
            return "no guarantee yet"
        if not any(proven):
            return "complete but for rounding" if self._translation.is_coarse else "complete"
        share = share_of_range(np.array(proven, float), self._spans.astype(float))
        share *= self._translation.distortion
        if share <= 1:
            return f"within {as_percent(share)} of the range"
        return f"within {rounded_up(self._translation.epsilon(proven).max())}"


def _round(state: _core.State) -> int:
    return max(1, state.counters["rounds"])
