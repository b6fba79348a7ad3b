"""gurobipy's ``Model``. Pending changes are applied first, as Gurobi does before it writes one."""

import importlib
import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from pymobb._base.caller import warn
from pymobb._io.draft import SOLVER_INFINITY
from pymobb._problem import Problem
from pymobb._problem.sparse import SparseRows

from .table import Forms, Goal, build, not_an_expression, not_linear, paired

gp: Any = importlib.import_module("gurobipy")  # Its stubs differ from one version to the next.

_SENSES = {"<": "<=", ">": ">=", "=": "=="}


def read(model: Any, goals: list[Goal] | None) -> Problem:
    """Convert a model."""
    variables, constraints = _variables(model), model.getConstrs()
    names, kinds = (model.getAttr(name, variables) for name in ("VarName", "VType"))
    _check_linear(model, names, kinds)
    _warn_of_omissions(model)
    objectives = Forms()
    if goals is None:
        _add_own_objectives(objectives, model)
    for goal in goals or ():
        _add_objective(objectives, goal, variables)
    rows = Forms(
        names=model.getAttr("ConstrName", constraints),
        senses=[_SENSES[sense] for sense in model.getAttr("Sense", constraints)],
        numbers=_with_infinities(model.getAttr("RHS", constraints)).tolist(),
    )
    lower, upper = (_with_infinities(model.getAttr(name, variables)) for name in ("LB", "UB"))
    binary = np.array(kinds) == "B"
    return build(
        objectives,
        rows,
        names=names,
        lower=np.where(binary, np.maximum(lower, 0), lower).tolist(),
        upper=np.where(binary, np.minimum(upper, 1), upper).tolist(),
        integer=[kind != "C" for kind in kinds],
        matrix=_matrix(model),
    )


def assign(model: Any, values: Mapping[str, int | float]) -> None:
    """Set each variable's ``Start``."""
    variables = _variables(model)
    pairs = paired(model.getAttr("VarName", variables), variables, values)
    model.setAttr("Start", [variable for variable, _ in pairs], [value for _, value in pairs])
    model.update()


def _variables(model: Any) -> list[Any]:
    if not isinstance(model, gp.Model):
        raise TypeError(f"model is a {type(model).__name__}; give the gurobipy Model")
    model.update()
    return list(model.getVars())


def _check_linear(model: Any, names: list[str], kinds: list[str]) -> None:
    for row in model.getQConstrs():
        raise not_linear("constraint", row.QCName)
    for row in getattr(model, "getNLConstrs", list)():  # Older versions have no such rows.
        raise not_linear("constraint", row.NLCName)
    logic = [f"constraint {row.GenConstrName!r}" for row in model.getGenConstrs()]
    for what in [*logic, *["a special ordered set"] * bool(model.NumSOS)]:
        raise ValueError(
            f"{what} is not linear; restate it, or write the model to an LP file: pymobb.read "
            "makes indicator, SOS1, MIN, MAX, ABS, AND and OR constraints linear"
        )
    for name, kind in zip(names, kinds, strict=True):
        if kind in "SN":
            raise ValueError(f"variable {name!r} is semi-continuous; restate it with a binary")


def _warn_of_omissions(model: Any) -> None:
    if model.NumScenarios:
        warn(
            "the model's scenarios are left out, and its base is solved; for one of them, set "
            "Params.ScenarioNumber and pass model.singleScenarioModel()"
        )
    if model.Params.LazyConstraints:
        warn(
            "Params.LazyConstraints is set, but no callback is run, so the rows that one would add "
            "are left out; add them to the model, and set that parameter to 0"
        )


def _add_own_objectives(objectives: Forms, model: Any) -> None:
    if model.NumPWLObjVars or getattr(model, "IsNLP", False):  # The rows are linear by now.
        raise not_linear("objective", "objective")
    senses = ("min", "max") if model.ModelSense == gp.GRB.MINIMIZE else ("max", "min")
    if not model.IsMultiObj:
        goal = Goal("objective", senses[0], model.getObjective())
        if isinstance(goal.expression, gp.QuadExpr) or goal.expression.size():  # Unset, it is 0.
            _add_objective(objectives, goal, model.getVars())
        return
    with model.copy() as copy:  # A parameter selects the objective, and the user's must stay.
        copy.Params.OutputFlag = 0
        for k in range(copy.NumObj):
            copy.Params.ObjNumber = k
            name, sense = copy.ObjNName or f"z{k + 1}", senses[copy.ObjNWeight < 0]
            _add_objective(objectives, Goal(name, sense, copy.getObjective(k)), copy.getVars())


def _add_objective(objectives: Forms, goal: Goal, variables: list[Any]) -> None:
    given = goal.expression
    if isinstance(given, gp.MVar | gp.MLinExpr | gp.MQuadExpr) and given.size == 1:
        given = given.item()
    if isinstance(given, gp.QuadExpr) and not given.size():
        given = given.getLinExpr()
    if type(given).__name__ in ("QuadExpr", "NLExpr"):
        raise not_linear("objective", goal.name)
    if not isinstance(given, gp.LinExpr | gp.Var | numbers.Real):
        raise not_an_expression(goal, "gurobipy")
    held, values, constant = _terms(gp.LinExpr() + given)
    columns = [variable.index for variable in held]
    for j, variable in zip(columns, held, strict=True):
        if not (0 <= j < len(variables) and variable.sameAs(variables[j])):
            raise ValueError(f"objective {goal.name!r} holds a variable that is not the model's")
    objectives.add(goal.name, goal.sense, constant, columns, values)


def _terms(linear: Any) -> tuple[list[Any], list[float], float]:
    places = range(linear.size())
    return [*map(linear.getVar, places)], [*map(linear.getCoeff, places)], linear.getConstant()


def _matrix(model: Any) -> SparseRows:
    try:
        entries = model.getA().tocoo()
    except ImportError:  # That quick way needs scipy.
        rows = Forms()
        for row in model.getConstrs():
            held, values, _ = _terms(model.getRow(row))
            rows.add(row.ConstrName, "", 0, [variable.index for variable in held], values)
        return rows.matrix(model.NumVars, "constraint")
    return SparseRows.from_triplets(entries.row, entries.col, entries.data, entries.shape)


def _with_infinities(numbers: list[float]) -> Any:
    array = np.array(numbers, np.float64)
    return np.where(np.abs(array) >= float(SOLVER_INFINITY), np.copysign(math.inf, array), array)
