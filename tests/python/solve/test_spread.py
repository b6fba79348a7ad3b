"""`spread=k`, against brute force and rational LPs."""

import numpy as np
import pytest

import mixed_checks
import pymobb
from mixed_models import rivals
from mixed_oracle import Unbounded, signs_of, slices
from pymobb import generators


def random_problem(seed):
    """Few values in some objectives make for ties at the ends."""
    rng = np.random.default_rng(seed)
    p, n = 1 + seed % 4, 14
    C = rng.integers(0, rng.choice([3, 100, 10**6], (p, 1)), (p, n))
    is_max = rng.random(p) < 0.5
    pulls = rng.choice([1, -1], p) * np.where(is_max, -1, 1)
    A = rng.integers(1, 30, (2, n))
    return pymobb.Problem(
        C * pulls[:, None] / (1 if seed % 3 else 4),
        A,
        A.sum(axis=1) * [3, 1] // 5,
        constraint_sense=["<=", ">="],
        objective_sense=np.where(is_max, "max", "min").tolist(),
    )


def minimised(problem, points):
    return points * np.where(np.array(problem.objective_sense) == "max", -1, 1)


def feasible_points(problem):
    x = np.indices([2] * problem.C.shape[1]).reshape(problem.C.shape[1], -1)
    sums = problem.A @ x
    return minimised(
        problem, (problem.C @ x).T[(sums[0] <= problem.b[0]) & (sums[1] >= problem.b[1])]
    )


def assert_covered(result, everything):
    points = minimised(result.problem, result.points)
    assert (points[:, None] <= everything + result.epsilon).all(axis=2).any(axis=0).all()


@pytest.mark.parametrize("count", [1, 2, 5, 12])
@pytest.mark.parametrize("threads", [1, 2])
def test_points_are_non_dominated_with_the_optima_and_a_true_guarantee(count, threads):
    for seed in range(40):
        problem = random_problem(seed)
        everything, p = feasible_points(problem), len(problem.C)
        result = pymobb.solve(problem, spread=count, threads=threads, without=["labelling"])
        points = minimised(problem, result.points)
        assert result.status == "subset"
        assert len(points) == min(count, len(pymobb.solve(problem)))
        np.testing.assert_array_equal(result.solutions @ problem.C.T, result.points)
        for point in points:
            assert (everything[(everything <= point).all(axis=1)] == point).all()
        for k in range(p) if count >= p else ():
            best = everything[np.lexsort(np.roll(everything, -k, axis=1).T[::-1])[0]]
            assert best.tolist() in points.tolist()
        assert_covered(result, everything)


@pytest.mark.parametrize(("p", "n", "count"), [(2, 150, 11), (3, 40, 20), (4, 25, 20)])
def test_a_large_front_is_covered_about_as_well_as_from_the_whole(p, n, count):
    problem = generators.knapsack(n, p, seed=1)
    whole, few = pymobb.solve(problem), pymobb.solve(problem, spread=count, threads=1)
    assert len(few) == count
    assert set(map(tuple, few.points)) <= set(map(tuple, whole.points))
    np.testing.assert_array_equal(few.ideal, whole.ideal)

    def radius(points):
        gaps = (whole.points[:, None] - points) / np.ptp(whole.points, axis=0)
        return np.linalg.norm(gaps, axis=2).min(axis=1).max()

    assert radius(few.points) <= 2 * radius(whole.points[whole.representatives(count)])
    assert "ideal" in str(few)
    assert (np.diff(few.stats.history.epsilon, axis=0) <= 0).all()


@pytest.mark.parametrize("p", [1, 2, 3])
def test_mixed_points_are_non_dominated_with_the_optima(p):
    for seed in range(60 if p < 3 else 25):
        model = rivals(seed, p)
        parts = slices(model)
        try:
            ends = [part.point(unit) for part in parts for unit in np.eye(p, dtype=int).tolist()]
        except Unbounded:
            continue
        result = pymobb.solve(**mixed_checks.as_floats(model), spread=5, threads=1)
        assert result.status == ("subset" if parts else "infeasible")
        if not parts:
            continue
        assert len(result) <= 5
        assert not len(result.segments)
        points = (result.points - np.array(model["offset"], float)) * signs_of(model)
        size = np.ptp(np.array(ends, float), axis=0) + np.abs(points).max(axis=0) + 1
        assert (points.min(axis=0) <= np.array(ends, float).min(axis=0) + 2e-6 * size).all()
        mixed_checks.check_solutions(mixed_checks.as_floats(model), result)
        for point in points:
            for better in filter(
                None, (mixed_checks.under(part, point - 1e-9 * size) for part in parts)
            ):
                best = np.array(better.point([1] * p), float)
                assert (point - best <= 1e-4 * size).all(), seed
        for end in np.array(ends, float):
            assert (points <= end + result.epsilon + 1e-9 * size).all(axis=1).any()


def test_points_lie_evenly_along_segments():
    # The front runs from (0, 4) over (1, 1) to (4, 0).
    problem = pymobb.Problem(np.eye(2), [[3, 1], [1, 3]], 4, upper=9, integrality=0)
    result = pymobb.solve(problem, spread=5)
    wanted = [[0, 4], [0.5, 2.5], [1, 1], [2.5, 0.5], [4, 0]]
    np.testing.assert_allclose(result.points, wanted, atol=1e-5)
    np.testing.assert_allclose(result.solutions, result.points)
    assert not len(result.segments)
    assert (result.epsilon >= 0.375).all()
    np.testing.assert_allclose(pymobb.solve(problem, spread=1).points, [[1, 1]], atol=1e-5)


def test_an_epsilon_proves_each_point_only_so_nearly():
    problem = random_problem(6)
    everything = feasible_points(problem)
    result = pymobb.solve(problem, spread=4, epsilon=5)
    for point in minimised(problem, result.points):
        assert not (everything < point - 5).all(axis=1).any()
    assert_covered(result, everything)


@pytest.mark.parametrize("nodes", [3, 10, 30])
def test_a_limit_leaves_the_best_that_there_are(nodes):
    problem = generators.knapsack(60, 3, seed=2)
    result = pymobb.solve(problem, spread=6, node_limit=nodes, threads=1)
    assert result.status == "node_limit"
    assert len(result) <= 6
    if len(result):
        assert_covered(result, minimised(problem, pymobb.solve(problem).points))


def test_a_part_can_be_spread_and_a_spread_is_a_start():
    problem = generators.knapsack(40, 2, seed=3)
    whole, rough = pymobb.solve(problem), pymobb.solve(problem, spread=5)
    bound = {"profit_1": int(np.median(whole.points[:, 0]))}
    ends = pymobb.solve(problem, within=bound, spread=2, start=rough)
    np.testing.assert_array_equal(ends.points, whole.within(bound).points[[0, -1]])
    np.testing.assert_array_equal(pymobb.solve(problem, start=rough).points, whole.points)


def test_a_checkpoint_of_a_spread_leads_on_to_the_whole_front(tmp_path):
    problem, file = generators.knapsack(50, 3, seed=4), tmp_path / "saved"
    whole = pymobb.solve(problem)
    nodes = pymobb.solve(problem, spread=8, threads=1).stats.nodes
    for limit in (nodes // 4, nodes - 2, None):
        file.unlink(missing_ok=True)
        pymobb.solve(problem, spread=8, threads=1, node_limit=limit, checkpoint=file)
        np.testing.assert_array_equal(pymobb.solve(problem, checkpoint=file).points, whole.points)
    assert len(pymobb.solve(problem, spread=8, checkpoint=file)) == 8


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"spread": 0}, ValueError, "at least one"),
        ({"spread": 2.5}, TypeError, "whole number"),
        ({"spread": 3, "client": object()}, ValueError, "too few to deal out"),
    ],
)
def test_what_cannot_be_done_is_refused(keywords, error, message):
    with pytest.raises(error, match=message):
        pymobb.solve(np.eye(2), **keywords)
