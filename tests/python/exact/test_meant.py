"""What looks like noise, but was meant, stays."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pymobb
from oracle import brute_force
from pymobb._exact.model import exact_model

seeds = st.integers(0, 2**32)


def admits(coefficient, side):
    return (
        pymobb.solve([-1], [coefficient], side, constraint_sense="<=", threads=1).points.item() < 0
    )


@pytest.mark.parametrize(
    "less", [0.9999999, 0.999999999999, 0.99999999999999, 1 - 1e-9, 1 - 3e-8, 1 - Decimal("1e-20")]
)
@pytest.mark.filterwarnings("ignore:.*fix it at 0")
def test_a_number_just_below_one(less):
    assert not admits(1, less)
    assert pymobb.solve([-1], upper=less).points.tolist() == [[0]]


@pytest.mark.parametrize("more", [1.000000000001, 1.000100010001, 1 + 1e-10])
def test_a_number_just_above_one(more):
    assert not admits(more, 1)
    assert admits(more, more)


@settings(max_examples=60)
@given(
    st.integers(1, 10**6),
    st.sampled_from([1e-5, 1e-6, 1e-7, 1e-8, 1e-9]),
    st.sampled_from([1, 1.1]),
)
def test_a_strict_inequality(cents, margin, rate):
    price = cents / 100 / rate
    assert not admits(price, price - margin)


@settings(max_examples=60)
@given(st.integers(1, 10**6), st.integers(0, 10**11))
def test_a_margin_survives_the_subtraction_of_a_large_sum(cents, spent):
    assert not admits(cents / 100, ((spent + cents) / 100 - 1e-6) - spent / 100)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_margins_in_a_file_from_pulp(tmp_path, suffix):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("strict")
    new = getattr(model, "add_variable", pulp.LpVariable)
    x, y = new("x", 0, 9, "Integer"), new("y", 0, 9, "Integer")
    model += -x - y
    model += x <= 3 - 1e-9
    model += 1234.56 * y <= 1234.56 - 1e-6
    (model.writeLP if suffix == "lp" else model.writeMPS)(str(path := tmp_path / f"m.{suffix}"))
    assert pymobb.solve(pymobb.read(path)).points.tolist() == [[-2]]


@pytest.mark.parametrize("weight", [1e-6, 1e-7, 1e-9])
@pytest.mark.parametrize("whole", [True, False])
@settings(max_examples=12)
@given(seeds, st.sampled_from([1, 1.1]))
def test_a_small_weight_breaks_ties(weight, whole, seed, rate):
    rng = np.random.default_rng(seed)
    cost, other = rng.choice(rng.integers(1, 10**4, 2), 6), rng.permutation(6) + 1.0
    other += 0 if whole else rng.random(6) / 2
    C = [(cost / 100 + weight * other) / rate, -other]
    truth = [[int(c) * 10**8 + Fraction(o) for c, o in zip(cost, other, strict=True)], -other]
    row = {"A": [[1] * 6], "b": 1, "constraint_sense": "=="}
    assert len(pymobb.solve(C, **row, threads=1)) == len(brute_force({"C": truth} | row))


@settings(max_examples=40)
@given(seeds, st.integers(2, 8), st.integers(-20, 9))
def test_random_floats_move_by_their_last_bits_at_most(seed, n, exponent):
    C = np.random.default_rng(seed).random((4, n)) * 10.0**exponent
    model = exact_model(pymobb.Problem(C))
    read = model.costs / np.array(model.divisors, object)[:, None]
    np.testing.assert_allclose(read.astype(float), C, rtol=1e-13)


def test_the_smallest_floats():
    assert pymobb.solve([[np.pi * 1e-310, np.e * 1e-310]], [1, 1], 1).solutions.tolist() == [[0, 1]]


@pytest.mark.parametrize(("big", "most"), [(3e6, 10), (7e11, 10), (2.0**40, 2**40)])
def test_a_big_m_that_divides(big, most):
    rows = {"A": [1 / big, -1], "b": 0, "constraint_sense": "<=", "upper": [most, 1]}
    assert pymobb.solve([[-1, 0], [0, 1]], **rows).points.tolist() == [[-most, 1], [0, 0]]


def test_kibibytes_in_gibibytes():
    sizes = np.random.default_rng(0).integers(1, 10**8, 4)
    for spare, count in ((0, 4), (-1, 3)):
        row = {"A": sizes / 2**20, "b": (sizes.sum() + spare) / 2**20, "constraint_sense": "<="}
        assert pymobb.solve([-1] * 4, **row).points.tolist() == [[-count]]


@settings(max_examples=40)
@given(seeds, st.integers(2, 8), st.integers(-22, 3))
def test_a_small_unit_is_not_moved_to_a_fraction_nearby(seed, n, exponent):
    rng = np.random.default_rng(seed)
    a = rng.integers(1, 20, n) * rng.uniform(1, 10) * 10.0**exponent
    model = exact_model(pymobb.Problem([1] * n, a, float(f"1e{exponent}")))
    read = model.rows.data.astype(object) / model.row_lower[0] * 10.0**exponent
    np.testing.assert_allclose(read.astype(float), a, rtol=1e-12)
