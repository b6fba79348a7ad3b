"""Plots draw the right data in the right places, on the axes that they are given."""

import dataclasses
import io

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgba

import pymobb
from fronts import result_of, simplex_points
from pymobb import plot
from pymobb._result.stats import history_of

plt.switch_backend("agg")
pytestmark = pytest.mark.filterwarnings("error")

POINTS = [[1, 9], [4, 4], [9, 1]]
FRONT_PLOTS = [plot.front, plot.parallel_coordinates, plot.scatter_matrix]


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def rendered_text(ax):
    """The figure as SVG, where plain text appears as written and a formula does not."""
    svg = io.StringIO()
    with plt.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg, format="svg")
    return svg.getvalue()


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("points", "senses", "corners"),
    [
        (POINTS, ["min", "min"], [[4, 9], [9, 4]]),
        (POINTS, ["max", "max"], [[1, 4], [4, 1]]),
        ([[1, 1], [4, 5], [9, 8]], ["min", "max"], [[4, 1], [9, 5]]),
        ([[1, 1], [4, 5], [9, 8]], ["max", "min"], [[1, 5], [4, 8]]),
    ],
)
def test_the_staircase_bends_on_the_dominated_side(points, senses, corners):
    ax = result_of(points, objective_sense=senses, objective_names=["a", "b"]).plot()
    assert ax.collections[0].get_offsets().tolist() == points
    assert ax.lines[0].get_path().vertices[1::2].tolist() == corners
    assert (ax.get_xlabel(), ax.get_ylabel()) == (f"a ({senses[0]})", f"b ({senses[1]})")


def test_three_objectives_go_into_space_unless_the_axes_are_flat():
    result = result_of(simplex_points(20, 3))
    assert result.plot().get_zlabel() == "z3 (min)"
    figure, flat = plt.subplots()
    assert result.plot(flat) is flat
    assert figure.axes[1].get_ylabel() == "z3 (min)"
    space = plt.figure().add_subplot(projection="3d")
    assert result.plot(ax=space) is space


def test_a_projection_has_no_staircase():
    result = result_of(simplex_points(20, 4))
    ax = result.plot(objectives=["z4", 0], highlight=7)
    assert not ax.lines
    assert ax.collections[0].get_offsets().tolist() == result.points[:, [3, 0]].tolist()
    assert ax.collections[1].get_offsets().tolist() == [result.points[7, [3, 0]].tolist()]


def test_parallel_lines_meet_each_scale_at_their_values_even_when_added_later():
    first, later = result_of([[0, 10, 5, 7], [4, 0, 1, 7]]), result_of([[8, -5, 3, 7]])
    ax = later.plot(first.plot(label="first"), label="later")
    ax.figure.canvas.draw()
    (line,) = ax.collections[1].get_segments()
    for scale, vertex, value in zip(ax.child_axes, line, later.points[0], strict=True):
        height = ax.transData.transform(vertex)[1]
        assert scale.transData.transform((0, value))[1] == pytest.approx(height)
        assert ax.bbox.y0 < height < ax.bbox.y1
    assert legend_of(ax) == ["first", "later"]
    assert [tuple(lines.get_color()[0, :3]) for lines in ax.collections] == [
        to_rgba(color)[:3] for color in ("C0", "C1")
    ]


def test_a_large_front_is_sampled_only_as_lines_and_says_so():
    large = dataclasses.replace(result_of(np.eye(4)), points=simplex_points(20_000, 4))
    ax = large.plot()
    heights = np.array(ax.collections[0].get_segments())[:, :, 1]
    assert "4,000 of the 20,000" in ax.get_xlabel()
    assert (heights.min(axis=0).tolist(), heights.max(axis=0).tolist()) == ([0] * 4, [1] * 4)
    (dots,) = large.plot(objectives=[0, 1]).collections
    assert (len(dots.get_offsets()), dots.get_rasterized()) == (20_000, True)


def test_each_panel_of_the_matrix_pairs_its_objectives():
    result = result_of(simplex_points(9, 3))
    panels = plot.scatter_matrix(result).child_axes
    for place, columns in {1: [0, 1], 3: [0, 2], 4: [1, 2]}.items():
        shown = panels[place].collections[0].get_offsets()
        assert shown.tolist() == result.points[:, columns].tolist()
    assert [panels[place].patches[0].get_data().values.sum() for place in (0, 2, 5)] == [9] * 3


@pytest.mark.parametrize("color_by", ["x2", 1, pd.Series([0, 1, 0], name="x2")])
def test_colour_follows_a_variable(color_by):
    ax = result_of(POINTS).plot(color_by=color_by)
    dots = ax.collections[0]
    colors = dict(zip(dots.get_offsets()[:, 0], map(tuple, dots.get_facecolors()), strict=True))
    assert colors == {1: to_rgba("C0"), 4: to_rgba("C1"), 9: to_rgba("C0")}
    assert legend_of(ax) == ["x2 = 0", "x2 = 1"]


def test_colour_by_a_sorted_column_goes_by_its_labels():
    ax = result_of(POINTS).plot(color_by=pd.Series([1, 0, 0], index=[2, 0, 1]))
    dots = ax.collections[0]
    assert dots.get_offsets()[(dots.get_facecolors() == to_rgba("C1")).all(1)].tolist() == [[9, 1]]


def test_the_user_can_restyle_the_points_and_redo_the_legend():
    ax = result_of(POINTS).plot(label="$a_$", marker="x", alpha=0.5)
    ax.legend(title="mine")
    assert ax.collections[0].get_alpha() == 0.5
    assert ">$a_$<" in rendered_text(ax)


def test_many_values_get_a_colour_bar():
    result = result_of(simplex_points(30, 3))
    bar = result.plot(color_by="z2").figure.axes[1]
    assert bar.get_ylabel() == "z2 (min)"
    assert bar.get_ylim() == pytest.approx((result.ideal[1], result.nadir[1]))


@pytest.mark.parametrize(
    ("draw", "p"), [(plot.front, 2), (plot.front, 3), (plot.front, 4), (plot.scatter_matrix, 2)]
)
def test_names_stay_text(draw, p):
    result = result_of(simplex_points(3, p), objective_names=["$a_$ <b>", *"xyz"[: p - 1]])
    text = rendered_text(draw({"_$^$": result, "other": result}))
    assert "$a_$ &lt;b&gt; (min)" in text
    assert "_$^$" in text


@pytest.mark.parametrize("draw", FRONT_PLOTS)
@pytest.mark.parametrize(("k", "p"), [(0, 2), (1, 1), (1, 2)])
def test_tiny_fronts_are_drawn_on_the_axes_given(draw, k, p):
    _, ax = plt.subplots()
    assert draw(result_of(np.full((k, p), 5)), ax=ax) is ax
    text = rendered_text(ax)
    assert "z1 (min)" in text
    assert ("no points" in text) == (k == 0)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda r: r.plot(color_by="y"), "color_by has 'y'.*'x1'"),
        (lambda r: r.plot(color_by="z2 "), "did you mean 'z2'"),
        (lambda r: r.plot(color_by=[1, 2]), "each of the 3 points"),
        (lambda r: r.plot(objectives=[0, 2]), "objectives has 2"),
        (lambda r: r.plot(objectives=[0, "z1"]), "each once"),
        (lambda r: r.plot(highlight=3), "row numbers below 3"),
        (lambda r: r.plot(plt.figure()), "one matplotlib Axes"),
        (lambda r: r.plot(plt.figure().add_subplot(projection="3d")), "ax is 3-D"),
        (lambda r: plot.front(r.points), "must be a Result"),
        (lambda r: plot.front([r, r], color_by=0), "one result"),
        (lambda r: plot.front([r, result_of(POINTS, objective_sense="max")]), "senses"),
        (lambda r: plot.bound_sets(result_of(np.eye(3))), "2 objectives"),
        (lambda r: plot.performance_profile(r.to_frame()), "no column 'problem'"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call(result_of(POINTS))


@pytest.mark.parametrize("sign", [[1, 1], [-1, 1], [-1, -1]])
def test_bound_sets_show_the_hull_and_the_corners(sign):
    senses = ["min" if factor > 0 else "max" for factor in sign]
    points = np.array([[1, 9], [3, 3], [7, 2], [9, 0]]) * sign
    result = pymobb.solve(result_of(points, objective_sense=senses).problem)
    _, ax = plt.subplots()
    assert plot.bound_sets(result, ax=ax) is ax
    hull, corners = ax.lines[0].get_xydata()[1:-1], ax.collections[1].get_offsets()
    np.testing.assert_allclose(hull * sign, [[1, 9], [3, 3], [9, 0]], atol=1e-6)
    assert (corners * sign).tolist() == [[3, 9], [7, 3], [9, 2]]


@pytest.mark.parametrize(
    ("relative", "fast", "slow"), [(False, [1, 4], [3]), (True, [1, 1], [3])], ids=str
)
def test_a_profile_counts_complete_runs_only(relative, fast, slow):
    rows = [("a", "fast", True, 1), ("b", "fast", True, 4), ("c", "fast", False, 60)]
    rows += [("a", "$low_$", True, 3), ("b", "$low_$", False, 2)]
    table = pd.DataFrame(rows, columns=["problem", "configuration", "complete", "seconds"])
    ax = plot.performance_profile(table, relative=relative)
    assert [line.get_xdata()[1:-1].tolist() for line in ax.lines] == [fast, slow]
    assert [line.get_ydata()[-1] for line in ax.lines] == [2 / 3, 1 / 3]
    assert "$low_$" in rendered_text(ax)


def with_history(rows, **keywords):
    stats = pymobb.Stats(rows[-1][0], history=history_of(rows, 2))
    return dataclasses.replace(result_of(POINTS, **keywords), stats=stats)


def test_convergence_draws_the_largest_share_of_a_range():
    stopped = with_history([(0.5, 1, [4, 2]), (2, 3, [1, 2])], status="time_limit")
    closed = with_history([(0.25, 2, [1, 1]), (1, 3, [0, 0])])
    ax = plot.convergence({"stopped": stopped, "$closed$": closed})
    assert ax.lines[0].get_xydata().tolist() == [[0.5, 0.5], [2, 0.25]]
    assert ax.lines[1].get_xydata().tolist() == [[0.25, 0.125], [1, ax.get_ylim()[0]]]
    assert [line.get_marker() for line in ax.lines] == ["o", "v"]
    assert legend_of(ax) == ["stopped", "$closed$"]
    assert "50%" in rendered_text(ax)


def test_convergence_takes_results_with_little_to_show():
    unproven = pymobb.solve(pymobb.generators.knapsack(9, 3), node_limit=0)
    infeasible, single = pymobb.solve([[1], [2]], [1], 2), pymobb.solve([[1, 2]], [1, 1], 1)
    ax = plot.convergence([unproven, infeasible, single])
    assert legend_of(ax) == ["result 1: no guarantee", "result 2", "result 3"]
    assert "seconds" in rendered_text(ax)
    assert plot.convergence(single).get_legend() is None


def test_convergence_refuses_a_result_without_a_history():
    with pytest.raises(ValueError, match="the result has no history"):
        plot.convergence(result_of(POINTS))
