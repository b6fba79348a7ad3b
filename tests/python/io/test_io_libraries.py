"""One model through arrays, pandas and each modelling library, and a chosen plan written back."""

import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import pymobb
from mixed_oracle import mixed_front

NAMES = ["a", "b", "n", "fixed", "load", "spare"]
MODEL = {
    "C": [[5, 4, 3, 2, 0, 1], [1, Fraction(5, 2), 0, 0, 1, 2]],
    "A": [[2, 3, 1, 1, 0, 0]] * 2 + [[Fraction(3, 2), 0, 1, 0, -1, 0]],
    "b": [3, 7, -1],
    "constraint_sense": [">=", "<=", "<="],
    "objective_sense": ["max", "min"],
    "offset": [-10, Fraction(1, 2)],
    "lower": [0, 0, -1, 2, 0, 0],
    "upper": [1, 1, 4, 2, math.inf, 1],
    "integrality": [1, 1, 1, 1, 0, 1],
}
FRONT = [list(map(float, point)) for point in mixed_front(MODEL)]


def expressions(a, b, n, fixed, load, spare):
    """The model's sums. Only the objectives hold ``spare``."""
    goals = {
        "profit": ("max", 5 * a + 4 * b + 3 * n + 2 * fixed + spare - 10),
        "risk": ("min", a + 2.5 * b + load + 2 * spare + 0.5),
    }
    return goals, 2 * a + 3 * b + n + fixed + 0.1, 1.5 * a + n + 1 <= load


def with_pulp():
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("plan")
    new = getattr(model, "add_variable", pulp.LpVariable)
    a, b, spare = (new(name, cat="Binary") for name in ("a", "b", "spare"))
    n, fixed = new("n", -1, 4, "Integer"), new("fixed", 2, 2, "Integer")
    goals, size, peak = expressions(a, b, n, fixed, new("load", 0), spare)
    model += size - 0.1 >= 3, "least"
    model += size - 0.1 <= 7, "size"
    model += peak, "peak"
    return model, goals, pulp.value


def with_pyomo():
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.a, m.b, m.spare = (pyo.Var(domain=pyo.Binary) for _ in range(3))
    m.n, m.fixed = pyo.Var(domain=pyo.Integers, bounds=(-1, 4)), pyo.Var(domain=pyo.Integers)
    m.part = pyo.Block()
    m.part.work = pyo.Var(domain=pyo.NonNegativeReals)
    m.fixed.fix(2)
    m.most = pyo.Param(initialize=7.1, mutable=True)
    goals, size, peak = expressions(m.a, m.b, m.n, m.fixed, m.part.work, m.spare)
    m.size, m.peak = pyo.Constraint(expr=(3.1, size, m.most)), pyo.Constraint(expr=peak)
    m.off = pyo.Constraint(expr=m.a * m.b >= 5)
    m.off.deactivate()
    return m, goals, pyo.value


def with_gurobi():
    gp = pytest.importorskip("gurobipy")
    try:
        model = gp.Model(env=gp.Env(params={"OutputFlag": 0}))
    except gp.GurobiError as error:
        pytest.skip(str(error))
    a, b, spare = (model.addVar(vtype="B", name=name) for name in ("a", "twin", "twin"))
    n, fixed = model.addVar(-1, 4, vtype="I", name="n"), model.addVar(2, 2, vtype="I")
    goals, size, peak = expressions(a, b, n, fixed, model.addVar(name="load"), spare)
    model.addRange(size - 0.1, 3, 7, "size")
    model.addConstr(peak, "peak")

    def value(e):
        return e.getConstant() + sum(e.getCoeff(i) * e.getVar(i).Start for i in range(e.size()))

    return model, goals, value


def with_docplex():
    model = pytest.importorskip("docplex.mp.model").Model()
    a, b, spare = model.binary_var("a"), model.binary_var(), model.binary_var()
    n, fixed = model.integer_var(-1, 4, "n"), model.integer_var(2, 2, "fixed")
    goals, size, peak = expressions(a, b, n, fixed, model.continuous_var(name="load"), spare)
    model.add_range(3.1, size, 7.1, "size")
    model.add_lazy_constraint(peak, "peak")
    return model, goals, lambda expression: expression.solution_value


LIBRARIES = pytest.mark.parametrize("build", [with_pulp, with_pyomo, with_gurobi, with_docplex])


def test_arrays_and_tables_give_the_front():
    assert len(FRONT) > 5
    assert pymobb.solve(**MODEL).points.tolist() == FRONT
    rows = ["least", "most", "peak"]
    problem = pymobb.Problem.from_frames(
        pd.DataFrame(MODEL["C"], ["profit", "risk"], NAMES).iloc[:, ::-1],
        pd.DataFrame(MODEL["A"], rows, NAMES).drop(columns="spare"),
        pd.Series(MODEL["b"], rows).sort_values(),
        objective_sense={"profit": "max"},
        constraint_sense={"peak": "<=", "most": "<="},
        offset={"risk": 0.5, "profit": -10},
        lower={"n": -1, "fixed": 2},
        upper=pd.Series(MODEL["upper"], NAMES),
        integrality={"load": 0},
    )
    assert pymobb.solve(problem).points.tolist() == FRONT


@LIBRARIES
def test_a_model_gives_the_front_and_takes_each_plan_back(build):
    model, goals, value = build()
    problem = pymobb.Problem.from_model(model, goals)
    assert problem.objective_names == ("profit", "risk")
    assert {"size", "peak"} <= set(problem.constraint_names)
    result = pymobb.solve(model, objectives=goals)
    assert result.problem == problem
    assert result.points.tolist() == FRONT
    for row, point in enumerate(FRONT):
        result.assign(model, row)
        assert [value(expression) for _, expression in goals.values()] == point


@LIBRARIES
def test_a_plan_fits_no_other_model(build):
    model, _, _ = build()
    with pytest.raises(ValueError, match="the model has no variable 'x1'"):
        pymobb.solve([[1, 2]]).assign(model, 0)


@LIBRARIES
def test_wrong_arguments_say_what_to_give(build):
    model, goals, _ = build()
    profit = goals["profit"][1]
    for objectives, error, message in [
        ([profit], TypeError, "map each name"),
        ({"profit": profit}, TypeError, r"objectives\['profit'\] must be"),
        ({"profit": ("most", profit)}, ValueError, "use 'min' or 'max'"),
        ({"profit": ("max", "a + b")}, TypeError, "objective 'profit' is a str"),
        ({"profit": ("max", profit >= 3)}, TypeError, "objective 'profit' is a"),
        ({}, ValueError, "no objective; give objectives="),
    ]:
        with pytest.raises(error, match=message):
            pymobb.Problem.from_model(model, objectives)
    for C in (model, [profit]):
        with pytest.raises(TypeError, match=r"use Problem\.from_model"):
            pymobb.Problem(C)
    with pytest.raises(TypeError, match="upper is given beside a model"):
        pymobb.solve(model, upper=3)
    with pytest.raises(ValueError, match="no objective; give objectives="):
        pymobb.solve(model)
    with pytest.raises(ValueError, match="no objective; give objectives="):
        pymobb.lower_bound_set(model)


def test_pulp_has_its_own_objective_and_is_left_unchanged():
    model, goals, _ = with_pulp()
    model.sense, model.objective = -1, goals["profit"][1]
    before = str(model)
    assert pymobb.solve(model).points.tolist() == [FRONT[-1][:1]]
    assert pymobb.solve(model, objectives=goals).points.tolist() == FRONT
    assert str(model) == before


def test_pulps_filler_for_an_empty_objective_is_left_out(tmp_path):
    model, goals, _ = with_pulp()
    model += 0
    model.writeLP(str(tmp_path / "plan.lp"))
    assert sorted(pymobb.Problem.from_model(model, goals).variable_names) == sorted(NAMES)
    assert pymobb.solve(model).points.tolist() == [[0]]


def test_pyomo_has_its_own_objectives():
    pyo = pytest.importorskip("pyomo.environ")
    m, goals, _ = with_pyomo()
    m.profit = pyo.Objective(expr=goals["profit"][1], sense=pyo.maximize)
    m.risk = pyo.Objective(expr=goals["risk"][1])
    assert pymobb.solve(m).points.tolist() == FRONT
    assert (m.a.value, m.fixed.fixed) == (None, True)
    m.risk.deactivate()
    with pytest.warns(UserWarning, match="'risk' is deactivated"):
        assert pymobb.solve(m).points.tolist() == [FRONT[-1][:1]]
    m.profit.deactivate()
    assert pymobb.solve(m).points.tolist() == FRONT
    given = {"profit": ("max", m.profit), "risk": ("min", m.risk)}
    assert pymobb.solve(m, objectives=given).points.tolist() == FRONT


def test_gurobi_has_its_own_objectives(monkeypatch):
    model, goals, _ = with_gurobi()
    model.setObjective(goals["profit"][1], -1)
    assert pymobb.solve(model).points.tolist() == [FRONT[-1][:1]]
    model.setObjectiveN(goals["profit"][1], 0, name="profit")
    model.setObjectiveN(goals["risk"][1], 1, weight=-2, name="risk")
    problem = pymobb.Problem.from_model(model)
    assert (problem.objective_names, model.Params.ObjNumber) == (("profit", "risk"), 0)
    assert pymobb.solve(problem).points.tolist() == FRONT
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    assert pymobb.Problem.from_model(model) == problem


def test_docplex_has_its_own_objectives():
    model, goals, _ = with_docplex()
    profit, risk = (expression for _, expression in goals.values())
    model.maximize(profit)
    result = pymobb.solve(model)
    result.assign(model, 0)
    assert result.points.tolist() == [[model.objective_value]] == [FRONT[-1][:1]]
    model.set_multi_objective("max", [profit, risk], weights=[1, -2], names=["profit", "risk"])
    before = model.export_as_lp_string()
    result = pymobb.solve(model)
    assert (result.problem.objective_names, result.points.tolist()) == (("profit", "risk"), FRONT)
    result.assign(model, 1)
    assert [profit.solution_value, risk.solution_value] == FRONT[1]
    assert model.export_as_lp_string() == before
    given = {"profit": ("max", model.add_kpi(profit, "profit")), "risk": ("min", risk)}
    assert pymobb.solve(model, objectives=given).points.tolist() == FRONT


def test_docplex_refuses_by_name_what_is_not_linear():
    for add, message in [
        (lambda m, x: m.add(x * x <= 1, "odd"), "constraint 'odd' is not linear"),
        (lambda m, x: m.add(x != 1, "odd"), "constraint 'odd' is not linear"),
        (lambda m, x: m.add_equivalence(m.binary_var(), x <= 1, name="odd"), "'odd' is not linear"),
        (lambda m, x: m.add(m.if_then(x >= 1, x >= 3)), "x >= 1.*is not linear"),
        (lambda m, x: m.add(m.piecewise(0, [(0, 0)], 1)(x) <= 1), "is not linear"),
        (lambda m, x: m.add(m.max(x, 2) >= 3), r"give 'max\(x,2\)' an upper bound"),
        (lambda m, x: m.add_sos2([x, *m.binary_var_list(2)], "odd"), "'odd' is not linear"),
        (lambda m, x: m.semicontinuous_var(1, 2, "odd"), "'odd' is semi-continuous"),
    ]:
        model, goals, _ = with_docplex()
        add(model, model.integer_var(0, 5, "x"))
        with pytest.raises(ValueError, match=message):
            pymobb.Problem.from_model(model, goals)
    with pytest.raises(ValueError, match="'profit' holds a variable that is not the model's"):
        pymobb.Problem.from_model(with_docplex()[0], goals)


def test_gurobi_takes_matrix_expressions():
    model, _, _ = with_gurobi()
    x = model.addMVar(2, vtype="B")
    goals = {"many": ("max", np.array([1, 2]) @ x), "few": ("min", x.sum())}
    assert pymobb.solve(model, objectives=goals).points.tolist() == [[0, 0], [2, 1], [3, 2]]


def test_pyomo_refuses_by_name_what_is_not_linear():
    pyo = pytest.importorskip("pyomo.environ")
    other, _, _ = with_pyomo()
    for make, message in [
        (lambda m: pyo.Constraint([7], rule=lambda m, _: m.n * m.n <= 1), r"'odd\[7\]' is not lin"),
        (lambda m: pyo.Constraint(expr=other.a <= m.a), "'odd' holds 'a' of another model"),
        (lambda m: pyo.SOSConstraint(var=m.y, sos=1), "SOSConstraint 'odd' is not a linear"),
        (lambda m: pyo.LogicalConstraint(expr=m.truth), "LogicalConstraint 'odd' is not a linear"),
        (lambda m: pyo.Var(domain=pyo.RangeSet(0, 10, 5)), "'odd' has the domain"),
    ]:
        m, goals, _ = with_pyomo()
        m.y, m.truth = pyo.Var([1, 2], bounds=(0, 1)), pyo.BooleanVar()
        m.odd = make(m)
        with pytest.raises(ValueError, match=message):
            pymobb.Problem.from_model(m, goals)
    with pytest.raises(ValueError, match="objective 'odd' is not linear"):
        pymobb.Problem.from_model(other, {"odd": ("min", pyo.exp(other.n))})
    with pytest.raises(ValueError, match="create_instance"):
        pymobb.solve(pyo.AbstractModel())


def test_gurobi_refuses_by_name_what_is_not_linear():
    other, foreign, _ = with_gurobi()
    other.update()
    for add, message in [
        (lambda m, x: m.addConstr(x * x <= 1, "odd"), "constraint 'odd' is not linear"),
        (lambda m, x: m.addConstr((m.addVar() == 1) >> (x <= 0), "odd"), "'odd'.*an upper bound"),
        (lambda m, x: m.addGenConstrNorm(m.addVar(), [x], 2, "odd"), "'odd' is not linear"),
        (lambda m, x: m.addSOS(2, [x]), "special ordered set"),
        (lambda m, x: m.addVar(1, 2, vtype="S", name="odd"), "'odd' is semi-continuous"),
        (lambda m, x: m.setObjective(x * x), "objective 'objective' is not linear"),
        (lambda m, x: m.setPWLObj(x, [0, 1], [0, 2]), "objective 'objective' is not linear"),
    ]:
        model, _, _ = with_gurobi()
        model.setObjective(x := model.addVar(vtype="I"))
        add(model, x)
        with pytest.raises(ValueError, match=message):
            pymobb.Problem.from_model(model)
    with pytest.raises(ValueError, match="'profit' holds a variable that is not the model's"):
        pymobb.Problem.from_model(with_gurobi()[0], foreign)


def test_no_library_is_imported_unless_it_is_used():
    code = "import sys, pymobb; pymobb.solve([1]); print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"pulp", b"pyomo", b"gurobipy", b"docplex", b"pandas", b"scipy"} & set(
        output.split()
    )
