import signal
import threading
import time

import numpy as np
import pytest

from pymobb import Options, Problem, generators, lower_bound_set, solve
from random_models import CHOICES


def assert_vertices(problem, expected):
    np.testing.assert_allclose(lower_bound_set(problem).vertices, expected, atol=1e-9)


def test_nothing_is_rounded():
    assert_vertices(Problem(np.eye(2), [2, 2], 1), [[0, 0.5], [0.5, 0]])
    assert_vertices(Problem(np.eye(2), [2, 4], 1.5, constraint_sense="=="), [[0, 0.375], [0.75, 0]])
    assert_vertices(Problem([[1], [-1]], lower=0.25, upper=2.5), [[0.25, -0.25], [2.5, -2.5]])


def test_infinite_bounds():
    assert_vertices(Problem(np.eye(2), [2, 3], 7, upper=np.inf), [[0, 7 / 3], [3.5, 0]])
    assert_vertices(Problem([[2, -4]], [2, -4], 1, lower=-np.inf, upper=np.inf), [[1]])
    with pytest.raises(ValueError, match=r"objective 'z2'.*unbounded"):
        lower_bound_set(Problem([[1], [-1]], upper=np.inf))


@pytest.mark.parametrize(("A", "b"), [([[1, 1]], [3]), ([[1, -1], [-1, 1]], [0.1, 0.1])])
def test_an_infeasible_relaxation_is_empty(A, b):
    bound = lower_bound_set(Problem([[1, 2], [2, 1], [1, 1]], A, b))
    shapes = (bound.vertices.shape, bound.solutions.shape, bound.facets.shape)
    assert shapes == ((0, 3), (0, 2), (0, 4))


@pytest.mark.parametrize(("A", "b"), [([[0, 0, 0]], [2]), ([[0, 1, -1], [0, -1, 1]], [0.1, 0.1])])
def test_an_infeasible_relaxation_is_not_called_unbounded(A, b):
    assert not len(lower_bound_set(Problem([[-1, 0, 0]], A, b, upper=[np.inf, 1, 1])).vertices)


@pytest.mark.parametrize("lp_solver", CHOICES["lp_solver"])
@pytest.mark.parametrize("p", [1, 2, 3, 4])
@pytest.mark.parametrize("decimals", [1, 20])
def test_against_scipy_in_the_users_senses_units_and_offsets(p, decimals, lp_solver):
    linprog = pytest.importorskip("scipy.optimize").linprog
    rng = np.random.default_rng(p)
    C, A = rng.uniform(-5, 9, (p, 7)).round(decimals), rng.integers(1, 9, (2, 7))
    signs, offset = np.array([1, -1, -1, 1][:p]), rng.integers(-50, 50, p)
    senses = ["min" if sign > 0 else "max" for sign in signs]
    problem = Problem(C, A, 20.5, objective_sense=senses, lower=-1, upper=2, offset=offset)
    bound = lower_bound_set(problem, lp_solver=lp_solver)

    def least(weights):
        return linprog(weights @ C, -A, [-20.5] * 2, bounds=(-1, 2)).fun + weights @ offset

    np.testing.assert_allclose(bound.solutions @ C.T + offset, bound.vertices, atol=1e-6)
    assert (bound.solutions @ A.T >= 20.5 - 1e-7).all()
    for weights in rng.random((6, p)) * signs:
        assert (bound.vertices @ weights).min() == pytest.approx(least(weights), abs=1e-6)
    assert (bound.facets[:, :-1] * signs >= -1e-12).all()
    levels = (bound.vertices @ bound.facets[:, :-1].T).min(axis=0)
    np.testing.assert_allclose(levels, bound.facets[:, -1], atol=1e-6)


def test_the_front_lies_behind_every_facet():
    problem = generators.knapsack(15, 3)
    facets = lower_bound_set(problem).facets
    assert len(facets) > 3
    assert (solve(problem).points @ facets[:, :-1].T >= facets[:, -1] - 1e-6).all()


@pytest.fixture(scope="module")
def endless():
    """A relaxation with far more vertices than any test could wait for."""
    return generators.knapsack(200, 7)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "limit", [{"time_limit": 0}, {"time_limit": 0.2}, {"options": Options(time_limit=0.2)}]
)
def test_a_time_limit_gives_an_error_and_never_a_part(endless, limit):
    started = time.perf_counter()
    with pytest.raises(TimeoutError, match="not whole after time_limit=0"):
        lower_bound_set(endless, **limit)
    assert time.perf_counter() - started < 5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seconds", [60, np.inf])
def test_a_time_limit_that_is_not_reached_changes_nothing(seconds):
    problem = generators.knapsack(15, 3)
    assert_vertices(problem, lower_bound_set(problem, time_limit=seconds).vertices)


def test_ctrl_c_stops_it(endless):
    started = time.perf_counter()
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        lower_bound_set(endless, time_limit=30)
    assert time.perf_counter() - started < 5
