"""`evaluate`, `within`, `spread` and what-if starts together, on a model with products."""

import itertools

import pytest

import pymobb

MODEL = """
Maximize multi-objectives
 output: 2 a + [ 6 a * s + 2 b * s ] / 2
 noise: Weight=-1
  a + b + s + [ 4 a * b ] / 2
Subject To
 power: s + [ 2 a * s ] <= 9
 room: a + b + s <= 6
Bounds
 s <= 5
Binaries
 a b
{generals}
End
"""


@pytest.fixture(params=["Generals s", ""], ids=["integer", "continuous"])
def problem(request, tmp_path):
    (tmp_path / "model.lp").write_text(MODEL.format(generals=request.param.replace(" ", "\n ")))
    return pymobb.read(tmp_path / "model.lp")


def test_a_plan_is_judged_as_the_model_states_it(problem):
    for a, b, s in itertools.product(range(2), range(2), range(7)):
        plan = problem.evaluate({"a": a, "b": b, "s": s})
        assert plan.point.tolist() == [2 * a + 3 * a * s + b * s, a + b + s + 2 * a * b]
        assert plan.feasible == (s + 2 * a * s <= 9 and a + b + s <= 6 and s <= 5)
        assert plan.slack.tolist() == [6 - a - b - s]


@pytest.mark.parametrize(
    ("s", "lines"),
    [
        (3, ["tight: power"]),
        (4, ["broken: power, by 3"]),
        (6, ["broken: power, by 9", "broken: room, by 1", "broken: s = 6 is outside"]),
    ],
)
def test_a_row_with_a_product_is_named_like_any_other(problem, s, lines):
    printed = str(problem.evaluate({"a": 1, "b": 0, "s": s})).splitlines()[1:]
    assert [line.split(" its bounds")[0] for line in printed] == lines


def test_parts_count_the_products(problem):
    whole = pymobb.solve(problem, threads=1)
    today = problem.evaluate({"a": 0, "b": 1, "s": 4})
    part = pymobb.solve(problem, within=today.point, start=whole, threads=1)
    assert part.points == pytest.approx(whole.within(today.point).points)
    assert part.ideal == pytest.approx([11, 2 if problem.integrality.all() else 5 / 3])
    few = pymobb.solve(problem, within=today.point, spread=3, threads=1)
    for point, solution in zip(few.points, few.solutions, strict=True):
        assert problem.evaluate(solution).point == pytest.approx(point)
    smaller = pymobb.solve(problem.replace(upper={"s": 2}), start=whole, threads=1)
    assert smaller.ideal == pytest.approx([10, 0])


def test_the_side_of_a_row_with_a_product_is_refused_for_the_true_reason(problem):
    with pytest.raises(ValueError, match="hidden rows"):
        problem.replace(b={"power": 3})


def test_an_evaluated_plan_in_the_wrong_place_says_what_to_give(problem):
    today = problem.evaluate([0, 0, 0])
    with pytest.raises(TypeError, match=r"give its \.point"):
        pymobb.solve(problem, within=today)
    for start in (today, [today]):
        with pytest.raises(TypeError, match="give the solution"):
            pymobb.solve(problem, start=start)
