"""`Problem.evaluate`, against rational arithmetic and against what `solve` finds."""

import itertools
import random
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import pymobb
from mixed_checks import as_floats
from mixed_models import rivals
from random_models import random_model

PROBLEM = pymobb.Problem(
    [[3, 1, 4], [1, 5, 2]],
    [[2, 3, 4], [1, 1, 0]],
    [6, 1],
    objective_sense=["max", "min"],
    constraint_sense=["<=", ">="],
    variable_names=["a", "b", "c"],
    constraint_names=["weight", "cover"],
)


def by_hand(model, x):
    def values(rows):
        return [sum(a * v for a, v in zip(row, x, strict=True)) for row in rows]

    rows = zip(values(model["A"]), model["constraint_sense"], model["b"], strict=True)
    slack = [{"<=": b - v, ">=": v - b, "==": -abs(v - b)}[sense] for v, sense, b in rows]
    columns = zip(x, model["lower"], model["upper"], model.get("integrality", [1] * len(x)))  # noqa: B905
    fits = all(lo <= v <= hi and not (whole and v % 1) for v, lo, hi, whole in columns)
    point = [v + c for v, c in zip(values(model["C"]), model["offset"], strict=True)]
    return [float(v) for v in point], fits and min(slack, default=0) >= 0, [float(s) for s in slack]


def test_integer_plans_are_judged_exactly():
    verdicts = []
    for seed in range(200):
        rng = random.Random(seed)
        model = random_model(rng, 8)
        ends = zip(model["lower"], model["upper"], strict=True)
        x = [rng.randint(lo, hi + (rng.random() < 0.05)) for lo, hi in ends]
        plan = pymobb.Problem(**model).evaluate(x)
        found = plan.point.astype(float).tolist(), plan.feasible, plan.slack.tolist()
        assert found == by_hand(model, x)
        verdicts.append(plan.feasible)
    assert 30 < sum(verdicts) < 170


def test_mixed_plans():
    feasible = 0
    for seed in range(200):
        rng, model = random.Random(seed), rivals(seed)
        x = [Fraction(rng.randint(0, 2), rng.choice([1, 1, 1, 2])) for _ in model["lower"]]
        plan = pymobb.Problem(**as_floats(model)).evaluate([float(v) for v in x])
        point, fits, slack = by_hand(model, x)
        assert plan.feasible == fits
        np.testing.assert_allclose(plan.point, point, atol=1e-12)
        np.testing.assert_allclose(plan.slack, slack, atol=1e-6)
        assert np.sign(plan.slack).tolist() == np.sign(slack).tolist()
        feasible += fits
    assert feasible


@pytest.mark.parametrize("digits", [0, 4])
def test_a_front_is_feasible_along_its_segments(digits):
    segments = 0
    for seed in range(60):
        try:
            result = pymobb.solve(**as_floats(rivals(seed, digits=digits)), threads=1)
        except ValueError:  # unbounded
            continue
        for rows in [*([row] for row in range(len(result))), *result.segments]:
            plan = result.problem.evaluate(result.solutions[rows].mean(axis=0))
            assert plan.feasible, plan
            np.testing.assert_allclose(plan.point, result.points[rows].mean(axis=0), atol=1e-6)
        segments += len(result.segments)
    assert segments > 20


@pytest.mark.parametrize("side", [0.3, 0.1 + 0.2, 0.7 - 0.4, 0.3 - 1e-9])
@pytest.mark.parametrize("sense", ["<=", "==", ">="])
def test_floats_are_read_as_solve_reads_them(side, sense):
    problem = pymobb.Problem([[1, 2], [2, 1]], [0.1, 0.2], side, constraint_sense=sense)
    for x in itertools.product([0, 1], repeat=2):
        assert problem.evaluate(x).feasible == bool(pymobb.solve(problem.replace(lower=x, upper=x)))


def test_hidden_rows_count(tmp_path):
    (tmp_path / "choice.lp").write_text(
        "Minimize\n cost: x + y\nSubject To\n some: x + y >= 1\nBounds\n x <= 3\n y <= 3\n"
        "General\n x y\nSOS\n one: S1 :: x:1 y:2\nEnd\n"
    )
    problem = pymobb.read(tmp_path / "choice.lp")
    assert problem._whole is not problem
    assert problem.evaluate([2, 0]).feasible
    both = problem.evaluate([2, 1])
    assert (both.feasible, both.slack.tolist()) == (False, [2])
    assert pymobb.solve(problem, within=[2], start=[2, 0]).points.tolist() == [[1]]


def test_it_prints_what_is_broken_or_tight():
    assert str(PROBLEM.evaluate(pd.Series({"c": 1, "a": 1, "b": 0}))).splitlines() == [
        "feasible: z1 (max) = 7, z2 (min) = 3",
        "tight: weight, cover",
    ]
    assert str(PROBLEM.evaluate({"c": 2, "a": 0.5, "b": 0})).splitlines()[1:] == [
        "broken: weight, by 3",
        "broken: cover, by 0.5",
        "broken: a = 0.5 is not an integer",
        "broken: c = 2 is outside its bounds 0 and 1",
    ]


@pytest.mark.parametrize(
    ("solution", "message"),
    [([1, 0], "one row of 3"), ({"a": 1}, "no value for"), ([0, 1, np.nan], "NaN")],
)
def test_wrong_solutions(solution, message):
    with pytest.raises(ValueError, match=message):
        PROBLEM.evaluate(solution)


def test_compare_takes_a_plan():
    result, today = pymobb.solve(PROBLEM), PROBLEM.evaluate([0.5, 1, 0])
    table = result.compare({"today": today, "best": -1})
    assert table.loc["today"].tolist() == [2.5, 5.5, 0.5, 1, 0]
    assert table.loc["best"].tolist() == [7, 3, 1, 0, 1]
    assert result.compare([0, today]).index.tolist() == ["point 0", "plan"]


@pytest.mark.parametrize("p", [2, 3, 4])
def test_highlight_takes_a_plan(p):
    plt.switch_backend("agg")
    result = pymobb.solve(pymobb.generators.knapsack(8, p=p))
    today = result.problem.evaluate([0] * 8)
    ax = result.plot(highlight={"today": today, "best": 0})
    assert [text.get_text() for text in ax.get_legend().texts] == ["today", "best"]
    if p < 4:
        assert ax.get_xlim()[0] <= 0
    plt.close("all")
    pytest.importorskip("plotly")
    trace = result.explore(highlight=today).data[-1]
    assert (trace.name, len(trace.text)) == ("plan", 1)
    assert "point" not in trace.hovertemplate
