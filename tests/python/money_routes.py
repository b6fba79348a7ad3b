"""Each way by which a `money.Budget` reaches pymobb. All give a `Problem`."""

import operator

import numpy as np
import pandas as pd
import pytest

import pymobb

_COMPARE = {"<=": operator.le, ">=": operator.ge, "==": operator.eq}


def arrays(budget, folder, table=np.asarray):
    x = np.eye(budget.size + 1)
    C, A = (
        np.array([operator.sub(*each.parts(x)) for each in sums])
        for sums in (budget.objectives, budget.rows)
    )
    senses = {"objective_sense": "max", "constraint_sense": budget.senses}
    return pymobb.Problem(table(C[:, :-1]), table(A[:, :-1]), -A[:, -1], offset=C[:, -1], **senses)


def pandas(budget, folder):
    names = [f"x{j + 1}" for j in range(budget.size)]
    return arrays(budget, folder, lambda matrix: pd.DataFrame(matrix, columns=names))


def pulp(budget, folder, suffix=None):
    library = pytest.importorskip("pulp")
    model = library.LpProblem("budget", library.LpMaximize)
    new = getattr(model, "add_variable", library.LpVariable)
    goals, rows = _stated(budget, [new(f"x{j + 1}", cat="Binary") for j in range(budget.size)])
    for row in rows:
        model += row
    if suffix is None:
        return pymobb.Problem.from_model(model, _named(goals))

    def write(goal, path):
        model.setObjective(goal)
        model.writeLP(path) if suffix == "lp" else model.writeMPS(path, with_objsense=True)

    return _through_files(budget, goals, write, folder / f"pulp.{suffix}")


def pyomo(budget, folder, suffix=None):
    library = pytest.importorskip("pyomo.environ")
    model = library.ConcreteModel()
    x = [library.Var(domain=library.Binary) for _ in range(budget.size)]
    for j, variable in enumerate(x):
        model.add_component(f"x{j + 1}", variable)
    goals, rows = _stated(budget, x)
    model.rows = library.Constraint(range(len(rows)), rule=lambda _, i: rows[i])
    if suffix is None:
        return pymobb.Problem.from_model(model, _named(goals))
    model.goal = library.Objective(expr=goals[0], sense=library.maximize)

    def write(goal, path):
        model.goal.expr = goal
        model.write(path, io_options={"symbolic_solver_labels": True})

    return _through_files(budget, goals, write, folder / f"pyomo.{suffix}")


def gurobipy(budget, folder, suffix=None):
    library = pytest.importorskip("gurobipy")
    with library.Env(params={"OutputFlag": 0}) as env, library.Model(env=env) as model:
        x = [model.addVar(vtype="B", name=f"x{j + 1}") for j in range(budget.size)]
        goals, rows = _stated(budget, x)
        for row in rows:
            model.addConstr(row)
        if suffix is None:
            return pymobb.Problem.from_model(model, _named(goals))

        def write(goal, path):
            model.setObjective(goal, library.GRB.MAXIMIZE)
            model.write(path)

        return _through_files(budget, goals, write, folder / f"gurobi.{suffix}")


def _stated(budget, x):
    goals = [operator.sub(*each.parts([*x, 1])) for each in budget.objectives]
    pairs = zip(budget.rows, budget.senses, strict=True)
    return goals, [_COMPARE[sense](*each.parts([*x, 1])) for each, sense in pairs]


def _named(goals):
    return {f"z{k + 1}": ("max", goal) for k, goal in enumerate(goals)}


def _through_files(budget, goals, write, path):
    """Write and read one file for each objective, and join them."""
    names, C = [f"x{j + 1}" for j in range(budget.size)], []
    for goal in goals:
        write(goal, str(path))
        problem = pymobb.read(path)
        C.append(dict(zip(problem.variable_names, problem.C[0].tolist(), strict=True)))
    A = pd.DataFrame(problem.A, columns=problem.variable_names).reindex(columns=names, fill_value=0)
    own = A.any(axis=1).to_numpy()  # Pyomo adds a row for the variable that carries its constants.
    return pymobb.Problem(
        [[costs.get(name, 0) for name in names] for costs in C],
        A.to_numpy()[own],
        problem.b[own],
        objective_sense="max",
        constraint_sense=np.array(problem.constraint_sense)[own],
    )
