"""How a solve ends: its front, its status and its guarantee."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._exact.floats import whole
from pymobb._exact.translation import Answers, Translation, no_segments
from pymobb._exact.units import counts_continuous
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.options import Options
from pymobb._result import Result, Status
from pymobb._result.stats import no_work

_LAST_BITS = 1e-12
"""Two floats within this share of each other can stand for one fraction."""


class Ending(NamedTuple):
    """All that a result needs, and its warnings. Only a search that finished leaves ``answers``."""

    points: Array
    solutions: Array
    segments: Array
    status: Status
    epsilon: Array
    counters: Mapping[str, int]
    phase_seconds: Mapping[str, float]
    notes: list[str]
    history: Sequence[tuple[float, int, Array]] = ()
    answers: Answers | None = None
    chosen: Array | None = None  # The places that ``spread`` is to keep.

    def inheriting(self, earlier: Result, margins: Array) -> "Ending":
        """Keep the guarantee of the result that the search began with, despite new margins."""
        if not (self.epsilon <= earlier.epsilon + margins).all():
            return self
        history = [(at, k, np.minimum(epsilon, earlier.epsilon)) for at, k, epsilon in self.history]
        return self._replace(epsilon=np.minimum(self.epsilon, earlier.epsilon), history=history)

    def unproven(self, status: Status) -> "Ending":
        """Keep the points of a search that had to be made again, and could not be."""
        return self._replace(status=status, epsilon=self.epsilon + math.inf, notes=[], history=())


def after_search(
    translation: Translation,
    clock: Clock,
    state: _core.State,
    options: Options,
    spread: int | None,
    *,
    ctrl_c: bool,
) -> Ending:
    """Read the front of a search that has ended."""
    # Before the points, on which the proofs rest.
    proofs, now, age = translation.front.history(), clock.elapsed, translation.front.age()
    answers = translation.answers()
    proven = proofs[-1][2] if proofs else None
    epsilon = answers.epsilon(proven)
    if proven is not None and not len(translation.front):
        status, epsilon = Status.INFEASIBLE, np.zeros(len(epsilon))
    elif (epsilon <= answers.tolerance).all():
        status = Status.OPTIMAL
    elif proven is not None and not any(proven):
        status = Status.APPROXIMATE
    else:
        renamed = {"finished": "approximate", "stopped": "interrupted"}
        status = Status(renamed.get(state.outcome, state.outcome))
    asked = np.array(options.epsilon)
    epsilon = np.where(epsilon <= asked * (1 + _LAST_BITS), np.minimum(epsilon, asked), epsilon)
    ending = Ending(
        *(answers.points, answers.solutions, answers.segments, status, epsilon),
        *(state.counters, state.seconds, list(answers.notes)),
        history=[(now - age + at, count, answers.epsilon(shift)) for at, count, shift in proofs],
        answers=answers if state.outcome == "finished" and not ctrl_c else None,
    )
    if spread is not None:
        chosen = translation.front.chosen(spread, is_afresh=status is Status.OPTIMAL)
        ending = ending._replace(chosen=translation.converted(chosen))
    if ctrl_c:
        ending.notes.append(interruption(ending))
    return ending


def without_search(problem: Problem, status: Status, earlier: Result | None = None) -> Ending:
    """End with nothing, or with what an earlier result of this problem holds."""
    p, n = problem.C.shape
    solved = problem._whole
    whole_data = whole(solved.C) is not None and whole(solved.offset) is not None
    points = np.empty((0, p), np.int64 if whole_data and not counts_continuous(solved) else float)
    epsilon = np.full(p, 0.0 if status is Status.INFEASIBLE else math.inf)
    solutions = np.empty((0, n), np.int64 if problem.integrality.all() else float)
    segments, stats = no_segments(), no_work()
    if earlier is not None:
        earlier = earlier[np.lexsort(earlier.points.T[::-1])] if len(earlier) else earlier
        points, solutions, segments = earlier.points, earlier.solutions, earlier.segments
        status, epsilon = earlier.status if earlier.complete else status, earlier.epsilon.copy()
    return Ending(
        points, solutions, segments, status, epsilon, stats.counters, stats.phase_seconds, []
    )


def interruption(ending: Ending) -> str:
    """Word the warning for Ctrl-C."""
    if ending.status is not Status.INTERRUPTED:
        return f"interrupted by Ctrl-C just as the search ended with status '{ending.status}'"
    return f"interrupted by Ctrl-C: the front is incomplete, with {len(ending.points):,} points"
