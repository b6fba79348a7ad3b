"""Infinite and far-off bounds."""

import random
import subprocess
import sys

import numpy as np
import pytest

import pymobb
from open_models import DEPOTS_FRONT, depots, mixed_signs
from oracle import brute_force, fault
from pymobb._base.clock import Clock, OutOfTime
from pymobb._exact import bounding
from pymobb._exact.bounding import cases, points
from pymobb._exact.bounding.highs import FloatLp
from pymobb._exact.bounding.lattice import kernel
from pymobb._exact.bounding.simplex import Budget, Polyhedron
from pymobb._exact.model import exact_model

INF = np.inf


def random_region(rng):
    """A few mixed-sign rows over one-sided and free variables, with objectives that are bounded."""
    n, m = rng.integers(2, 4), rng.integers(1, 4)
    A, one_sided = rng.integers(-3, 4, (m, n)), rng.random(n) < 0.6
    # A non-negative mix of the rows and the bounds cannot fall without end.
    C = rng.integers(0, 3, (2, m)) @ A + rng.integers(0, 3, (2, n)) * one_sided
    senses = rng.choice([">=", ">=", ">=", "=="], m).tolist()
    return {"C": C, "A": A, "b": rng.integers(-3, 6, m), "constraint_sense": senses}, one_sided


def lie(monkeypatch):
    """Make HiGHS's answers wrong, by a little or by a lot."""
    rng, maximise = np.random.default_rng(0), FloatLp.maximise

    def lying(self, goal):
        answer, size = maximise(self, goal), rng.choice([0, 1e-3, 0.1, 2])
        return answer and [(part + size * rng.normal(size=len(part))).tolist() for part in answer]

    def any_basis(self):
        return [[i for i in part if rng.random() < 0.8] for part in basis(self)]

    basis = FloatLp.basis
    monkeypatch.setattr(FloatLp, "maximise", lying)
    monkeypatch.setattr(FloatLp, "basis", any_basis)


@pytest.fixture(params=["splitting", "below a point", "folding", "unsearched folds", "lying LPs"])
def method(request, monkeypatch):
    """Take away the earlier steps, so that small models reach the later ones."""
    name = request.param
    if name != "splitting":
        monkeypatch.setattr(bounding, "_GROUP_BUDGET", 0)
    if name == "lying LPs":
        lie(monkeypatch)
    else:
        monkeypatch.setattr(bounding, "_RESERVE", 0)
    if name in ("folding", "unsearched folds"):
        monkeypatch.setattr(points, "_RADII", ())
    if name == "unsearched folds":
        monkeypatch.setattr(points.Points, "matching", lambda self, fold: None)


@pytest.mark.usefixtures("method")
@pytest.mark.parametrize("far", [INF, 10**18])
def test_unbounded_regions_with_bounded_objectives(far):
    rng = np.random.default_rng(5)
    for _ in range(40):
        model, one_sided = random_region(rng)
        lower = [0 if side else -far for side in one_sided]
        result = pymobb.solve(**model, lower=lower, upper=far)
        front = brute_force(model | {"lower": np.where(one_sided, 0, -24), "upper": 24})
        assert fault(result, front) is None, (model, one_sided)


@pytest.mark.usefixtures("method")
def test_the_relaxation_of_unbounded_regions():
    rng = np.random.default_rng(6)
    for _ in range(25):
        model, one_sided = random_region(rng)
        fronts = [
            pymobb.lower_bound_set(
                pymobb.Problem(**model, lower=np.where(one_sided, 0, -far), upper=far)
            ).vertices
            for far in (INF, 200)
        ]
        np.testing.assert_allclose(*fronts, atol=1e-6)


@pytest.mark.parametrize("upper", [INF, 10**6])
def test_goods_that_can_go_round_in_circles(upper):
    problem = depots(upper)
    assert bounding.bounded_model(exact_model(problem), Clock()).widths.max() < 5000
    result = pymobb.solve(problem, threads=1)
    assert result.complete
    assert result.points.tolist() == DEPOTS_FRONT


def test_a_model_always_gets_the_same_box():
    first, second = (bounding.bounded_model(exact_model(depots()), Clock()) for _ in "12")
    assert np.array_equal(first.upper, second.upper)


@pytest.mark.parametrize("supply", [0, 1])
def test_a_point_at_the_lps_optimum_closes_its_case(monkeypatch, supply):
    """The costs have more digits than a float, and a circle that costs nothing leaves a ray."""
    monkeypatch.setattr(bounding, "_GROUP_BUDGET", 0)
    monkeypatch.delattr(cases, "folded")
    A, big = [[1, 1, 1, -1], [0, 0, -1, 1]], 10**17
    result = pymobb.solve([[big + 1, 3 * big, 0, 0]], A, [3 + supply, -supply], upper=INF)
    assert result.points.tolist() == [[3 * big + 3]]


def test_many_objectives_each_with_a_ray_of_its_own():
    """Goal programming: each objective is the sum of a shortfall and an excess."""
    p = 12
    A = np.c_[np.ones(p), np.kron(np.eye(p), [1, -1])]
    result = pymobb.solve(
        np.abs(A) * (np.arange(2 * p + 1) > 0),
        A,
        np.arange(p) % 3,
        constraint_sense="==",
        upper=[5] + [INF] * 2 * p,
    )
    assert result.points.tolist() == [[0, 1, 2] * 4, [1, 0, 1] * 4, [2, 1, 0] * 4]


def test_variables_that_only_several_rows_together_bound():
    model = {
        "C": [[3, 1], [-1, 2]],
        "A": [[1, 1], [-1, -1], [1, -1], [-1, 1]],
        "b": [-5, -6, -4, -3],
    }
    front = brute_force(model | {"lower": -9, "upper": 9})
    assert fault(pymobb.solve(**model, lower=None, upper=None), front) is None


def test_a_front_far_from_the_origin():
    A, b = [[1, -1], [-999, 1000]], [0, 10**7]
    result = pymobb.solve([[1, 0], [0, 1]], A, b, upper=INF)
    assert result.points.tolist() == [[10**7, 10**7]]


def test_a_line_of_solutions():
    result = pymobb.solve([[7, -11]], [7, -11], 1, lower=-INF, upper=INF)
    assert result.points.tolist() == [[1]]


def test_many_variables_with_mixed_signs():
    result = pymobb.solve(mixed_signs())
    assert len(result) > 1
    assert np.array_equal(result.points, pymobb.solve(mixed_signs(5000)).points)


def test_a_large_covering_model_needs_no_lp(monkeypatch):
    monkeypatch.delattr(bounding, "enclose")
    rng = np.random.default_rng(0)
    C, A = rng.integers(1, 20, (2, 300)), rng.integers(0, 9, (2, 300))
    expected = pymobb.solve(C, A, 12, upper=12).points
    assert np.array_equal(pymobb.solve(C, A, 12, upper=INF).points, expected)


def test_large_coefficients_with_a_generous_bound():
    model = {"C": [[10**14, 10**14 + 1], [-3, -5]], "A": [[1, 1]], "b": 4, "constraint_sense": "<="}
    assert fault(pymobb.solve(**model, upper=50_000), brute_force(model | {"upper": 4})) is None


def test_a_far_bound_that_matters_is_kept():
    result = pymobb.solve([[-1, 1]], [-1, 2], 0, upper=[10**15, 1e30])
    assert result.points.tolist() == [[-(10**15) // 2]]


def test_far_bounds_need_no_proof_if_a_short_search_finishes(monkeypatch):
    monkeypatch.setattr(bounding, "_without_far_bounds", None)
    made, stored = np.eye(3, dtype=int), np.eye(3, k=-1, dtype=int) - np.eye(3, dtype=int)
    C = [[1, 2, 2, 0, 0, 0], [0, 0, 0, 1, 1, 1]]
    rows = {"A": np.hstack([made, stored]), "b": [1, 1, 1], "constraint_sense": "=="}
    assert pymobb.solve(C, **rows, upper=10**9).points.tolist() == [[3, 3], [4, 1], [5, 0]]


def test_bounds_that_grow_past_any_float():
    """Each variable is 1e200 times the one before, and the last improves without end."""
    A = [[-(10**200), 1, 0, 0], [0, -(10**200), 1, 0], [0, 0, -1, 1]]
    with pytest.raises(ValueError, match=r"objective 'z1' .* is unbounded"):
        pymobb.solve([[0, 0, 0, -1]], A, 0, lower=1, upper=INF)
    with pytest.raises(ValueError, match=r"variable 'x[34]' may range from 1e400"):
        pymobb.solve([[0, 0, 0, 1]], A, 0, lower=1, upper=INF)


def test_an_unbounded_objective_on_a_grid_too_fine_for_floats():
    A = [
        [3.653, 0, 0, -3.7, -4, 0, 2.1],
        [0, 0, 0, -2 / 3, 0, 0, -4.8],
        [0, 0, 1, -4, 20.4, 0, -5],
        [-0.007, 6, 1.25, -8 / 3, -21, 0, 0],
        [-9, 4, 0, 0, 0, 0, 0],
        [-0.25, -4, -5 / 6, -9.5, 0, 0, 4.9],
        [0, 0, -4, 0, -17.708, 0, 0],
    ]
    with pytest.raises(ValueError, match="is unbounded"):
        pymobb.solve(
            [[0, 0, -1, 0, -16, 4, -2], [1, 0, -0.25, 0, -4, 1, -0.5]],
            A,
            [8.9, 1.83, 1.86, 5.91, -7, 25.62, -8.69],
            constraint_sense=[">=", "<=", "<=", "==", "<=", "<=", ">="],
            lower=[0, -2.879, 4.06, -INF, -INF, -INF, 0],
            upper=[1, INF, 28.06, 3.75, INF, INF, 9.9],
            integrality=[1, 0, 0, 0, 0, 0, 0],
        )


@pytest.mark.usefixtures("method")
@pytest.mark.parametrize("sense", ["min", "max"])
def test_an_unbounded_objective_is_named(sense):
    sign = 1 if sense == "max" else -1
    with pytest.raises(ValueError, match=r"objective 'gain' .* is unbounded: variable 'x[12]'"):
        pymobb.solve(
            [[1, 1], [2 * sign, -sign]],
            [1, -1],
            3,
            constraint_sense="<=",
            objective_sense=["min", sense],
            upper=INF,
            objective_names=["cost", "gain"],
        )


@pytest.mark.parametrize(
    ("A", "b"),
    [
        ([[2, -2, 0]], [1]),  # by parity
        ([[1, -1, 0], [1, 1, -2]], [1, 0]),  # by the parity of two rows
        ([[1, -1, 0], [1, -1, 0]], [1, 2]),  # already in the relaxation
    ],
)
def test_an_infeasible_model_is_not_called_unbounded(A, b):
    assert pymobb.solve([[-1, 0, 0]], A, b, constraint_sense="==", upper=INF).status == "infeasible"


def test_past_the_budget_the_variables_are_named(monkeypatch):
    for budget in ("_GROUP_BUDGET", "_CASES_BUDGET", "_RESERVE"):
        monkeypatch.setattr(bounding, budget, 0)
    monkeypatch.setattr(points, "_RADII", ())
    with pytest.raises(ValueError, match="variables 'x1', 'x2'; give them some"):
        pymobb.solve([[7, -11]], [7, -11], 1, lower=-INF, upper=INF)


def test_bounding_honours_the_time_limit():
    result = pymobb.solve([[7, -11]], [7, -11], 1, lower=-INF, upper=INF, time_limit=0)
    assert (result.status, result.points.shape, result.stats.nodes) == ("time_limit", (0, 1), 0)
    assert result.epsilon.tolist() == [INF]


def test_points_found_before_time_runs_out_are_returned(monkeypatch):
    def too_late(*_):
        raise OutOfTime

    monkeypatch.setattr(cases, "folded", too_late)
    problem = depots()
    result = pymobb.solve(problem)
    assert (result.status, len(result), result.epsilon.tolist()) == ("time_limit", 1, [INF, INF])
    assert np.array_equal(result.solutions @ problem.C.T, result.points)
    assert (result.points >= DEPOTS_FRONT).all(axis=1).any()


def test_points_found_on_the_way_open_the_search():
    assert len(pymobb.solve(depots(), threads=1, node_limit=1)) > 0


@pytest.mark.parametrize("order", ["ours(); theirs(); ours()", "theirs(); ours(); theirs()"])
def test_highs_is_silent_and_leaves_the_users_own_solves_alone(order):
    program = f"""
import sys, numpy as np, pymobb
from pymobb._exact import bounding

pymobb.solve(np.eye(2), [1, -1], 3, upper=np.inf)
assert "highspy" not in sys.modules
bounding._GROUP_BUDGET = bounding._RESERVE = 0

def ours():
    assert pymobb.solve([[7, -11]], [7, -11], 1, lower=None, upper=None).complete
    assert "highspy" in sys.modules

def theirs():
    import highspy
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk

{order}
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_a_kernel_holds_every_whole_solution_and_nothing_else():
    rng = np.random.default_rng(0)
    grid = np.indices([9] * 4).reshape(4, -1).T - 4
    for _ in range(30):
        A = rng.integers(-4, 5, (rng.integers(1, 4), 4))
        forms = [dict(enumerate(row)) for row in A.tolist()]
        left = grid[~(grid @ A.T).any(axis=1)]
        for pivot, vector in kernel(forms, range(4), Budget(10**6, Clock())):
            dense = np.array([vector.get(j, 0) for j in range(4)])
            assert not (A @ dense).any()
            left -= np.outer(left[:, pivot] // dense[pivot], dense)
        assert not left.any()


def test_the_exact_simplex_agrees_with_scipy():
    linprog = pytest.importorskip("scipy.optimize").linprog
    rng, seen = random.Random(0), set()
    for _ in range(120):
        n = rng.randint(1, 5)
        goal, *A = ([rng.randint(-3, 3) for _ in range(n)] for _ in range(rng.randint(2, 13)))
        b = [rng.choice([0, 0, -4, rng.randint(-9, 2)]) for _ in A]
        polyhedron = Polyhedron(range(n), Budget(10**9, Clock()))
        rows = [{j: a for j, a in enumerate(row) if a} for row in A]
        sides = {"A_ub": -np.array(A), "b_ub": -np.array(b), "bounds": (None, None)}
        solvable = all(map(polyhedron.add, rows, b))
        assert solvable == linprog([0] * n, **sides).success
        most = polyhedron.maximum(dict(enumerate(goal))) if solvable else None
        seen.add(type(most))
        if isinstance(most, dict):
            ray = np.array([most.get(j, 0) for j in range(n)])
            assert (A @ ray).min() >= 0 < goal @ ray
        elif solvable:
            assert float(most) == pytest.approx(-linprog(-np.array(goal), **sides).fun, abs=1e-7)
    assert len(seen) == 3
