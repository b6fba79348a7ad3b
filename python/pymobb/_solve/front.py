"""`solve`: from a problem to its front."""

import logging
import os
import warnings
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock, OutOfTime
from pymobb._exact.model import Infeasible
from pymobb._exact.opening import OutOfTimeWithPoints
from pymobb._exact.translation import Translation
from pymobb._problem import Problem
from pymobb._problem.options import Options
from pymobb._problem.settings import engine_choices
from pymobb._result import Result, Stats, Status
from pymobb._result.bounds import Bounds, read_within
from pymobb._result.lookup import PerObjective
from pymobb._result.stats import history_of
from pymobb._search.checkpoint import holds_exact_model
from pymobb._search.deadline import Deadline
from pymobb._search.launch import launch
from pymobb._search.position import Running
from pymobb._search.progress import REPORT_SECONDS, Callback, Watcher, logger

from .ending import Ending, after_search, interruption, without_search
from .inheritance import inheritance, inherited_shift
from .keywords import Keywords, in_order, problem_and_options, spelt_out
from .preparation import starts_of, translated
from .spread import read_spread, spread_of
from .within import bounded

if TYPE_CHECKING:
    from typing_extensions import Unpack


@spelt_out
def solve(
    C: Any,
    A: Any = None,
    b: Any = None,
    *,
    within: PerObjective | None = None,
    spread: int | None = None,
    options: Options | None = None,
    progress: bool | None = None,
    callback: Callback | None = None,
    start: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
    **keywords: "Unpack[Keywords]",
) -> Result:
    """Find every non-dominated point of a multi-objective linear program.

    Call it as ``solve(problem)``, ``solve(model)`` or ``solve(C, A, b)``. By default the last means
    ``min Cx, Ax >= b`` with binary ``x``. With continuous variables, a front of two objectives
    may hold ``segments``, and one of more is covered by points with a guarantee.

    A limit, Ctrl-C or the callback ends the search early. The result then holds the points found,
    with ``complete`` false and the guarantee proven in ``epsilon``. Ctrl-C also warns.

    Args:
        C: A `Problem`; a PuLP, Pyomo, gurobipy or docplex model, with ``objectives=`` as in
            `Problem.from_model`; or the (p, n) objectives.
        A: The (m, n) constraint matrix, dense or ``scipy.sparse``.
        b: The m right-hand sides.
        within: The worst value allowed in some objectives, as a dict or a Series, or in all, as a
            point. The result is that of the problem with those rows added.
        spread: Give at most so many points, evenly spread and each proven non-dominated, with a
            lexicographic optimum of each objective if there is room. The status is ``"subset"``.
        options: How to search; see `Options`.
        progress: Whether to show a progress line. By default it appears after a second, in a
            terminal or a notebook only.
        callback: Called with a `Progress` at most ten times a second, and once at the end. It
            stops the search by returning ``True``. What it raises reaches the caller.
        start: Feasible solutions to start from, as rows or dicts by name; or a `Result`. Its
            guarantee is kept if it is of the same problem, and else its solutions that still fit.
        checkpoint: A file to save the search in as it goes, and to resume from if it exists.
        client: A ``dask.distributed`` client whose workers are to run the search.
        **keywords: Any keyword of `Problem` (``objective_sense``, ``constraint_sense``, ``lower``,
            ``upper``, ...) and any field of `Options` (``time_limit``, ``epsilon``, ``threads``,
            ...). A keyword wins over ``options``.

    Returns:
        A `Result`. An infeasible model is a status, not an error.

    Raises:
        ValueError: An argument is wrong, an objective is unbounded, or numbers are too large.
        TypeError: An argument is of the wrong type, or a keyword is unknown.

    Example:
        >>> solve([[3, 1, 4], [1, 5, 2]], [2, 3, 4], 6, objective_sense="max",
        ...       constraint_sense="<=").points.tolist()
        [[4, 6], [7, 3]]
    """
    problem, options = problem_and_options(C, A, b, options, dict(keywords))
    start, bounds = in_order(problem, start), read_within(problem, within, "within")
    spread = read_spread(spread, client)
    if callback is not None and not callable(callback):
        raise TypeError(f"callback is {callback!r}; give a function of one argument")
    if progress not in (None, True, False):
        raise TypeError(f"progress is {progress!r}; use True, False or None")
    logger.debug("solving %r with %r", problem, options)

    clock = Clock(options.time_limit)
    search = partial(_search, options, spread, clock, progress, callback, checkpoint, client)
    prefers_exact = holds_exact_model(checkpoint)
    ending = _ending(problem, bounds, start, clock, search, prefers_exact=prefers_exact)

    seconds = clock.elapsed
    rows = [*ending.history, (seconds, len(ending.points), ending.epsilon)]
    history = history_of(rows, len(ending.epsilon))
    result = Result(
        points=ending.points,
        solutions=np.ascontiguousarray(ending.solutions[:, : problem.C.shape[1]]),
        segments=ending.segments,
        status=ending.status,
        epsilon=ending.epsilon,
        stats=Stats(seconds, dict(ending.counters), dict(ending.phase_seconds), history),
        problem=problem,
        options=options,
        _within=bounds,
    )
    if spread is not None:
        result = spread_of(result, spread, ending.chosen)
    if logger.isEnabledFor(logging.INFO):
        figures = (result.status, len(result), result.stats.nodes, result.stats.seconds)
        logger.info("%s: %d points, %d nodes, %.3f s", *figures)
    for note in ending.notes:
        warnings.warn(note, RuntimeWarning, stacklevel=2)
    return result


def _ending(
    problem: Problem,
    bounds: Bounds | None,
    start: Any,
    clock: Clock,
    search: Callable[[Translation, list[int] | None], Ending],
    *,
    prefers_exact: bool,
) -> Ending:
    earlier = inheritance(start, problem, bounds)
    ending: Ending | None = None
    try:
        searched = bounded(problem, bounds, clock)
        solutions = starts_of(problem, searched, start if earlier is None else earlier, clock)
        if earlier is not None and solutions is not None and len(solutions) < len(earlier):
            earlier = None
        translation: Translation | None
        translation = translated(searched, clock, prefers_exact=prefers_exact)
        while translation is not None:
            is_matched = solutions is not None and translation.add_starts(solutions, clock)
            if earlier is not None and is_matched:
                proven = inherited_shift(translation, earlier)
                ending = search(translation, proven)
                if any(tolerance := translation.front.tolerance()):
                    ending = ending.inheriting(earlier, translation.epsilon([*map(int, tolerance)]))
            else:
                ending = search(translation, None)
            if ending.answers is None:
                break
            translation, solutions = translation.retry(ending.answers, clock), ending.solutions
            earlier = None
    except Infeasible:
        return without_search(problem, Status.INFEASIBLE)
    except OutOfTime as late:
        if ending is not None:
            return ending.unproven(Status.TIME_LIMIT)
        ending = without_search(problem, Status.TIME_LIMIT, earlier)
        if isinstance(late, OutOfTimeWithPoints) and earlier is None:
            ending = ending._replace(points=late.points, solutions=late.solutions)
    except KeyboardInterrupt:
        if ending is None:
            ending = without_search(problem, Status.INTERRUPTED, earlier)
        else:
            ending = ending.unproven(Status.INTERRUPTED)
        ending.notes.append(interruption(ending))
    assert ending is not None
    return ending


def _search(
    options: Options,
    spread: int | None,
    clock: Clock,
    progress: bool | None,
    callback: Callback | None,
    checkpoint: str | os.PathLike[str] | None,
    client: Any,
    translation: Translation,
    proven: list[int] | None,
) -> Ending:
    choices = engine_choices(options, time_limit=clock.remaining, **translation.choices(options))
    if spread is not None:
        # Even of a surface, each point is then proven as finely as was asked.
        choices |= {"spread": spread} | (
            {} if options.relative_epsilon else {"relative_epsilon": 0}
        )
    if client is not None:
        choices["threads"] = options.threads or 1
    with (
        closing(Watcher(translation, clock, choices, progress, callback)) as watcher,
        launch(translation, choices, proven=proven, checkpoint=checkpoint, client=client) as search,
    ):
        state, ctrl_c = _follow(Deadline(search, translation, clock), watcher)
    finish = partial(after_search, translation, clock, state, options, spread)
    try:
        return finish(ctrl_c=ctrl_c)
    except KeyboardInterrupt:  # too late to stop the search, and no reason to lose it
        return finish(ctrl_c=True)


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
