"""Results with chosen points, for testing what presents a result without running a search."""

import numpy as np

import pymobb


def result_of(points, *, status="optimal", epsilon=0.0, **model):
    """The result of choosing exactly one of ``points``: variable i stands for point i."""
    points = np.asarray(points)
    k, p = points.shape
    objectives = points.T if k else np.zeros((p, 1), dtype=int)
    n = objectives.shape[1]
    return pymobb.Result(
        points=points,
        solutions=np.eye(k, n, dtype=np.int64),
        status=pymobb.Status(status),
        epsilon=np.full(p, epsilon, dtype=float),
        stats=pymobb.Stats(
            0.25, {"nodes": 1234, "bound_lps": 5, "probing_lps": 2}, {"idle": 0.125}
        ),
        problem=pymobb.Problem(objectives, np.ones(n, int), 1, constraint_sense="==", **model),
        options=pymobb.Options(),
    )


def simplex_points(k, p):
    """``k`` points with one sum, so that none dominates another."""
    return np.random.default_rng(0).dirichlet(np.ones(p), k) * 1000
