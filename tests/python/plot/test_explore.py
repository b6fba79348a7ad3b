"""The Plotly figure: what it holds, and what a real browser shows on hovering."""

import dataclasses
import html
import re
import shutil
import sys

import numpy as np
import pytest

from fronts import result_of, simplex_points

pytestmark = pytest.mark.filterwarnings("error")

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NAMES = ["$a$ <b>&", "%{x}"]

# Where on the page the point with these objectives is drawn; in a matrix, in its first panel.
PIXEL = """target => {
    const plot = document.querySelector(".js-plotly-plot"), layout = plot._fullLayout;
    if (!layout.scene) {
        const box = plot.getBoundingClientRect();
        const x = layout.xaxis, y = layout.yaxis2 || layout.yaxis;
        return [box.left + x._offset + x.l2p(target[0]), box.top + y._offset + y.l2p(target[1])];
    }
    const scene = layout.scene._scene, {model, view, projection} = scene.glplot.cameraParams;
    const apply = (v, m) => v.map((_, i) => v.reduce((sum, e, j) => sum + m[4 * j + i] * e, 0));
    const scaled = [...target.map((value, i) => value * scene.dataScale[i]), 1];
    const [x, y, , w] = [model, view, projection].reduce(apply, scaled);
    const box = scene.glplot.canvas.getBoundingClientRect();
    return [box.left + box.width * (1 + x / w) / 2, box.top + box.height * (1 - y / w) / 2];
}"""


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("needs Chromium")
    offline = "--host-resolver-rules=MAP * ~NOTFOUND"
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=CHROMIUM, args=[offline, "--enable-unsafe-swiftshader"]
        )


def front_of(k, p):
    """A front whose solution in row i is the binary digits of i, and then i itself."""
    names = [*NAMES, *(f"z{j}" for j in range(3, p + 1))][:p]
    variables = [*(f"bit<{j}>" for j in range(16)), "count", "always"]
    shape = result_of(np.zeros((18, p), int), objective_names=names, variable_names=variables)
    rows = np.arange(k)[:, None]
    solutions = np.hstack([rows >> np.arange(16) & 1, rows, np.ones_like(rows)])
    points = (simplex_points(k, p) * 1000).astype(np.int64)
    return dataclasses.replace(shape, points=points, solutions=solutions)


@pytest.mark.parametrize(("k", "p"), [(50_000, 2), (500, 3), (500, 4)])
def test_hovering_in_a_browser_tells_the_plan(browser, k, p, tmp_path):
    result = front_of(k, p)
    result.points[5] = [900_000, 800_001, 700_002, 600_003][:p]  # Clear of all other points.
    file = tmp_path / "front.html"
    result.explore().write_html(file, post_script="window.drawn = true")
    assert file.stat().st_size < 20e6
    with browser.new_page() as page:
        page.set_default_timeout(120_000)
        page.goto(file.as_uri())
        page.wait_for_function("window.drawn")
        page.mouse.move(*page.evaluate(PIXEL, result.points[5].tolist()), steps=2)
        page.wait_for_selector(".hovertext .line")
        lines = page.locator(".hovertext .line").all_text_contents()
    assert lines[:3] == ["point 5", "$a$ <b>&: 900,000", "%{x}: 800,001"]
    assert " ".join(lines[1 + p :]) == "bit<0>, bit<2>, count=5, always"


@pytest.mark.parametrize(
    ("p", "kinds"),
    [
        (1, ["scattergl"]),
        (2, ["scattergl"] * 2),
        (3, ["scatter3d"]),
        (4, ["splom"]),
        (9, ["splom"]),
    ],
)
def test_the_kind_of_figure_suits_the_objectives_and_holds_every_point(p, kinds):
    result = front_of(7, p)
    figure = result.explore()
    trace = figure.data[-1]
    assert [trace.type for trace in figure.data] == kinds
    columns = [d.values for d in trace.dimensions] if p > 3 else [trace[a] for a in "xyz"[:p]]
    assert np.array_equal(np.transpose(columns), result.points[:, :8])
    assert np.array_equal(trace.customdata, np.column_stack([range(7), result.points]))
    assert ("first 8 of 9 objectives" in figure.layout.title.text) == (p == 9)
    assert "no points" in result[[]].explore().layout.title.text


def test_colours_and_highlights_keep_the_rows_of_the_whole():
    result = front_of(9, 3)
    figure = result.explore(objectives=[2, 0], color_by="bit<0>", highlight={"<mine>": 4})
    assert {trace.name: trace.customdata[:, 0].tolist() for trace in figure.data} == {
        "bit&lt;0&gt; = 0": [0, 2, 4, 6, 8],
        "bit&lt;0&gt; = 1": [1, 3, 5, 7],
        "&lt;mine&gt;": [4],
    }
    assert figure.layout.xaxis.title.text == "z3 (min)"
    assert result.explore(color_by="count").data[0].marker.color.tolist() == list(range(9))


def test_an_incomplete_front_gives_its_guarantee():
    stopped = result_of([[0, 100], [100, 0]], status="time_limit", epsilon=5)
    title = html.unescape(stopped.explore().layout.title.text)
    assert title.startswith("incomplete front (time limit)")
    assert "5% of the range" in title


def test_a_long_plan_is_cut_short_and_a_continuous_value_is_shown():
    result = result_of(np.zeros((300, 2)), integrality=[0] + [1] * 299)
    solutions = np.vstack([np.ones(300), np.zeros(300)])
    two = dataclasses.replace(result, points=np.eye(2), solutions=solutions)
    full, empty = two.explore().data[-1].text
    assert full.startswith("x1=1, x2, x3, ")
    shown, more = re.fullmatch(r".*x(\d+)<br>and (\d+) more", full).groups()
    assert (int(shown) + int(more), empty) == (300, "")
    rare = dataclasses.replace(two, solutions=np.vstack([np.ones(300), np.arange(300) < 299]))
    assert ", x300<br>and" in rare.explore().data[-1].text[0].replace(",<br>", ", ")
    assert max(map(len, full.split("<br>"))) < 80


def test_without_plotly_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly.graph_objects", None)
    with pytest.raises(ImportError, match=r"explore needs plotly.*\[plotly\]"):
        front_of(2, 2).explore()
