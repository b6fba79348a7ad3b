"""Models with continuous variables through all of `solve`: starts, limits, messages, files."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import mixed_models
import pymobb
from oracle import nondominated
from pymobb._exact import continuous
from pymobb._result.file import digest

DATA = Path(__file__).parents[1] / "data"
JOBS = {
    "C": [[0, 0, 0, 1], [-4, -3, -2, 0]],
    "A": [[2.5, 1.2, 0, -1], [0, 0, 1.75, -1]],
    "b": 0,
    "constraint_sense": "<=",
    "upper": [1, 1, 1, math.inf],
    "integrality": [1, 1, 1, 0],
    "variable_names": ["a", "b", "c", "span"],
    "constraint_names": ["lathe", "mill"],
}
FRONT = [[0, 0], [1.2, -3], [1.75, -5], [2.5, -6], [3.7, -9]]
PEAK = """Maximize multi-objectives
 high:
  top
 thrift:
  - a - 2 b
Subject To
 room: a + b <= 3
Bounds
 a <= 2
 b <= 3
Generals
 a b
General Constraints
 peak: top = MAX ( a , b , 0.5 )
End
"""


@pytest.fixture
def peak(tmp_path):
    (tmp_path / "peak.lp").write_text(PEAK)
    return pymobb.read(tmp_path / "peak.lp")


def started(problem, start):
    """Give what a search knows before its first node."""
    return pymobb.solve(problem, start=start, node_limit=0)


def matches(result, points):
    signs = np.where(np.array(result.problem.objective_sense) == "min", 1, -1)
    return ((result.points[:, None] - points) * signs <= 1e-9).all(axis=2).any(axis=0).all()


def test_solutions_carry_the_continuous_values():
    result = pymobb.solve(**JOBS)
    assert result.points.tolist() == FRONT
    assert result.solutions[:, 3].tolist() == [span for span, _ in FRONT]


def test_the_types_follow_from_the_model_alone():
    whole = JOBS | {"A": [[2, 1, 0, -1], [0, 0, 3, -1]]}
    for model, dtype in ((whole, np.float64), (whole | {"C": [[1, 2, 3, 0]]}, np.int64)):
        for changes in ({}, {"b": -9, "upper": 1}):
            result = pymobb.solve(**model | changes)
            assert result.status == ("infeasible" if changes else "optimal")
            assert (result.points.dtype, result.solutions.dtype) == (dtype, np.float64)


def test_fractional_bounds_are_kept():
    result = pymobb.solve([[1, 0], [0, -1]], lower=0.25, upper=Fraction(2, 3), integrality=0)
    assert result.solutions.tolist() == [[0.25, 2 / 3]]


def test_totals_of_noisy_floats_give_the_front_of_their_sums():
    rng = np.random.default_rng(0)
    C, weights = rng.random((2, 12)), rng.integers(1, 9, 12)
    direct = pymobb.solve(C, weights, 25)
    result = pymobb.solve(
        np.hstack([np.zeros((2, 12)), np.eye(2)]),
        np.block([[weights, 0, 0], [C, -np.eye(2)]]),
        [25, 0, 0],
        constraint_sense=[">=", "==", "=="],
        upper=[1] * 12 + [None] * 2,
        integrality=[1] * 12 + [0] * 2,
    )
    np.testing.assert_array_equal(result.solutions[:, :12], direct.solutions)
    np.testing.assert_allclose(result.points, direct.points, rtol=1e-14)


@pytest.mark.parametrize("place", ["A", "b", "upper"])
@pytest.mark.parametrize("weight", [2, Fraction(1, 7)])
def test_a_capacity_that_is_a_float_sum_of_the_demands_holds_them(place, weight):
    demand, total = 113.68, 113.67999999999995  # as summed from 24 amounts in cents
    room = {"A": 200, "b": 200, "upper": 200} | {place: total}
    result = pymobb.solve(
        [[0, 1, 0], [0, 0, 1]],
        [[1, 1, 0], [1, 0, -room["A"]], [1, 0, 0], [0, weight, 0]],
        [demand, 0, room["b"], 1000],
        constraint_sense=["==", "<=", "<=", "<="],
        upper=[room["upper"], None, 1],
        integrality=[0, 0, 1],
    )
    assert result.points.tolist() == [[0, 1], [demand, 0]]


@pytest.mark.parametrize("digits", [4, 7, 11])
def test_a_makespan_of_many_digits_takes_few_nodes(digits):
    rng = np.random.default_rng(digits)
    times, prices = rng.integers(10 ** (digits - 1), 10**digits, (2, 8)), rng.integers(1, 20, 8)
    problem = pymobb.Problem(
        [[0] * 8 + [1], [*prices, 0]],
        [[*times[0], -1000], [*-times[1], -1000]],
        [0, -times[1].sum()],
        constraint_sense="<=",
        upper=[1] * 8 + [None],
        integrality=[1] * 8 + [0],
    )
    x = np.indices([2] * 8).reshape(8, -1)
    spans = np.maximum(times[0] @ x, times[1] @ (1 - x))
    front = [
        [span / 1000, cost] for span, cost in sorted(nondominated(np.array([spans, prices @ x])))
    ]
    result = pymobb.solve(problem, threads=1, node_limit=3000)
    assert result.complete
    assert result.points.tolist() == front
    assert matches(started(problem, result), result.points)


def test_too_fine_a_grid_gives_way_to_continuous_values():
    result = pymobb.solve(**JOBS | {"A": [[math.pi / 1e3, 1e3, 0, -1], [0, 0, math.e, -1]]})
    assert result.complete
    assert result.epsilon[0] > 0
    spans = [0, math.pi / 1e3, math.e, 1e3 + math.pi / 1e3]
    np.testing.assert_allclose(result.points, np.transpose([spans, [0, -4, -6, -9]]), rtol=1e-10)


@pytest.mark.parametrize("seed", [2, 46, 58])
def test_the_cost_of_a_fine_step_is_not_rounded(seed):
    rng, rate = np.random.default_rng(seed), [10, 3.5, 30][seed % 3]
    times, (prices, gains) = 1 + 8 * rng.random((2, 6)), rng.integers(1, 9, (2, 6))
    result = pymobb.solve(
        [[*10 * prices, rate], [*-gains, 0]],
        [[*times[0], -1], [*-times[1], -1]],
        [0, -times[1].sum()],
        constraint_sense="<=",
        upper=[1] * 6 + [None],
        integrality=[1] * 6 + [0],
    )
    x = np.indices([2] * 6).reshape(6, -1)
    costs = 10 * prices @ x + rate * np.maximum(times[0] @ x, times[1] @ (1 - x))
    assert result.complete
    front = sorted(nondominated(np.array([costs, -gains @ x])))
    np.testing.assert_allclose(result.points, front, rtol=1e-12)


def test_the_mean_of_the_worst_scenarios():
    n, scenarios, worst = 9, 60, 6
    losses = np.random.default_rng(0).integers(-600, 500, (scenarios, n))
    x = np.indices([2] * n).reshape(n, -1)
    risks = np.sort(losses @ x, axis=0)[-worst:].sum(axis=0)
    front = sorted(nondominated(np.array([risks, losses.sum(axis=0) @ x])))
    # After the integers come a free threshold, and each scenario's excess over it.
    result = pymobb.solve(
        [[0] * n + [worst] + [1] * scenarios, [*losses.sum(axis=0)] + [0] * (1 + scenarios)],
        np.hstack([-losses, np.ones((scenarios, 1)), np.eye(scenarios)]),
        0,
        lower=[0] * n + [None] + [0] * scenarios,
        upper=[1] * n + [None] * (1 + scenarios),
        integrality=[1] * n + [0] * (1 + scenarios),
        threads=1,
        node_limit=100_000,
    )
    assert result.complete
    assert result.points.tolist() == [list(point) for point in front]


def test_the_relaxation_takes_fractional_and_infinite_bounds():
    problem = pymobb.Problem(np.eye(2), [1, 2], 3, lower=[0.5, 0.25], upper=None, integrality=0)
    assert pymobb.lower_bound_set(problem).vertices.round(9).tolist() == [[0.5, 1.25], [2.5, 0.25]]


def test_a_wrong_way_back_is_caught(monkeypatch):
    class Skewed(continuous.Recovery):
        def _numerators(self, whole):
            return super()._numerators(whole) // 2

    monkeypatch.setattr(continuous, "Recovery", Skewed)
    with pytest.raises(RuntimeError, match="fault in pymobb"):
        pymobb.solve(**JOBS)


@pytest.mark.parametrize(
    "family", [mixed_models.totals, mixed_models.schedules, mixed_models.flows, mixed_models.blends]
)
def test_a_result_is_a_start(family):
    for seed in range(4):
        result = pymobb.solve(**family(seed))
        assert matches(started(result.problem, result), result.points)


def test_a_start_need_not_be_on_the_grid_or_exact():
    start = [[0, 1, 1, 1.75 - 1e-9], [1, 0, 1, 2.53], [1, 1, 1, 1e6]]
    assert matches(started(pymobb.Problem(**JOBS), start), [FRONT[2], [2.53, -6], FRONT[4]])


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([0, 1, 1, 1.7], r"breaks constraint 'mill' \(row 1 of A\), where 0.05"),
        ([0, 0.5, 1, 2], r"start\[0, 1\] is 0.5"),
        ([0, 0, 0, -0.5], "'span' the value -0.5"),
    ],
)
def test_a_wrong_start_is_refused_in_the_users_terms(start, message):
    with pytest.raises(ValueError, match=message):
        pymobb.solve(**JOBS, start=start)


def test_epsilon_and_callbacks_are_in_the_users_units():
    seen = []
    result = pymobb.solve(**JOBS, epsilon=[0.6, 1], callback=seen.append)
    assert (result.epsilon <= [0.6, 1]).all()
    assert matches(result, FRONT + result.epsilon)
    assert seen[-1].points.tolist() == result.points.tolist()


def test_a_checkpoint_resumes(tmp_path):
    first = pymobb.solve(**JOBS, checkpoint=tmp_path / "run.npz")
    again = pymobb.solve(**JOBS, checkpoint=tmp_path / "run.npz")
    assert (again.complete, again.stats.nodes) == (True, 0)
    assert again.solutions.tolist() == first.solutions.tolist()


def test_a_cluster_gives_the_same_front():
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        assert pymobb.solve(**JOBS, client=client).points.tolist() == FRONT


def test_added_variables_stay_out_of_sight(peak):
    result = pymobb.solve(peak, branching_priority=[0, 2, 1])
    assert peak.variable_names == ("top", "a", "b")
    assert result.solutions.tolist() == [[0.5, 0, 0], [1, 1, 0], [2, 2, 0], [3, 0, 3]]
    assert matches(started(peak, result), result.points)
    with pytest.raises(ValueError, match=r"start\[0\] is infeasible: it breaks constraint 'peak'"):
        pymobb.solve(peak, start=[2.5, 2, 0])


def test_a_saved_result_keeps_the_whole_model(peak, tmp_path):
    pymobb.solve(peak).save(tmp_path / "peak.npz")
    for path in (tmp_path / "peak.npz", DATA / "result_v2.npz"):
        result = pymobb.load(path)
        assert result.problem == peak
        assert result.problem.constraint_names == peak.constraint_names
        assert result.solutions.tolist() == [[0.5, 0, 0], [1, 1, 0], [2, 2, 0], [3, 0, 3]]
        assert pymobb.solve(result.problem).points.tolist() == result.points.tolist()


def test_experiments_tell_a_continuous_variable_from_an_integer():
    assert digest(pymobb.Problem(**JOBS)) != digest(pymobb.Problem(**JOBS | {"integrality": 1}))
