"""Limits, Ctrl-C, callbacks, and living in a long-lived process."""

import gc
import logging
import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import pymobb
from oracle import fault
from pymobb import Options, generators
from pymobb._search import progress as progress_module

ENDLESS = generators.knapsack(150, 5)
SMALL = generators.knapsack(25, 3)


def assert_partial(result, status):
    assert (result.status, result.complete) == (status, False)
    assert np.array_equal(result.solutions @ result.problem.C.T, result.points)
    assert result.epsilon.any()


@pytest.mark.parametrize("options", [Options(), Options.paper("BB-E")])
def test_time_limit(options):
    assert_partial(pymobb.solve(ENDLESS, options=options, time_limit=0.2), "time_limit")


def test_a_stop_with_twenty_objectives_has_a_guarantee():
    """Each point multiplies the zones by up to 20, so neither a split nor a sample may run on."""
    costs = np.random.default_rng(0).integers(-1000, 1000, (20, 200))
    problem = pymobb.Problem(costs, [[1] * 200], [199], constraint_sense="<=")
    result = pymobb.solve(problem, threads=1, time_limit=1)
    assert_partial(result, "time_limit")
    assert np.isfinite(result.epsilon).all()


def test_node_limits_prove_what_they_claim():
    full = pymobb.solve(SMALL, threads=1, enumeration="none")
    guarantees = []
    for limit in (0, 10, full.stats.nodes // 10, full.stats.nodes * 9 // 10):
        result = pymobb.solve(SMALL, threads=1, enumeration="none", node_limit=limit)
        assert_partial(result, "node_limit")
        assert result.stats.nodes <= limit
        assert fault(result, full.points.tolist()) is None
        guarantees.append(result.epsilon.max())
    assert guarantees[0] == np.inf > guarantees[-1]


def test_memory_limit():
    result = pymobb.solve(ENDLESS, node_selection="breadth", memory_limit=1, time_limit=60)
    assert_partial(result, "memory_limit")


def test_limits_that_are_not_reached():
    assert pymobb.solve(SMALL, time_limit=np.inf, memory_limit=np.inf, node_limit=10**15).complete


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_real_ctrl_c_returns_the_points_and_warns():
    script = """
import os, signal, threading
import pymobb
signal.signal(signal.SIGINT, signal.default_int_handler)
timer = threading.Timer(0.02, os.kill, (os.getpid(), signal.SIGINT))
def arm(progress):
    if len(progress.points) and timer.ident is None:
        timer.start()
result = pymobb.solve(pymobb.generators.knapsack(150, 5), callback=arm)
print(result.status, result.complete, len(result) > 0)
print(pymobb.solve(pymobb.generators.knapsack(10)).status)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert run.stdout.splitlines() == ["interrupted False True", "optimal"]
    assert "RuntimeWarning: interrupted by Ctrl-C" in run.stderr


def test_ctrl_c_before_the_search(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("pymobb._exact.bounding.region.Region.tighten", interrupt)
    with pytest.warns(RuntimeWarning, match="Ctrl-C"):
        result = pymobb.solve(np.eye(2), [1, 1], 1, upper=np.inf)
    assert_partial(result, "interrupted")


def test_ctrl_c_after_the_search_keeps_its_result(monkeypatch):
    def interrupt(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr("pymobb._exact.translation.answers", interrupt)
    with pytest.warns(RuntimeWarning, match="just as the search ended"):
        assert pymobb.solve(SMALL).status == "optimal"


def test_a_callback_sees_the_points_and_can_stop():
    seen = []

    def watch(progress):
        seen.append(progress)
        return len(seen) >= 2 and len(progress.points) > 0

    result = pymobb.solve(ENDLESS, callback=watch)
    assert_partial(result, "interrupted")
    assert seen[1].seconds - seen[0].seconds >= 0.9 * progress_module.REPORT_SECONDS
    last = pickle.loads(pickle.dumps(seen[-1]))
    assert np.array_equal(last.points, result.points)
    assert (last.nodes, last.epsilon.tolist()) == (result.stats.nodes, result.epsilon.tolist())


def test_only_true_stops_a_search():
    result = pymobb.solve(ENDLESS, callback=lambda progress: [progress], time_limit=0.25)
    assert result.status == "time_limit"


@pytest.mark.parametrize("problem", [SMALL, ENDLESS])
def test_an_exception_in_a_callback_reaches_the_caller(problem):
    with pytest.raises(ZeroDivisionError) as caught:
        pymobb.solve(problem, callback=lambda _: 1 / 0)
    # The traceback keeps the search alive, yet it must not go on working.
    busy = time.process_time()
    time.sleep(0.1)
    assert time.process_time() - busy < 0.05, caught


def test_logging(caplog):
    with caplog.at_level(logging.DEBUG, "pymobb"):
        result = pymobb.solve(SMALL)
    assert caplog.messages[0].startswith("solving <Problem: 3 objectives")
    assert caplog.messages[-1].startswith(f"optimal: {len(result)} points")


def test_a_deep_tree_on_a_small_stack():
    # An odd side over even weights: only the last variable shows that a dive has failed.
    n = 1500
    problem = pymobb.Problem([[1] * n + [n]], [2] * n + [1], n + 1, constraint_sense="==")
    threading.stack_size(256 * 1024)
    try:
        with ThreadPoolExecutor(1) as pool:
            options = Options(enumeration="none", probing="none", node_limit=2 * n, threads=1)
            result = pool.submit(pymobb.solve, problem, options=options).result()
    finally:
        threading.stack_size(0)
    assert result.complete or result.stats.nodes > n


def test_python_threads_solve_at_once():
    problems = [generators.knapsack(22, 3, seed=seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(pymobb.solve, problems))
    for problem, result in zip(problems, together, strict=True):
        assert np.array_equal(result.points, pymobb.solve(problem).points)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_thousand_solves_do_not_grow_the_process():
    def footprint(solves):
        for _ in range(solves):
            pymobb.solve(problem, threads=2)
        gc.collect()
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return pages * 4096, len(list(Path("/proc/self/task").iterdir()))

    problem = generators.knapsack(10, 2)
    (memory, threads), (memory_after, threads_after) = footprint(100), footprint(1000)
    assert memory_after - memory < 2**21
    assert threads_after <= threads + 2  # a thread that has been joined may still be listed
