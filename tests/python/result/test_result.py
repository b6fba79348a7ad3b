"""What a result says about itself, and the tables, indicators and choices made from it."""

import copy
import json
import pickle
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

from fronts import result_of
from pymobb import Status

# The middle point lies above the line through the others: no weighted sum reaches it.
POINTS = np.array([[0, 1000], [6, 600], [10, 0]])
SENSES = [("min", "min"), ("min", "max"), ("max", "min"), ("max", "max")]


def mirrored(senses):
    """POINTS with each maximised objective negated: the same front in other words."""
    sign = np.where(np.array(senses) == "max", -1, 1)
    return result_of(POINTS * sign, objective_sense=senses), sign


@pytest.fixture
def empty():
    return result_of(np.zeros((0, 2), dtype=np.int64), status="infeasible")


def test_a_status_is_its_text():
    status = Status.TIME_LIMIT
    assert [status, str(status), f"{status}"] == ["time_limit"] * 3
    assert json.dumps(status) == '"time_limit"'


def test_only_a_finished_search_is_complete():
    complete = {status for status in Status if result_of(POINTS, status=status).complete}
    assert complete == {"optimal", "infeasible"}


@pytest.mark.parametrize("senses", SENSES)
def test_ideal_and_nadir_follow_the_senses(senses):
    result, sign = mirrored(senses)
    assert (result.ideal * sign).tolist() == [0, 0]
    assert (result.nadir * sign).tolist() == [10, 1000]
    assert result.ideal.dtype == np.int64


def test_an_empty_result_still_answers(empty):
    assert len(empty) == 0
    assert np.isnan(empty.ideal).tolist() == np.isnan(empty.nadir).tolist() == [True, True]
    assert str(empty).startswith("infeasible: no solution")
    assert "<table" not in empty._repr_html_()
    assert empty.to_frame().shape == (0, 3)
    assert empty.hypervolume([1, 1]) == 0
    assert empty.epsilon_indicator(POINTS) == np.inf
    with pytest.raises(ValueError, match="no point to pick"):
        empty.pick()


def test_stats_offer_totals_and_each_counter():
    stats = result_of(POINTS).stats
    assert (stats.nodes, stats.lps, stats.probing_lps) == (1234, 7, 2)
    assert stats.to_dict() == {
        "seconds": 0.25,
        "nodes": 1234,
        "lps": 7,
        "bound_lps": 5,
        "probing_lps": 2,
        "seconds_idle": 0.125,
    }
    assert {name: getattr(stats, name) for name in stats.to_dict()} == stats.to_dict()
    assert stats.to_dict().keys() <= set(dir(stats))
    assert "1,234" in repr(stats)
    with pytest.raises(AttributeError, match="figures are seconds, nodes, lps, bound_lps"):
        _ = stats.node


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))])
def test_a_result_can_be_copied(clone):
    result = result_of(POINTS)
    twin = clone(result)
    assert (str(twin), twin.stats, twin.problem) == (str(result), result.stats, result.problem)


def test_text_gives_status_model_ranges_and_first_rows():
    points = np.column_stack([np.arange(8), np.arange(8) * 100])
    result = result_of(points, objective_sense=["min", "max"], objective_names=["cost", "gain"])
    assert str(result).splitlines() == [
        "optimal: the complete non-dominated set, 8 points",
        "model: 2 objectives (min, max), 8 binary variables, 1 constraint",
        "search: 0.25 s, 1,234 nodes, 7 LPs",
        "",
        "       cost (min)  gain (max)",
        "ideal           0         700",
        "nadir           7           0",
        "0               0           0",
        "1               1         100",
        "2               2         200",
        "3               3         300",
        "4               4         400",
        "...           ...         ...",
    ]


@pytest.mark.parametrize(("epsilon", "words"), [(12.5, "12.5"), (np.inf, "nothing is proven")])
def test_a_partial_front_never_looks_complete(epsilon, words):
    result = result_of(POINTS, status="time_limit", epsilon=epsilon)
    for shown in (str(result), result._repr_html_()):
        assert all(part in shown for part in ("time_limit", "incomplete", words))


def test_names_stay_text():
    names = ["<script>$a$ & b", "\x1b[2J"]
    result = result_of(POINTS, objective_names=names)
    page = ElementTree.fromstring(result._repr_html_().replace("<br>", "<br/>"))
    headers = ["".join(cell.itertext()) for cell in page.iterfind(".//thead//th")]
    assert headers == ["", "<script>$a$ & b (min)", "\\x1b[2J (min)"]
    assert "\x1b" not in str(result)


def test_the_frame_has_names_and_its_own_data():
    result = result_of(POINTS / 4, objective_names=["a", "b"], variable_names=["u", "v", "a"])
    frame = result.to_frame()
    assert list(frame) == ["a", "b", "u", "v", "a (variable)"]
    assert frame.loc[1].tolist() == [1.5, 150, 0, 1, 0]
    assert frame["u"].dtype == np.int64
    assert list(result.to_frame(solutions=False)) == ["a", "b"]
    frame.loc[1, "a"] = 99
    assert result.points[1, 0] == 1.5


@pytest.mark.parametrize("senses", SENSES)
def test_indicators_follow_the_senses(senses):
    result, sign = mirrored(senses)
    assert result.hypervolume([12, 1100] * sign) == 6 * 100 + 4 * 500 + 2 * 1100
    assert result.hypervolume() == pytest.approx(6 * 100 + 4 * 500 + 1 * 1100)
    ends = result_of(result.points[[0, 2]], objective_sense=senses)
    assert ends.epsilon_indicator(result) == 4
    assert result.epsilon_indicator(ends.points) == 0


def test_the_multiplicative_indicator_takes_ratios_in_each_sense():
    result = result_of([[3, 10]], objective_sense=["min", "max"])
    assert result.epsilon_indicator([[2, 12]], multiplicative=True) == pytest.approx(1.5)
    assert result.epsilon_indicator([[2, 40]], multiplicative=True) == pytest.approx(4)


def test_one_objective_has_indicators_too():
    result = result_of([[5]], objective_sense="max")
    assert (result.hypervolume([2]), result.epsilon_indicator([[7]])) == (3, 2)


def test_measures_keep_huge_integers_apart():
    result = result_of(POINTS + 2**60)
    assert result.hypervolume(np.array([12, 1100]) + 2**60) == 4800
    assert result.pick() == 1


@pytest.mark.parametrize("senses", SENSES)
def test_pick_follows_the_senses(senses):
    result, sign = mirrored(senses)
    assert result.pick() == 1
    assert [result.pick([2, 1]), result.pick([1, 2])] == [0, 2]
    assert result.pick([2, 1], normalize=False) == 2
    assert [result.pick(reference=point) for point in result.points] == [0, 1, 2]
    assert result.pick([1, 20], reference=[5, 500] * sign) == 2
    assert result.pick([0, 1], reference=[0, 2000] * sign) == 2


def test_a_constant_objective_does_not_sway_a_pick():
    result = result_of(np.column_stack([POINTS, [7, 7, 7]]))
    assert result.pick(reference=[6, 600, 0]) == 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda r: r.pick([1, 2, 3]), "weights has shape"),
        (lambda r: r.pick([1, -1]), "none may be negative"),
        (lambda r: r.pick([0, 0]), "one must be positive"),
        (lambda r: r.pick(reference=[1, np.nan]), "reference holds NaN"),
        (lambda r: r.pick("best"), "weights must hold numbers"),
        (lambda r: r.hypervolume([1]), "reference has shape"),
        (lambda r: r.epsilon_indicator([1, 2]), r"give \(k, 2\) points"),
        (lambda r: r.epsilon_indicator(r, multiplicative=True), "positive points"),
        (lambda r: r.epsilon_indicator(mirrored(SENSES[1])[0]), "same objective senses"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call(result_of(POINTS))


@pytest.mark.parametrize(
    ("library", "method"), [("pandas", "to_frame"), ("moocore", "hypervolume")]
)
def test_a_missing_library_says_what_to_install(monkeypatch, library, method):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ImportError, match=rf"{method} needs {library}.*\.\[{library}\]"):
        getattr(result_of(POINTS), method)()


def test_printing_and_saving_load_no_heavy_library(tmp_path):
    script = (
        "import sys, pymobb; result = pymobb.solve([[1, -1], [-1, 1]], progress=False);"
        "str(result); result.save('r.npz'); pymobb.load('r.npz').pick();"
        "print(sorted({'pandas', 'matplotlib', 'moocore', 'scipy'} & sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"[]"
