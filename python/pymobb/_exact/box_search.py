"""A small search on one thread, for the steps that need a solution before the real search."""

from collections.abc import Sequence

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._problem.arrays import Array
from pymobb._problem.options import Options
from pymobb._problem.settings import engine_choices

from .checking import feasible
from .model import ExactModel, Infeasible
from .scaling import scale


def search_box(
    exact: ExactModel, lower: Array, upper: Array, clock: Clock, nodes: int | None
) -> Array:
    """Give the best solutions that so many nodes find in a finite box. There may be none.

    Raises:
        Infeasible: The box is proven to hold no solution.
        TooLarge: The model does not fit the engine.
    """
    solutions, _ = survey_box(exact, lower, upper, clock, nodes)
    clock.check()
    return solutions


def survey_box(
    exact: ExactModel,
    lower: Array,
    upper: Array,
    clock: Clock,
    nodes: int | None,
    start: Sequence[Sequence[int]] = (),
) -> tuple[Array, bool]:
    """Do as `search_box`, from some solutions in the box, and say if they are its exact front.

    If time runs out during the search, the solutions so far are returned.
    """
    scaled = scale(exact, lower, upper, clock)
    model = _core.Model(*scaled.arrays)
    front = _core.Front(model)
    if start:
        front.add(np.array(start, np.int64) - scaled.origin)
    options = Options(node_limit=nodes, coarse_to_fine=False)
    finished = run_briefly(model, front, options, clock, priority=scaled.priority(None))
    if finished and not len(front):
        raise Infeasible
    solutions: Array = front.snapshot()[1] + scaled.origin
    return solutions[feasible(exact, solutions)], finished and not scaled.is_rounded


def run_briefly(
    model: _core.Model,
    front: _core.Front,
    options: Options,
    clock: Clock,
    *,
    priority: Sequence[float] = (),
    is_probe: bool = False,
) -> bool:
    """Search until the options or the clock end it, and say whether it finished."""
    choices = engine_choices(options, threads=1, branching_priority=priority)
    choices["time_limit"] = clock.remaining
    search = _core.Search(model, _core.Settings(**choices), front, is_probe=is_probe)
    try:
        while not search.wait(0.05) and clock.remaining != 0:
            pass
        return search.state().outcome == "finished"
    finally:
        search.stop()
