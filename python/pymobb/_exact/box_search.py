"""A small search on one thread, for the steps that need a solution before the real search."""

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
    scaled = scale(exact, lower, upper, clock)
    model = _core.Model(*scaled.arrays)
    front = _core.Front(model)
    options = Options(threads=1, node_limit=nodes, coarse_to_fine=False)
    choices = engine_choices(options, branching_priority=scaled.priority(None))
    search = _core.Search(model, _core.Settings(**choices), front)
    try:
        while not search.wait(0.05):
            clock.check()
    finally:
        search.stop()
    if not len(front) and search.state().outcome == "finished":
        raise Infeasible
    solutions: Array = scaled.joined(front.snapshot()[1]) + scaled.origin
    return solutions[feasible(exact, solutions)]
