"""What a search proves when it stops early, and that a guarantee never gets worse."""

import dataclasses
import random
from pathlib import Path

import numpy as np
import pytest

import pymobb
from long_runs import TREE_ALONE
from oracle import brute_force, fault
from pymobb import generators
from pymobb._base.clock import OutOfTime
from random_models import random_model, random_options, with_bounds_as_rows

PROBLEM = generators.uflp(8, 16, 2)


@pytest.fixture(scope="module")
def front():
    return pymobb.solve(PROBLEM).points


def assert_true_of(front, result):
    worse_by = result.points[None] - front[:, None]
    assert (worse_by <= result.epsilon).all(axis=2).any(axis=1).all()


@pytest.mark.parametrize("nodes", [20, 100, 400])
def test_a_stop_within_the_first_round_has_a_finite_guarantee(front, nodes):
    plain = {"coarse_to_fine": False, "threads": 1, **TREE_ALONE}
    result = pymobb.solve(PROBLEM, node_limit=nodes, **plain)
    assert result.status == "node_limit"
    assert np.isfinite(result.epsilon).all()
    assert_true_of(front, result)


def test_a_start_alone_gives_a_guarantee(front):
    start = pymobb.solve(PROBLEM).solutions[:1]
    result = pymobb.solve(PROBLEM, start=start, node_limit=0)
    assert np.isfinite(result.epsilon).all()
    assert_true_of(front, result)


@pytest.mark.parametrize("rounds", [True, False])
@pytest.mark.parametrize("share", [0.02, 0.2])
def test_a_relative_epsilon_is_a_share_of_the_range_of_the_points(front, share, rounds):
    result = pymobb.solve(PROBLEM, relative_epsilon=share, coarse_to_fine=rounds)
    assert result.status == "approximate"
    assert (result.epsilon <= share * np.ptp(result.points, axis=0)).all()
    assert_true_of(front, result)


def test_an_epsilon_for_one_objective_leaves_the_others_exact():
    result = pymobb.solve(generators.knapsack(22, 3, seed=1), epsilon=[1e6, 0, 0], node_limit=10**5)
    assert (result.status, result.epsilon[1:].tolist()) == ("approximate", [0, 0])


def test_a_relative_epsilon_is_saved_with_the_result(tmp_path):
    pymobb.solve(PROBLEM, relative_epsilon=0.1).save(tmp_path / "front.npz")
    assert pymobb.load(tmp_path / "front.npz").options.relative_epsilon == 0.1


@pytest.mark.parametrize(("percent", "share"), [(1, "0.01"), (5, "0.05")])
def test_a_relative_epsilon_that_looks_like_a_percentage_warns(percent, share):
    with pytest.warns(UserWarning, match=f"for {percent}% give {share}$") as caught:
        pymobb.solve([[1, -1], [-1, 1]], relative_epsilon=percent)
    assert caught[0].filename == __file__


def assert_history_leads_to(result):
    history = result.stats.history
    assert 0 < len(history) <= 300
    assert (history.epsilon[1:] <= history.epsilon[:-1]).all()
    assert (np.diff(history.seconds, prepend=0) >= 0).all()
    assert (history[-1].seconds, history[-1].points) == (result.stats.seconds, len(result))
    np.testing.assert_array_equal(history[-1].epsilon, result.epsilon, strict=True)


@pytest.mark.parametrize("threads", [1, 2])
def test_it_never_rises_from_one_callback_to_the_next_or_into_the_result(monkeypatch, threads):
    monkeypatch.setattr("pymobb._solve.front.REPORT_SECONDS", 0.002)
    seen = []

    def has_fallen_twice(progress):
        seen.append(progress.epsilon)
        return len(np.unique(seen, axis=0)) > 2

    result = pymobb.solve(generators.knapsack(100, 4), threads=threads, callback=has_fallen_twice)
    epsilons = np.array([*seen, result.epsilon])
    assert (epsilons[1:] <= epsilons[:-1]).all()
    assert len(np.unique(result.stats.history.epsilon, axis=0)) > 1
    assert_history_leads_to(result)


@pytest.mark.parametrize("route", ["start", "part", "checkpoint", "both"])
@pytest.mark.parametrize("batch", range(3))
def test_it_stays_true_and_never_rises_through_a_series_of_stops(tmp_path, route, batch):
    for seed in range(40 * batch, 40 * batch + 40):
        rng = random.Random(f"{route} {seed}")
        model = random_model(rng, 12)
        front = brute_force(model)
        problem = pymobb.Problem(**with_bounds_as_rows(rng, model) if seed % 8 == 0 else model)
        path = tmp_path / f"{seed}.npz" if route in ("checkpoint", "both") else None
        last = None
        for nodes in (rng.randint(0, 6), rng.randint(0, 20), 0, rng.randint(0, 60), None):
            options = random_options(rng, model) | {"node_limit": nodes, "relative_epsilon": 0}
            if route == "part" and last is not None:
                last = last[[row for row in range(len(last)) if rng.random() < 0.8]]
            start = None if route == "checkpoint" else last
            result = pymobb.solve(problem, start=start, checkpoint=path, **options)
            assert fault(result, front) is None, seed
            assert last is None or (result.epsilon <= last.epsilon).all(), seed
            assert_history_leads_to(result)
            last = result


@pytest.mark.parametrize("kind", ["computed floats", "penalty", "continuous"])
def test_a_start_keeps_it_where_the_engine_has_other_units(kind):
    rng = np.random.default_rng(0)
    C, A = rng.integers(1, 100, (2, 16)), rng.integers(1, 30, (1, 16))
    if kind == "continuous":
        problem = pymobb.Problem(
            np.c_[C, [0, 2.5]], np.c_[A, 1], 130, upper=[1] * 16 + [40], integrality=[1] * 16 + [0]
        )
    else:
        penalty = np.array([[1e30] * 2 + [0.5] * 14, [1] * 16])
        problem = pymobb.Problem(C * (penalty if kind == "penalty" else rng.random(16)), A, 130)
    whole = pymobb.solve(problem)
    for first in (pymobb.solve(problem, epsilon=40, threads=1), whole):
        again = pymobb.solve(problem, start=first, node_limit=0)
        assert (again.epsilon <= first.epsilon).all()
        assert again.complete == first.complete
    part = pymobb.solve(problem, start=whole[1:], node_limit=0)
    assert not part.complete
    np.testing.assert_allclose(pymobb.solve(problem, start=whole[1:]).points, whole.points)


@pytest.fixture(scope="module")
def whole():
    return pymobb.solve(generators.knapsack(14, 3))


def test_a_complete_start_needs_no_search_even_from_a_file_or_under_other_names(whole, tmp_path):
    whole.save(tmp_path / "front.npz")
    renamed = whole.problem.replace(objective_names=["a", "b", "c"])
    again = pymobb.solve(renamed, start=pymobb.load(tmp_path / "front.npz"))
    assert (again.status, again.stats.nodes) == ("optimal", 0)
    np.testing.assert_array_equal(again.points, whole.points)


def test_a_start_is_kept_if_time_runs_out_before_the_search(whole, monkeypatch):
    def late(*arguments):
        raise OutOfTime

    monkeypatch.setattr("pymobb._exact.translation.opening", late)
    part = whole[[3, 0, 1]]
    result = pymobb.solve(whole.problem, start=part, time_limit=60)
    assert result.status == "time_limit"
    np.testing.assert_array_equal(result.points, whole.points[[0, 1, 3]])
    np.testing.assert_array_equal(result.epsilon, part.epsilon)


@pytest.mark.parametrize("change", ["b", "objective_sense", "C"])
def test_a_changed_problem_takes_only_the_solutions(whole, change):
    problem = whole.problem
    values = {
        "b": problem.b + 90,
        "objective_sense": ["max", "min", "max"],
        "C": problem.C[:, ::-1],
    }
    changed = problem.replace(**{change: values[change]})
    result = pymobb.solve(changed, start=whole)
    np.testing.assert_array_equal(result.points, pymobb.solve(changed).points)


def test_a_result_that_was_cut_short_by_hand_proves_nothing(whole):
    cut = dataclasses.replace(whole, points=whole.points[:2], solutions=whole.solutions[:2])
    np.testing.assert_array_equal(pymobb.solve(whole.problem, start=cut).points, whole.points)


def test_the_result_of_an_earlier_release_is_proven_again():
    old = pymobb.load(Path(__file__).parents[1] / "data/second_release/thirds.result.npz")
    assert (old.complete, len(old.stats.history)) == (True, 0)
    assert not pymobb.solve(old.problem, start=old, node_limit=0).complete
