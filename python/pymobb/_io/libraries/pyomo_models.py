"""Pyomo's ``ConcreteModel``."""

import numbers
from collections.abc import Mapping
from itertools import chain
from typing import Any

import pyomo.core as pyo
from pyomo.core.base.block import BlockData
from pyomo.repn import generate_standard_repn

from pymobb._base.caller import warn
from pymobb._problem import Problem

from .table import Forms, Goal, build, difference, not_an_expression, not_linear, paired

_UNDERSTOOD = {
    *("Block", "Var", "Constraint", "Objective", "Expression", "Param", "Suffix", "Port"),
    *("Set", "SetOf", "RangeSet", "BooleanVar", "BuildAction", "BuildCheck", "ExternalFunction"),
}
"""The kinds of component that are read, or that restrict nothing by themselves."""

_SOS_SUFFIXES = ("sosno", "sos")
"""Solvers that read AMPL's files take these to number each variable's special ordered set."""


def read(model: Any, goals: list[Goal] | None) -> Problem:
    """Convert the active part of a model. Fixed variables enter its rows as constants."""
    declared = {id(variable): variable for variable in _variables(model, active=None)}
    variables = _variables(model, active=True)
    places = {id(variable): j for j, variable in enumerate(variables)}
    _check_components(model)
    _warn_of_omissions(model)

    def parts(kind: str, name: str, expression: Any) -> tuple[Any, tuple[Any, Any, Any]]:
        """Give the constant, and the columns, coefficients and products."""
        form = generate_standard_repn(expression)
        if form.nonlinear_expr is not None:
            raise not_linear(kind, name)
        for variable in chain(form.linear_vars, *form.quadratic_vars):
            if id(variable) not in places:
                if id(variable) not in declared:
                    raise ValueError(f"{kind} {name!r} holds {variable.name!r} of another model")
                places[id(variable)] = len(variables)
                variables.append(variable)
        pairs = zip(form.quadratic_vars, form.quadratic_coefs, strict=True)
        products = [(places[id(x)], places[id(y)], value) for (x, y), value in pairs]
        columns = [places[id(each)] for each in form.linear_vars]
        return form.constant, (columns, form.linear_coefs, products)

    objectives, rows = Forms(), Forms()
    for goal in _own_goals(model) if goals is None else goals:
        constant, terms = parts("objective", goal.name, _expression(goal))
        objectives.add(goal.name, goal.sense, constant, *terms)
    for row in model.component_data_objects(pyo.Constraint, active=True):
        name, (least, body, most) = row.name, row.to_bounded_expression(evaluate_bounds=True)
        constant, terms = parts("constraint", name, body)
        for sense, side in [("==", most)] if least == most else [(">=", least), ("<=", most)]:
            if side is not None:
                rows.add(name, sense, difference(side, constant), *terms)
    bounds = list(map(_bounds, variables))
    return build(
        objectives,
        rows,
        names=[variable.name for variable in variables],
        lower=[lower for lower, _ in bounds],
        upper=[upper for _, upper in bounds],
        integer=[variable.is_integer() for variable in variables],
    )


def assign(model: Any, values: Mapping[str, int | float]) -> None:
    """Set each variable's value."""
    variables = _variables(model, active=None)
    for variable, value in paired([each.name for each in variables], variables, values):
        variable.set_value(value, skip_validation=True)


def _variables(model: Any, active: bool | None) -> list[Any]:
    if not isinstance(model, BlockData):
        raise TypeError(f"model is a {type(model).__name__}; give the ConcreteModel")
    if not model.parent_component().is_constructed():
        raise ValueError("the model is abstract; give the result of its create_instance")
    return list(model.component_data_objects(pyo.Var, active=active))


def _check_components(model: Any) -> None:
    for kind in model.collect_ctypes(active=True):
        if kind.__name__ not in _UNDERSTOOD:
            for component in model.component_data_objects(kind, active=True):
                raise ValueError(
                    f"{kind.__name__} {component.name!r} is not a linear constraint; restate it, "
                    "or apply the Pyomo transformation that does"
                )


def _warn_of_omissions(model: Any) -> None:
    if not model.active:
        warn(f"block {model.name!r} is deactivated, so all its rows are left out; activate it")
    for suffix in model.component_objects(pyo.Suffix, active=True):
        if suffix.local_name in _SOS_SUFFIXES and suffix.export_enabled() and any(suffix.values()):
            warn(
                f"the special ordered sets of suffix {suffix.name!r} are left out; restate them "
                "with binary variables, and deactivate the suffix"
            )


def _own_goals(model: Any) -> list[Goal]:
    """Pyomo's solvers take one objective, so people often keep the others, or all, deactivated."""
    blocks = model.block_data_objects(active=True)
    every = [o for b in blocks for o in b.component_data_objects(pyo.Objective, descend_into=False)]
    chosen = [objective for objective in every if objective.active] or every
    if len(chosen) < len(every):
        name = next(objective.name for objective in every if not objective.active)
        warn(f"objective {name!r} is deactivated, and so left out; activate it to include it")
    return [Goal(o.name, "min" if o.is_minimizing() else "max", o.expr) for o in chosen]


def _expression(goal: Goal) -> Any:
    given = goal.expression
    if not isinstance(given, numbers.Real):
        numeric = getattr(given, "is_numeric_type", bool)()
        if not numeric or given.is_indexed():
            raise not_an_expression(goal, "Pyomo")
    return given


def _bounds(variable: Any) -> tuple[Any, Any]:
    if variable.fixed:
        if variable.value is None:
            raise ValueError(f"variable {variable.name!r} is fixed, but has no value")
        return variable.value, variable.value
    if not (variable.is_integer() or variable.is_continuous()):
        raise ValueError(
            f"variable {variable.name!r} has the domain {variable.domain}; give it a range of "
            "integers or of reals"
        )
    lower, upper = variable.bounds
    return lower, upper
