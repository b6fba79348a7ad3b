"""On a real cluster: two worker processes, on loopback."""

import os
import signal

import numpy as np
import pytest

import pymobb
from long_runs import (
    ENDLESS,
    MEDIUM,
    SMALL,
    assert_guarantee_holds,
    assert_whole_front,
    plain,
    solve,
    wait_until,
)
from pymobb._search.cluster.books import Books
from tangled import TANGLED, by_the_tree

distributed = pytest.importorskip("distributed")
_distributed = pytest.importorskip("pymobb._search.cluster.dask_search")

LOOPBACK = {
    "host": "127.0.0.1",
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    "silence_logs": 50,
}


@pytest.fixture(scope="module")
def shared_client():
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        client.run(exec, "import pymobb._search.cluster.dask_search")
        yield client


@pytest.fixture
def client(shared_client):
    """Also checks that a solve leaves nothing behind on the cluster, however it ends."""
    shared_client.wait_for_workers(2, timeout=60)
    metadata = shared_client.cluster.scheduler.task_metadata
    before = set(metadata)
    yield shared_client
    wait_until(lambda: not shared_client.cluster.scheduler.tasks, 10)
    wait_until(lambda: not busy_workers(shared_client), 10)
    assert set(metadata) == before


@pytest.fixture
def short_opening(monkeypatch):
    """End the opening task after a few nodes, or it would finish these problems alone."""

    def task(books, piece, node_limit, seconds):
        return original(books, piece, 5 if books.shift is None else node_limit, seconds)

    original = Books.task
    monkeypatch.setattr(Books, "task", task)


@pytest.fixture(params=["alone", "in pieces"])
def either_way(request):
    if request.param == "in pieces":
        request.getfixturevalue("short_opening")


def busy_workers(client):
    """The process ids of the workers that are in a task."""
    found = client.run(lambda dask_worker: dask_worker.state.executing_count and os.getpid())
    return [pid for pid in found.values() if pid]


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize(
    "problem",
    [
        SMALL,
        pymobb.generators.knapsack(30, 1),
        pymobb.generators.uflp(4, 4, 4),
        pymobb.Problem([[0.5, -2], [-3, 0.1]], [1, 1], 5, lower=-3, upper=300),
    ],
)
def test_the_points_are_those_of_a_local_solve(client, problem):
    result, local = pymobb.solve(problem, client=client), pymobb.solve(problem)
    assert result.status == "optimal"
    np.testing.assert_array_equal(result.points, local.points)
    assert result.stats.nodes > 0
    assert result.stats.to_dict().keys() == local.stats.to_dict().keys()


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("learning", ["auto", "only"])
def test_workers_presolve_and_learn_but_report_on_the_users_model(client, learning):
    result = pymobb.solve(TANGLED, client=client, learning=learning, start=by_the_tree()[:3])
    assert result.complete
    np.testing.assert_array_equal(result.points, by_the_tree().points)
    np.testing.assert_array_equal(result.solutions @ TANGLED.C.T, result.points)
    assert result.stats.presolve_changes > 0
    assert result.stats.conflicts > 0 or learning == "auto"


def test_the_options_reach_the_workers(client):
    result = solve(SMALL, client=client, enumeration="reduced_cost", threads=2)
    assert_whole_front(result)
    assert result.stats.counters["enumerations"] > 0
    assert solve(SMALL, client=client).stats.counters["enumerations"] == 0


def test_infeasible(client):
    A = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    result = pymobb.solve([[1, 2, 3], [3, 2, 1]], A, [1] * 3, constraint_sense="==", client=client)
    assert result.status == "infeasible"


@pytest.mark.usefixtures("either_way")
def test_epsilon(client):
    result = solve(SMALL, client=client, epsilon=200)
    assert result.status == "approximate"
    assert result.epsilon.max() <= 200
    assert_guarantee_holds(result)


def test_a_start_keeps_its_guarantee(client):
    rough = solve(MEDIUM, epsilon=50)
    result = solve(MEDIUM, client=client, start=rough, node_limit=10)
    assert (result.stats.history.epsilon <= rough.epsilon).all()
    assert_guarantee_holds(result)


def test_labelling_runs_on_a_cluster(client):
    result = pymobb.solve(pymobb.generators.knapsack(25, 5), client=client)
    assert result.complete
    assert result.stats.labelling_work > 0


@pytest.mark.usefixtures("short_opening")
def test_the_heuristics_run_in_the_pieces_of_a_round(client):
    problem = pymobb.generators.assignment(26, 3)
    result = pymobb.solve(problem, client=client)
    np.testing.assert_array_equal(result.points, pymobb.solve(problem).points)
    assert result.stats.local_search_points > 10


def test_a_straggler_is_split_for_an_idle_worker(client):
    def both_are_busy(progress):
        return len(busy_workers(client)) == 2

    # With no coarse rounds, the search starts as one task with one zone.
    result = pymobb.solve(
        ENDLESS, client=client, coarse_to_fine=False, callback=both_are_busy, time_limit=60
    )
    assert result.status == "interrupted"


def test_a_time_limit_brings_back_the_points_of_running_tasks(client, monkeypatch):
    monkeypatch.setattr(_distributed, "_GRACE_SECONDS", 30)  # However busy the machine is.
    result = pymobb.solve(ENDLESS, client=client, coarse_to_fine=False, time_limit=1)
    assert (result.status, result.complete) == ("time_limit", False)
    assert np.isfinite(result.epsilon).all()
    assert len(result) > 0


def test_a_node_limit_is_shared_among_the_tasks(client):
    limit = plain(MEDIUM).stats.nodes // 2
    result = solve(MEDIUM, client=client, node_limit=limit)
    assert result.status == "node_limit"
    assert 0.9 * limit < result.stats.nodes < 1.1 * limit
    assert_guarantee_holds(result)


def test_a_memory_limit_applies_to_each_task(client):
    assert pymobb.solve(ENDLESS, client=client, memory_limit=0.01).status == "memory_limit"


def test_ctrl_c_frees_the_workers(client):
    def press(progress):
        if len(progress.points) and not pressed:
            pressed.append(progress)
            signal.raise_signal(signal.SIGINT)

    pressed = []
    with pytest.warns(RuntimeWarning, match="Ctrl-C"):
        result = pymobb.solve(ENDLESS, client=client, callback=press)
    assert result.status == "interrupted"
    assert len(result) > 0


def test_a_checkpoint_passes_between_one_machine_and_a_cluster(client, tmp_path):
    call = {"checkpoint": tmp_path / "run.npz", "node_limit": plain(MEDIUM).stats.nodes // 3}
    assert not solve(MEDIUM, **call).complete
    assert not solve(MEDIUM, **call, client=client).complete
    assert_whole_front(solve(MEDIUM, checkpoint=call["checkpoint"]))
    again = solve(MEDIUM, **call, client=client)
    assert_whole_front(again)
    assert again.stats.nodes == 0


@pytest.mark.usefixtures("short_opening")
def test_a_task_without_a_result_raises_and_stays_open_in_the_checkpoint(
    client, tmp_path, monkeypatch
):
    def cancel_one_of_the_last_round(*arguments, **keywords):
        future = submit(*arguments, **keywords)
        if len(arguments) > 2 and arguments[2].shift == [0] * 3 and not cancelled:
            cancelled.append(future.key)
            future.cancel()
        return future

    cancelled, submit = [], client.submit
    monkeypatch.setattr(client, "submit", cancel_one_of_the_last_round)
    with pytest.raises(distributed.CancelledError):
        solve(MEDIUM, client=client, checkpoint=tmp_path / "run.npz")
    resumed = solve(MEDIUM, checkpoint=tmp_path / "run.npz")
    assert_whole_front(resumed)
    assert resumed.stats.nodes > 0


@pytest.mark.usefixtures("short_opening")
def test_a_killed_worker_loses_no_point(client, tmp_path, monkeypatch):
    def doomed(model, task, name):
        from pymobb._search.cluster.dask_search import _work  # On the worker, this is the real one.

        report = _work(model, task, name)
        if len(report.solutions) and task.shift == [0] * 3 and not killed.exists():
            killed.touch()
            os.kill(os.getpid(), signal.SIGKILL)  # With new points of the last round in hand.
        return report

    killed = tmp_path / "killed"
    monkeypatch.setattr(_distributed, "_work", doomed)
    assert_whole_front(solve(MEDIUM, client=client))
    assert killed.exists()


def test_with_no_workers_a_limit_ends_the_solve_incomplete():
    with (
        distributed.LocalCluster(n_workers=0, **LOOPBACK) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        result = solve(SMALL, client=client, time_limit=0.2)
    assert (result.status, result.complete, len(result)) == ("time_limit", False, 0)
    with pytest.raises(ValueError, match="client is closed"):
        solve(SMALL, client=client)


def test_closing_the_client_ends_the_solve_with_an_error():
    with (
        distributed.LocalCluster(n_workers=0, **LOOPBACK) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
        pytest.raises(ConnectionError, match="client was closed"),
    ):
        solve(SMALL, client=client, callback=lambda _: client.close(), time_limit=60)


def test_a_client_must_be_a_client():
    with pytest.raises(TypeError, match="client is 4; give a dask"):
        solve(SMALL, client=4)


def test_a_cluster_searches_a_part(client):
    whole = pymobb.solve(MEDIUM, threads=1)
    bounds = {MEDIUM.objective_names[0]: np.median(whole.points[:, 0])}
    part = solve(MEDIUM, client=client, within=bounds)
    assert part.complete
    assert part.points.tolist() == whole.within(bounds).points.tolist()
