"""Pictures of fronts with segments show lines where the front has them, and nowhere else."""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_rgba

from pymobb import plot
from pymobb._problem.labels import signs
from pymobb._result.stats import history_of
from segment_fronts import BROKEN, LINE, SENSES, front_of, long_front

plt.switch_backend("agg")
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def drawn(ax, kind):
    return [each for each in ax.collections if isinstance(each, kind)]


def links(path):
    """The pairs of places that a path joins, in no order."""
    pairs = np.stack([path[:-1], path[1:]], axis=1)
    return unordered(pairs[np.isfinite(pairs).all(axis=(1, 2))])


def unordered(pairs):
    return {frozenset(map(tuple, pair)) for pair in pairs.tolist()}


def path_of(trace):
    return np.column_stack([trace.x, trace.y])


@pytest.mark.parametrize("senses", SENSES)
@pytest.mark.parametrize("objectives", [[0, 1], [1, 0]])
def test_lines_follow_the_segments_and_stairs_cross_only_the_gaps(senses, objectives):
    result = front_of(BROKEN, senses)[[3, 7, 0, 1, 6, 5, 2, 4]]
    points = (np.vstack(BROKEN) * signs(result.problem))[:, objectives]
    segments = unordered(points[[[0, 1], [1, 2], [4, 5], [6, 7]]])
    gaps = unordered(points[[[2, 3], [3, 4], [5, 6]]])

    ax = result.plot(objectives=objectives)
    (lines,), (stairs,) = drawn(ax, LineCollection), ax.lines
    assert (links(lines.get_paths()[0].vertices), links(stairs.get_xydata())) == (segments, gaps)
    assert not drawn(ax, PolyCollection)

    pytest.importorskip("plotly")
    stairs, lines, _ = result.explore(objectives=objectives).data
    assert (links(path_of(lines)), links(path_of(stairs))) == (segments, gaps)


def test_thousands_of_bends_get_no_markers_but_can_be_hovered_over():
    result = long_front(4000, pieces=2)
    ax = result.plot(highlight=result.points[:, 0] > 0.95)
    assert [len(each.get_offsets()) for each in drawn(ax, PathCollection)] == [4, 2]
    assert len(links(drawn(ax, LineCollection)[1].get_paths()[0].vertices)) == 2000

    pytest.importorskip("plotly")
    dots = result.explore().data[-1]
    assert (len(dots.x), np.sum(dots.marker.size > 3)) == (len(result), 4)


def test_among_many_pieces_only_isolated_points_are_marked_and_all_are_in_view():
    pieces = [[(i, -i)] if i == 20 else [(i, -i), (i + 0.5, -i - 0.5)] for i in range(40)]
    ax = front_of(pieces).plot()
    assert drawn(ax, PathCollection)[0].get_offsets().tolist() == [[20, -20]]
    assert ax.get_xlim()[0] < 0 < 39.5 < ax.get_xlim()[1]


def test_a_continuous_variable_shades_a_segment_along_its_length():
    result = front_of(LINE)
    (lines,) = drawn(result.plot(color_by="mix1"), LineCollection)
    shares = np.mean(lines.get_segments(), axis=1)[:, 0] / 100
    assert len(shares) == 200
    np.testing.assert_allclose(lines.get_colors(), plt.get_cmap()(shares), atol=0.02)

    pytest.importorskip("plotly")
    shades = result.explore(color_by="mix1").data[1:-1]
    assert [shades[0].line.color, shades[-1].line.color] == ["#440154", "#fde725"]
    assert (np.nanmin(shades[0].x), np.nanmax(shades[-1].x)) == (0, 100)


def test_an_integer_variable_gives_each_segment_one_colour():
    result = front_of(BROKEN)
    (lines,) = drawn(result.plot(color_by="use0"), LineCollection)
    assert list(map(tuple, lines.get_colors())) == list(map(to_rgba, ["C1", "C1", "C0", "C0"]))

    pytest.importorskip("plotly")
    *_, lines, dots = result.explore(color_by="use0").data
    assert links(path_of(lines)) == unordered(result.points[result.segments[:2]])
    assert (dots.name, dots.legendgroup) == ("use0 = 1", lines.legendgroup)


def test_labels_that_differ_at_its_ends_halve_a_segment():
    (lines,) = drawn(front_of(LINE).plot(color_by=["a", "b"]), LineCollection)
    is_first = (lines.get_colors() == to_rgba("C0")).all(axis=1)
    assert (is_first == (np.mean(lines.get_segments(), axis=1)[:, 0] < 50)).all()


def test_an_earlier_front_shows_around_a_later_one():
    result = front_of(BROKEN)
    whole, part = drawn(plot.front([result, result[:3]]), LineCollection)
    assert whole.get_linewidth()[0] > part.get_linewidth()[0]
    assert len(links(part.get_paths()[0].vertices)) == 2


def test_the_band_of_missing_points_runs_along_the_segments():
    (band,) = drawn(front_of(LINE, status="time_limit", epsilon=1).plot(), PolyCollection)
    inside = band.get_paths()[0].contains_points([(50, 4.5), (50, 5.5), (50, 3.5)])
    assert inside.tolist() == [True, False, False]


def test_bound_sets_have_corners_only_in_the_gaps():
    ax = plot.bound_sets(front_of(BROKEN))
    corners = drawn(ax, PathCollection)[1].get_offsets()
    np.testing.assert_allclose(corners, [[40, 50], [50, 44], [70, 30]], atol=1e-4)
    assert "segments" in [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("senses", SENSES)
def test_parallel_coordinates_shade_what_the_segments_sweep(senses):
    (areas,) = drawn(plot.parallel_coordinates(front_of(BROKEN, senses)), PolyCollection)
    heights = [0.95, 0.8, 0.65, 0.55, 0.4, 0.1]
    shaded = [any(p.contains_point((1e-3, y)) for p in areas.get_paths()) for y in heights]
    assert shaded == [True, True, False, False, True, True]


def test_the_other_pictures_take_segments():
    result = front_of(BROKEN)
    assert len(drawn(plot.scatter_matrix(result).child_axes[1], LineCollection)) == 1
    assert len(drawn(result.plot(objectives=[1]), LineCollection)[-1].get_paths()) == 8
    pytest.importorskip("plotly")
    (dots,) = result.explore(objectives=[1], color_by="mix0").data
    assert len(dots.x) == 8


def test_a_complete_front_converges_despite_its_tolerance():
    result = front_of(BROKEN)
    history = history_of([(0.1, 2, [30, 30]), (0.5, 4, [2, 2]), (1, 8, result.epsilon)], 2)
    ax = plot.convergence(replace(result, stats=replace(result.stats, history=history)))
    assert (ax.lines[0].get_marker(), ax.get_ylim()[0]) == ("v", 0.01)
