"""Products with a binary factor, and the logic of modelling libraries, against brute force."""

import itertools
import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings

import pymobb
from mixed_checks import _check_lines
from mixed_oracle import vertices
from quadratic_models import (
    as_lp,
    as_mps,
    is_feasible,
    linear_slices,
    models,
    new_gurobi_model,
    reach,
    value,
    with_docplex,
    with_gurobi,
    with_pyomo,
)

LIBRARIES = {"pyomo": with_pyomo, "gurobipy": with_gurobi, "docplex": with_docplex}
FILES = {
    "spaced.lp": lambda model: as_lp(model, " "),
    "glued.lp": lambda model: as_lp(model, ""),
    "triangle.mps": lambda model: as_mps(model, "QUADOBJ"),
    "full.mps": lambda model: as_mps(model, "QMATRIX"),
}
ROUTES = pytest.mark.parametrize("route", [*LIBRARIES, *FILES])

SHOP = """
Maximize multi-objectives
 gain: a + b + [ 6 a * b + 4 n * a ] / 2
 wear: Weight=-1
  2 a + b + n + [ 2 b ^ 2 + 2 b * a ] / 2
Subject To
 few: a + n <= 3
 room: n + [ 2 b * n ] <= 6
Binaries
 a b
Generals
 n
End
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("products")


def read(folder, text, name="model.lp"):
    (folder / name).write_text(text)
    return pymobb.read(folder / name)


def problem_of(model, route, folder):
    if route in FILES:
        return read(folder, FILES[route](model), route)
    return pymobb.Problem.from_model(*LIBRARIES[route](model)[:2])


def efficient(points, signs):
    points = {tuple(np.multiply(point, signs).tolist()) for point in points}
    kept = (y for y in points if not any(z != y and np.less_equal(z, y).all() for z in points))
    return sorted(np.multiply(y, signs).tolist() for y in kept)


def signs_of(model):
    return [1 if sense == "min" else -1 for sense, _ in model.goals]


def point_of(model, x):
    return [value(terms, x) for _, terms in model.goals]


def solutions_of(model):
    box = itertools.product(*(range(int(lower), int(upper) + 1) for lower, upper in reach(model)))
    return [x for x in box if is_feasible(model, x)]


@ROUTES
@settings(max_examples=40)
@given(models("I"))
def test_an_integer_model_has_the_front_of_brute_force(folder, route, model):
    problem = problem_of(model, route, folder)
    result = pymobb.solve(problem, threads=1)
    points = [point_of(model, x) for x in solutions_of(model)]
    assert result.points.tolist() == efficient(points, signs_of(model))
    assert list(problem.variable_names) == model.names
    assert problem._whole.integrality.all()
    assert all(is_feasible(model, x) for x in result.solutions)
    assert [point_of(model, x) for x in result.solutions] == result.points.tolist()


@ROUTES
def test_a_mixed_model_has_the_segments_of_brute_force(folder, route):
    segments = []

    @settings(max_examples=30)
    @given(models("CCI"))
    def check(model):
        problem = problem_of(model, route, folder)
        result = pymobb.solve(problem, threads=1)
        assert result.complete
        assert set(problem.variable_names) <= set(model.names)
        fixed = {name: lower for name, (lower, _) in zip(model.names, model.bounds, strict=True)}
        rows = [list((fixed | result.solution(k)).values()) for k in range(len(result))]
        mixes = [np.mean([rows[a], rows[b]], axis=0) for a, b in result.segments]
        places = [*result.points, *result.points[result.segments].mean(axis=1)]
        for x, place in zip(rows + mixes, places, strict=True):
            assert is_feasible(model, x, 1e-7)
            assert point_of(model, x) == pytest.approx(place, abs=1e-7)
        points = (result.points - [terms[()] for _, terms in model.goals]) * signs_of(model)
        lines = [np.array(vertices(each), float) for each in linear_slices(model)]
        _check_lines(points, result.segments, lines, result.epsilon + 1e-7)
        segments.append(len(result.segments))

    check()
    assert any(segments)


@pytest.mark.parametrize("library", LIBRARIES)
@settings(max_examples=15)
@given(models("CI"))
def test_assign_makes_the_models_own_expressions_give_the_point(library, model):
    own, goals, evaluate = LIBRARIES[library](model)
    for limits in ({}, {"relative_epsilon": 0.5}):
        result = pymobb.solve(own, objectives=goals, threads=1, **limits)
        for row, point in enumerate(result.points):
            result.assign(own, row)
            assert [evaluate(e) for _, e in goals.values()] == pytest.approx(point, abs=1e-7)


@settings(max_examples=40)
@given(models("I"))
def test_completed_solutions_are_feasible_just_where_the_model_says(folder, model):
    problem = problem_of(model, "spaced.lp", folder)
    box = list(itertools.product(*(range(int(lo), int(hi) + 1) for lo, hi in reach(model))))
    whole, x = problem._whole, problem._completed(np.array(box))
    excess, senses = x @ whole.A.T - whole.b, np.array(whole.constraint_sense, str)
    holds = ((excess <= 0) | (senses == ">=")) & ((excess >= 0) | (senses == "<="))
    assert holds.all(axis=1).tolist() == [is_feasible(model, each) for each in box]
    assert ((whole.lower <= x) & (x <= whole.upper)).all()
    assert (x @ whole.C.T + whole.offset).tolist() == [point_of(model, each) for each in box]


def written_by_pyomo(model, path):
    m, goals, _ = with_pyomo(model)
    m.z = pytest.importorskip("pyomo.environ").Objective(expr=goals["z0"][1])
    m.write(str(path), io_options={"symbolic_solver_labels": True})


def written_by_gurobi(model, path):
    m, goals, _ = with_gurobi(model)
    m.setObjective(goals["z0"][1])
    m.write(str(path))


def written_by_docplex(model, path):
    m, goals, _ = with_docplex(model)
    m.minimize(goals["z0"][1])
    m.export_as_lp(str(path))


def written_by_cplex(model, path):
    written_by_docplex(model, source := path.with_name("source.lp"))
    with pytest.importorskip("cplex").Cplex() as m:
        for silence in (m.set_results_stream, m.set_warning_stream):
            silence(None)
        m.read(str(source))
        m.write(str(path))


@pytest.mark.parametrize(
    ("write", "name"),
    [
        *itertools.product([written_by_pyomo, written_by_gurobi, written_by_cplex], ["lp", "mps"]),
        (written_by_docplex, "lp"),
    ],
)
@settings(max_examples=15)
@given(models("I"))
def test_other_programs_files_have_their_factors_of_two(folder, write, name, model):
    write(model, path := folder / f"written.{name}")
    least = min(point_of(model, x)[0] for x in solutions_of(model))
    assert pymobb.solve(pymobb.read(path), threads=1).points.tolist() == [[least]]


def test_a_product_is_shared_and_has_only_the_rows_that_it_needs(folder):
    whole = read(folder, SHOP)._whole
    assert whole.variable_names == ("a", "b", "n", "a*b", "a*n", "b*n")
    assert whole.upper.tolist()[3:] == [1, 3, 3]
    assert whole.constraint_names == ("few", "room", *["a*b"] * 3, *["a*n"] * 3, "b*n")


def test_products_that_are_linear_or_cancel_add_nothing(folder):
    text = "Min\n x + [ 2 a^2 + x * y - y * x + 4 k * x ] / 2\nst\n [ a * a ] + x >= 1\n"
    problem = read(folder, f"{text}Bounds\n k = 3\nBinaries\n a\nEnd")
    assert problem._whole is problem
    assert (problem.C.tolist(), problem.A.tolist()) == ([[7, 1, 0, 0]], [[1, 1, 0, 0]])


def test_one_product_may_bound_the_factor_of_another(folder):
    text = "Max\n [ 2 a * y ] / 2\nst\n y - [ 2 b * x ] <= 1\n x <= 3\nBinaries\n a b\nEnd"
    assert pymobb.solve(read(folder, text)).points.tolist() == [[7]]


def test_a_computed_bound_loses_no_whole_value():
    m = new_gurobi_model()
    a, n = m.addVar(vtype="B"), m.addVar(0, 0.3 / 0.1, vtype="I")
    assert pymobb.solve(m, objectives={"most": ("max", a * n)}).points.tolist() == [[3]]


def test_names_may_hold_brackets_beside_products(folder):
    text = "Max\n z:[2x[1]*x[a*b]+2y(1)^2]\n/2\nst\n c:-[x[1]*y(1)]>=0\n"
    problem = read(folder, f"{text}Binaries\n x[1] x[a*b] y(1)\nEnd")
    assert problem.variable_names == ("x[1]", "x[a*b]", "y(1)")
    assert pymobb.solve(problem).points.tolist() == [[1]]


def test_added_variables_stay_out_of_sight(folder):
    problem = read(folder, SHOP)
    result = pymobb.solve(problem)
    assert result.solutions.shape == (len(result), 3)
    assert list(result.solution(0)) == ["a", "b", "n"]
    assert not [name for name in result.to_frame().columns if "*" in name]
    assert str(problem).splitlines() == [
        "Problem: 2 objectives (max, min), 3 integer variables, 2 constraints, 7 hidden rows",
        "max gain: a + b + 3 a*b + 2 a*n",
        "min wear: 2 a + 2 b + n + a*b",
        "subject to",
        "  few: a + n <= 3",
        "  room: n + 2 b*n <= 6",
        "variables",
        "  binary: a, b",
        "  integer >= 0: n",
    ]
    for start in (result, result.solutions, {"a": 1, "b": 1, "n": 1}):
        assert pymobb.solve(problem, start=start).points.tolist() == result.points.tolist()
    with pytest.raises(ValueError, match="room"):
        pymobb.solve(problem, start=[0, 1, 3])
    conflict = pymobb.explain_infeasible(problem.replace(lower={"b": 1, "n": 3}))
    assert "room: n + 2 b*n <= 6" in str(conflict)


def test_products_survive_saving_pickling_and_writing(folder):
    problem = read(folder, SHOP)
    result = pymobb.solve(problem)
    result.save(folder / "front.npz")
    loaded = pymobb.load(folder / "front.npz")
    assert loaded.solutions.tolist() == result.solutions.tolist()
    copies = [loaded.problem, pickle.loads(pickle.dumps(result)).problem]
    for name in ("again.lp", "again.mps"):
        problem.write(folder / name)
        copies.append(pymobb.read(folder / name))
    for copy in copies:
        assert (copy, str(copy)) == (problem, str(problem))
        assert pymobb.solve(copy, start=result).points.tolist() == result.points.tolist()


def test_a_result_file_with_impossible_factors_is_damaged(folder):
    pymobb.solve(read(folder, SHOP)).save(path := folder / "damaged.npz")
    with np.load(path) as archive:
        members = dict(archive)
    header = json.loads(members["header"].tobytes())
    header["problem"]["factors"][0] = [0, 3]
    np.savez(path, **members | {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)})
    with pytest.raises(ValueError, match="its products do not fit"):
        pymobb.load(path)


def test_replace_keeps_the_products(folder):
    problem = read(folder, SHOP)
    changed = problem.replace(objective_sense=["min", "max"], upper={"n": 1})
    box = itertools.product((0, 1), repeat=3)
    points = [(a + b + 3 * a * b + 2 * a * n, 2 * a + 2 * b + n + a * b) for a, b, n in box]
    assert pymobb.solve(changed).points.tolist() == efficient(points, [1, -1])
    with pytest.raises(ValueError, match="objectives also hold products"):
        problem.replace(C=problem.C[::-1])


def test_gurobis_logic_is_made_linear_beside_products():
    gp, m = pytest.importorskip("gurobipy"), new_gurobi_model()
    a, b, both, either = (m.addVar(vtype="B") for _ in range(4))
    x, y = m.addVar(-3, 2, vtype="I"), m.addVar(-1, 3, vtype="I")
    top, low, size = (m.addVar(-gp.GRB.INFINITY, vtype="I") for _ in range(3))
    m.addConstr((a == 0) >> (x + y + 1 >= 2))
    m.addConstr(x + y <= 4)
    m.addConstr(b * x >= -2)
    m.addSOS(1, [b, y])
    for result, function in [
        (top, gp.max_(x, y, constant=1)),
        (low, gp.min_(x, y)),
        (size, gp.abs_(x)),
        (both, gp.and_(a, b)),
        (either, gp.or_(a, b)),
    ]:
        m.addConstr(result == function)

    def goals(a, top, low, size, both, either):
        return a * top + 2 * size + 3 * both, 2 * top - low + either + size

    box = itertools.product((0, 1), (0, 1), range(-3, 3), range(-1, 4))
    points = [
        goals(a, max(x, y, 1), min(x, y), abs(x), a & b, a | b)
        for a, b, x, y in box
        if (a or x + y >= 1) and x + y <= 4 and b * x >= -2 and not b * y
    ]
    gain, cost = goals(a, top, low, size, both, either)
    result = pymobb.solve(m, objectives={"gain": ("max", gain), "cost": ("min", cost)})
    assert result.points.tolist() == efficient(points, [-1, 1])
    assert result.solutions.shape[1] == m.NumVars
    assert pymobb.solve(result.problem, start=result.solutions).points.tolist() == efficient(
        points, [-1, 1]
    )


def test_gurobis_own_objectives_may_hold_products():
    m = new_gurobi_model()
    a, x = m.addVar(vtype="B"), m.addVar(0, 2, vtype="I")
    m.setObjective(a - 3 * a * x)
    assert pymobb.solve(m).points.tolist() == [[-5]]
    m.setObjectiveN(a + x, 1)
    assert pymobb.solve(m).points.tolist() == [[-5, 3], [-2, 2], [0, 0]]


def test_docplexs_indicators_and_sets_are_made_linear():
    m = pytest.importorskip("docplex.mp.model").Model()
    a, b, x, y = *m.binary_var_list(2), m.integer_var(-3, 2), m.integer_var(-1, 3)
    m.add_indicator(a, x + 1 >= 2 - y, 0)
    m.add_indicator(b, x == -2)
    m.add_sos1([x, y])
    box = itertools.product((0, 1), (0, 1), range(-3, 3), range(-1, 4))
    points = [
        (x + 2 * y + 5 * b, 2 * x + y + 3 * a)
        for a, b, x, y in box
        if (a or x + y >= 1) and (not b or x == -2) and not x * y
    ]
    m.set_multi_objective("max", [x + 2 * y + 5 * b, 2 * x + y + 3 * a], weights=[1, -1])
    assert pymobb.solve(m).points.tolist() == efficient(points, [-1, 1])
