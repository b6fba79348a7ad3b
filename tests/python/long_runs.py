"""Shared by the tests of checkpoints and clusters."""

import functools
import time

import numpy as np

import pymobb
from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._exact.bounding import bounded_model
from pymobb._exact.model import exact_model
from pymobb._problem.settings import engine_choices

SMALL = pymobb.generators.knapsack(22, 3, seed=1)
MEDIUM = pymobb.generators.knapsack(40, 3, seed=1)
ENDLESS = pymobb.generators.knapsack(150, 5, seed=1)

# Enumeration or labelling would finish these problems in too few nodes to stop them half-way.
TREE_ALONE = {"enumeration": "none", "without": _core.TECHNIQUES}
solve = functools.partial(pymobb.solve, **TREE_ALONE)

_plain_results = {}


def plain(problem):
    """The result of a solve of SMALL or MEDIUM with no checkpoint and no cluster."""
    if id(problem) not in _plain_results:
        _plain_results[id(problem)] = solve(problem, threads=1)
    return _plain_results[id(problem)]


def assert_whole_front(result):
    assert result.complete
    np.testing.assert_array_equal(result.points, plain(result.problem).points)


def assert_guarantee_holds(result):
    """Each point of the true front is matched within the result's epsilon (for maximisation)."""
    for point in plain(result.problem).points:
        assert (result.points + result.epsilon >= point).all(axis=1).any()


def engine_model(problem, **options):
    """The engine's model of a problem, and the keywords of its settings."""
    scaled = bounded_model(exact_model(problem, Clock(None)), Clock(None))
    return _core.Model(*scaled.arrays), engine_choices(pymobb.Options(threads=1, **options))


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)
