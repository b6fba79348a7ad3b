"""Decimals, fractions, computed floats and very large numbers."""

import itertools
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import pymobb
from oracle import brute_force, fault, nondominated
from pymobb import Options
from pymobb._exact import answers, grid
from pymobb._exact.checking import exact_product
from pymobb._exact.floats import exact
from pymobb._problem.sparse import SparseRows
from random_models import CHOICES

SEARCHES = [
    {"options": options, "lp_solver": lp_solver}
    for options in (Options(), Options(enumeration="none"), Options.paper("BB"))
    for lp_solver in CHOICES["lp_solver"][1:]
]


def assert_exact(model, given=None):
    """Every search solves ``given``, by default the model itself, to the model's true front."""
    front = brute_force(model)
    assert front
    for search in SEARCHES:
        assert fault(pymobb.solve(**model | (given or {}), **search), front) is None, search


@pytest.mark.parametrize(
    ("value", "meaning"),
    [
        (0.1, "1/10"),
        (np.float32(0.1), "1/10"),
        (np.float16(0.1), "1/10"),
        (np.float32(12345.67), "12345.67"),
        (0.1 + 0.2, "3/10"),
        (1.1 * 1.1, "1.21"),
        (1 / 3, "1/3"),
        (-22 / 7, "-22/7"),
        (np.float32(2 / 3), "2/3"),
        (0.333333333333333, "0.333333333333333"),
        (0.99999999999999, "0.99999999999999"),
        (1e15 + 0.5, "1000000000000000.5"),
        (1e30, "1e30"),
        (2.0**60, str(2**60)),
        (1e-300, "1e-300"),
        (np.pi, "3.141592653589793"),
    ],
)
def test_what_a_float_stands_for(value, meaning):
    assert exact(value) == Fraction(meaning)


@pytest.mark.parametrize("unit", [10, 3, 70])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_tenths_and_thirds_tie_as_typed(unit, dtype):
    C, A = np.array([[1, 2, 3, 4, 7, 6], [2, 5, 6, 7, 13, 12]]), np.array([[1, 2, 3, 7, -4, 1]])
    model = {"C": C * Fraction(1, unit), "A": A, "b": 3, "constraint_sense": "==", "upper": 2}
    floats = {"C": C.astype(dtype) / unit, "A": A.astype(dtype) / unit, "b": dtype(3) / dtype(unit)}
    assert_exact(model | {"objective_sense": ["min", "max"]}, floats)


def test_exact_types_are_taken_literally():
    tiny = Decimal("1e-17")
    result = pymobb.solve([[-1]], [1], 1 - tiny, constraint_sense="<=")
    assert result.points.tolist() == [[0]]


@pytest.mark.parametrize("big", [10**9, 10**12, 10**14])
def test_large_coefficients_a_few_units_apart(big):
    rng = np.random.default_rng(big)
    C, A = big + rng.integers(0, 20, (3, 9)), big + rng.integers(0, 20, (1, 9))
    model = {"C": C, "A": A, "b": 4 * big + 35, "constraint_sense": "<=", "objective_sense": "max"}
    assert_exact(model)
    assert_exact(model, {"C": C.astype(float), "A": A.astype(float)})


@pytest.mark.parametrize("big", [10**6, 10**14, 10**18, 10**30])
def test_big_m_rows(big):
    assert_exact(
        {
            "C": [[1, 2, 20, 12], [6, 4, 0, 1]],
            "A": [[1, 0, -big, 0], [0, 1, 0, -big], [1, 1, big, 0]],
            "b": [0, 0, big + 5],
            "constraint_sense": "<=",
            "objective_sense": ["min", "max"],
            "upper": [4, 4, 1, 1],
        }
    )


def test_clipping_a_row_keeps_its_integer_solutions():
    rng = random.Random(0)
    for _ in range(300):
        terms = {j: rng.choice([-1, 1]) * rng.choice([1, 2, 6, 50, 60]) for j in range(3)}
        widths = [rng.randint(1, 3) for _ in terms]
        box = np.array(list(itertools.product(*(range(width + 1) for width in widths))))
        values = box @ list(terms.values())
        least = rng.randint(values.min() + 1, values.max())
        clipped, side = grid.clip_row(terms, least, widths)
        assert np.array_equal(box @ list(clipped.values()) >= side, values >= least)


def test_a_narrow_range_far_from_zero():
    far = 10**15
    assert_exact(
        {
            "C": [[3, -2, -1], [-1, 4, -3]],
            "A": [[10**6, 10**6 + 1, 1]],
            "b": far * (2 * 10**6 + 2) + 3 * 10**6,
            "lower": far,
            "upper": far + 4,
        }
    )


def test_constant_and_repeated_objectives_and_offsets():
    row = [4, 9, 2, 7, 5]
    assert_exact(
        {
            "C": [row, [0] * 5, row, [8, 1, 9, 3, 6], [2] * 5],
            "A": [[1] * 5],
            "b": 4,
            "constraint_sense": "==",
            "objective_sense": ["min", "max", "min", "min", "max"],
            "offset": [-0.5, 7, 10**12, 0, Fraction(1, 3)],
            "upper": 2,
        }
    )


def test_fractional_bounds_and_sides_round_inwards():
    assert_exact({"C": [[1, 2], [-2, -1]], "A": [[2, 2]], "b": -4.5, "lower": -2.5, "upper": 1.9})
    assert pymobb.solve([[1]], lower=0.2, upper=0.8).status == "infeasible"
    assert pymobb.solve([[1, 1]], [2, 4], 3, constraint_sense="==", upper=9).status == "infeasible"


def test_an_infinite_side_is_no_constraint():
    result = pymobb.solve([[-1, -1]], np.eye(2), [np.inf, 0.5], constraint_sense="<=")
    assert result.solutions.tolist() == [[1, 0]]


@pytest.mark.parametrize(
    ("size", "dtype"),
    [(1e-200, float), (1, float), (1e18, float), (1e20, float), (1e-30, "f4"), (1, "f4")],
)
def test_any_float_array(size, dtype):
    rng = np.random.default_rng(1)
    C, A = (size * rng.normal(size=(3, 11))).astype(dtype), (size * rng.random(11)).astype(dtype)
    x = np.array(list(itertools.product((0, 1), repeat=11)))
    values = x[x @ A >= A.sum() / 2] @ C.astype(float).T
    for search in SEARCHES:
        result = pymobb.solve(C, A, A.sum() / 2, **search)
        assert result.complete
        np.testing.assert_allclose(result.points, sorted(nondominated(values.T)), rtol=1e-12)
        np.testing.assert_allclose(result.points, result.solutions @ C.astype(float).T, rtol=1e-12)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("decimals", [2, 20])
@pytest.mark.parametrize("sense", ["==", "<=", ">="])
def test_a_side_computed_in_floats_admits_its_solution(sense, decimals, dtype):
    for seed in range(15):
        rng = np.random.default_rng(seed)
        A, x = rng.random((2, 12)).round(decimals).astype(dtype), rng.integers(0, 2, 12)
        result = pymobb.solve([1 - 2 * x], A, A @ x.astype(dtype), constraint_sense=sense)
        assert result.solutions.tolist() == [x.tolist()], seed


def test_a_forbidding_coefficient_among_computed_floats():
    row = [1e25, np.pi * 1e-7, np.e * 100, np.sqrt(2) * 100]
    result = pymobb.solve([[-9, -1, -1, -2]], row, 300, constraint_sense="<=")
    assert result.solutions.tolist() == [[0, 1, 0, 1]]


def test_the_tolerance_of_a_row_with_no_step():
    A = np.random.default_rng(0).random(8)
    assert pymobb.solve([[1] * 8], A, A.sum()).status == "optimal"
    assert pymobb.solve([[1] * 8], A, A.sum() + 2e-9).status == "infeasible"
    assert pymobb.solve([[1] * 8], 1e6 * A, (1e6 * A).sum() + 1e-6).status == "infeasible"


def test_ties_among_computed_floats_leave_no_weakly_dominated_point():
    rng = np.random.default_rng(2)
    C, weights = rng.integers(1, 9, (3, 12)), rng.integers(1, 9, 12)
    factors = np.array([np.sqrt(2), np.pi, np.e])
    whole = pymobb.solve(C, weights, weights.sum() // 2)
    scaled = pymobb.solve(C * factors[:, None], weights, weights.sum() // 2)
    assert sorted(np.rint(scaled.points / factors).tolist()) == whole.points.tolist()


def test_fractions_with_no_common_denominator_that_fits():
    primes = [101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151]
    row = [Fraction(1, q) for q in primes]
    model = {"C": [row, primes], "A": [row], "b": sum(row[::2]), "constraint_sense": "=="}
    result = pymobb.solve(**model)
    assert result.solutions.tolist() == [[1, 0] * 5 + [1]]
    np.testing.assert_allclose(result.points, np.array(brute_force(model), float), rtol=1e-15)


def test_lost_digits_are_reported():
    with pytest.warns(RuntimeWarning, match="float64 cannot tell.*'z1'"):
        result = pymobb.solve([[1, 2], [2, 1]], [1, 1], 1, offset=[1e17, 0.5])
    assert result.points.tolist() == [[1e17, 1.5]]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"C": [[10**18, 10**18 + 1]]}, r"objective 'z1'.*2\*\*60"),
        ({"C": [[1e30, 2.0**99, 1]]}, r"objective 'z1'.*2\*\*60"),
        ({"C": [[-(2**63), 1]]}, "'z1'.*too large for int64"),
        ({"C": [[1, 1, 1]], "A": [2**62, 2**62 + 1, 3 * 2**61], "b": 2**63}, "row 0 of A"),
        ({"C": [[1], [-1]], "upper": 1e30}, "variable 'x1' may range from 0 to 1e30"),
        ({"C": [[-(2**62)]], "upper": 3}, "'z1'.*too large for int64"),
        ({"C": [[1]], "offset": 10**19}, "'z1'.*too large for int64"),
    ],
)
def test_no_overflow_is_silent(model, message):
    with pytest.raises(ValueError, match=message):
        pymobb.solve(**model)


def test_a_row_that_the_grid_cannot_decide_is_refused():
    row = [1 + Fraction(1, 10**30), Fraction(10, 7), Fraction(2, 3)]
    with pytest.raises(ValueError, match="row 0 of A has too many digits"):
        pymobb.solve([[-3, 0, -2]], row, Fraction(5, 3), constraint_sense="<=")


@pytest.mark.parametrize("density", [0.01, 1])
@pytest.mark.parametrize("largest", [1, 200, 2**45])
@pytest.mark.parametrize("size", [1, 2**40, 2**58, 2**200])
def test_products_are_exact(size, largest, density):
    rng = random.Random(0)
    matrix = [
        [rng.randint(-size, size) * (rng.random() < density) for _ in range(90)] for _ in range(20)
    ]
    x = np.random.default_rng(0).integers(-largest, largest + 1, (5, 90))
    product = exact_product(SparseRows.from_dense(np.array(matrix, object)), largest)
    assert product(x).tolist() == (x.astype(object) @ np.array(matrix, object).T).tolist()


@pytest.mark.parametrize(
    ("values", "solution", "message"),
    [
        ([0], [0, 0], "breaks row 0"),
        ([2], [2, 0], "breaks a bound"),
        ([2], [1, 0], "not the value"),
    ],
)
def test_a_wrong_answer_from_the_engine_is_caught(monkeypatch, values, solution, message):
    class Liar:
        def snapshot(self):
            return np.array([values]), np.array([solution], np.uint8)

    monkeypatch.setattr(
        "pymobb._exact.translation.answers",
        lambda scaled, *_: answers.answers(scaled, None, Liar()),
    )
    with pytest.raises(RuntimeError, match=message):
        pymobb.solve([[1, 2]], [1, 1], 1)
