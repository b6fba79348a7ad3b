"""`explain_infeasible`: its rows and bounds cannot hold, and each of them is needed."""

import itertools
import math
import re

import numpy as np
import pytest

import mixed_models
import pymobb
from mixed_oracle import mixed_front
from pymobb._base.clock import OutOfTime
from pymobb._solve import conflict as module

FAR = 14
"""Stands for a bound that is dropped, in models whose numbers are much smaller."""


def drawn(seed):
    rng = np.random.default_rng(seed)
    return {
        "C": [1, 1, 1],
        "A": rng.integers(-2, 3, (6, 3)) * (rng.random((6, 3)) < 0.7),
        "b": rng.integers(-2, 3, 6),
        "constraint_sense": rng.choice(["<=", ">=", "=="], 6, p=[0.45, 0.45, 0.1]),
        "lower": rng.choice([0, 0, -1], 3),
        "upper": rng.choice([1, 2], 3),
    }


def can_hold(model, rows, lower, upper):
    x = np.array([*itertools.product(*map(range, lower, np.add(upper, 1)))])
    excess, senses = (x @ model["A"].T - model["b"])[:, rows], model["constraint_sense"][rows]
    broken = (excess > 0) & (senses != ">=") | (excess < 0) & (senses != "<=")
    return not broken.any(axis=1).all()


def box(model, bounds):
    binary = (model["lower"] == 0) & (model["upper"] == 1)
    ends = {">=": np.where(binary, 0, -FAR), "<=": np.where(binary, 1, FAR)}
    for j, sense, value in bounds:
        ends[sense][int(j) - 1] = int(value)
    return ends.values()


def test_each_row_and_bound_is_needed():
    with_bounds = 0
    for model in map(drawn, range(60)):
        problem = pymobb.Problem(**model)
        if can_hold(model, list(range(6)), model["lower"], model["upper"]):
            with pytest.raises(ValueError, match="is feasible"):
                pymobb.explain_infeasible(problem)
            continue
        conflict = pymobb.explain_infeasible(problem)
        rows, bounds = conflict.rows, re.findall(r"^  x(\d) ([<>]=) (\S+)$", str(conflict), re.M)
        assert conflict.minimal
        assert not can_hold(model, rows, *box(model, bounds))
        for i in rows:
            assert can_hold(model, [k for k in rows if k != i], model["lower"], model["upper"])
        for bound in bounds:
            assert can_hold(model, rows, *box(model, set(bounds) - {bound}))
        with_bounds += bool(bounds)
    assert with_bounds > 5


def test_rows_with_continuous_variables_are_needed_too():
    def can_mix(model, rows):
        part = {name: [model[name][i] for i in rows] for name in ("A", "b", "constraint_sense")}
        return bool(mixed_front(model | part | {"C": np.zeros_like(model["C"], int).tolist()}))

    models = map(mixed_models.anything, range(80))
    infeasible = [model for model in models if not can_mix(model, range(len(model["b"])))]
    assert len(infeasible) > 10
    for model in infeasible:
        conflict = pymobb.explain_infeasible(pymobb.Problem(**model))
        assert conflict.minimal
        assert not can_mix(model, conflict.rows)
        assert all(can_mix(model, set(conflict.rows) - {i}) for i in conflict.rows)


def test_it_prints_by_name_and_the_result_points_to_it():
    problem = pymobb.Problem(
        [1, 1, 1],
        [[1, 1, 0], [0, 1, 1], [2, 0, 3]],
        [1, 9, 10],
        constraint_sense=[">=", "<=", ">="],
        upper=[1, math.inf, 2],
        variable_names=["van", "bike", "truck"],
        constraint_names=["any", "yard", "demand"],
    )
    result = pymobb.solve(problem)
    assert "explain_infeasible" in repr(result)
    with pytest.raises(TypeError, match=r"pass its \.problem"):
        pymobb.explain_infeasible(result)
    assert str(pymobb.explain_infeasible(problem)).splitlines() == [
        "1 row and 1 bound cannot hold; none can be left out:",
        "  demand: 2 van + 3 truck >= 10",
        "  truck <= 2",
        "  binary: van",
        "  integer: truck",
    ]


def test_bounds_alone_can_conflict():
    conflict = pymobb.explain_infeasible(
        pymobb.Problem([1, 1], [1, 1], 0, lower=[0, 0.2], upper=0.8)
    )
    assert (conflict.rows, conflict.minimal) == ([], True)
    assert "x2 >= 0.2\n  x2 <= 0.8" in str(conflict)


def test_hidden_rows_go_by_their_constraints_name(tmp_path):
    text = "Maximize\n a\nSubject To\n high: top >= 2\n low: a + b <= 1\nBounds\n a <= 2\n b <= 3\n"
    (tmp_path / "max.lp").write_text(
        f"{text}General Constraints\n peak: top = MAX ( a , b )\nEnd\n"
    )
    conflict = pymobb.explain_infeasible(pymobb.read(tmp_path / "max.lp"))
    assert conflict.rows == [0, 1]
    assert "peak: (hidden rows)" in str(conflict)


@pytest.mark.parametrize("stop", [OutOfTime, KeyboardInterrupt])
@pytest.mark.parametrize("tests", range(1, 5))
def test_a_stop_leaves_a_set_that_cannot_hold(monkeypatch, stop, tests):
    calls, test = itertools.count(), module._Search._is_infeasible

    def stopping(self, nodes):
        if next(calls) == tests:
            raise stop
        return test(self, nodes)

    monkeypatch.setattr(module._Search, "_is_infeasible", stopping)
    conflict = pymobb.explain_infeasible(pymobb.Problem([1], [[1], [1], [-1], [1]], [0, 1, 0, 0]))
    assert not conflict.minimal
    assert {1, 2} <= set(conflict.rows)
    assert "may not be needed" in str(conflict)


def test_no_time_claims_nothing():
    conflict = pymobb.explain_infeasible(pymobb.Problem([1], [1], 2), time_limit=0)
    assert (conflict.rows, conflict.minimal) == ([0], False)
    assert "before the problem was proven infeasible" in str(conflict)
