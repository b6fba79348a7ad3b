"""Infinite and far-off bounds."""

import random

import numpy as np
import pytest

import pymobb
from oracle import brute_force, fault
from pymobb._base.clock import Clock
from pymobb._exact import bounding
from pymobb._exact.bounding.simplex import Budget, Polyhedron

INF = np.inf


def random_region(rng):
    """A few mixed-sign rows over one-sided and free variables, with objectives that are bounded."""
    n, m = rng.integers(2, 4), rng.integers(1, 4)
    A, one_sided = rng.integers(-3, 4, (m, n)), rng.random(n) < 0.6
    # A non-negative mix of the rows and the bounds cannot fall without end.
    C = rng.integers(0, 3, (2, m)) @ A + rng.integers(0, 3, (2, n)) * one_sided
    senses = rng.choice([">=", ">=", ">=", "=="], m).tolist()
    return {"C": C, "A": A, "b": rng.integers(-3, 6, m), "constraint_sense": senses}, one_sided


@pytest.mark.parametrize("far", [INF, 1e30, 10**18])
@pytest.mark.parametrize("first_budget", [bounding._FIRST_BUDGET, 0])
def test_unbounded_regions_with_bounded_objectives(monkeypatch, far, first_budget):
    monkeypatch.setattr(bounding, "_FIRST_BUDGET", first_budget)
    rng = np.random.default_rng(5)
    for _ in range(40):
        model, one_sided = random_region(rng)
        lower = [0 if side else -far for side in one_sided]
        result = pymobb.solve(**model, lower=lower, upper=far)
        front = brute_force(model | {"lower": np.where(one_sided, 0, -24), "upper": 24})
        assert fault(result, front) is None, (model, one_sided)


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
    rng = np.random.default_rng(0)
    C, A, b = rng.integers(1, 20, (2, 14)), rng.integers(-9, 10, (6, 14)), rng.integers(0, 20, 6)
    result = pymobb.solve(C, A, b, upper=INF)
    assert len(result) > 1
    assert np.array_equal(result.points, pymobb.solve(C, A, b, upper=500).points)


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
    monkeypatch.setattr(bounding, "_FIRST_BUDGET", 0)
    monkeypatch.setattr(bounding, "_FULL_BUDGET", 0)
    with pytest.raises(ValueError, match="variables 'x1', 'x2'; give them some"):
        pymobb.solve([[7, -11]], [7, -11], 1, lower=-INF, upper=INF)


def test_bounding_honours_the_time_limit():
    result = pymobb.solve([[7, -11]], [7, -11], 1, lower=-INF, upper=INF, time_limit=0)
    assert (result.status, result.points.shape, result.stats.nodes) == ("time_limit", (0, 1), 0)
    assert result.epsilon.tolist() == [INF]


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
