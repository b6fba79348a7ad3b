"""What must be true of a result with continuous variables, by the rational oracle."""

import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import pymobb
from mixed_oracle import Unbounded, signs_of, slices, vertices

NOISE = 1e-9
"""Of an objective's terms: what the tolerance on rows and the floats of this check can explain."""


def as_floats(model):
    names = ("C", "A", "b", "offset", "lower", "upper")
    return model | {name: np.array(model[name], float) for name in names}


def verdicts(models, **options):
    return Counter(verdict(model, **options) for model in models)


def verdict(model, **options):
    """Solve a model in floats, check the answer, and say what kind it was."""
    options = {"threads": 1, "node_limit": 10**5} | options
    parts, p = slices(model), len(model["C"])
    try:
        ideals = [
            part.point(list(weights)) for part in parts for weights in np.eye(p, dtype=int).tolist()
        ]
    except Unbounded:
        with pytest.raises(ValueError, match="is unbounded"):
            pymobb.solve(**as_floats(model), **options)
        return "unbounded"
    result = pymobb.solve(**as_floats(model), **options)
    assert (result.status == "infeasible") == (not ideals)
    if ideals:
        check(model, result, parts)
    return "segments" if result.complete and len(result.segments) else str(result.status)


def check(model, result, parts=None):
    """Check the solutions, and that the guarantee is true."""
    parts = slices(model) if parts is None else parts
    check_solutions(as_floats(model), result)
    points = (result.points - np.array(model["offset"], float)) * signs_of(model)
    assert all((points <= point).all(axis=1).sum() == 1 for point in points[:300])
    if not np.isfinite(result.epsilon).all():
        return
    terms = np.abs(result.solutions) @ np.abs(np.array(model["C"], float)).T + np.abs(result.points)
    noise = NOISE * terms.max(axis=0) + 1e-300
    margin = result.epsilon + noise
    if result.complete:
        size = np.maximum(np.ptp(points, axis=0), 1e-3 * terms.max(axis=0))
        assert (result.epsilon <= 1e-6 * size)[points.any(axis=0)].all()
    if points.shape[1] == 2:
        _check_lines(
            points, result.segments, [np.array(vertices(each), float) for each in parts], margin
        )
    else:
        assert not len(result.segments)
        _check_surface(model, result, points, parts, margin, noise)


def check_solutions(model, result):
    x, is_whole = result.solutions, np.array(model["integrality"]) == 1
    assert (x[:, is_whole] % 1 == 0).all()
    assert (x >= model["lower"]).all()
    assert (x <= model["upper"]).all()
    excess, senses = x @ model["A"].T - model["b"], np.array(model["constraint_sense"])
    room = 1e-7 * (1 + np.abs(x) @ np.abs(model["A"]).T)
    assert (excess <= room)[:, senses != ">="].all()
    assert (excess >= -room)[:, senses != "<="].all()
    noise = 1e-12 * (np.abs(x) @ np.abs(model["C"]).T + np.abs(model["offset"]))
    assert (np.abs(x @ model["C"].T + model["offset"] - result.points) <= noise).all()
    firsts, seconds = result.segments.T
    assert (x[firsts][:, is_whole] == x[seconds][:, is_whole]).all()


def under(part, corner):
    return part.under([Fraction(value) for value in corner])


def _is_reached(corner, starts, ends):
    """Whether some segment, which falls from its start, has a place at or under the corner."""
    with np.errstate(all="ignore"):
        share = np.nan_to_num((corner[0] - starts[:, 0]) / (ends - starts)[:, 0], nan=1).clip(0, 1)
    heights = starts[:, 1] * (1 - share) + ends[:, 1] * share
    return bool(((starts[:, 0] <= corner[0]) & (heights <= corner[1])).any())


def _check_lines(points, segments, lines, margin):
    """Two broken lines are furthest apart at a corner of one of them."""
    starts, ends = (np.vstack([points, points[segments[:, side]]]) for side in (0, 1))
    is_turned = (starts[:, 0] > ends[:, 0])[:, None]
    starts, ends = np.where(is_turned, ends, starts), np.where(is_turned, starts, ends)
    for corner in np.vstack(lines):
        assert _is_reached(corner + margin, starts, ends), f"{corner} is missing"
    order = points[:, 0].argsort()
    joined = {frozenset(pair) for pair in segments.tolist()}
    gaps = [(a, b) for a, b in pairwise(order) if {a, b} not in joined]
    starts = np.vstack([*lines, *(line[:-1] for line in lines)])
    ends = np.vstack([*lines, *(line[1:] for line in lines)])
    for corner in [*points, *([points[b, 0], points[a, 1]] for a, b in gaps)]:
        assert not _is_reached(corner - margin, starts, ends), f"something beats {corner}"


def _check_surface(model, result, points, parts, margin, noise):
    rng, p = random.Random(0), points.shape[1]
    for part in parts:
        weights = [[Fraction(rng.random() ** 4 / each) for each in margin] for _ in range(12)]
        corners = np.array([part.point(each) for each in weights], float)
        mixes = np.random.default_rng(0).dirichlet([0.2] * len(corners), 30) @ corners
        for place in [*corners, *mixes]:
            assert (points <= place + margin).all(axis=1).any(), f"{place} is missing"
    is_whole = np.array(model["integrality"]) == 1
    for row in rng.sample(range(len(points)), min(len(points), 5)):
        fixed = {
            side: [
                int(v) if whole else end
                for v, whole, end in zip(result.solutions[row], is_whole, model[side], strict=True)
            ]
            for side in ("lower", "upper")
        }
        (own,) = slices(model | fixed)
        if better := under(own, points[row]):
            best = np.array(better.point([Fraction(1 / each) for each in margin]), float)
            room = 1e-5 * np.ptp(points, axis=0) + 1e3 * noise + (p == 1) * margin
            assert (points[row] - best <= room).all(), f"{best} beats {points[row]}"
