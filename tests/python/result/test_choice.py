"""Picking by name, and representatives."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

from fronts import result_of, simplex_points

pytestmark = pytest.mark.filterwarnings("error")

PLANS = [[10, 1, 9], [40, 2, 8], [45, 3, 2], [50, 3, 9], [90, 7, 5], [100, 9, 1]]


@pytest.fixture
def plans():
    names = ["profit", "risk", "waste"]
    return result_of(PLANS, objective_names=names, objective_sense=["max", "min", "min"])


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_weights_and_references_go_by_name(plans, kind):
    assert plans.pick(kind({"waste": 0, "risk": 5, "profit": 1})) == plans.pick([1, 5, 0]) == 0
    assert plans.pick(kind({"profit": 1})) == 5
    assert plans.pick(reference=kind({"risk": 7, "waste": 5, "profit": 90})) == 4
    corner = kind({"waste": 10, "profit": 0, "risk": 10})
    assert plans.hypervolume(corner) == plans.hypervolume([0, 10, 10])


def test_a_table_of_points_goes_by_name(plans):
    assert plans.epsilon_indicator(plans.to_frame().iloc[:, ::-1]) == 0
    assert plans.pick(reference=plans.to_frame().loc[3]) == 3
    assert plans.epsilon_indicator(pd.DataFrame(PLANS)) == 0


def test_other_labels_go_by_position_and_warn_if_some_are_names(plans):
    assert plans.pick(pd.Series([1, 0, 0])) == plans.pick(pd.Series([1, 0, 0], [*"abc"])) == 5
    with pytest.warns(UserWarning, match="'gain', 'waste'.*by position") as caught:
        assert plans.pick(pd.Series({"risk": 1, "gain": 0, "waste": 0})) == 5
    assert caught[0].filename == __file__


def test_a_reference_for_some_objectives_is_met_first(plans):
    assert plans.pick(reference={"risk": 3}) == 2
    assert plans.pick({"profit": 1}, reference={"risk": 3}) == 3
    assert plans.pick(reference={"risk": 7, "waste": 5}) == 4
    assert plans.pick(reference={"risk": 0}) == 0
    assert plans.pick(reference={"risk": 100}) == 5


def test_a_mask_picks_among_its_points_by_their_rows_in_the_whole(plans):
    dirty = plans.to_frame().sort_values("waste")["waste"] > 4
    assert plans.pick(dirty) == plans.pick(plans.points[:, 2] > 4) == 4
    assert plans.pick(dirty, reference={"risk": 2}) == 1
    assert plans.pick([True, False, False]) == 5
    three = plans[:3]
    assert three.pick(three.to_frame()["risk"] < 2) == 0
    with pytest.warns(UserWarning, match="read as weights"):
        assert three.pick([True, False, False]) == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda r: r.pick({"proft": 1}), "'proft', which is no objective: use 'profit'"),
        (lambda r: r.pick(pd.Series({"risk": 1, "x": 2})), "'x', which is no objective"),
        (lambda r: r.pick(pd.Series([1, 2], ["risk", "risk"])), "names an objective twice"),
        (lambda r: r.pick("risk"), "as in {'risk': 1}"),
        (lambda r: r.pick({}), "one must be positive"),
        (lambda r: r.pick({"risk": "high"}), "weights must hold numbers"),
        (lambda r: r.pick({"risk": [1, 2]}), "weights must hold numbers"),
        (lambda r: r.pick(reference={"risk": np.nan}), "reference holds NaN"),
        (lambda r: r.pick(r.points[:, 0] < 0), "false everywhere"),
        (lambda r: r.hypervolume({"risk": 10, "profit": 0}), "lacks 'waste'"),
        (lambda r: r.representatives(0), "at least one"),
        (lambda r: r.representatives(2.5), "whole number"),
    ],
)
def test_bad_arguments_are_named(plans, call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call(plans)


@pytest.mark.parametrize("k", [2, 3, 4, 6, 11])
def test_representatives_of_a_line_are_evenly_spaced_whatever_its_density_and_units(k):
    x = np.union1d(np.arange(0, 3001, 5), np.arange(400))
    line = result_of(np.column_stack([x, x * 1000]), objective_sense=["min", "max"])
    chosen = x[line.representatives(k)]
    assert (chosen[0], chosen[-1]) == (0, 3000)
    np.testing.assert_allclose(np.diff(chosen), 3000 / (k - 1), rtol=0.25)


@pytest.mark.parametrize("p", [3, 5])
def test_representatives_keep_the_ideal_and_cover_better_than_any_sample(p):
    whole = result_of(simplex_points(500, p))
    places = (whole.points - whole.ideal) / (whole.nadir - whole.ideal)

    def radius(rows):
        return np.linalg.norm(places[:, None] - places[rows], axis=2).min(axis=1).max()

    rows = whole.representatives(20)
    assert len(rows) == 20
    assert (np.diff(rows) > 0).all()
    assert whole[rows].ideal.tolist() == whole.ideal.tolist()
    rng = np.random.default_rng(0)
    assert radius(rows) < min(radius(rng.choice(500, 20, replace=False)) for _ in range(50))


def test_few_representatives_and_few_points(plans):
    assert plans.representatives(1).tolist() == [plans.pick()]
    assert plans.representatives(2).tolist() == [0, 5]
    assert plans.representatives(99).tolist() == list(range(6))
    assert plans[[]].representatives(3).tolist() == []
    steps = np.array([0, 1, 2, 3, 2**62])  # As floats, the first four are one point.
    alike = dataclasses.replace(plans[:5], points=np.column_stack([steps, -steps, 0 * steps]) * -1)
    assert len(set(alike.representatives(4))) == 4
