"""What a search proves when it stops before the end of a round, or at a share of the range."""

import numpy as np
import pytest

import pymobb
from pymobb import generators

PROBLEM = generators.uflp(8, 16, 2)


@pytest.fixture(scope="module")
def front():
    return pymobb.solve(PROBLEM).points


def assert_true_of(front, result):
    worse_by = result.points[None] - front[:, None]
    assert (worse_by <= result.epsilon).all(axis=2).any(axis=1).all()


@pytest.mark.parametrize("nodes", [20, 100, 400])
def test_a_stop_within_the_first_round_has_a_finite_guarantee(front, nodes):
    plain = {"coarse_to_fine": False, "enumeration": "none", "learning": "off", "threads": 1}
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


def test_a_relative_epsilon_is_saved_with_the_result(tmp_path):
    pymobb.solve(PROBLEM, relative_epsilon=0.1).save(tmp_path / "front.npz")
    assert pymobb.load(tmp_path / "front.npz").options.relative_epsilon == 0.1


@pytest.mark.parametrize(("percent", "share"), [(1, "0.01"), (5, "0.05")])
def test_a_relative_epsilon_that_looks_like_a_percentage_warns(percent, share):
    with pytest.warns(UserWarning, match=f"for {percent}% give {share}$") as caught:
        pymobb.solve([[1, -1], [-1, 1]], relative_epsilon=percent)
    assert caught[0].filename == __file__
