"""Whatever presolve and learning do, all that goes in and comes out speaks of the user's model."""

import random
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import pymobb
from long_runs import engine_model
from oracle import fault
from pymobb import _core
from schedules import one_machine
from sketch import Sketch
from tangled import MODEL, TANGLED, by_the_tree, front

RELEASED = Path(__file__).parents[1] / "data" / "first_release" / "tangled.checkpoint.npz"

WAYS = [{}, {"learning": "only"}, {"learning": "off"}, {"learning": "only", "presolve": False}]
each_way = pytest.mark.parametrize("way", WAYS, ids=str)


def solve(**options):
    """Solve TANGLED, and check the answer, whole or not, on the user's data."""
    result = pymobb.solve(TANGLED, **{"threads": 1, **options})
    assert fault(result, front()) is None
    x = result.solutions
    assert np.array_equal(x @ TANGLED.C.T, result.points)
    excess, senses = x @ TANGLED.A.T - TANGLED.b, np.array(TANGLED.constraint_sense)
    assert (excess[:, senses != ">="] <= 0).all()
    assert (excess[:, senses != "<="] >= 0).all()
    assert ((x >= TANGLED.lower) & (x <= TANGLED.upper)).all()
    return result


def test_presolve_changes_this_model():
    arrays, changes = _core.presolve(engine_model(TANGLED)[0])
    assert len(arrays[-1]) < TANGLED.C.shape[1] * 2 // 3
    assert all(changes[rule] for rule in ("propagation", "preferences", "symmetry")), changes


@each_way
def test_a_start_may_hold_solutions_that_presolve_drops(way):
    start = by_the_tree().solutions[::3].copy()  # with the bins in any order
    start[::2, -1] = 2  # a licence too many
    look = solve(start=start, node_limit=0, **way)
    assert len(look) >= len(start) // 2
    assert {*map(tuple, look.solutions.tolist())} <= {*map(tuple, start.tolist())}
    assert solve(start=start, **way).complete


def test_a_priority_reaches_what_is_left_of_its_variable():
    plain = pymobb.generators.knapsack(16, 3, seed=1)
    sketch = Sketch(3)
    for _ in range(5):
        sketch.clause(sketch.variable())
    items = [sketch.variable(costs=costs) for costs in (-plain.C.T).tolist()]
    sketch.add(zip(items, plain.A[0].tolist(), strict=True), "<=", plain.b[0])
    for j in items:
        sketch.add({j: 1, sketch.variable(): -1}, "==", 0)

    def nodes(problem, priority):
        options = {"learning": "off", "enumeration": "none", "threads": 1}
        return pymobb.solve(problem, branching_priority=priority, **options).stats.nodes

    padded, rising, none = pymobb.Problem(**sketch.model()), list(range(1, 17)), [0] * 16
    assert nodes(plain, rising) != nodes(plain, rising[::-1])
    for priority in (rising, rising[::-1]):
        assert nodes(padded, [99] * 5 + priority + none) == nodes(plain, priority)
        assert nodes(padded, [99] * 5 + none + priority) == nodes(plain, priority)


@each_way
def test_a_callback_sees_the_users_points(way, monkeypatch):
    monkeypatch.setattr("pymobb._solve.front.REPORT_SECONDS", 0.001)
    seen, true = [], np.array(front())
    solve(callback=lambda progress: seen.append((progress.points, progress.epsilon)), **way)
    assert seen[-1][0].tolist() == front()
    for points, epsilon in seen:
        gaps = points[:, None] - true
        assert (gaps >= 0).all(axis=2).any(axis=1).all()
        assert np.isinf(epsilon).any() or (gaps <= epsilon).all(axis=2).any(axis=0).all()


@each_way
def test_stopped_runs_prove_what_they_claim(way):
    nodes = solve(**way).stats.nodes
    stopped = [solve(node_limit=nodes * tenths // 10, **way) for tenths in (0, 1, 3, 6, 9)]
    assert {result.status for result in stopped} == {"node_limit"}
    assert stopped[0].epsilon.max() == np.inf > stopped[-1].epsilon.max()


@each_way
@pytest.mark.parametrize("epsilon", [1, 3, [0, 9, 2], 40])
def test_an_epsilon_is_in_the_users_units(way, epsilon):
    assert solve(epsilon=epsilon, **way).status in ("approximate", "optimal")


@each_way
def test_a_checkpoint_resumes_in_any_other_way(way, tmp_path):
    saved, path = tmp_path / "saved.npz", tmp_path / "run.npz"
    nodes = solve(checkpoint=path, **way).stats.nodes
    assert not solve(checkpoint=saved, node_limit=nodes * 2 // 3, **way).complete
    for other in [*WAYS, {"presolve": False, "learning": "off"}]:
        assert solve(checkpoint=shutil.copy(saved, path), **other).complete


@each_way
def test_a_checkpoint_of_the_first_release_resumes(way, tmp_path):
    """It was saved in the last round, by a search of the model as it is written."""
    path = shutil.copy(RELEASED, tmp_path)
    look = solve(checkpoint=path, epsilon=1e6, **way)
    assert (look.status, look.stats.nodes) == ("approximate", 0)
    resumed = solve(checkpoint=path, **way)
    assert (resumed.complete, resumed.stats.rounds) == (True, 1)


@each_way
def test_threads_find_the_same_front(way):
    assert solve(threads=3, **way).complete


@each_way
def test_one_thread_repeats_to_the_node(way):
    model = one_machine(random.Random(0), jobs=7)
    first, second = (pymobb.solve(**model, threads=1, **way) for _ in range(2))
    assert first.stats.counters == second.stats.counters
    assert np.array_equal(first.solutions, second.solutions)
    assert (first.stats.conflicts > 0) == (way.get("learning") != "off")


@pytest.fixture(scope="module")
def huge():
    """A thousand such models side by side, and the changes that presolve makes if it is let be."""
    count = 1000
    problem = pymobb.Problem(
        np.tile(TANGLED.C, count),
        scipy.sparse.block_diag([scipy.sparse.csr_array(TANGLED.A)] * count, format="csr"),
        **{name: MODEL[name] * count for name in ("b", "constraint_sense", "lower", "upper")},
    )
    return problem, sum(_core.presolve(engine_model(problem)[0])[1].values())


def test_presolve_heeds_the_time_limit(huge):
    problem, changes = huge
    model, choices = engine_model(problem)
    settings = _core.Settings(**choices | {"time_limit": 0.001})
    search = _core.Search(model, settings, _core.Front(model))
    assert search.wait(60)
    assert search.state().outcome == "time_limit"
    assert search.state().counters["presolve_changes"] < changes // 2


def test_presolve_heeds_ctrl_c(huge, monkeypatch):
    class Pressed(_core.Search):
        def wait(self, seconds):
            if not pressed:
                pressed.append(True)
                signal.raise_signal(signal.SIGINT)
            return super().wait(seconds)

    (problem, changes), pressed = huge, []
    monkeypatch.setattr(_core, "Search", Pressed)
    with pytest.warns(RuntimeWarning, match="Ctrl-C"):
        result = pymobb.solve(problem)
    assert (result.status, result.stats.nodes) == ("interrupted", 0)
    assert result.stats.presolve_changes < changes
