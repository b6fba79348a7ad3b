"""PuLP's ``LpProblem``."""

import numbers
from collections.abc import Mapping
from typing import Any
from weakref import WeakKeyDictionary

import pulp

from pymobb._problem import Problem

from .table import Forms, Goal, build, not_an_expression, not_linear, paired

_SENSES = {pulp.LpConstraintLE: "<=", pulp.LpConstraintGE: ">=", pulp.LpConstraintEQ: "=="}

_OUTSIDERS: WeakKeyDictionary[Any, dict[str, Any]] = WeakKeyDictionary()
"""The variables that only given objectives hold. A model does not know them, and `assign` must."""


def read(model: Any, goals: list[Goal] | None) -> Problem:
    """Convert a model."""
    known = _variables(model)
    for name in (*model.sos1, *model.sos2):
        raise not_linear("the special ordered set", str(name))
    if goals is None:
        sense, own = "max" if model.sense == pulp.LpMaximize else "min", model.objective
        goals = [] if own is None else [Goal(own.name or "objective", sense, own)]
    expressions = list(map(_expression, goals))
    held = {id(variable): variable for each in expressions for variable in each}
    for variable in (*known, model.dummyVar):
        held.pop(id(variable), None)
    variables = [*known, *held.values()]
    _OUTSIDERS.setdefault(model, {}).update({each.name: each for each in held.values()})

    places = {id(variable): j for j, variable in enumerate(variables)}

    def add(forms: Forms, name: str, sense: str, number: float, terms: Any) -> None:
        if model.dummyVar is not None:  # PuLP fills empty expressions with it. It is fixed at 0.
            terms = {variable: a for variable, a in terms.items() if variable is not model.dummyVar}
        forms.add(
            name, sense, number, map(places.__getitem__, map(id, terms.keys())), terms.values()
        )

    objectives, rows = Forms(), Forms()
    for goal, expression in zip(goals, expressions, strict=True):
        add(objectives, goal.name, goal.sense, expression.constant, expression)
    for name, row in model.constraints.items():
        add(rows, name, _SENSES[row.sense], 0 - row.constant, row)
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
    known = set(map(id, variables))
    variables += [each for each in _OUTSIDERS.get(model, {}).values() if id(each) not in known]
    for variable, value in paired([each.name for each in variables], variables, values):
        variable.varValue = value
    if model.dummyVar is not None:
        model.dummyVar.varValue = 0


def _variables(model: Any) -> list[Any]:
    if not isinstance(model, pulp.LpProblem):
        raise TypeError(f"model is a {type(model).__name__}; give the LpProblem")
    return [variable for variable in model.variables() if variable is not model.dummyVar]


def _expression(goal: Goal) -> Any:
    linear = isinstance(goal.expression, pulp.LpAffineExpression | pulp.LpVariable | numbers.Real)
    if not linear or isinstance(goal.expression, pulp.LpConstraint):
        raise not_an_expression(goal, "PuLP")
    return pulp.LpAffineExpression(goal.expression)
