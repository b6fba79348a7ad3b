"""The errors of float arithmetic go: a model in dollars has the front of the model in cents."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import money_routes
import pymobb
from money import UNITS, budget
from pymobb._exact.model import exact_model

seeds = st.integers(0, 2**32)
ROUTES = [
    "arrays",
    "pandas",
    "pulp",
    "pyomo",
    "gurobipy",
    *(f"{name} {suffix}" for name in ("pulp", "pyomo", "gurobipy") for suffix in ("lp", "mps")),
]


def solve(*problem, **keywords):
    return pymobb.solve(*problem, threads=1, **keywords)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(("units", "largest"), [(("dollars",), 11), (tuple(UNITS), 7)])
def test_every_route_gives_the_front_in_cents(tmp_path, route, units, largest):
    name, *suffix = route.split()
    for seed in range(10):
        model = budget(seed, units, largest)
        problem = getattr(money_routes, name)(model, tmp_path, *suffix)
        assert model.in_cents(solve(problem)) == model.front(), seed


@settings(max_examples=60)
@given(seeds)
def test_points_in_dollars_are_whole_cents(seed):
    model = budget(seed, ("dollars",))
    result = solve(money_routes.arrays(model, None))
    constants = [each.constant for each in model.objectives]
    assert result.points.tolist() == ((np.array(model.front()) + constants) / 100).tolist()


@pytest.mark.parametrize("sense", ["<=", "==", ">="])
def test_a_sum_already_spent(sense):
    result = solve([-1], [65.93], 95033.29 - 94967.36, constraint_sense=sense)
    assert result.solutions.tolist() == [[1]]


def test_variables_and_constants_on_both_sides_in_pyomo():
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.buy, m.borrow = pyo.Var(domain=pyo.Binary), pyo.Var(domain=pyo.Binary)
    m.books = pyo.Constraint(expr=94967.36 + 65.93 * m.buy == 95033.29 + 500 * m.borrow)
    goals = {"bought": ("max", m.buy), "debt": ("min", m.borrow)}
    assert solve(m, objectives=goals).points.tolist() == [[1, 0]]


@pytest.mark.parametrize("waste", [[2, 1], [1, 2]])
def test_equal_margins_of_profit_tie(waste):
    profit = [101.20 - 100.10, 51.20 - 50.10]
    result = solve(
        [profit, waste], [1, 1], 1, constraint_sense="==", objective_sense=["max", "min"]
    )
    assert result.points.tolist() == [[1.1, 1]]


def profits(seed, most):
    """Draw cents, the third the sum of the first two, and give them as differences in dollars."""
    rng = np.random.default_rng(seed)
    cents, costs = rng.integers(1, 10**6, 5), rng.integers(0, 100 * most, 5)
    cents[2] = cents[0] + cents[1]
    return cents, (costs + cents) / 100 - costs / 100


@pytest.mark.parametrize(
    ("rate", "most"), [(1 / 1.1, 10**9), (1 / 3.6, 10**9), (1 / 60, 10**9), (0.3048, 10**6)]
)
def test_converted_differences_tie(rate, most):
    for seed in range(20):
        cents, dollars = profits(seed, most)
        model = exact_model(pymobb.Problem([dollars * rate]))
        read = [Fraction(int(each), model.divisors[0]) for each in model.costs[0]]
        assert read == [Fraction(rate).limit_denominator(10**4) * int(c) / 100 for c in cents], seed


@pytest.mark.parametrize("total", [1.1, 48213.77, np.pi])
def test_converted_differences_meet_their_side(total):
    for seed in range(20):
        cents, dollars = profits(seed, 10**9)
        row = {"A": dollars / total, "b": cents[2] / 100 / total, "constraint_sense": "=="}
        result = solve([[1, 0, 0, 0, 0], [0, 0, 1, 0, 0]], **row)
        assert result.points.tolist() == [[0, 1], [1, 0]], seed


def test_a_row_with_no_step_has_a_tolerance():
    km = np.sqrt([2_000_003, 5_000_009, 7_000_001])
    left = ((1e9 + km[:2].sum()) - 1e9) / 3.6
    assert solve([1, 1, 1], km / 3.6, left, constraint_sense="==").points.tolist() == [[2]]
    assert solve([1, 1, 1], km / 3.6, left - 1e-6, constraint_sense="==").status == "infeasible"


def test_a_cancelled_coefficient_is_zero():
    nothing = (100.1 + 0.1) - 100.2
    assert nothing
    assert solve([[nothing, 0.25], [1, 0]], [1, 0], 0).points.tolist() == [[0, 0]]
    assert solve([-1, 0], [nothing, 0.25], 0, constraint_sense="==").points.tolist() == [[-1]]


def test_a_computed_float_with_few_digits_follows_its_row():
    assert solve([1, 1], [10 / 1.1, 1 / 1.1], 10).points.tolist() == [[2]]


@pytest.mark.parametrize("value", [1.0000000000000095, 0.9999999999999905, 1 + 3.3e-9 / 7])
def test_an_integer_fixed_at_a_solvers_value(value):
    assert solve([1], lower=value, upper=value).points.tolist() == [[1]]
    assert solve([1], lower=value - 1, upper=value - 1).points.tolist() == [[0]]


SIZES = {
    "shares": lambda rng: (parts := rng.integers(1, 100, 8)) / parts.sum(),
    "large cents": lambda rng: rng.integers(10**10, 10**11, 8) / 100,
    "random": lambda rng: rng.normal(size=8) * 10.0 ** rng.integers(-12, 12),
    "one": lambda rng: rng.random(1),
    "two": lambda rng: rng.random(2),
    "irrational unit": lambda rng: rng.integers(-999, 999, 8) * np.pi,
    "noisy cents": lambda rng: (rng.integers(1, 10**5, 8) / 100 + 1e8) - 1e8,
    "some whole": lambda rng: np.append(rng.integers(1, 9, 7), rng.random()),
}


@pytest.mark.parametrize("kind", SIZES)
@settings(max_examples=20)
@given(seeds, st.sampled_from([1, 100]))
def test_a_side_that_is_a_product_admits_its_solution(kind, seed, most):
    rng = np.random.default_rng(seed)
    a = SIZES[kind](rng)
    x = rng.integers(0, most + 1, len(a))
    assert solve(np.ones(len(a)), a, a @ x, constraint_sense="==", lower=x, upper=x).points.size


@settings(max_examples=60)
@given(st.integers(-(10**8), 10**8), st.integers(1, 1000), st.sampled_from([15, 17]))
def test_a_slack_reaches_the_other_side(low, width, digits):
    low, high = low / 100, (low + width) / 100
    slack = {
        "integrality": [1, 0],
        "lower": [1, 0],
        "upper": [1, float(f"{high - low:.{digits}g}")],
    }
    assert solve([1, 0], [low, 1], high, constraint_sense="==", **slack).points.size


@pytest.mark.parametrize("numeral", ["1.000100010001", "0.142857142857143", "0.33333333333333"])
def test_long_decimals_in_a_file_are_floats(tmp_path, numeral):
    (path := tmp_path / "long.lp").write_text(f"min\n x\nst\n {numeral} x >= 1\ngeneral\n x\nend")
    A = pymobb.read(path).A
    assert A.dtype == np.float64
    assert Fraction(repr(A.item())) == Fraction(numeral)
