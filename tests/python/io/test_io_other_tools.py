"""One model through the files of other programs, and our files through their readers.

A test skips only where a package, or its free licence, is missing.
"""

from math import inf

import numpy as np
import pytest

import pymobb
from oracle import brute_force, fault

pytestmark = pytest.mark.filterwarnings("ignore:.*CPLEX negates only the first")

# The first four are binary, and two of those are fixed.
NAMES = ["bin", "ship-A", "end", "x[1,2]", "2024_plan", "ee", "st", "größe"]
LOWER = [0, 0, 1, 0, -2, 0, -3, 1]
UPPER = [1, 1, 1, 0, 3, 4, -1, 2]
C = [[6, 4, -3, 9, 3, 1, -1, 0.5], [5, -2, 2, -9, 3, -2, 1, 1]]
OFFSETS = [7, -2.5]
SENSES = ["max", "min"]
ROWS = {
    "max-load": (2, [2, 1, 1, 1, 1, 1, 0, 0], 5),
    "floor": (-2, [1, 0, 0, 0, 1, -1, 0, 0.5], inf),
    "1st": (-inf, [0, 1, 0, 0, 0, 1, -1, 0], 5),
    "tie": (0, [0, 1, 0, 0, 0, 0, 1, 1], 0),
}
each_format = pytest.mark.parametrize("extension", ["lp", "mps"])
each_objective = pytest.mark.parametrize("k", [0, 1])


def keywords(objectives):
    sides = [
        (name, row, sense, side)
        for name, (low, row, high) in ROWS.items()
        for sense, side in ({"==": low} if low == high else {">=": low, "<=": high}).items()
        if abs(side) < inf
    ]
    names, A, senses, b = zip(*sides, strict=True)
    return {
        "C": [C[k] for k in objectives],
        "A": A,
        "b": b,
        "objective_sense": [SENSES[k] for k in objectives],
        "constraint_sense": senses,
        "lower": LOWER,
        "upper": UPPER,
        "offset": [OFFSETS[k] for k in objectives],
        "variable_names": NAMES,
        "constraint_names": names,
    }


def assert_front(path, objectives):
    result = pymobb.solve(pymobb.read(path))
    assert result.complete
    assert fault(result, brute_force(keywords(objectives))) is None


def total(row, variables):
    return sum(a * x for a, x in zip(row, variables, strict=True) if a)


@pytest.fixture(scope="module")
def gurobi():
    """The package, and an environment that prints nothing."""
    gurobipy = pytest.importorskip("gurobipy")
    try:
        environment = gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        pytest.skip(f"Gurobi has no licence: {error}")
    with environment:
        yield gurobipy, environment


@pytest.fixture
def cplex():
    with pytest.importorskip("cplex").Cplex() as model:
        for stream in ("log", "results", "warning", "error"):
            getattr(model, f"set_{stream}_stream")(None)
        yield model


@pytest.mark.parametrize("extension", ["lp", "mps", "rlp", "rew", "mps.gz"])
@pytest.mark.parametrize("objectives", [[0, 1], [1, 0], [0], [1]], ids=str)
def test_from_gurobi(tmp_path, gurobi, extension, objectives):
    gurobipy, environment = gurobi
    model = gurobipy.Model(env=environment)
    kinds = zip(LOWER, UPPER, "BBBBIIII", NAMES, strict=True)
    x = [model.addVar(low, high, vtype=kind, name=name) for low, high, kind, name in kinds]
    for name, (low, row, high) in ROWS.items():
        if low == high:
            model.addConstr(total(row, x) == low, name)
        elif high - low < inf:
            model.addRange(total(row, x), low, high, name)
        else:
            model.addConstr(total(row, x) >= low if high == inf else total(row, x) <= high, name)
    for place, k in enumerate(objectives):
        goal = total(C[k], x) + OFFSETS[k]
        if len(objectives) == 1:
            model.setObjective(goal)
        else:
            model.setObjectiveN(goal, place, weight=-1 if place else 1)
    model.ModelSense = -1 if SENSES[objectives[0]] == "max" else 1
    model.write(str(path := tmp_path / f"model.{extension}"))
    assert_front(path, objectives)


@each_format
def test_logic_from_gurobi(tmp_path, gurobi, extension):
    gurobipy, environment = gurobi
    model = gurobipy.Model(env=environment)
    x, y = model.addVars(2, 1, lb=-2, ub=3, vtype="I", name="x").values()
    top, low, size = (model.addVar(-inf, vtype="I") for _ in range(3))
    a, b, both, either = (model.addVar(vtype="B") for _ in range(4))
    model.addConstr(top == gurobipy.max_(x, y, constant=-1))
    model.addConstr(low == gurobipy.min_(x, y))
    model.addConstr(size == gurobipy.abs_(low))
    model.addConstr(both == gurobipy.and_(a, b))
    model.addConstr(either == gurobipy.or_(a, b))
    model.addConstr((a == 0) >> (x + y <= 1))
    model.addSOS(1, [y, b])
    model.setObjectiveN(-3 * top - size - 2 * both, 0)
    model.setObjectiveN(x + 2 * either + size, 1)
    model.write(str(path := tmp_path / f"model.{extension}"))
    points = {
        (-3 * max(x, y, -1) - abs(min(x, y)) - 2 * (a & b), x + 2 * (a | b) + abs(min(x, y)))
        for x, y, a, b in np.ndindex(6, 6, 2, 2)
        for x, y in [(x - 2, y - 2)]
        if (a or x + y <= 1) and not (y and b)
    }
    front = [p for p in sorted(points) if not any(q < p and q[1] <= p[1] for q in points)]
    assert fault(pymobb.solve(pymobb.read(path)), front) is None


# CPLEX writes a maximisation to MPS wrongly, so there the first objective is the minimised one.
@pytest.mark.parametrize(
    ("extension", "objectives"),
    [("lp", [0, 1]), ("lp", [1, 0]), ("lp", [0]), ("rlp", [0, 1]), ("mps", [1, 0]), ("rew", [1])],
    ids=str,
)
def test_from_cplex(tmp_path, cplex, extension, objectives):
    cplex.variables.add(lb=LOWER, ub=UPPER, types="BBBBIIII", names=NAMES)
    for name, (low, row, high) in ROWS.items():
        sense = "E" if low == high else "L" if low == -inf else "G" if high == inf else "R"
        side, width = high if sense == "L" else low, high - low if sense == "R" else 0
        cplex.linear_constraints.add([[NAMES, row]], sense, [side], [width], [name])
    cplex.objective.set_sense(-1 if SENSES[objectives[0]] == "max" else 1)
    cplex.multiobj.set_num(len(objectives))
    for place, k in enumerate(objectives):
        cplex.multiobj.set_linear(place, enumerate(C[k]))
        cplex.multiobj.set_offset(place, OFFSETS[k])
        cplex.multiobj.set_weight(place, -1 if place else 1)
    cplex.write(str(path := tmp_path / f"model.{extension}"), extension)
    assert_front(path, objectives)


@each_format
@each_objective
def test_from_highs(tmp_path, extension, k):
    highspy = pytest.importorskip("highspy")
    model = highspy.Highs()
    model.silent()
    columns = zip(LOWER, UPPER, C[k], NAMES, strict=True)
    for low, high, cost, name in columns:
        model.addIntegral(low, high, cost, name=name)
    for low, row, high in ROWS.values():
        model.addRow(low, high, len(row), range(len(row)), row)
    model.changeObjectiveOffset(OFFSETS[k])
    model.changeObjectiveSense(getattr(highspy.ObjSense, f"k{SENSES[k].title()}imize"))
    model.writeModel(str(path := tmp_path / f"model.{extension}"))
    assert_front(path, [k])


@pytest.mark.filterwarnings("ignore:.*PuLP 4 negates")
@each_format
@each_objective
def test_from_pulp(tmp_path, extension, k):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("plan", pulp.LpMaximize if SENSES[k] == "max" else pulp.LpMinimize)
    x = [model.add_variable(*each, "Integer") for each in zip(NAMES, LOWER, UPPER, strict=True)]
    # PuLP leaves an objective's constant out of its files, so a fixed variable carries it.
    model += total(C[k], x) + OFFSETS[k] * model.add_variable("one", 1, 1)
    for name, (low, row, high) in ROWS.items():
        if low > -inf:
            model += total(row, x) >= low, name
        if high < inf:
            model += total(row, x) <= high
    path = tmp_path / f"model.{extension}"
    getattr(model, f"write{extension.upper()}")(str(path))
    assert_front(path, [k])


@each_format
@each_objective
@pytest.mark.parametrize("with_names", [False, True])
def test_from_pyomo(tmp_path, extension, k, with_names):
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    x = [pyomo.Var(domain=pyomo.Binary if j < 4 else pyomo.Integers) for j in range(len(NAMES))]
    for name, variable, low, high in zip(NAMES, x, LOWER, UPPER, strict=True):
        model.add_component(name.replace("öß", "oess"), variable)  # Pyomo writes ASCII names only.
        variable.bounds = low, high
    x[2].fix(LOWER[2])
    for name, (low, row, high) in ROWS.items():
        model.add_component(name, pyomo.Constraint(expr=(low, total(row, x), high)))
    sense = pyomo.maximize if SENSES[k] == "max" else pyomo.minimize
    model.goal = pyomo.Objective(expr=total(C[k], x) + OFFSETS[k], sense=sense)
    path = tmp_path / f"model.{extension}"
    model.write(str(path), io_options={"symbolic_solver_labels": with_names})
    assert_front(path, [k])


# In floats, each width falls short of the distance between the sides.
NARROW = [(648.08, 648.81), (1000.1, 1000.3), (-649.56, -648.08), (1000 + 2 / 3, 1001.5)]
each_narrow_range = pytest.mark.parametrize(("low", "high"), NARROW)


def assert_both_sides_are_met(problem):
    """Two binaries cost 1 and 2, and their coefficients in the range are its two sides."""
    assert pymobb.solve(problem).points.tolist() == [[1]]
    assert pymobb.solve(problem.replace(objective_sense="max")).points.tolist() == [[2]]


@each_format
@each_narrow_range
def test_a_narrow_range_from_gurobi(tmp_path, gurobi, extension, low, high):
    gurobipy, environment = gurobi
    model = gurobipy.Model(env=environment)
    x = [model.addVar(obj=cost, vtype="B") for cost in (1, 2)]
    model.addRange(total([low, high], x), low, high)
    model.write(str(path := tmp_path / f"model.{extension}"))
    assert_both_sides_are_met(pymobb.read(path))
    assert_both_sides_are_met(pymobb.Problem.from_model(model))


@each_format
@pytest.mark.parametrize(("low", "high"), NARROW[:-1])  # CPLEX prints too few digits for thirds.
def test_a_narrow_range_from_cplex(tmp_path, cplex, extension, low, high):
    cplex.variables.add(obj=[1, 2], types="BB", names=["low", "high"])
    cplex.linear_constraints.add([[[0, 1], [low, high]]], "R", [low], [high - low], ["between"])
    cplex.write(str(path := tmp_path / f"model.{extension}"))
    assert_both_sides_are_met(pymobb.read(path))


@each_narrow_range
def test_a_narrow_range_from_highs(tmp_path, low, high):
    model = pytest.importorskip("highspy").Highs()
    model.silent()
    model.addBinary(1)
    model.addBinary(2)
    model.addRow(low, high, 2, [0, 1], [low, high])
    model.writeModel(str(path := tmp_path / "model.mps"))
    assert_both_sides_are_met(pymobb.read(path))


def our_problem(objectives):
    """The model, with more variables whose names, bounds and kinds are awkward for a reader."""
    names = ["MARKER", "Constant", "e", "E2", "infant", "nanny", "free1", "RANGES", "max", "ENDATA"]
    model = keywords(objectives)
    return pymobb.Problem(
        **model
        | {
            "C": [[*row, *range(10)] for row in model["C"]],
            "A": [[*row, *[1 / 3] * 10] for row in model["A"]],
            "lower": [*LOWER, -inf, 1, 0, -inf, 0, 0.5, 0, 0, -inf, 2],
            "upper": [*UPPER, inf, 1, inf, -2, 1, 2.5, inf, 0, inf, inf],
            "integrality": [1] * len(NAMES) + [1, 1, 1, 1, 0, 0, 0, 1, 0, 1],
            "variable_names": NAMES + names,
        }
    )


def assert_same(problem, *, C, offset, maximize, A, b, senses, lower, upper, integer):
    assert np.array_equal(C, problem.C)
    assert np.array_equal(offset, problem.offset)
    assert maximize == [sense == "max" for sense in problem.objective_sense]
    assert np.array_equal(A, problem.A)
    assert np.array_equal(b, problem.b)
    assert senses == [sense[0] for sense in problem.constraint_sense]
    for theirs, ours in ((lower, problem.lower), (upper, problem.upper)):
        assert np.array_equal(np.clip(theirs, -1e20, 1e20), np.clip(ours, -1e20, 1e20))
    assert np.array_equal(integer, problem.integrality)


each_selection = pytest.mark.parametrize("objectives", [[0, 1], [1, 0], [1, 1], [0]], ids=str)


@each_format
@each_selection
def test_gurobi_reads_our_files(tmp_path, gurobi, extension, objectives):
    gurobipy, environment = gurobi
    (problem := our_problem(objectives)).write(path := tmp_path / f"model.{extension}")
    model = gurobipy.read(str(path), environment)
    x, goals = model.getVars(), []
    for k in range(model.NumObj * model.IsMultiObj):
        model.Params.ObjNumber = k
        goals.append(([v.ObjN for v in x], model.ObjNCon, model.ObjNWeight))
    costs, constants, weights = zip(*goals or [([v.Obj for v in x], model.ObjCon, 1)], strict=True)
    assert_same(
        problem,
        C=costs,
        offset=constants,
        maximize=[model.ModelSense * weight < 0 for weight in weights],
        A=model.getA().toarray(),
        b=[row.RHS for row in model.getConstrs()],
        senses=[row.Sense for row in model.getConstrs()],
        lower=[v.LB for v in x],
        upper=[v.UB for v in x],
        integer=[v.VType != "C" for v in x],
    )
    assert model.getConstrByName("floor") is not None


@each_format
@each_selection
def test_cplex_reads_our_files(tmp_path, cplex, extension, objectives):
    (problem := our_problem(objectives)).write(path := tmp_path / f"model.{extension}")
    cplex.read(str(path))
    n, goals, x = problem.C.shape[1], range(cplex.multiobj.get_num()), cplex.variables
    # Once docplex has been used, these are views that take no slice.
    lower, upper = list(x.get_lower_bounds()), list(x.get_upper_bounds())
    assert lower[n:] == upper[n:] == [1] * len(lower[n:])  # In LP, these carry the offsets.
    costs = np.array([cplex.multiobj.get_linear(k) for k in goals])
    A = np.zeros((cplex.linear_constraints.get_num(), n))
    for i, row in enumerate(cplex.linear_constraints.get_rows()):
        A[i, row.ind] = row.val
    assert_same(
        problem,
        C=costs[:, :n],
        offset=costs[:, n:].sum(axis=1) + [cplex.multiobj.get_offset(k) for k in goals],
        maximize=[cplex.objective.get_sense() * cplex.multiobj.get_weight(k) < 0 for k in goals],
        A=A,
        b=cplex.linear_constraints.get_rhs(),
        senses=[{"L": "<", "G": ">", "E": "="}[s] for s in cplex.linear_constraints.get_senses()],
        lower=lower[:n],
        upper=upper[:n],
        integer=[kind != "C" for kind in x.get_types()[:n]],
    )
    assert "floor" in cplex.linear_constraints.get_names()
