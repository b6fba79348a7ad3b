"""`solve`: from a problem to its front."""

import logging
import math
import os
import warnings
from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock, OutOfTime
from pymobb._exact.answers import answers
from pymobb._exact.continuous import Recovery, blaming_noise, without_continuous
from pymobb._exact.floats import whole
from pymobb._exact.model import Infeasible, exact_model
from pymobb._exact.opening import OutOfTimeWithPoints, opening
from pymobb._exact.scaling import ScaledModel
from pymobb._exact.starts import add_starts, checked_start
from pymobb._exact.units import blurred, counts_continuous, distortion, engine_epsilon, user_epsilon
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.options import Options
from pymobb._problem.settings import engine_choices
from pymobb._result import Result, Stats, Status
from pymobb._result.stats import history_of, no_work
from pymobb._search.deadline import Deadline
from pymobb._search.launch import launch
from pymobb._search.position import Running
from pymobb._search.progress import REPORT_SECONDS, Callback, Watcher, logger

from .inheritance import inherited_shift, is_inheritable
from .keywords import Keywords, in_order, problem_and_options, spelt_out

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spelt_out
def solve(
    C: Any,
    A: Any = None,
    b: Any = None,
    *,
    options: Options | None = None,
    progress: bool | None = None,
    callback: Callback | None = None,
    start: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
    **keywords: "Unpack[Keywords]",
) -> Result:
    """Find every non-dominated point of a multi-objective integer linear program.

    Call it as ``solve(problem)``, ``solve(model)`` or ``solve(C, A, b)``. By default the last means
    ``min Cx, Ax >= b`` with binary ``x``. Continuous variables are taken where their best values
    follow from the integers, as those of slacks, totals, makespans and flows do.

    A limit, Ctrl-C or the callback ends the search early. The result then holds the points found,
    with ``complete`` false and the guarantee proven in ``epsilon``. Ctrl-C also warns.

    Args:
        C: A `Problem`; a PuLP, Pyomo or gurobipy model, with ``objectives=`` as in
            `Problem.from_model`; or the (p, n) objectives.
        A: The (m, n) constraint matrix, dense or ``scipy.sparse``.
        b: The m right-hand sides.
        options: How to search; see `Options`.
        progress: Whether to show a progress line. By default it appears after a second, in a
            terminal or a notebook only.
        callback: Called with a `Progress` at most ten times a second, and once at the end. It
            stops the search by returning ``True``. What it raises reaches the caller.
        start: Feasible solutions to start from, as rows or dicts by name; or a `Result`, whose
            guarantee is kept too if it is of the same problem.
        checkpoint: A file to save the search in as it goes, and to resume from if it exists.
        client: A ``dask.distributed`` client whose workers are to run the search.
        **keywords: Any keyword of `Problem` (``objective_sense``, ``constraint_sense``, ``lower``,
            ``upper``, ...) and any field of `Options` (``time_limit``, ``epsilon``, ``threads``,
            ...). A keyword wins over ``options``.

    Returns:
        A `Result`. An infeasible model is a status, not an error.

    Raises:
        ValueError: An argument is wrong, an objective is unbounded, numbers are too large, or the
            front is not proven to be finite, given the continuous variables.
        TypeError: An argument is of the wrong type, or a keyword is unknown.

    Example:
        >>> solve([[3, 1, 4], [1, 5, 2]], [2, 3, 4], 6, objective_sense="max",
        ...       constraint_sense="<=").points.tolist()
        [[4, 6], [7, 3]]
    """
    problem, options = problem_and_options(C, A, b, options, dict(keywords))
    start = in_order(problem, start)
    if callback is not None and not callable(callback):
        raise TypeError(f"callback is {callback!r}; give a function of one argument")
    if progress not in (None, True, False):
        raise TypeError(f"progress is {progress!r}; use True, False or None")
    logger.debug("solving %r with %r", problem, options)

    clock = Clock(options.time_limit)
    earlier = start if isinstance(start, Result) and is_inheritable(start, problem) else None
    try:
        scaled, recovery, model, front, opened, proven = _prepare(problem, start, earlier, clock)
    except Infeasible:
        ending = _without_search(problem, Status.INFEASIBLE)
    except OutOfTime as late:
        ending = _without_search(problem, Status.TIME_LIMIT, earlier)
        if isinstance(late, OutOfTimeWithPoints) and earlier is None:
            ending = ending._replace(points=late.points, solutions=late.solutions)
    except KeyboardInterrupt:
        ending = _without_search(problem, Status.INTERRUPTED, earlier)
        ending.notes.append(_interruption(ending))
    else:
        epsilon = engine_epsilon(scaled, options.epsilon)
        choices = engine_choices(options, epsilon=epsilon, time_limit=clock.remaining)
        choices["branching_priority"] = scaled.priority(options.branching_priority)
        choices["relative_epsilon"] /= distortion(scaled)
        if client is not None:
            choices["threads"] = options.threads or 1
        with (
            closing(Watcher(scaled, front, clock, options, progress, callback)) as watcher,
            launch(
                model,
                choices,
                front,
                scaled=scaled,
                proven=proven,
                checkpoint=checkpoint,
                client=client,
            ) as search,
        ):
            timely = Deadline(search, scaled, front, clock, partial(answers, scaled, recovery))
            state, ctrl_c = _follow(timely, watcher)
        finish = partial(_after_search, scaled, recovery, front, clock, opened, state, options)
        try:
            ending = finish(ctrl_c)
        except KeyboardInterrupt:  # too late to stop the search, and no reason to lose it
            ending = finish(ctrl_c=True)

    seconds = clock.elapsed
    rows = [*ending.history, (seconds, len(ending.points), ending.epsilon)]
    history = history_of(rows, len(ending.epsilon))
    result = Result(
        points=ending.points,
        solutions=np.ascontiguousarray(ending.solutions[:, : problem.C.shape[1]]),
        status=ending.status,
        epsilon=ending.epsilon,
        stats=Stats(seconds, dict(ending.counters), dict(ending.phase_seconds), history),
        problem=problem,
        options=options,
    )
    if logger.isEnabledFor(logging.INFO):
        figures = (result.status, len(result), result.stats.nodes, result.stats.seconds)
        logger.info("%s: %d points, %d nodes, %.3f s", *figures)
    for note in ending.notes:
        warnings.warn(note, RuntimeWarning, stacklevel=2)
    return result


class _Ending(NamedTuple):
    points: Array
    solutions: Array
    status: Status
    epsilon: Array
    counters: Mapping[str, int]
    phase_seconds: Mapping[str, float]
    notes: list[str]
    history: Sequence[tuple[float, int, Array]] = ()


class _Prepared(NamedTuple):
    scaled: ScaledModel
    recovery: Recovery | None
    model: _core.Model
    front: _core.Front
    opened: float  # When the front was made, which is when its history begins.
    proven: list[int] | None  # What an earlier result proves of it.


def _prepare(problem: Problem, start: Any, earlier: Result | None, clock: Clock) -> _Prepared:
    exact = exact_model(problem._whole, clock)
    if isinstance(start, Result):
        start = start.solutions
    if start is not None and problem._whole is not problem:
        start = problem._completed(checked_start(exact_model(problem, clock), start))
    solutions = None if start is None else checked_start(exact, start)
    integer, recovery = without_continuous(exact, clock)
    with blaming_noise(problem._whole):
        scaled, model, front = opening(integer, recovery, clock)
    opened = clock.elapsed
    is_matched = solutions is not None and add_starts(scaled, front, solutions, clock)
    proven = inherited_shift(scaled, earlier) if earlier is not None and is_matched else None
    return _Prepared(scaled, recovery, model, front, opened, proven)


def _follow(search: Running, watcher: Watcher) -> tuple[_core.State, bool]:
    """Wait for the search to end, and say whether Ctrl-C ended it."""
    ctrl_c = False
    try:
        while not search.wait(REPORT_SECONDS):
            if watcher.report(search.state()):
                break
    except KeyboardInterrupt:
        ctrl_c = True
    finally:
        search.stop()
    while not search.wait(REPORT_SECONDS):
        pass
    state = search.state()
    watcher.report(state)
    return state, ctrl_c


def _after_search(
    scaled: ScaledModel,
    recovery: Recovery | None,
    front: _core.Front,
    clock: Clock,
    opened: float,
    state: _core.State,
    options: Options,
    ctrl_c: bool,
) -> _Ending:
    proofs, now = front.history(), clock.elapsed  # Before the points, on which they rest.
    points, solutions, notes = answers(scaled, recovery, front)
    proven, inexact = proofs[-1][2] if proofs else None, blurred(scaled, points)
    if proven is not None and not len(points):
        status = Status.INFEASIBLE
    elif proven is not None and not any(proven):
        status = Status.APPROXIMATE if inexact else Status.OPTIMAL
    else:
        renamed = {"finished": "approximate", "stopped": "interrupted"}
        status = Status(renamed.get(state.outcome, state.outcome))
    epsilon = user_epsilon(scaled, proven, inexact)
    if status is Status.APPROXIMATE and not options.relative_epsilon:
        # Two floats can stand for one fraction; never answer with a larger one than was given.
        least = user_epsilon(scaled, [0] * len(epsilon), inexact)
        epsilon = np.maximum(np.minimum(epsilon, options.epsilon), least)
    notes += [_rounding(scaled, k) for k in inexact]
    history = [
        (min(opened + seconds, now), count, user_epsilon(scaled, shift, inexact))
        for seconds, count, shift in proofs
    ]
    ending = _Ending(
        points, solutions, status, epsilon, state.counters, state.seconds, notes, history
    )
    if ctrl_c:
        notes.append(_interruption(ending))
    return ending


def _without_search(problem: Problem, status: Status, earlier: Result | None = None) -> _Ending:
    p, n = problem.C.shape
    whole_data = whole(problem.C) is not None and whole(problem.offset) is not None
    points = np.empty((0, p), np.int64 if whole_data and not counts_continuous(problem) else float)
    epsilon = np.full(p, 0.0 if status is Status.INFEASIBLE else math.inf)
    solutions, stats = np.empty((0, n), np.int64 if problem.integrality.all() else float), no_work()
    if earlier is not None:
        order = np.lexsort(earlier.points.T[::-1])
        points, solutions = earlier.points[order], earlier.solutions[order]
        status, epsilon = earlier.status if earlier.complete else status, earlier.epsilon.copy()
    return _Ending(points, solutions, status, epsilon, stats.counters, stats.phase_seconds, [])


def _rounding(scaled: ScaledModel, k: int) -> str:
    return (
        f"objective {scaled.exact.problem.objective_names[k]!r} (row {k} of C) has coefficients of "
        "very different sizes, and had to be rounded, so points within epsilon of those found may "
        "be missing; make the largest smaller or rounder, or tighten their variables' bounds"
    )


def _interruption(ending: _Ending) -> str:
    if ending.status is not Status.INTERRUPTED:
        return f"interrupted by Ctrl-C just as the search ended with status '{ending.status}'"
    return f"interrupted by Ctrl-C: the front is incomplete, with {len(ending.points):,} points"
