"""The result of a solve, its guarantee and its starting solutions."""

import numpy as np
import pytest

import pymobb
from oracle import fault
from pymobb import Problem, generators

KNAPSACK = generators.knapsack(25, 3)


def test_the_default_is_min_cx_over_ax_at_least_b():
    result = pymobb.solve([[1, 2, 4], [4, 2, 1]], [[1, 1, 1]], [2])
    assert result.points.tolist() == [[3, 6], [5, 5], [6, 3]]
    assert result.solutions.tolist() == [[1, 1, 0], [1, 0, 1], [0, 1, 1]]
    assert result.points.dtype == result.solutions.dtype == np.int64
    assert (result.status, result.complete, result.epsilon.tolist()) == ("optimal", True, [0, 0])
    assert result.stats.nodes > 0 < result.stats.seconds


def test_one_objective_and_the_most():
    assert pymobb.solve([3, 1, 2], [1, 1, 1], 2).points.tolist() == [[3]]
    result = pymobb.solve(np.tile(np.eye(4), (8, 1)), [1] * 4, 1)
    assert result.solutions.tolist() == np.eye(4)[::-1].tolist()


def test_all_variables_fixed():
    result = pymobb.solve([[1, 2], [3, -4]], [1, 1], 2, lower=[2, 5], upper=[2, 5])
    assert (result.points.tolist(), result.solutions.tolist()) == ([[12, -14]], [[2, 5]])


@pytest.mark.parametrize("epsilon", [0, 5])
@pytest.mark.parametrize(("A", "b"), [([1, 1, 1], 4), ([3, 5, 9], 7)], ids=["plain", "searched"])
@pytest.mark.parametrize(("unit", "dtype"), [(1, np.int64), (0.5, np.float64)])
def test_infeasible_is_a_status(A, b, unit, dtype, epsilon):
    C = unit * np.array([[1, 2, 3], [3, 2, 1]])
    result = pymobb.solve(C, A, b, constraint_sense="==", epsilon=epsilon)
    assert (result.status, result.complete, result.epsilon.tolist()) == ("infeasible", True, [0, 0])
    assert (result.points.shape, result.solutions.shape) == ((0, 2), (0, 3))
    assert result.points.dtype == dtype
    assert result.stats.to_dict().keys() == pymobb.solve(C).stats.to_dict().keys()


@pytest.mark.parametrize("unit", [1, 7, 0.01, 1 / 3])
@pytest.mark.parametrize("epsilon", [300, [0, 500, 100], np.inf])
def test_epsilon_is_in_the_users_units(unit, epsilon):
    model = {"C": KNAPSACK.C * unit, "A": KNAPSACK.A, "b": KNAPSACK.b, "constraint_sense": "<="}
    full = pymobb.solve(**model, objective_sense="max")
    rough = pymobb.solve(**model, objective_sense="max", epsilon=np.multiply(epsilon, unit))
    assert (rough.status, rough.complete) == ("approximate", False)
    assert 0 < len(rough) < len(full)
    assert fault(rough, full.points.tolist()) is None


def test_an_epsilon_below_one_step_is_exact():
    result = pymobb.solve(10 * KNAPSACK.C, KNAPSACK.A, KNAPSACK.b, epsilon=9.5)
    assert (result.status, result.epsilon.tolist()) == ("optimal", [0, 0, 0])


def test_a_start_is_kept_and_saves_work():
    options = pymobb.Options(threads=1, coarse_to_fine=False, enumeration="none")
    cold = pymobb.solve(KNAPSACK, options=options)
    for start in (cold, cold.solutions.astype(float), cold.solutions.tolist()):
        warm = pymobb.solve(KNAPSACK, start=start, options=options)
        assert np.array_equal(warm.points, cold.points)
        assert warm.stats.nodes < cold.stats.nodes
    assert np.array_equal(pymobb.solve(KNAPSACK, start=cold, node_limit=0).points, cold.points)


@pytest.mark.parametrize("start", [[], [1000, 1000], [[9, 0], [4, 0], [4, 0]]])
def test_a_poor_start_changes_nothing(start):
    result = pymobb.solve(np.eye(2), [2, 3], 7, upper=np.inf, start=start)
    assert result.points.tolist() == [[0, 3], [1, 2], [2, 1], [4, 0]]


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (
            [[1, 0], [1, 1]],
            r"start\[1\] is infeasible: it breaks row 1 of A, where 5 <= 4 is false",
        ),
        ([[0, 2]], r"start\[0\] gives variable 'x2' the value 2, outside its bounds 0 and 1"),
        ([[1, 0.5]], r"start\[0, 1\] is 0.5"),
        ([[1, np.nan]], r"start\[0, 1\] is NaN"),
        ([[1, 0, 0]], "start has shape"),
    ],
)
def test_a_bad_start_is_refused_by_place(start, message):
    problem = Problem(np.eye(2), [[1, 1], [2, 3]], [1, 4], constraint_sense=[">=", "<="])
    with pytest.raises(ValueError, match=message):
        pymobb.solve(problem, start=start)


def test_six_objectives_get_a_guarantee_in_few_nodes():
    """Zones are crowded here, and a zone that is left whole has an endless subtree."""
    problem = pymobb.generators.knapsack(70, 6)
    result = pymobb.solve(problem, epsilon=1000, threads=1, node_limit=3000)
    assert result.status == "approximate"
