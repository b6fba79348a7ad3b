"""Results with segments, made by hand from true little models, and what it takes to check them."""

import numpy as np

import pymobb

SENSES = [("min", "min"), ("max", "max"), ("min", "max"), ("max", "min")]

BROKEN = [
    [(0, 100), (10, 70), (30, 50)],
    [(40, 44)],
    [(50, 40), (70 - 1e-5, 30 + 5e-6)],  # An open end, above the start of the next piece.
    [(70, 20), (100, 0)],
]
LINE = [[(0, 10), (100, 0)]]


def front_of(pieces, senses=SENSES[0], *, offset=0.0, status="optimal", epsilon=None):
    """The result of a model that uses one of ``pieces``, and any mix of that piece's vertices.

    A piece is a convex polyline, given as if both objectives were minimised. A maximised objective
    is ``offset`` less that value, and a minimised one ``offset`` plus it.
    """
    sign = np.where(np.array(senses) == "max", -1, 1)
    vertices = np.vstack(pieces).astype(float) * sign
    k, m = len(vertices), len(pieces)
    owner = np.arange(m).repeat([len(piece) for piece in pieces])
    owns = np.eye(m)[owner]
    problem = pymobb.Problem(
        np.hstack([np.zeros((2, m)), vertices.T]),
        np.vstack([np.hstack([-np.eye(m), owns.T]), np.arange(m + k) < m]),
        [0] * m + [1],
        constraint_sense="==",
        objective_sense=senses,
        offset=[offset, offset],
        integrality=[1] * m + [0] * k,
        objective_names=["cost", "risk"],
        variable_names=[f"use{i}" for i in range(m)] + [f"mix{j}" for j in range(k)],
    )
    order = np.argsort(vertices[:, 0])
    solutions = np.hstack([owns, np.eye(k)])[order]
    joined = np.diff(owner[order]) == 0
    return _result(problem, vertices[order] + offset, solutions, joined, status, epsilon)


def long_front(count=20_000, pieces=5):
    """A front of ``count`` segments: an integer picks an arc, and the arcs lie on a diagonal.

    The model has a row for each segment of an arc, which holds (x, y) above it.
    """
    x = np.linspace(0, 0.9, count // pieces + 1)
    y = (0.9 - x) ** 2
    slopes, none = np.diff(y) / np.diff(x), np.zeros(len(x) - 1)
    problem = pymobb.Problem(
        [[1, 1, 0], [-1, 0, 1]],
        np.column_stack([none, -slopes, none + 1]),
        y[1:] - slopes * x[1:],
        upper=[pieces - 1, 0.9, 1],
        integrality=[1, 0, 0],
        objective_names=["cost", "risk"],
        variable_names=["arc", "x", "y"],
    )
    arcs = np.arange(pieces).repeat(len(x))
    solutions = np.column_stack([arcs, np.tile(x, pieces), np.tile(y, pieces)])
    return _result(problem, solutions @ problem.C.T, solutions, np.diff(arcs) == 0, "optimal", None)


def _result(problem, points, solutions, joined, status, epsilon):
    return pymobb.Result(
        points=points,
        solutions=solutions,
        segments=np.flatnonzero(joined)[:, None] + np.arange(2),
        status=pymobb.Status(status),
        epsilon=2e-7 * np.ptp(points, axis=0) if epsilon is None else np.full(2, float(epsilon)),
        stats=pymobb.Stats(0.25, {"nodes": 12, "bound_lps": 34}, {}),
        problem=problem,
        options=pymobb.Options(),
    )


def random_pieces(seed):
    """A few convex polylines and lone points, each to the right of and below the one before."""
    rng = np.random.default_rng(seed)
    pieces, corner = [], np.array([0.0, 50.0])
    for count in [rng.integers(1, 4), *rng.integers(0, 4, rng.integers(0, 4))]:
        steps = rng.uniform(0.2, 4, (count, 2)) * (1, -1)
        steps = steps[np.argsort(steps[:, 1] / steps[:, 0])]
        pieces.append(corner + np.vstack([(0, 0), steps.cumsum(axis=0)]))
        corner = pieces[-1][-1] + rng.uniform(0.01, 1, 2) * (1, -1)
    return pieces


def places(result, each=400):
    """The points of a result, and evenly spaced places on each of its segments."""
    first, second = result.points[result.segments.T]
    inside = first + np.linspace(0, 1, each)[:, None, None] * (second - first)
    return np.vstack([result.points, inside.reshape(-1, 2)])


def assert_attained(result):
    """Each row, and the middle of each segment, is a solution of the model at its point."""
    problem, ends = result.problem, result.segments
    solutions = np.vstack([result.solutions, result.solutions[ends].mean(axis=1)])
    points = np.vstack([result.points, result.points[ends].mean(axis=1)])
    np.testing.assert_allclose(solutions @ problem.C.T + problem.offset, points, atol=1e-9)
    assert np.abs(solutions @ problem.A.T - problem.b).max() < 1e-12
    assert ((solutions >= problem.lower) & (solutions <= problem.upper)).all()
    assert (solutions[:, problem.integrality == 1] % 1 == 0).all()
