"""What a result says of itself when it is stopped, large or a part, and doubts about weights."""

import dataclasses
import warnings

import pytest

import pymobb
from pymobb._result.guarantee import caveat
from segment_fronts import long_front

PROBLEM = pymobb.generators.knapsack(30, p=2)
WHOLE = pymobb.solve(PROBLEM, threads=1)


def test_a_stopped_or_large_result_says_what_to_do_next():
    stopped = pymobb.solve(PROBLEM, start=WHOLE.solutions[:2], node_limit=0)
    for result in (stopped, long_front()):
        (line,) = (line for line in str(result).splitlines() if line.startswith("next:"))
        assert all(word in line for word in ("spread", "within", "relative_epsilon"))
    assert "ideal" not in str(stopped) + stopped._repr_html_()
    assert "next:" not in str(WHOLE)


def test_a_spread_has_the_ideal_only_as_it_was_solved():
    few = dataclasses.replace(WHOLE, status=pymobb.Status.SUBSET, _spread=len(WHOLE))
    assert "ideal" in str(few)
    assert "ideal" not in str(few[1:])
    assert "ideal" not in str(dataclasses.replace(few, _spread=1))
    assert not caveat(few)
    assert caveat(dataclasses.replace(few, status=pymobb.Status.TIME_LIMIT))


@pytest.mark.parametrize("guarantee", [{"epsilon": 300}, {"relative_epsilon": 0.2}])
def test_a_spread_with_a_guarantee_claims_no_more_than_that(guarantee):
    text = str(pymobb.solve(PROBLEM, spread=3, threads=1, **guarantee))
    assert "to within the epsilon" in text
    assert "complete" not in text
    assert "ideal" not in text


def test_a_stopped_part_is_told_to_tighten_its_bounds():
    assert "tighter bounds" in str(pymobb.solve(PROBLEM, within=WHOLE.nadir, node_limit=0))


def test_a_part_has_no_warning_over_its_plot():
    assert not caveat(WHOLE.within(WHOLE.points[1]))


def test_a_weight_that_looks_like_a_target():
    value = int(WHOLE.points[1, 0])
    for weights in ({"profit_1": value}, [value, 1], WHOLE.points[1]):
        with pytest.warns(UserWarning, match=r"pick\(reference="):
            WHOLE.pick(weights)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert WHOLE.pick([70, 30]) == WHOLE.pick([7, 3])
