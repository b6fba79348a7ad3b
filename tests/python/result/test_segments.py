"""Results whose fronts hold line segments."""

import pickle
import re
import time
import warnings
from dataclasses import replace

import numpy as np
import pytest

from fronts import result_of
from pymobb._problem.labels import signs
from segment_fronts import (
    BROKEN,
    LINE,
    SENSES,
    assert_attained,
    front_of,
    long_front,
    places,
    random_pieces,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def test_a_result_made_or_pickled_without_segments_has_none():
    result = result_of([[1, 2], [2, 1]])
    assert (result.segments.shape, result.segments.dtype) == ((0, 2), np.intp)
    del vars(result)["segments"]
    assert pickle.loads(pickle.dumps(result)).segments.shape == (0, 2)


def in_minimising_form(result, points):
    return points * signs(result.problem)


def shortfalls(ours, theirs):
    """For each of ``theirs``, by how much the best of ``ours`` is worse."""
    return np.array([(ours - place).max(axis=1).min() for place in theirs])


@pytest.mark.parametrize("senses", SENSES)
def test_the_fronts_of_these_tests_are_true(senses):
    assert_attained(front_of(BROKEN, senses, offset=7))


def test_a_part_keeps_the_segments_of_which_it_keeps_both_ends():
    result = front_of(BROKEN)
    assert result.segments.tolist() == [[0, 1], [1, 2], [4, 5], [6, 7]]
    assert result[1:7].segments.tolist() == [[0, 1], [3, 4]]
    assert result[[7, 2, 0, 6, 1]].segments.tolist() == [[0, 3], [1, 4], [2, 4]]
    assert result[[0, 2]].segments.shape == result[[]].segments.shape == (0, 2)
    backwards = result[::-1]
    assert backwards.complete
    assert backwards.segments.tolist() == [[0, 1], [2, 3], [5, 6], [6, 7]]
    assert_attained(backwards[[6, 0, 5, 1]])


def test_a_part_is_worst_inside_a_dropped_segment():
    result = front_of([[(0, 10), (40, 4), (100, 0)]], epsilon=0)
    np.testing.assert_allclose(result[[0, 2]].epsilon, [60, 6])
    result = front_of([[(0, 10), (10, 8), (100, 0)]], epsilon=0)
    np.testing.assert_allclose(result[[0, 2]].epsilon, [900 / 17, 90 / 17])
    np.testing.assert_allclose(result[:2].epsilon, [0, 8])
    np.testing.assert_allclose(result[1:].epsilon, [10, 0])


@pytest.mark.parametrize("seed", range(40))
def test_the_guarantee_of_a_part_is_true_and_tight(seed):
    rng = np.random.default_rng(seed)
    result = front_of(random_pieces(seed), SENSES[seed % 4], epsilon=0)
    result = result[rng.permutation(len(result))]
    part = result[rng.permutation(len(result))[: rng.integers(1, len(result))]]
    ours, theirs = (in_minimising_form(result, places(each, 200)) for each in (part, result))
    assert part.status == "subset"
    assert shortfalls(ours - part.epsilon, theirs).max() <= 1e-12
    ranges = np.ptp(theirs, axis=0)
    least = shortfalls(ours / ranges, theirs / ranges).max()
    assert (part.epsilon / ranges).max() <= least + 0.005


def test_a_part_adds_to_the_tolerance_of_the_whole():
    part = front_of(LINE, epsilon=0.5)[0]
    np.testing.assert_allclose(part.epsilon, [0.5, 10.5])


def advice(result, *weights, **arguments):
    """The point of the mix that ``pick`` warns of, or else that of its row."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        row = result.pick(*weights, **arguments)
    if not caught:
        return result.points[row]
    shares, rows = np.array(re.findall(r"(\S+) \* solutions\[(\d+)]", str(caught[0].message))).T
    assert sorted(rows.astype(int)) in result.segments.tolist()
    solution = shares.astype(float) @ result.solutions[rows.astype(int)]
    return result.problem.C @ solution + result.problem.offset


@pytest.mark.parametrize(
    ("arguments", "point"),
    [
        ({}, [50, 5]),
        ({"reference": [20, 6]}, [30, 7]),
        ({"reference": {"cost": 10.1}}, [10.1, 8.99]),
        ({"reference": {"risk": 2}}, [80, 2]),
        ({"weights": [3, 1], "reference": [0, 0]}, [25, 7.5]),
        ({"weights": {"risk": 1}, "reference": {"cost": 30}}, [30, 7]),
        ({"normalize": False, "reference": [10, -35]}, [50, 5]),
    ],
)
def test_the_best_plan_can_lie_inside_a_segment_and_pick_says_so(arguments, point):
    result = front_of(LINE)
    np.testing.assert_allclose(advice(result, **arguments), point)
    with pytest.warns(UserWarning, match="inside a segment is better") as caught:
        assert result.pick(**arguments) in (0, 1)
    assert caught[0].filename == __file__


def test_pick_is_quiet_where_a_row_is_as_good_or_nearly():
    line, broken = front_of(LINE), front_of(BROKEN)
    assert line.pick([2, 1]) == line.pick(reference={"cost": 0.5}) == 0
    assert line.pick(reference={"cost": -5}) == line.pick([1, 0], reference=[50, 5]) == 0
    assert broken.pick() == 3
    assert line.pick([1, 2]) == 1


def test_a_mask_offers_only_the_segments_that_it_keeps():
    result = front_of([[(0, 10), (1, 8), (8, 1), (10, 0)]])
    np.testing.assert_allclose(advice(result, np.arange(4) > 0), [4.5, 4.5])
    assert result.pick(np.arange(4) != 1) == 2


@pytest.mark.parametrize("seed", range(24))
def test_no_place_on_the_front_clearly_beats_what_pick_advises(seed):
    rng = np.random.default_rng(seed)
    result = front_of(random_pieces(seed), SENSES[seed % 4])
    result = result[rng.permutation(len(result))]
    everywhere, sign = places(result), signs(result.problem)
    ranges, weights = np.ptp(everywhere, axis=0), rng.uniform(0.2, 1, 2)
    hope = everywhere.min(axis=0) + rng.random(2) * ranges

    def score(points):
        return ((points - hope) * sign * weights / ranges).max(axis=1).min()

    assert score(advice(result, weights, reference=hope)[None]) <= score(everywhere) + 0.01
    point = advice(result, reference={"risk": hope[1]}) * sign
    meeting = (everywhere * sign)[everywhere[:, 1] * sign[1] <= hope[1] * sign[1]]
    assert point[1] <= hope[1] * sign[1] + 1e-7
    assert point[0] <= meeting[:, 0].min() + 0.01 * ranges[0]


@pytest.mark.parametrize(
    ("reference", "area"),
    [([100, 10], 500), ([110, 11], 710), ([60, 8], 80), ([40, 5], 0), ([-1, 20], 0), (None, 710)],
)
def test_the_hypervolume_of_a_line(reference, area):
    assert front_of(LINE).hypervolume(reference) == pytest.approx(area)


@pytest.mark.parametrize("seed", range(12))
def test_the_indicators_are_the_limits_of_those_of_many_points(seed):
    senses = SENSES[seed % 4]
    one, other = (front_of(random_pieces(s), senses, offset=60) for s in (seed, seed + 100))
    one = one[::-1]
    dense = {
        each: replace(each, points=places(each), segments=one.segments[:0]) for each in (one, other)
    }
    worst = one.nadir * 0.8 + one.ideal * 0.2
    assert 0 <= one.hypervolume(worst) - dense[one].hypervolume(worst) + 1e-9 < 0.1
    finite = replace(one, segments=one.segments[:0])
    dense[finite] = finite
    for ours, theirs in [
        (one, other),
        (other, one),
        (finite, other),
        (other, finite),
        (finite, one),
    ]:
        rough = dense[ours].epsilon_indicator(dense[theirs])
        assert ours.epsilon_indicator(theirs) == pytest.approx(rough, abs=0.011)
        rough = dense[ours].epsilon_indicator(dense[theirs], multiplicative=True)
        assert ours.epsilon_indicator(theirs, multiplicative=True) == pytest.approx(rough, rel=1e-3)


def test_the_epsilon_indicator_is_exact():
    line, ends = front_of([[(1, 4), (4, 1)]]), result_of([[1, 4], [4, 1]])
    assert (ends.epsilon_indicator(line), line.epsilon_indicator(ends)) == (1.5, 0)
    assert line.epsilon_indicator([[2, 2], [9, 9], [2, 2.5]]) == 0.5
    assert line.epsilon_indicator([[4, 4]]) == -1.5
    for ours, theirs, factor in [(ends, line, 1.6), (line, [[2, 2]], 1.25), (line, line, 1)]:
        found = ours.epsilon_indicator(theirs, multiplicative=True)
        assert found == pytest.approx(factor, rel=1e-15)
    # With mixed senses the ends (1, 1) and (4, 4) both miss (2, 2) by a factor of 2.
    rising = front_of([[(1, -1), (4, -4)]], ("min", "max"))
    ends = replace(rising, segments=rising.segments[:0])
    assert ends.epsilon_indicator(rising, multiplicative=True) == pytest.approx(2, rel=1e-15)


def test_twenty_thousand_segments_are_quick():
    result, started = long_front(), time.process_time()
    part = result[::2]
    assert 0 < part.epsilon.max() < 1e-3
    assert part.epsilon_indicator(result) <= part.epsilon.max()
    assert part.hypervolume() < result.hypervolume()
    assert result.pick() in result.representatives(1)
    assert np.diff(result.points[result.representatives(11), 0]).max() < 0.8
    assert time.process_time() - started < 2


def test_the_summary_counts_segments_and_gives_the_tolerance():
    result = front_of(BROKEN)
    for text in (repr(result), result._repr_html_()):
        assert "the complete non-dominated set, 8 points and 4 segments" in text
        assert "every feasible point to within epsilon (2e-07 of the range)" in text
    assert repr(result).splitlines()[8].split() == ["epsilon", "2e-05", "2e-05"]
    assert repr(result[:2]).startswith("subset: 2 points and 1 segment of the complete")
    assert "tolerance" not in repr(result[:2]) + repr(result_of([[1, 2], [2, 1]]))
    stopped = front_of(LINE, status="time_limit", epsilon=1)
    assert "incomplete, 2 points and 1 segment; they match" in repr(stopped)


def test_the_summary_of_one_objective_has_a_tolerance_but_no_range():
    lines = repr(result_of([[2.5]], epsilon=1e-9, integrality=0)).splitlines()
    assert lines[1] == "tolerance: it matches every feasible point to within epsilon"


def test_the_summary_of_a_surface_does_not_read_as_a_failure():
    result = result_of(np.eye(3) * 100, status="approximate", epsilon=1, integrality=0)
    headline = "approximate: 3 points that cover the front to within 1% of the range"
    assert repr(result).splitlines()[0] == headline


def test_tables_keep_integers_whole_and_number_the_pieces():
    result = front_of(BROKEN)
    frame = result.to_frame()
    assert list(frame) == ["cost", "risk", *result.problem.variable_names, "piece"]
    assert "".join(dtype.kind for dtype in frame.dtypes) == "ffiiiiffffffffi"
    np.testing.assert_array_equal(frame.iloc[:, 2:-1], result.solutions)
    assert frame["piece"].tolist() == [0, 0, 0, 1, 2, 2, 3, 3]
    assert result[[7, 0, 2, 6]].to_frame(solutions=False)["piece"].tolist() == [2, 0, 1, 2]
    assert "piece" not in result[[0, 2]].to_frame()
    kinds = {name: dtype.kind for name, dtype in result.compare([0, 3]).dtypes.items()}
    assert kinds == dict(
        zip(["cost", "risk", "use0", "use1", "mix0", "mix3"], "ffiiff", strict=True)
    )


def test_the_column_of_pieces_gives_way_to_a_variable():
    result = front_of(LINE)
    result = replace(result, problem=result.problem.replace(variable_names=["piece", "a", "b"]))
    assert list(result.to_frame())[2:] == ["piece", "a", "b", "piece (of the front)"]


def test_an_end_of_a_segment_goes_into_a_model():
    pulp = pytest.importorskip("pulp")
    plan = front_of(LINE)
    assert repr(plan.solution(0)) == "{'use0': 1, 'mix0': 1.0, 'mix1': 0.0}"
    model = pulp.LpProblem()
    use, first, second = (model.add_variable(name, 0, 1) for name in plan.solution(0))
    model += first + second == use
    plan.assign(model, 0)
    assert repr([use.value(), first.value(), second.value()]) == "[1, 1.0, 0.0]"
