"""From a model with continuous variables to one in whole numbers with the same front.

Each rule, in a file of its own, removes continuous variables or proves that they may be kept to a
grid. A variable on a grid is an integer to every later rule, which is how the rules combine.
docs/continuous.md has the proofs.
"""

from pymobb._base.clock import Clock
from pymobb._exact.model import ExactModel

from .definitions import settle_plain_cases, substitute_equations, substitute_totals
from .mixed import Mixed
from .networks import grid_networks
from .pinned import grid_pinned
from .projection import Budget, project
from .recovery import Recovery
from .rounding import round_one_way
from .whole import whole_model

__all__ = ["NoRule", "Recovery", "without_continuous"]

_LEAST_BUDGET = 200_000
_BUDGET_PER_ENTRY = 5
"""The entries that the last resorts may read and write."""


class NoRule(Exception):
    """Some variable has to stay continuous."""


def without_continuous(exact: ExactModel, clock: Clock) -> tuple[ExactModel, Recovery | None]:
    """Give the model in whole numbers and, unless it was so already, the way back.

    Raises:
        Infeasible: The model has no solution.
        NoRule: No rule applies to some variable.
    """
    if exact.problem.integrality.all():
        return exact, None
    model = Mixed(exact, clock)
    budget = Budget(_LEAST_BUDGET + _BUDGET_PER_ENTRY * len(exact.rows.data))
    while model.loose:
        rules = (settle_plain_cases, round_one_way, grid_networks, grid_pinned)
        if any(rule(model) for rule in rules):
            continue
        last_resorts = (substitute_totals, substitute_equations, project)
        affordable = budget.allows(sum(map(len, model.loose.values())))
        if not (affordable and any(rule(model, budget) for rule in last_resorts)):
            raise NoRule
    whole = whole_model(model)
    return whole, Recovery(exact, whole, model.recipes)
