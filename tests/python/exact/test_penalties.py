"""Huge penalties: cut down where that keeps their order, and else rounded openly."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pymobb
from oracle import brute_force
from pymobb._exact.levels import Stack, split

pytestmark = pytest.mark.filterwarnings("ignore:float64 cannot tell")

seeds = st.integers(0, 2**32)
ROUTES = {"C": [[0.5, 12.25, 1e20], [3, 1, 0]], "A": [[1, 1, 1]], "b": 10, "upper": 10}


def penalised(seed):
    """Cents, and penalties of up to three sizes and either sign, against a plain objective."""
    rng = np.random.default_rng(seed)
    sizes = rng.choice([-2, 18, 24, 40], 7, p=[0.55, 0.15, 0.15, 0.15])
    sizes[:2] = -2, 20
    costs = [float(f"{rng.integers(-3, 999 if size < 0 else 4)}e{size}") for size in sizes]
    return {
        "C": [costs, rng.integers(-9, 9, 7).tolist()],
        "A": [rng.integers(1, 9, 7).tolist()],
        "b": 15,
        "upper": 2,
        "objective_sense": ["min", "min"],
        "offset": [0.25, 0],
    }


def in_floats(front):
    """Merge the points of two objectives that float64 cannot tell apart."""
    least = {}
    for cost, other in front:
        least[float(cost)] = float(other)
    return [list(point) for point in least.items()]


def test_a_penalty_of_1e20_leaves_the_costs_their_say():
    shipped = [[5 + 11.75 * far, 30 - 2 * far] for far in range(11)]
    short = [[1e20 * units, 10 - units] for units in range(1, 11)]
    result = pymobb.solve(**ROUTES)
    assert result.status == "optimal"
    assert result.points.tolist() == shipped + short


@settings(max_examples=50)
@given(seeds)
def test_levels_of_penalties_give_the_true_front(seed):
    result = pymobb.solve(**(model := penalised(seed)), threads=1)
    assert result.complete
    assert result.points.tolist() == in_floats(brute_force(model))


@pytest.mark.parametrize(
    "limit",
    [{"epsilon": (3, 2)}, {"epsilon": (2e20, 0)}, {"relative_epsilon": 0.4}, {"node_limit": 2}],
)
@settings(max_examples=20)
@given(seeds)
def test_guarantees_are_in_the_users_units(limit, seed):
    model = penalised(seed)
    result = pymobb.solve(**model, **limit, enumeration="none", threads=1)
    C = np.array([[Fraction(str(cost)) for cost in row] for row in model["C"]])
    found = result.solutions @ C.T + [Fraction(1, 4), 0]
    if len(found):
        for point in brute_force(model):
            resolution = np.spacing(np.abs(np.array(point, float)))
            assert ((found - point).astype(float) <= result.epsilon + resolution).all(axis=1).any()
    if "node_limit" not in limit:
        asked = limit["epsilon"][0] if "epsilon" in limit else 0.4 * float(np.ptp(found[:, 0]))
        assert result.epsilon[0] <= asked + np.spacing(np.abs(result.points[:, 0]).max())


@given(seeds, st.integers(0, 300))
def test_a_stack_keeps_the_order_and_bounds_the_loss(seed, shift):
    rng = np.random.default_rng(seed)
    costs = rng.choice([-3, -1, 2], 4) * np.array([1, 1, 10**3, 10**7])
    stack = Stack(split(dict(enumerate(costs.tolist())), [2] * 4))
    box = np.array(list(itertools.product(range(3), repeat=4)))
    values, counted = box @ costs, box @ [stack.terms[j] for j in range(4)]
    assert stack.values(counted).tolist() == values.tolist()
    worse, for_engine = np.subtract.outer(values, values), np.subtract.outer(counted, counted)
    assert np.array_equal(np.sign(worse), np.sign(for_engine))
    assert worse[for_engine <= shift].max() <= stack.loss(shift)


def test_a_start_and_a_callback_see_true_values():
    seen = []
    result = pymobb.solve(
        **ROUTES, start=[[0, 0, 10]], callback=lambda now: seen.append(now.points)
    )
    assert {*map(tuple, result.points.tolist())} <= {*map(tuple, seen[-1].tolist())}


def test_random_costs_under_a_penalty():
    C = np.random.default_rng(0).random((2, 8))
    C[:, -1] = 1e20, 0
    model = {"C": C, "A": [[1] * 8], "b": 3}
    result = pymobb.solve(**model)
    assert result.status == "optimal"
    np.testing.assert_allclose(result.points, in_floats(brute_force(model)), rtol=1e-14)


def test_rounding_that_may_lose_points_says_so():
    model = {
        "C": [[0.05001, 0.07003, np.pi * 1e14, 2**0.5 * 1e14], [3, 1, 0, 5]],
        "A": [[1] * 4],
        "b": 1,
    }
    with pytest.warns(RuntimeWarning, match="'z1'.*very different sizes"):
        result = pymobb.solve(**model)
    assert (result.status, result.complete, result.epsilon[1]) == ("approximate", False, 0)
    assert 0 < result.epsilon[0] < 0.01
    for point in np.array(brute_force(model), float):
        assert (result.points <= point + result.epsilon).all(axis=1).any()


@pytest.mark.parametrize("upper", [1, 1000])
def test_ordinary_floats_are_solved_to_optimality(upper):
    costs = np.random.default_rng(upper).exponential(size=(1, 2000))
    assert pymobb.solve(costs, np.ones(2000), 1, upper=upper).status == "optimal"
