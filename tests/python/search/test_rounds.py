"""Searching by tasks, with the tasks run here in any order and cut short at will."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pymobb
from long_runs import ENDLESS, SMALL, engine_model
from pymobb import _core
from pymobb._search.cluster.rounds import Rounds, cut
from pymobb._search.cluster.task import Task, points_within, run_task
from pymobb._search.position import Position


def point_set(front):
    return {tuple(point) for point in front.points().tolist()}


def whole_front(model, choices):
    front = _core.Front(model)
    assert _core.Search(model, _core.Settings(**choices), front).wait(60)
    return point_set(front)


def task_for(zones, shift, front, choices, **changes):
    return Task(choices | changes, shift, zones, points_within(front.points(), zones))


@settings(max_examples=20, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6), p=st.integers(1, 4), coarse=st.booleans())
def test_any_order_of_tasks_with_limits_and_crashes_gives_the_front(seed, p, coarse):
    rng = np.random.default_rng(seed)
    C, A = rng.integers(-9, 10, (p, 9)), rng.integers(-2, 6, (2, 9))  # Small numbers make ties.
    problem = pymobb.Problem(C, A, np.abs(A).sum(axis=1) // 2, constraint_sense="<=", upper=2)
    model, choices = engine_model(problem, coarse_to_fine=coarse, enumeration="none")
    front = _core.Front(model)
    rounds, sent = Rounds(_core.Settings(**choices), front, Position()), []
    while rounds.advance(slots=3):
        while len(sent) < 4 and (piece := rounds.take()):
            limit = rng.choice([None, 3, 30, 30])
            task = task_for(piece.zones, rounds.shift, front, choices, node_limit=limit)
            sent.append((piece, task))
        piece, task = sent.pop(rng.integers(len(sent)))
        rounds.settle(piece, run_task(model, task, lambda: "go on"), idle_slots=0)
        if rng.random() < 0.05:
            rounds, sent = (
                Rounds(_core.Settings(**choices), front, rounds.position(True)),
                [],
            )
    assert rounds.position(True).proven == [0] * p
    assert point_set(front) == whole_front(model, choices)


def test_a_round_is_not_proven_while_one_report_is_missing():
    model, choices = engine_model(SMALL, coarse_to_fine=False)
    front = _core.Front(model)
    front.add(pymobb.solve(SMALL, epsilon=300).solutions)
    rounds = Rounds(_core.Settings(**choices), front, Position())
    rounds.advance(slots=4)
    missing = rounds.take()
    while piece := rounds.take():
        task = task_for(piece.zones, rounds.shift, front, choices)
        rounds.settle(piece, run_task(model, task, lambda: "go on"), idle_slots=0)
    assert rounds.advance(slots=4)
    assert rounds.position(True).proven is None
    np.testing.assert_array_equal(rounds.position(True).open_zones, missing.zones)


def test_a_lone_zone_is_shared_once_points_have_split_it(monkeypatch):
    monkeypatch.setattr("pymobb._search.cluster.task.POLL_SECONDS", 0.01)
    model, choices = engine_model(ENDLESS)
    front = _core.Front(model)
    report = run_task(model, task_for(front.zones(), [0] * 5, front, choices), lambda: "share")
    assert report.outcome == "stopped"
    assert len(report.solutions) > 0
    assert len(report.open_zones) > 1


def test_a_zone_that_cannot_be_split_is_kept_until_the_order_to_stop(monkeypatch):
    monkeypatch.setattr("pymobb._search.cluster.task.POLL_SECONDS", 0.01)
    A = np.random.default_rng(0).integers(0, 100, (6, 50))  # A market split problem.
    hard = pymobb.Problem(A[:2], A, A.sum(axis=1) // 2, constraint_sense="==")
    model, choices = engine_model(hard)
    front, orders = _core.Front(model), ["share"] * 10
    task = task_for(front.zones(), [0, 0], front, choices)
    report = run_task(model, task, lambda: orders.pop() if orders else "stop")
    assert not orders
    np.testing.assert_array_equal(report.open_zones, task.zones)


@pytest.mark.parametrize("size", [0, 1, 2, 7, 100])
@pytest.mark.parametrize("count", [1, 2, 5, 32])
def test_cutting_keeps_each_zone_once(size, count):
    zones = np.random.default_rng(0).integers(0, 4, (size, 3))
    parts = cut(zones, count)
    assert len(parts) == min(size, count)
    assert all(len(part) for part in parts)
    assert sorted(row for part in parts for row in part.tolist()) == sorted(zones.tolist())
