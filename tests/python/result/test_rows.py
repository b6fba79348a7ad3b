"""``result[rows]``, and the solutions of chosen rows by name."""

import dataclasses
import json
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pymobb
from fronts import result_of, simplex_points
from pymobb._result import guarantee

POINTS = [[0, 90], [2, 50], [5, 30], [10, 0]]


@pytest.fixture
def result():
    return result_of(POINTS, objective_names=["cost", "risk"], variable_names=[*"abcd"])


def assert_covers(part, points):
    """Each of ``points`` has a match within the guarantee, in exact arithmetic."""
    sign = [1 if sense == "min" else -1 for sense in part.problem.objective_sense]
    kept, wanted = (np.frompyfunc(Fraction, 1, 1)(y.astype(object)) for y in (part.points, points))
    worse = (kept[:, None] - wanted) * sign
    assert (worse <= part.epsilon.astype(object)).all(axis=2).any(axis=0).all()


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (slice(1, 3), [1, 2]),
        ([3, 0, -1], [3, 0]),
        (np.uint8([1]), [1]),
        (2, [2]),
        (range(2), [0, 1]),
        ({3, 1}, [1, 3]),
        ([True, False, False, True], [0, 3]),
        (pd.Series([True, True, False, False], index=[3, 1, 2, 0]), [1, 3]),
        (pd.Series([True, False, False, False], dtype="boolean"), [0]),
        (pd.Index([2, 1]), [2, 1]),
        ([], []),
    ],
    ids=str,
)
def test_a_subscript_takes_points_with_their_solutions(result, rows, expected):
    part = result[rows]
    assert part.points.tolist() == [POINTS[row] for row in expected]
    assert part.solutions.tolist() == result.solutions[expected].tolist()
    assert (part.status, part.complete) == ("subset", False)
    assert not np.shares_memory(part.points, result.points)


def test_all_rows_claim_as_much_as_the_whole(result):
    for whole in (result[:], result[::-1], result[result.points[:, 0] >= 0]):
        assert (whole.status, whole.epsilon.tolist()) == ("optimal", [0, 0])
    assert result_of(np.zeros((0, 2)), status="infeasible")[:].status == "infeasible"


def test_the_guarantee_grows_by_what_is_left_out(result):
    assert result[[0, 1, 3]].epsilon.tolist() == [0, 20]
    assert result[:2].epsilon.tolist() == [0, 50]
    assert result[[]].epsilon.tolist() == [np.inf] * 2
    assert str(result[:2]).startswith("subset: 2 points of the complete non-dominated set")
    stopped = result_of(POINTS, status="time_limit", epsilon=3)[:2]
    assert (stopped.status, stopped.epsilon.tolist()) == ("time_limit", [3, 53])
    assert np.isinf(result_of(POINTS, status="node_limit", epsilon=np.inf)[:2].epsilon).all()


@given(st.data(), st.integers(2, 4), st.sampled_from([1, 0.1, 2**52 + 1]), st.sampled_from([0, 99]))
def test_the_guarantee_of_any_part_holds_for_the_whole_front(data, p, unit, epsilon):
    problem = pymobb.generators.knapsack(9, p, seed=data.draw(st.integers(0, 20)))
    sign = np.array([1, -1, 1, -1][:p])
    front, found = (pymobb.solve(problem, epsilon=e, threads=1) for e in (0, epsilon))
    middle = 2000 if unit > 1 else 0  # Spreads the largest integers over the whole of int64.
    truth, points = ((r.points - middle) // 2 * sign * unit for r in (front, found))
    part = result_of(
        points,
        objective_sense=np.where(sign > 0, "max", "min"),
        status=found.status,
        epsilon=2 * epsilon * unit,
    )
    for _ in range(2):
        part = part[data.draw(st.lists(st.integers(0, len(part) - 1), min_size=1))]
        assert_covers(part, truth)


def test_a_large_part_has_a_true_guarantee_when_matching_is_cut_short(monkeypatch):
    whole = result_of(simplex_points(150, 3))
    tight = whole[::3]
    monkeypatch.setattr(guarantee, "_MATCH_BUDGET", 0)
    assert_covers(whole[::3], whole.points)
    assert whole[::3].epsilon.max() > tight.epsilon.max()


def test_a_part_picks_saves_and_starts_a_solve(result, tmp_path):
    safe = result[result.to_frame()["risk"] < 60]
    assert safe.solution(safe.pick({"cost": 1})) == {"a": 0, "b": 1, "c": 0, "d": 0}
    safe.save(tmp_path / "safe.npz")
    for twin in (pymobb.load(tmp_path / "safe.npz"), pickle.loads(pickle.dumps(safe))):
        assert (str(twin), twin.complete) == (str(safe), False)
    with np.load(tmp_path / "safe.npz") as file:
        assert json.loads(file["header"].tobytes())["version"] == 3
    assert pymobb.solve(result.problem, start=safe).points.tolist() == POINTS


def test_a_result_is_still_one_thing_to_numpy_and_pandas(result):
    assert np.array([result, result[:2]]).tolist()[0] is result
    assert pd.DataFrame({"run": [result, result]})["run"][1] is result
    with pytest.raises(TypeError, match="not iterable"):
        list(result)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda r: r[4], IndexError, "has 4: give row numbers below 4"),
        (lambda r: r[[0, -5]], IndexError, "has -5"),
        (lambda r: r[[True, False]], ValueError, "each of the 4 points"),
        (lambda r: r[r.points > 1], ValueError, r"shape \(4, 2\)"),
        (lambda r: r[pd.Series(True, index=[1, 2, 3, 4])], ValueError, "labels are not the rows"),
        (lambda r: r["risk"], TypeError, r"use to_frame\(\)\['risk'\]"),
        (lambda r: r[r.to_frame()], TypeError, r"table's \.index"),
        (lambda r: r[[0.0]], TypeError, "must be row numbers"),
        (lambda r: r[:, 0], TypeError, "must be row numbers"),
        (lambda r: r[True], TypeError, "not True"),
        (lambda r: r.solution([0, 1]), TypeError, "one row number"),
        (lambda r: r.solution(9), IndexError, "row has 9"),
        (lambda r: r.compare({"mine": 7}), IndexError, r"rows\['mine'\] has 7"),
    ],
)
def test_bad_rows_are_named(result, call, error, words):
    with pytest.raises(error, match=words):
        call(result)


def test_compare_keeps_the_variables_that_differ(result):
    table = result.compare([2, 0])
    assert table.to_dict("split") == {
        "index": [2, 0],
        "columns": ["cost", "risk", "a", "c"],
        "data": [[5, 30, 0, 1], [0, 90, 1, 0]],
    }
    for named in ({"safe": 3, "cheap": 0}, pd.Series({"safe": 3, "cheap": 0})):
        assert result.compare(named)["cost"].to_dict() == {"safe": 10, "cheap": 0}
    assert [result.compare(rows).shape for rows in (1, [])] == [(1, 2), (0, 2)]


def test_continuous_variables_stay_floats_and_integer_ones_become_ints():
    mixed = dataclasses.replace(
        result_of([[0, 2], [1, 1], [2, 0]], integrality=[1, 0, 0]),
        solutions=np.array([[1, 0.3, 0.5], [0, 0.1 + 0.2, 0.25], [0, 1, 0]]),
    )
    assert repr(mixed.solution(0)) == "{'x1': 1, 'x2': 0.3, 'x3': 0.5}"
    assert list(mixed.compare([0, 1])) == ["z1", "z2", "x1", "x3"]
    assert mixed[1:].solutions.dtype == np.float64


def test_a_solved_model_with_a_continuous_total_narrows_and_comes_back(tmp_path):
    whole = pymobb.solve(
        [[3, 2, 0], [0, 0, 1]],
        [0.5, 0.25, -1],
        0,
        objective_sense=["max", "min"],
        constraint_sense="==",
        integrality=[1, 1, 0],
    )
    whole[1:3].save(tmp_path / "part.npz")
    part = pymobb.load(tmp_path / "part.npz")
    assert part.solution(0) == {"x1": 0, "x2": 1, "x3": 0.25}
    assert_covers(part, whole.points)
