"""Searching by tasks, with the tasks run here in any order and cut short at will."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pymobb
from long_runs import ENDLESS, SMALL, TREE_ALONE, engine_model
from pymobb import _core
from pymobb._search.cluster import task as task_module
from pymobb._search.cluster.books import Books, cut
from pymobb._search.cluster.task import run_task
from pymobb._search.position import Position


def point_set(front):
    return {tuple(point) for point in front.points().tolist()}


def whole_front(model, choices):
    front = _core.Front(model)
    assert _core.Search(model, _core.Settings(**choices), front).wait(60)
    return point_set(front)


def work_on(books, model, piece):
    return run_task(model, books.task(piece, None, 60), lambda: "go on")


def impatient_task(books):
    books.advance(slots=1)
    return dataclasses.replace(books.task(books.take(), None, 60), least_seconds=0)


def assert_true_of(truth, front):
    if (shift := front.guarantee()) is not None:
        assert all((front.points() - shift <= point).all(axis=1).any() for point in truth)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6), p=st.integers(1, 4), coarse=st.booleans())
def test_any_order_of_tasks_with_limits_and_crashes_gives_the_front(seed, p, coarse):
    rng = np.random.default_rng(seed)
    C, A = rng.integers(-9, 10, (p, 9)), rng.integers(-2, 6, (2, 9))  # Small numbers make ties.
    problem = pymobb.Problem(C, A, np.abs(A).sum(axis=1) // 2, constraint_sense="<=", upper=2)
    without = [name for name in _core.TECHNIQUES if rng.random() < 0.5]
    model, choices = engine_model(
        problem, coarse_to_fine=coarse, enumeration="none", without=without
    )
    truth, front = whole_front(model, choices), _core.Front(model)
    books, sent = Books(choices, front, None), []
    while books.advance(slots=3):
        while len(sent) < 4 and (piece := books.take()):
            limits = [0, 3, 10] if books.shift is None else [None, 3, 30, 30]
            sent.append((piece, books.task(piece, rng.choice(limits), 60)))
        piece, task = sent.pop(rng.integers(len(sent)))
        books.settle(piece, run_task(model, task, lambda: "go on"), idle_slots=0)
        if rng.random() < 0.1:
            books.conclude()
            books, sent = Books(choices, front, books.position()), []
        assert_true_of(truth, front)
    assert front.guarantee() == [0] * p
    assert point_set(front) == truth


@pytest.fixture
def last_round():
    """The model, front and books of a search whose last round is dealt out in 8 pieces."""
    model, choices = engine_model(SMALL, **TREE_ALONE)
    front = _core.Front(model)
    front.add(pymobb.solve(SMALL, epsilon=300, threads=1).solutions)
    books = Books(choices, front, Position([0, 0, 0], front.zones()))
    books.advance(slots=4)
    return model, front, books


def test_a_round_is_not_proven_while_one_report_is_missing(last_round):
    model, front, books = last_round
    missing = books.take()
    while piece := books.take():
        books.settle(piece, work_on(books, model, piece), idle_slots=0)
    assert books.advance(slots=4)
    assert front.guarantee() != [0, 0, 0]
    np.testing.assert_array_equal(books.position().open_zones, missing.zones)


def test_a_task_gets_the_solutions_near_its_zones_and_returns_only_new_ones(last_round):
    model, front, books = last_round
    tasks = [books.task(piece, None, 60) for piece in iter(books.take, None)]
    assert 0 < min(len(task.solutions) for task in tasks) < len(front)
    for task in tasks:
        report = run_task(model, task, lambda: "go on")
        assert (report.outcome, report.proven) == ("finished", None)
        assert not {*map(bytes, report.solutions)} & {*map(bytes, task.solutions)}


def test_the_roots_bounds_come_back_and_improve_the_guarantee():
    model, choices = engine_model(pymobb.generators.cflp(12), enumeration="none")
    front, bare = _core.Front(model), _core.Front(model)
    books = Books(choices, front, Position([0] * 3, front.zones()))
    books.advance(slots=1)
    piece = books.take()
    books.settle(piece, run_task(model, books.task(piece, 3000, 60), lambda: "go on"), 0)
    books.conclude()
    bare.add(front.snapshot()[1])
    _core.measure_gap(_core.Settings(**choices), bare)
    assert len(front.root_bounds()) > 0
    assert sum(front.guarantee()) < sum(bare.guarantee())


def test_the_opening_task_finishes_a_small_model_alone():
    model, choices = engine_model(SMALL)
    front = _core.Front(model)
    books = Books(choices, front, None)
    piece = books.take()
    assert books.take() is None
    books.settle(piece, work_on(books, model, piece), idle_slots=1)
    assert not books.advance(slots=2)
    assert point_set(front) == whole_front(model, choices)


@pytest.fixture
def quick_polls(monkeypatch):
    monkeypatch.setattr(task_module, "POLL_SECONDS", 0.01)


@pytest.mark.usefixtures("quick_polls")
@pytest.mark.parametrize("is_opening", [True, False])
def test_a_lone_zone_is_shared_once_points_have_split_it(is_opening):
    model, choices = engine_model(ENDLESS)
    front = _core.Front(model)
    books = Books(choices, front, None if is_opening else Position([0] * 5, front.zones()))
    report = run_task(model, impatient_task(books), lambda: "share")
    assert report.outcome == "stopped"
    assert len(report.solutions) > 0
    assert len(report.open_zones) > 1
    assert (report.proven is not None) == is_opening


@pytest.mark.usefixtures("quick_polls")
@pytest.mark.parametrize("reason", ["one zone", "labelling"])
def test_a_task_that_cannot_be_split_is_kept_until_the_order_to_stop(monkeypatch, reason):
    A = np.random.default_rng(0).integers(0, 100, (6, 50))  # A market split problem.
    problem = pymobb.Problem(A[:2], A, A.sum(axis=1) // 2, constraint_sense="==")
    if reason == "labelling":
        problem = ENDLESS
        monkeypatch.setattr(task_module, "_is_labelling", lambda before, after: True)
    model, choices = engine_model(problem)
    task, orders = impatient_task(Books(choices, _core.Front(model), None)), ["share"] * 10
    report = run_task(model, task, lambda: orders.pop() if orders else "stop")
    assert (orders, report.outcome) == ([], "stopped")
    assert len(report.open_zones) > 0


@pytest.mark.parametrize("size", [0, 1, 2, 7, 100])
@pytest.mark.parametrize("count", [1, 2, 5, 32])
def test_cutting_keeps_each_zone_once(size, count):
    zones = np.random.default_rng(0).integers(0, 4, (size, 3))
    parts = cut(zones, count)
    assert len(parts) == min(size, count)
    assert all(len(part) for part in parts)
    assert sorted(row for part in parts for row in part.tolist()) == sorted(zones.tolist())
