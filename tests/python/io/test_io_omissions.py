"""No part of a library's model is dropped, or read otherwise than the library does, in silence."""

import copy

import pytest

import pymobb
from pymobb import Problem

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def pulp():
    return pytest.importorskip("pulp")


@pytest.fixture
def pulp_3(pulp):
    if not pulp.__version__.startswith("3."):
        pytest.skip("these slips and ways of building are those of PuLP 3")
    return pulp


def covering(pulp, names="xy", cat="Integer"):
    model = pulp.LpProblem("cover")
    new = getattr(model, "add_variable", pulp.LpVariable)
    x, y = (new(name, 0, 2, cat) for name in names)
    model += 2 * x + 2 * y >= 3
    return model, x, y


def least(*expressions):
    return {f"z{k}": ("min", each) for k, each in enumerate(expressions)}


@pytest.mark.parametrize("other", ["a copy", "built again"])
def test_pulp_objectives_over_another_models_variables_are_refused(pulp_3, other):
    model, x, y = covering(pulp_3)
    model = copy.deepcopy(model) if other == "a copy" else covering(pulp_3)[0]
    with pytest.raises(ValueError, match=r"'x' that is not the model's 'x'.*variablesDict"):
        pymobb.solve(model, objectives=least(x, y))
    own = model.variablesDict()
    result = pymobb.solve(model, objectives=least(own["x"], own["y"]))
    assert result.points.tolist() == [[0, 2], [1, 1], [2, 0]]


def test_pulps_own_copies_share_their_variables(pulp_3):
    model, x, y = covering(pulp_3)
    for twin in (model.copy(), model.deepcopy()):
        assert len(pymobb.solve(twin, objectives=least(x, y))) == 3


def test_pulp_variables_that_may_be_another_models_warn(pulp_3):
    (model, x, _), (_, u, y) = covering(pulp_3), covering(pulp_3, "uy")
    with pytest.warns(UserWarning, match="'y' that is not the model's 'y'"):
        assert len(Problem.from_model(model, least(x, y)).lower) == 3
    with pytest.warns(UserWarning, match="none of the model's variables"):
        Problem.from_model(model, least(u))
    assert Problem.from_model(model, least(x, u)).variable_names == ("x", "y", "u")


@pytest.mark.parametrize("cat", ["Continuous", "continuous", None])
def test_pulp_takes_other_categories_as_continuous(pulp_3, cat):
    model, x, y = covering(pulp_3, cat=cat)
    assert pymobb.solve(model, objectives=least(x + y)).points.tolist() == [[1.5]]


@pytest.mark.parametrize("cat", ["integer", "binary", "Int"])
def test_a_category_that_pulp_does_not_know_warns(pulp_3, cat):
    model, x, y = covering(pulp_3, cat=cat)
    with pytest.warns(UserWarning, match=f"'x' has the category '{cat}', so it is continuous"):
        assert pymobb.solve(model, objectives=least(x + y)).points.tolist() == [[1.5]]


def test_a_pulp_variable_that_is_made_binary_later_is_binary(pulp_3):
    model, x, y = covering(pulp_3)
    x.cat = pulp_3.LpBinary
    assert pymobb.solve(model, objectives=least(x, y)).points.tolist() == [[0, 2], [1, 1]]


def test_a_sense_that_pulp_does_not_know_warns(pulp_3):
    model, x, _ = covering(pulp_3)
    model.objective, model.sense = 2 * x, "max"
    with pytest.warns(UserWarning, match="sense 'max' is read as minimising"):
        assert Problem.from_model(model).objective_sense == ("min",)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_pulp_model_may_be_built_by_columns(pulp_3):
    model, cost = pulp_3.LpProblem("columns"), pulp_3.LpConstraintVar("cost")
    need = pulp_3.LpConstraintVar("need", pulp_3.LpConstraintGE, 2)
    model.setObjective(cost)
    model += need
    pulp_3.LpVariable("x", 0, 5, "Integer", 3 * cost + need)
    assert pymobb.solve(model).points.tolist() == [[6]]


@pytest.fixture
def pyo():
    return pytest.importorskip("pyomo.environ")


def either(pyo):
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2], domain=pyo.Binary)
    m.some = pyo.Constraint(expr=m.x[1] + m.x[2] >= 1)
    return m, least(m.x[1], m.x[2])


@pytest.mark.parametrize("name", ["sosno", "sos"])
def test_pyomos_sets_by_suffix_warn_if_a_solver_would_see_them(pyo, name):
    m, goals = either(pyo)
    m.part, suffix = pyo.Block(), pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.part.add_component(name, suffix)
    plain = Problem.from_model(m, goals)
    suffix[m.x[1]] = suffix[m.x[2]] = 1
    with pytest.warns(UserWarning, match=f"sets of suffix 'part.{name}' are left out") as caught:
        assert Problem.from_model(m, goals) == plain
    assert caught[0].filename == __file__
    suffix.deactivate()
    assert Problem.from_model(m, goals) == plain


def test_a_deactivated_pyomo_model_warns(pyo):
    m, goals = either(pyo)
    m.deactivate()
    with pytest.warns(UserWarning, match="deactivated, so all its rows are left out"):
        assert not len(Problem.from_model(m, goals).b)


@pytest.fixture
def gp():
    return pytest.importorskip("gurobipy")


@pytest.fixture
def gurobi(gp):
    try:
        model = gp.Model(env=gp.Env(params={"OutputFlag": 0}))
    except gp.GurobiError as error:
        pytest.skip(str(error))
    model.addVar(1, 3, obj=1, vtype="I")
    model.update()
    return model


def test_gurobis_scenarios_warn(gurobi):
    gurobi.NumScenarios = 1
    gurobi.update()
    gurobi.getVars()[0].ScenNLB = 2
    with pytest.warns(UserWarning, match="scenarios are left out.*singleScenarioModel"):
        assert pymobb.solve(gurobi).points.tolist() == [[1]]
    assert pymobb.solve(gurobi.singleScenarioModel()).points.tolist() == [[2]]


def test_gurobis_lazy_rows_are_read_but_its_callbacks_warn(gurobi):
    gurobi.addConstr(gurobi.getVars()[0] >= 2).Lazy = 1
    assert pymobb.solve(gurobi).points.tolist() == [[2]]
    gurobi.Params.LazyConstraints = 1
    with pytest.warns(UserWarning, match="no callback is run"):
        pymobb.solve(gurobi)


def test_gurobis_nonlinear_rows_and_objectives_are_refused(gp, gurobi):
    if not hasattr(gurobi, "addNLConstr"):
        pytest.skip("this Gurobi has none")
    (x,) = gurobi.getVars()
    gurobi.setObjective(gp.nlfunc.exp(x))
    with pytest.raises(ValueError, match="objective 'objective' is not linear"):
        pymobb.solve(gurobi)
    assert pymobb.solve(gurobi, objectives=least(x)).points.tolist() == [[1]]
    gurobi.addConstr(gp.nlfunc.exp(x) >= 5, "growth")
    with pytest.raises(ValueError, match="constraint 'growth' is not linear"):
        pymobb.solve(gurobi, objectives=least(x))
