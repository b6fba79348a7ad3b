"""The width of a two-sided row leads to the side that it was computed from."""

import math
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

import pymobb
from pymobb._exact.floats import exact
from pymobb._exact.widths import meant_width

cents = st.integers(-(10**8), 10**8)


@given(cents, st.integers(-1000, 1000) | cents, st.sampled_from([15, 17]))
def test_a_computed_width_leads_to_the_other_side(side, width, digits):
    computed = float(f"{(side + width) / 100 - side / 100:.{digits}g}")
    assert exact(meant_width(side / 100, computed)) == Fraction(width, 100)


def test_any_other_width_stays():
    for side, width in [(5, math.pi), (1e9, 1e-7), (1000, 0.1234567890123), (10**18, math.pi)]:
        assert meant_width(side, width) == width
    assert meant_width(1, math.inf) == math.inf


def test_only_the_float_bound_of_a_slack_is_mended():
    def status(bound, coefficient=1):
        A = [[648.08, coefficient]]
        return pymobb.solve([1, 0], A, 648.81, constraint_sense="==", **bound).status

    width, kinds = 648.81 - 648.08, {"integrality": [1, 0]}
    assert status(kinds | {"upper": [1, width]}) == "optimal"
    assert status(kinds | {"lower": [0, -width], "upper": [1, 0]}, -1) == "optimal"
    assert status(kinds | {"upper": [1, Fraction(width)]}) == "infeasible"
    assert status(kinds | {"upper": [1, 0.729999999]}) == "infeasible"
