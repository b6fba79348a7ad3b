"""docplex's ``Model``. Nothing here needs CPLEX itself."""

import importlib
import math
import numbers
from collections.abc import Mapping
from typing import Any

from pymobb._io.draft import SOLVER_INFINITY
from pymobb._io.rows import Linear
from pymobb._problem import Problem

from .nonlinear import Logic
from .table import Forms, Goal, build, difference, not_an_expression, not_linear, paired

_basic: Any = importlib.import_module("docplex.mp.basic")
_dvar: Any = importlib.import_module("docplex.mp.dvar")
_model: Any = importlib.import_module("docplex.mp.model")

_SENSES = {"LE": "<=", "GE": ">=", "EQ": "=="}


def read(model: Any, goals: list[Goal] | None) -> Problem:
    """Convert a model. Its lazy constraints are ordinary rows, and its user cuts are left out."""
    _check_model(model)
    objectives, rows, logic = Forms(), Forms(), Logic()
    for goal in _own_goals(model) if goals is None else goals:
        _add_objective(objectives, goal, model)
    for i, row in enumerate([*model.iter_constraints(), *model.iter_lazy_constraints()], 1):
        _add_constraint(rows, logic, row.name or f"c{i}", row)
    for members in model.iter_sos():
        if members.sos_type.value != 1:
            raise not_linear("SOS2 constraint", members.name or str(members))
        logic.sets.append((members.name, [each.index for each in members.iter_variables()]))
    variables = list(model.iter_variables())
    names = list(map(_name, variables))
    for name, variable in zip(names, variables, strict=True):
        if variable.cplex_typecode in "SN":
            raise ValueError(f"variable {name!r} is semi-continuous; restate it with a binary")
    return build(
        objectives,
        rows,
        names=names,
        lower=[_with_infinity(variable.lb) for variable in variables],
        upper=[_with_infinity(variable.ub) for variable in variables],
        integer=[variable.is_discrete() for variable in variables],
        logic=logic,
    )


def assign(model: Any, values: Mapping[str, int | float]) -> None:
    """Make the values the model's ``solution``."""
    _check_model(model)
    variables = list(model.iter_variables())
    solution = model.new_solution(dict(paired(list(map(_name, variables)), variables, values)))
    if not model.has_multi_objective():
        solution.set_objective_value(solution.get_value(model.objective_expr))
    model._set_solution(solution)  # Its public ways to do so all call CPLEX.


def _check_model(model: Any) -> None:
    if not isinstance(model, _model.Model):
        raise TypeError(f"model is a {type(model).__name__}; give the Model of docplex.mp")


def _name(variable: Any) -> str:
    """A variable that docplex makes for an expression, such as a maximum, goes by that."""
    origin = variable.origin
    stands_for_it = isinstance(origin, tuple) and origin[1] == 0  # Its auxiliaries follow it.
    return str(variable.name or (origin[0] if stands_for_it else f"x{variable.index + 1}"))


def _own_goals(model: Any) -> list[Goal]:
    senses = ("min", "max") if model.is_minimized() else ("max", "min")
    if not model.has_multi_objective():
        own = model.objective_expr
        is_unset = own.is_constant() and not own.get_constant()
        return [] if is_unset else [Goal("objective", senses[0], own)]
    return [
        Goal(name or f"z{k}", senses[weight < 0], expression)
        for k, (expression, _, weight, _, _, name) in enumerate(
            model.iter_multi_objective_tuples(), 1
        )
    ]


def _add_objective(objectives: Forms, goal: Goal, model: Any) -> None:
    given = goal.expression
    if hasattr(given, "as_expression"):  # a KPI
        given = given.as_expression()
    if isinstance(given, numbers.Real):
        given = model.linear_expr(constant=given)
    if not isinstance(given, _basic.Expr | _dvar.Var):
        raise not_an_expression(goal, "docplex")
    if given.model is not model:
        raise ValueError(f"objective {goal.name!r} holds a variable that is not the model's")
    objectives.add(goal.name, goal.sense, given.get_constant(), *_terms((1, given)))


def _add_constraint(rows: Forms, logic: Logic, name: str, row: Any) -> None:
    match type(row).__name__:
        case "LinearConstraint" | "QuadraticConstraint":
            left, right = row.left_expr, row.right_expr
            side = _with_infinity(difference(right.get_constant(), left.get_constant()))
            rows.add(name, _SENSES[row.sense.name], side, *_terms((1, left), (-1, right)))
        case "RangeConstraint":
            for sense, end in [("==", row.ub)] if row.lb == row.ub else _ends(row):
                side = difference(_with_infinity(end), row.expr.get_constant())
                rows.add(name, sense, side, *_terms((1, row.expr)))
        case "IndicatorConstraint":
            logic.conditions[len(rows.names)] = row.binary_var.index, row.active_value
            _add_constraint(rows, logic, name, row.linear_constraint)
        case _:
            raise not_linear("constraint", row.name or str(row))


def _ends(row: Any) -> list[tuple[str, float]]:
    return [(">=", row.lb), ("<=", row.ub)]


def _terms(*parts: tuple[int, Any]) -> tuple[list[int], list[Any], list[tuple[int, int, Any]]]:
    """Give the columns, the coefficients and the products of a sum of signed expressions."""
    total, products = Linear(), []
    for sign, expression in parts:
        for variable, value in expression.iter_terms():
            total.add(variable.index, sign * value)
        if expression.is_quad_expr():
            triplets = expression.iter_quad_triplets()
            products += [(x.index, y.index, sign * value) for x, y, value in triplets]
    return list(total.terms), list(total.terms.values()), products


def _with_infinity(number: Any) -> Any:
    return math.copysign(math.inf, number) if abs(number) >= SOLVER_INFINITY else number
