"""gurobipy's ``Model``. Pending changes are applied first, as Gurobi does before it writes one."""

import importlib
import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from pymobb._base.caller import warn
from pymobb._io.draft import FUNCTIONS, SOLVER_INFINITY
from pymobb._problem import Problem
from pymobb._problem.sparse import SparseRows

from .nonlinear import Function, Logic
from .table import Forms, Goal, build, difference, not_an_expression, not_linear, paired

gp: Any = importlib.import_module("gurobipy")  # Its stubs differ from one version to the next.

_SENSES = {"<": "<=", ">": ">=", "=": "=="}
_FUNCTIONS = {getattr(gp.GRB, f"GENCONSTR_{function}"): function for function in FUNCTIONS}


def read(model: Any, goals: list[Goal] | None) -> Problem:
    """Convert a model."""
    variables, constraints = _variables(model), model.getConstrs()
    names, kinds = (model.getAttr(name, variables) for name in ("VarName", "VType"))
    _check_kinds(model, names, kinds)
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
    matrix, logic = _matrix(model), Logic()
    if has_more := model.NumQConstrs or model.NumGenConstrs:
        rows.lengths = np.diff(matrix.indptr).tolist()
        rows.columns, rows.values = matrix.indices.tolist(), matrix.data.tolist()
    for i, row in enumerate(model.getQConstrs()):
        _add_row(rows, row.QCName or f"qc{i}", model.getQCRow(row), row.QCSense, row.QCRHS)
    for i, row in enumerate(model.getGenConstrs()):
        _add_general(rows, logic, row.GenConstrName or f"GC{i}", model, row)
    for i, members in enumerate(model.getSOSs()):
        kind, held, _ = model.getSOS(members)
        if kind != gp.GRB.SOS_TYPE1:
            raise ValueError("a special ordered set of type 2 is not linear; restate it")
        logic.sets.append((f"s{i}", _places(held)))
    lower, upper = (_with_infinities(model.getAttr(name, variables)) for name in ("LB", "UB"))
    binary = np.array(kinds) == "B"
    return build(
        objectives,
        rows,
        names=names,
        lower=np.where(binary, np.maximum(lower, 0), lower).tolist(),
        upper=np.where(binary, np.minimum(upper, 1), upper).tolist(),
        integer=[kind != "C" for kind in kinds],
        matrix=None if has_more else matrix,
        logic=logic,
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


def _check_kinds(model: Any, names: list[str], kinds: list[str]) -> None:
    for row in getattr(model, "getNLConstrs", list)():  # Older versions have no such rows.
        raise not_linear("constraint", row.NLCName)
    for name, kind in zip(names, kinds, strict=True):
        if kind in "SN":
            raise ValueError(f"variable {name!r} is semi-continuous; restate it with a binary")


def _add_row(rows: Forms, name: str, expression: Any, sense: str, side: float) -> None:
    linear, products = _parts(expression)
    held, values, constant = _terms(linear)
    rest = difference(_with_infinities([side]).item(), constant)
    rows.add(name, _SENSES[sense], rest, _places(held), values, _placed(products))


def _add_general(rows: Forms, logic: Logic, name: str, model: Any, row: Any) -> None:
    if row.GenConstrType == gp.GRB.GENCONSTR_INDICATOR:
        flag, value, *inequality = model.getGenConstrIndicator(row)
        logic.conditions[len(rows.names)] = flag.index, int(value)
        _add_row(rows, name, *inequality)
        return
    if (function := _FUNCTIONS.get(row.GenConstrType)) is None:
        raise not_linear("constraint", name)
    result, held, *constant = getattr(model, f"getGenConstr{function.title()}")(row)
    places = _places([held] if function == "ABS" else held)
    logic.functions.append(Function(name, function, result.index, places, constant))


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
    own = model.getObjective()
    if model.NumPWLObjVars or not isinstance(own, gp.LinExpr | gp.QuadExpr):
        raise not_linear("objective", "objective")
    senses = ("min", "max") if model.ModelSense == gp.GRB.MINIMIZE else ("max", "min")
    if not model.IsMultiObj:
        goal = Goal("objective", senses[0], own)
        if isinstance(own, gp.QuadExpr) or own.size():  # Unset, it is 0.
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
    given, products = _parts(given)
    if type(given).__name__ == "NLExpr":
        raise not_linear("objective", goal.name)
    if not isinstance(given, gp.LinExpr | gp.Var | numbers.Real):
        raise not_an_expression(goal, "gurobipy")
    held, values, constant = _terms(gp.LinExpr() + given)
    for variable in held + [factor for *factors, _ in products for factor in factors]:
        if not (0 <= (j := variable.index) < len(variables) and variable.sameAs(variables[j])):
            raise ValueError(f"objective {goal.name!r} holds a variable that is not the model's")
    objectives.add(goal.name, goal.sense, constant, _places(held), values, _placed(products))


def _parts(given: Any) -> tuple[Any, list[tuple[Any, Any, float]]]:
    """Take the products out of an expression."""
    if not isinstance(given, gp.QuadExpr):
        return given, []
    products = [
        (given.getVar1(k), given.getVar2(k), given.getCoeff(k)) for k in range(given.size())
    ]
    return given.getLinExpr(), products


def _places(variables: list[Any]) -> list[int]:
    return [variable.index for variable in variables]


def _placed(products: list[tuple[Any, Any, float]]) -> list[tuple[int, int, float]]:
    return [(x.index, y.index, value) for x, y, value in products]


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
            rows.add(row.ConstrName, "", 0, _places(held), values)
        return rows.matrix(model.NumVars, "constraint")
    return SparseRows.from_triplets(entries.row, entries.col, entries.data, entries.shape)


def _with_infinities(numbers: list[float]) -> Any:
    array = np.array(numbers, np.float64)
    return np.where(np.abs(array) >= float(SOLVER_INFINITY), np.copysign(math.inf, array), array)
