"""Plots say what a front lacks, which end is better and which highlight is which, on any ground."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb

import pymobb
from fronts import result_of, simplex_points
from pymobb import plot

plt.switch_backend("agg")
pytestmark = pytest.mark.filterwarnings("error")

POINTS = [[0, 200], [40, 80], [100, 0]]
PLOTS = [(plot.front, 2), (plot.front, 3), (plot.front, 4), (plot.scatter_matrix, 3)]


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def notes(ax):
    return " ".join(text.get_text() for text in ax.texts).replace("\n", " ")


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("status", "epsilon", "words"),
    [
        ("time_limit", [1.234, 2], "(time limit): missing points are better by at most 1.3% of"),
        ("approximate", [0.3, 1234.5], "at most 0.3 in z1, 1,235 in z2"),
        ("interrupted", np.inf, "nothing is proven about the missing points"),
        ("subset", [0, 10], "part of the complete front"),
    ],
)
def test_an_incomplete_front_gives_its_guarantee_rounded_up(status, epsilon, words):
    assert words in notes(result_of(POINTS, status=status, epsilon=epsilon).plot())
    assert not notes(result_of(POINTS).plot())


@pytest.mark.parametrize(("draw", "p"), [*PLOTS, (plot.bound_sets, 2)])
def test_the_note_is_in_the_picture_and_clear_of_the_title(draw, p):
    ax = draw(result_of(simplex_points(5, p).round(), status="node_limit", epsilon=7))
    ax.set_title("mine")
    ax.figure.canvas.draw()
    note = ax.texts[0].get_window_extent()
    assert "incomplete" in notes(ax)
    assert all(ax.figure.bbox.contains(*corner) for corner in note.corners())
    assert not note.overlaps(ax.title.get_window_extent())


def test_overlaid_fronts_share_one_note():
    rough = result_of(POINTS, status="approximate", epsilon=5)
    ax = rough.plot(plot.front({"exact": result_of(POINTS), "one": rough}), label="two")
    assert len(ax.texts) == 1
    assert [name in notes(ax) for name in ("exact", "one", "two")] == [False, True, True]
    assert notes(pickle.loads(pickle.dumps(ax.figure)).axes[0]) == notes(ax)


@pytest.mark.parametrize("sign", [[1, 1], [1, -1], [-1, 1], [-1, -1]])
def test_the_band_holds_every_missing_point(sign):
    items = pymobb.generators.knapsack(30, 2)
    senses = ["max" if factor > 0 else "min" for factor in sign]
    C = items.C * np.array(sign)[:, None]
    problem = pymobb.Problem(C, items.A, items.b, objective_sense=senses, constraint_sense="<=")
    front = pymobb.solve(problem)
    part = front[front.representatives(4)]
    band = part.plot().collections[1].get_paths()[0]
    missing = np.delete(front.points, front.representatives(4), axis=0)
    assert band.contains_points(missing - np.multiply(sign, 0.5)).all()
    assert not band.contains_points(part.points - sign).any()


def test_each_parallel_scale_has_its_better_end_on_top():
    result = result_of([[1, 1, 5, 5], [2, 2, 9, 9]], objective_sense=["min", "max"] * 2)
    ax = result.plot()
    lines = sorted(line[:, 1].tolist() for line in ax.collections[0].get_segments())
    assert lines == [[0, 1, 0, 1], [1, 0, 1, 0]]
    ax.figure.canvas.draw()
    heights = [scale.transData.transform([(0, 1), (0, 2)])[:, 1] for scale in ax.child_axes]
    assert [one > two for one, two in heights] == [True, False] * 2
    assert ax.get_ylabel().endswith("better")


@pytest.mark.parametrize(
    ("senses", "names"),
    [
        ("min", ["lower bound set", "local upper bounds"]),
        ("max", ["upper bound set", "local lower bounds"]),
        (["min", "max"], ["optimistic bound set", "local pessimistic bounds"]),
    ],
)
def test_bound_sets_are_named_by_the_senses(senses, names):
    assert legend_of(plot.bound_sets(result_of(POINTS, objective_sense=senses)))[::2] == names


@pytest.mark.parametrize(
    ("highlight", "groups"),
    [
        ([2, 0], {"point 2": [2], "point 0": [0]}),
        ({"cheap": 0, "safe": [1, 2]}, {"cheap": [0], "safe": [1, 2]}),
        (pd.Series({"safe": 2, "cheap": 0}), {"safe": [2], "cheap": [0]}),
        (pd.Series([True, False, True], index=[1, 2, 0]), {"2 highlighted": [0, 1]}),
    ],
    ids=["list", "dict", "series", "mask"],
)
def test_highlights_go_by_name_or_by_mask(highlight, groups):
    ax = result_of(POINTS).plot(highlight=highlight)
    keys = zip(legend_of(ax), ax.get_legend().legend_handles, strict=True)
    drawn = {to_rgb(dots.get_facecolor()[0]): dots.get_offsets() for dots in ax.collections[1:]}
    shown = {name: drawn[to_rgb(key.get_color())].tolist() for name, key in keys}
    assert shown == {name: [POINTS[row] for row in rows] for name, rows in groups.items()}


@pytest.mark.parametrize(("draw", "p"), PLOTS)
def test_each_highlight_has_a_look_of_its_own(draw, p):
    result = result_of(simplex_points(12, p))
    ax = draw(result, ax=draw(result, highlight=range(5)), highlight=[5, 6, 7])
    keys = ax.get_legend().legend_handles
    assert len({key.get_color() for key in keys}) == len({key.get_marker() for key in keys}) == 8


def test_a_dark_ground_hides_neither_points_nor_numbers():
    def brightness(colors):
        return np.atleast_2d(colors)[:, :3] @ (0.2126, 0.7152, 0.0722)

    with plt.style.context("dark_background"):
        space, lines = (result_of(simplex_points(20, p)).plot() for p in (3, 4))
        bounds = plot.bound_sets(result_of(POINTS))
        lines.figure.canvas.draw()
    assert brightness(space.zaxis.pane.get_facecolor()) < 0.1
    assert brightness(space.collections[0].get_facecolor()).min() > 0.3
    assert brightness(lines.collections[0].get_color()).min() > 0.3
    assert brightness(bounds.collections[0].get_facecolor()) > 0.8
    assert brightness(bounds.xaxis.get_gridlines()[0].get_color()) < 0.2
    labels = [label for scale in lines.child_axes for label in scale.get_yticklabels()]
    assert {label.get_path_effects()[0]._gc["foreground"] for label in labels} == {(0, 0, 0)}
