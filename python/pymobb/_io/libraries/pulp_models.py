"""PuLP's ``LpProblem``, as versions 2, 3 and 4 have it."""

import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping
from operator import attrgetter
from typing import Any
from weakref import WeakKeyDictionary

import pulp

from pymobb._base.caller import warn
from pymobb._problem import Problem

from .table import Forms, Goal, build, not_an_expression, paired

_SENSES = {pulp.LpConstraintLE: "<=", pulp.LpConstraintGE: ">=", pulp.LpConstraintEQ: "=="}
_INTEGER = (pulp.LpInteger, pulp.LpBinary)

_OUTSIDERS: WeakKeyDictionary[Any, dict[str, Any]] = WeakKeyDictionary()
"""The variables that only given objectives hold. A model does not know them, and `assign` must."""

_identity: Callable[[Any], Hashable] = id
if hasattr(pulp.LpVariable, "id"):  # From version 4, one variable has many Python objects.
    _identity = attrgetter("id", "name")


def read(model: Any, goals: list[Goal] | None) -> Problem:
    """Convert a model."""
    known = _variables(model)
    if model.has_sos() if hasattr(model, "has_sos") else model.sos1 or model.sos2:
        raise ValueError("a special ordered set is not linear; restate it with binary variables")
    if goals is None:
        goals = _own_goals(model)
    expressions = list(map(_expression, goals))
    held = _others((v for each in expressions for v, _ in each.items()), _dummies(model))
    outsiders = _others(held, known)
    _check_outsiders(outsiders, known, alone=len(outsiders) == len(held))
    _OUTSIDERS.setdefault(model, {}).update({each.name: each for each in outsiders})
    variables = known + outsiders
    places = {_identity(variable): j for j, variable in enumerate(variables)}
    dummies = set(map(_identity, _dummies(model)))

    def add(forms: Forms, name: str, sense: str, number: float, terms: Any) -> None:
        keys, values = list(map(_identity, terms.keys())), terms.values()
        if dummies:
            values = [value for key, value in zip(keys, values, strict=True) if key not in dummies]
        forms.add(name, sense, number, [places[key] for key in keys if key not in dummies], values)

    objectives, rows = Forms(), Forms()
    for goal, expression in zip(goals, expressions, strict=True):
        add(objectives, goal.name, goal.sense, expression.constant, expression)
    listed = model.constraints() if callable(model.constraints) else model.constraints.values()
    for i, row in enumerate(listed, 1):
        add(rows, row.name or f"c{i}", _SENSES[row.sense], 0 - row.constant, row)
    _doubt_categories(variables)
    bounds = list(map(_bounds, variables))
    return build(
        objectives,
        rows,
        names=[variable.name for variable in variables],
        lower=[lower for lower, _ in bounds],
        upper=[upper for _, upper in bounds],
        integer=[variable.cat in _INTEGER for variable in variables],
    )


def assign(model: Any, values: Mapping[str, int | float]) -> None:
    """Set each variable's ``varValue``."""
    variables = _variables(model)
    variables += _others(_OUTSIDERS.get(model, {}).values(), variables)
    for variable, value in paired([each.name for each in variables], variables, values):
        variable.varValue = value
    for dummy in _dummies(model):
        dummy.varValue = 0


def _variables(model: Any) -> list[Any]:
    if not isinstance(model, pulp.LpProblem):
        raise TypeError(f"model is a {type(model).__name__}; give the LpProblem")
    return _others(model.variables(), _dummies(model))


def _own_goals(model: Any) -> list[Goal]:
    if (own := model.objective) is None:
        return []
    if model.sense not in (pulp.LpMinimize, pulp.LpMaximize):
        warn(f"the sense {model.sense!r} is read as minimising; use LpMinimize or LpMaximize")
    return [Goal(own.name or "objective", "max" if model.sense == pulp.LpMaximize else "min", own)]


def _check_outsiders(outsiders: list[Any], known: list[Any], alone: bool) -> None:
    """Variables belong to no model, so only names can tell a copy's from those that no row holds.

    ``alone`` says that the objectives hold no other variables.
    """
    if not (outsiders and known):
        return
    names = {variable.name for variable in known}
    twin = next((variable.name for variable in outsiders if variable.name in names), None)
    mend = "build the objectives from this model's variables, as in model.variablesDict()"
    if twin is not None:
        cause = f"the objectives hold a variable {twin!r} that is not the model's {twin!r}"
        if alone:
            raise ValueError(f"{cause}, as after a copy; {mend}")
        warn(f"{cause}, so no row restricts it; rename it, or {mend}")
    elif alone:
        warn(f"the objectives hold none of the model's variables, so no row restricts them; {mend}")


def _doubt_categories(variables: list[Any]) -> None:
    """PuLP takes any word as a category, and solves all that it does not know as continuous."""
    for variable in variables:
        if variable.cat not in (*_INTEGER, None) and str(variable.cat).lower() != "continuous":
            warn(
                f"variable {variable.name!r} has the category {variable.cat!r}, so it is "
                "continuous, as in PuLP; use 'Integer', 'Binary' or 'Continuous'"
            )
            return


def _bounds(variable: Any) -> tuple[Any, Any]:
    """Only its constructor gives a binary variable bounds, but the category can be set later."""
    lower, upper = variable.lowBound, variable.upBound
    if variable.cat != pulp.LpBinary:
        return lower, upper
    return max(lower or 0, 0), 1 if upper is None else min(upper, 1)


def _dummies(model: Any) -> list[Any]:
    """PuLP fills empty expressions with a variable that is fixed at 0."""
    return [] if model.dummyVar is None else [model.dummyVar]


def _others(variables: Iterable[Any], known: list[Any]) -> list[Any]:
    """List, once each, the variables that are not among the known."""
    taken, distinct = set(map(_identity, known)), {_identity(each): each for each in variables}
    return [variable for key, variable in distinct.items() if key not in taken]


def _expression(goal: Goal) -> Any:
    # A model that is built column by column has a constraint with no sense as its objective.
    kinds = (pulp.LpAffineExpression, pulp.LpConstraint, pulp.LpVariable, numbers.Real)
    given = goal.expression
    if not isinstance(given, kinds) or getattr(given, "sense", None) is not None:
        raise not_an_expression(goal, "PuLP")
    return pulp.lpSum([given])
