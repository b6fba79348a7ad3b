"""PuLP's ``LpProblem``, as versions 2, 3 and 4 have it."""

import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping
from operator import attrgetter
from typing import Any
from weakref import WeakKeyDictionary

import pulp

from pymobb._problem import Problem

from .table import Forms, Goal, build, not_an_expression, paired

_SENSES = {pulp.LpConstraintLE: "<=", pulp.LpConstraintGE: ">=", pulp.LpConstraintEQ: "=="}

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
        sense, own = "max" if model.sense == pulp.LpMaximize else "min", model.objective
        goals = [] if own is None else [Goal(own.name or "objective", sense, own)]
    expressions = list(map(_expression, goals))
    outsiders = _others((variable for each in expressions for variable, _ in each.items()), known)
    outsiders = _others(outsiders, _dummies(model))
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
    return build(
        objectives,
        rows,
        names=[variable.name for variable in variables],
        lower=[variable.lowBound for variable in variables],
        upper=[variable.upBound for variable in variables],
        integer=[variable.cat != pulp.LpContinuous for variable in variables],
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


def _dummies(model: Any) -> list[Any]:
    """PuLP fills empty expressions with a variable that is fixed at 0."""
    return [] if model.dummyVar is None else [model.dummyVar]


def _others(variables: Iterable[Any], known: list[Any]) -> list[Any]:
    """List, once each, the variables that are not among the known."""
    taken, distinct = set(map(_identity, known)), {_identity(each): each for each in variables}
    return [variable for key, variable in distinct.items() if key not in taken]


def _expression(goal: Goal) -> Any:
    linear = isinstance(goal.expression, pulp.LpAffineExpression | pulp.LpVariable | numbers.Real)
    if not linear or getattr(goal.expression, "sense", None) is not None:
        raise not_an_expression(goal, "PuLP")
    return pulp.lpSum([goal.expression])
