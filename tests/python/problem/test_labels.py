"""pandas inputs: matched in `Problem` and `solve`, and strictly so in `from_frames`."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

import pymobb
from pymobb import Problem

pytestmark = pytest.mark.filterwarnings("error")

C = pd.DataFrame([[5, 1], [1, 3]], ["gain", "fun"], ["a", "b"])
A = pd.DataFrame([[9, 1], [1, 1]], ["budget", "count"], ["a", "b"])


def backwards(**values):
    return pd.Series(values).iloc[::-1]


@pytest.mark.parametrize("wrap", [lambda row: row, lambda row: [row], lambda r: r.to_frame().T])
def test_a_row_is_matched_with_the_objectives(wrap):
    row = wrap(backwards(a=9, b=1))
    result = pymobb.solve(C, row, 1, objective_sense="max", constraint_sense="<=")
    assert result.solutions.tolist() == [[0, 1]]
    assert result.problem.variable_names == ("x1", "x2")


def test_every_argument_is_matched():
    given = {
        "b": backwards(budget=9, count=1),
        "constraint_sense": backwards(budget="<=", count=">="),
        "objective_sense": backwards(gain="max", fun="min"),
        "offset": backwards(gain=1, fun=2),
        "lower": backwards(a=-1, b=0),
        "upper": backwards(a=2, b=3),
        "integrality": backwards(a=0, b=1),
    }
    plain = Problem(C.to_numpy(), A.to_numpy(), **{k: list(v)[::-1] for k, v in given.items()})
    assert Problem(C, A[["b", "a"]], **given) == plain
    assert Problem(C, A, 0).replace(**given) == plain
    assert Problem(C, A, given["b"].to_frame()).b.tolist() == [9, 1]


def test_names_and_numbers_are_labels_too():
    upper = backwards(a=2, b=3)
    assert Problem([1, 1], upper=upper, variable_names=iter("ab")).upper.tolist() == [2, 3]
    items = pd.DataFrame({"gain": [5, 1], "weight": [9, 1]})
    assert Problem(items["gain"], items["weight"].sort_values(), 1).A.tolist() == [[9, 1]]
    assert Problem(items["gain"], variable_names=[1, 0]).C.tolist() == [[5, 1]]


def test_labels_that_share_nothing_go_by_position():
    assert Problem(C, upper=pd.Series({"q": 2, "p": 3})).upper.tolist() == [2, 3]
    assert Problem(C.set_axis([1, 2], axis=1), upper=pd.Series([2, 3])).upper.tolist() == [2, 3]


def test_labels_that_fit_in_part_warn_at_the_callers_line():
    with pytest.warns(UserWarning, match="upper .* by position: its 'b' stands for 'a'") as caught:
        assert Problem(C, upper=pd.Series({"b": 2, "c": 3})).upper.tolist() == [2, 3]
    assert caught[0].filename == __file__


def test_options_starts_and_picks_are_matched(tmp_path):
    problem = Problem(C, [1, 1], 1, objective_sense="max", constraint_sense="<=")
    options = pymobb.solve(
        problem, epsilon=backwards(gain=1, fun=2), branching_priority=backwards(a=3, b=4)
    ).options
    assert (options.epsilon, options.branching_priority) == ((1, 2), (3, 4))
    started = pymobb.solve(problem, start=backwards(a=0, b=1), node_limit=0)
    assert [0, 1] in started.solutions.tolist()
    result = pymobb.solve(problem)
    result.save(tmp_path / "front.npz")
    for each in (result, pickle.loads(pickle.dumps(result)), pymobb.load(tmp_path / "front.npz")):
        assert each.points[each.pick(backwards(gain=9, fun=1))].tolist() == [5, 1]
        assert each.points[each.pick(reference={"fun": 3})].tolist() == [1, 3]


def test_frames_give_names_and_fill_columns_with_zeros():
    problem = Problem.from_frames(C, A.rename(columns={"a": "c"}), backwards(budget=9, count=1))
    assert problem.variable_names == ("a", "b", "c")
    assert (problem.objective_names, problem.constraint_names) == (tuple(C.index), tuple(A.index))
    assert problem.C.tolist() == [[5, 1, 0], [1, 3, 0]]
    assert (problem.A.tolist(), problem.b.tolist()) == ([[0, 1, 9], [0, 1, 1]], [9, 1])
    assert Problem.from_frames(C.loc["fun"]).objective_names == ("fun",)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"upper": {"c": 2}}, "upper has the label 'c', which is no variable"),
        ({"offset": pd.Series([1, 2])}, "offset has the label '0', which is no objective"),
        ({"b": {"budget": 2}}, "b has no value for constraint 'count'"),
        ({"b": pd.Series([1, 2], ["count", "count"])}, "b has the label 'count' twice"),
        ({"A": A.set_axis(["a", "a"], axis=1)}, "A has the label 'a' twice"),
        ({"A": A.replace(9, np.nan)}, r"row 'budget', column 'a'.*fillna"),
    ],
)
def test_frames_refuse_a_label_that_does_not_fit(changes, message):
    with pytest.raises(ValueError, match=message):
        Problem.from_frames(**{"C": C, "A": A, "b": 1} | changes)


def test_options_and_starts_may_be_dicts():
    problem = Problem.from_frames(
        C, A.loc["count"], 1, objective_sense="max", constraint_sense="<="
    )
    options = pymobb.solve(problem, epsilon={"fun": 2}, branching_priority={"b": 4}).options
    assert (options.epsilon, options.branching_priority) == ((0, 2), (0, 4))
    for start in ({"b": 1, "a": 0}, [{"b": 1, "a": 0}, [0, 0]]):
        assert [0, 1] in pymobb.solve(problem, start=start, node_limit=0).solutions.tolist()
    with pytest.raises(ValueError, match="start has no value for variable 'a'"):
        pymobb.solve(problem, start={"b": 1})
    with pytest.raises(ValueError, match="epsilon has the label '0', which is no objective"):
        pymobb.solve(problem, epsilon={0: 5, 1: 3})
    with pytest.raises(TypeError, match=r"objective_sense is a dict.*from_frames"):
        Problem(C, objective_sense={"gain": "max"})


def test_a_series_replaces_only_the_entries_that_it_names():
    problem = Problem.from_frames(C, A, 1)
    assert problem.replace(upper=pd.Series({"b": 4})).upper.tolist() == [1, 4]
    with pytest.raises(ValueError, match="b has the label 'cost', which is no constraint"):
        problem.replace(b=pd.Series({"cost": 4}))


def test_large_integers_keep_their_digits_beside_a_column_of_floats():
    table = pd.DataFrame({"a": [2**55 + 1], "b": [0.5]})
    for problem in (Problem(table), Problem.from_frames(table), Problem([1, 1]).replace(C=table)):
        assert problem.C.tolist() == [[2**55 + 1, 0.5]]


DAYS = [datetime.date(2030, 1, 1), datetime.date(2030, 1, 2)]


@pytest.mark.parametrize(
    "spellings",
    [
        ([1, 2], [1.0, 2.0]),
        ([0, -1], np.float32([0, -1])),
        ([(1, "a"), (2, "a")], [(1.0, "a"), (2.0, "a")]),
        ([(1, "a"), (2, "a")], [(np.int64(1), "a"), (np.int64(2), "a")]),
        (DAYS, pd.to_datetime(DAYS)),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_a_label_is_the_same_however_it_prints(spellings, step):
    ours, theirs = spellings[::step]
    goals, rows = C.set_axis(ours, axis=1), A.set_axis(theirs, axis=1).iloc[:, ::-1]
    for problem in (Problem(goals, rows, 1), Problem.from_frames(goals, rows, 1)):
        assert problem.A.tolist() == A.to_numpy().tolist()
        assert problem.replace(upper=pd.Series([2, 3], theirs)[::-1]).upper.tolist() == [2, 3]
        options = pymobb.solve(problem, branching_priority={theirs[1]: 4}).options
        assert options.branching_priority == (0, 4)
    assert problem.variable_names == tuple(map(str, goals.columns))


def test_labels_that_one_table_tells_apart_stay_apart():
    problem = Problem.from_frames(C.set_axis(["1", "1.0"], axis=1), pd.Series({"1.0": 7}), 1)
    assert problem.A.tolist() == [[0, 7]]


@pytest.mark.parametrize("build", [Problem, Problem.from_frames])
def test_a_table_that_lies_on_its_side_warns(build):
    with pytest.warns(UserWarning, match=r"A shares no column with C.*pass A\.T"):
        build(C, A.T, 1)
    with pytest.warns(UserWarning, match=r"A shares no column with C.*pass C\.T"):
        build(C.T, A, 1)


def test_columns_that_differ_in_case_or_blanks_warn():
    with pytest.warns(UserWarning, match="' B' of A and column 'b' of C are read as two"):
        problem = Problem.from_frames(C, A.rename(columns={"b": " B"}), 1)
    assert problem.variable_names == ("a", "b", " B")


@pytest.mark.parametrize("dtype", ["float32", "Float32"])
@pytest.mark.parametrize("other", [0, False, 0.7, 2**24 + 1, 2**55 + 1])
def test_float32_means_what_was_typed_beside_any_column(dtype, other):
    rows = pd.DataFrame({"a": [0.1], "b": [0.2]}, dtype=dtype).assign(c=other)
    goals = pd.Series(1, list("abc"))
    given = {"constraint_sense": "==", "upper": [1, 1, 0]}
    for build in (Problem, Problem.from_frames):
        problem = build(goals, rows, 0.3, **given)
        assert pymobb.solve(problem).points.tolist() == [[2]]
        assert problem.A[0, 2] == other


def test_float32_means_the_same_beside_zeros_that_are_filled_in_and_in_lists():
    thirds = pd.DataFrame(np.float32([[1, 2]]) / 3, columns=["a", "b"])
    problem = Problem.from_frames(pd.Series(1, list("abc")), thirds, 1, constraint_sense="==")
    assert pymobb.solve(problem).points.tolist() == [[2]]
    tenths = np.float32([0.1, 0.2, 0])
    for rows in ([tenths, [1, 1, 1]], [[*tenths[:2], 0], [0.7, 1, 1]]):
        result = pymobb.solve([1, 1, 1], rows, [0.3, 0], constraint_sense=["==", ">="])
        assert result.points.tolist() == [[2]]
