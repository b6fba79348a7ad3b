"""The interactive picture of a front. Its traces are drawn by WebGL, which takes large fronts."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Normalize, to_hex
from numpy.typing import ArrayLike, NDArray

from pymobb._base.extras import require
from pymobb._problem.labels import objective_labels, signs
from pymobb._result import Result
from pymobb._result.guarantee import caveat
from pymobb._result.lookup import Indices
from pymobb._result.plans import RowsOrPlans, with_plans
from pymobb._result.segments import among
from pymobb.plot import _arguments, _hover, _segments, _style
from pymobb.plot._arguments import Column
from pymobb.plot._hover import inert

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_Spec = dict[str, Any]

# The panels of a larger matrix are too small to read, and too many to draw quickly.
_MAX_SHOWN = 8
# Plotly's 3-D scatter has few symbols, and no star.
_SYMBOLS = ("diamond", "square", "cross", "circle", "x")
# The width of segments, in pixels. A line has one colour, so a scale is cut into shades.
_LINE = 3
_SHADES = 32
_BLUE = "#3b82c4"


class _Group(NamedTuple):
    """The points of one trace. Those with a name are in the legend."""

    rows: Indices
    name: str | None
    marker: _Spec
    lines: Sequence[tuple[NDArray[np.float64], str]] = ()
    width: int = _LINE


def explore(
    result: Result,
    objectives: Sequence[Column] | None,
    color_by: Column | ArrayLike | None,
    highlight: RowsOrPlans | None,
) -> Figure:
    """See ``Result.explore``."""
    plotly = require("plotly.graph_objects", extra="plotly", purpose="Result.explore")
    columns = _arguments.columns(objectives, result.problem.objective_names)
    p, notes = result.points.shape[1], [caveat(result)]
    if objectives is None and p > _MAX_SHOWN:
        columns = columns[:_MAX_SHOWN]
        notes.append(f"the first {_MAX_SHOWN} of {p} objectives; objectives= chooses others")
    labels = [inert(objective_labels(result.problem)[column]) for column in columns]
    shown, highlight = with_plans(result, highlight, "highlight")
    points, sign = shown.points[:, columns].astype(np.float64), signs(result.problem)[columns]

    numbers, plans = _hover.numbers(shown), _hover.plans(shown)
    is_plane = len(columns) == p == 2
    traces = [_staircase(points[: len(result)], result.segments, sign)] if is_plane else []
    marks = _arguments.highlights(shown, highlight)
    for place, group in enumerate(_groups(result, points, color_by, marks)):
        rows, name, marker, lines, width = group
        template = _hover.template(result, has_rows=bool((rows < len(result)).all()))
        # A click on the legend then hides the lines with their points.
        together = {"legendgroup": str(place)} if lines else {}
        for ends, color in lines:
            traces.append(_line(_segments.polyline(ends), width=width, color=color) | together)
        trace = {
            **_placed(points[rows], labels),
            "name": inert(name or ""),
            "showlegend": name is not None,
            "marker": marker,
            "customdata": numbers[rows],
            "text": plans[rows],
            "hovertemplate": f"{template}<extra>{inert(name or '')}</extra>",
        }
        traces.append(trace | together)
    notes += [] if len(result) else ["no points"]
    figure: Figure = plotly.Figure(traces, _frame(labels, sign) | _heading(notes))
    return figure


def _groups(
    result: Result,
    points: NDArray[np.float64],
    color_by: Column | ArrayLike | None,
    marks: dict[str, Indices],
) -> Iterator[_Group]:
    everyone, count = np.arange(len(result)), points.shape[1]
    segments = result.segments if count == 2 else result.segments[:0]
    is_marked = _segments.marked(len(result), segments)
    zoom = 1 if count < 3 else 0.45 if count == 3 else 0.7
    size = zoom * float(np.clip(30 / max(is_marked.sum(), 1) ** 0.25, 3, 9))
    plain = _dots(size, is_marked)
    if color_by is None:
        depth = {"color": points[everyone, 2], "colorscale": "Viridis"} if count == 3 else {}
        lines = [(points[segments], _BLUE)] if len(segments) else []
        yield _Group(everyone, None, plain | {"color": _BLUE} | depth, lines)
    else:
        values, name = _arguments.coloring(result, color_by)
        if _arguments.needs_scale(values, result.segments):
            bar = {"title": {"text": inert(name or ""), "side": "right"}, "thickness": 14}
            scale = {"color": values, "colorscale": "Viridis", "colorbar": bar}
            yield _Group(everyone, None, plain | scale, _shaded(points, segments, values))
        else:
            labels, codes = _arguments.categories(values, name)
            strokes, owners = _segments.strokes(points, segments, codes)
            for code, label in labels.items():
                rows, color = everyone[codes == code], to_hex(f"C{code}")
                lines = [(strokes[owners == code], color)] if code in owners else []
                marker = _dots(size, is_marked[rows]) | {"color": color}
                yield _Group(rows, label, marker, lines)
    for place, (name, rows) in enumerate(marks.items()):
        own = among(result, rows[rows < len(result)]) if count == 2 else segments
        larger = size + zoom * (2 if len(rows) > 8 else 7)
        color = _style.HIGHLIGHT_COLORS[place % len(_style.HIGHLIGHT_COLORS)]
        marker = _dots(larger, _segments.marked(len(rows), own))
        marker |= {"color": color, "symbol": _SYMBOLS[place % len(_SYMBOLS)]}
        ends = points[rows[own]]
        yield _Group(rows, name, marker, [(ends, color)] if len(own) else [], 2 * _LINE)


def _dots(size: float, is_marked: NDArray[np.bool_]) -> _Spec:
    """Size the markers. A row that is not marked hides in its line, where hovering finds it."""
    sizes = {"size": size} if is_marked.all() else {"size": np.where(is_marked, size, _LINE)}
    return sizes | {"opacity": 1, "line": {"width": 0}}


def _shaded(
    points: NDArray[np.float64], segments: Indices, values: NDArray[Any]
) -> list[tuple[NDArray[np.float64], str]]:
    """Give the strokes of the segments, by their colour on the scale of ``values``."""
    strokes, between = _segments.strokes(points, segments, values.astype(np.float64))
    shades = np.rint(Normalize(np.nanmin(values), np.nanmax(values))(between).data * _SHADES)
    viridis = colormaps["viridis"]
    return [(strokes[shades == s], to_hex(viridis(s / _SHADES))) for s in np.unique(shades)]


def _placed(points: NDArray[np.float64], labels: list[str]) -> _Spec:
    """Choose the kind of trace by the number of objectives, and give it its coordinates.

    Plotly's parallel coordinates cannot be hovered over, so many objectives get a scatter matrix.
    """
    if len(labels) > 3:
        pairs = zip(labels, points.T, strict=True)
        dimensions = [{"label": label, "values": values} for label, values in pairs]
        lower_half = {"showupperhalf": False, "diagonal": {"visible": False}}
        return {"type": "splom", "dimensions": dimensions, **lower_half}
    kind = "scatter3d" if len(labels) == 3 else "scattergl"
    coordinates = {"y": np.zeros(len(points)), **dict(zip("xyz", points.T, strict=False))}
    return {"type": kind, "mode": "markers", **coordinates}


def _staircase(points: NDArray[np.float64], segments: Indices, sign: NDArray[np.int64]) -> _Spec:
    look = {"shape": "hv" if sign[0] > 0 else "vh", "dash": "dot" if len(segments) else None}
    return _line(_segments.gaps(points, segments), width=1, color="rgba(128,128,128,0.6)", **look)


def _line(path: NDArray[np.float64], **line: Any) -> _Spec:
    x, y = path.T
    mute = {"hoverinfo": "skip", "showlegend": False}
    return {"type": "scattergl", "mode": "lines", "x": x, "y": y, "line": line, **mute}


def _frame(labels: list[str], sign: NDArray[np.int64]) -> _Spec:
    count = len(labels)
    frame: _Spec = {
        "hovermode": "closest",
        "hoverlabel": {"align": "left", "bgcolor": "white", "font": {"color": "#222", "size": 12}},
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom", "itemsizing": "constant"},
        "height": 480 if count < 3 else max(640, 120 * count),
    }
    if count > 3:
        return frame | {"dragmode": "select", "font": {"size": 11}}
    axes = {f"{a}axis": {"title": {"text": label}} for a, label in zip("xyz", labels, strict=False)}
    if count < 3:
        return frame | {"yaxis": {"visible": False}} | axes
    eye = 2.1 * np.exp(1j * np.radians(_style.azimuth(sign)))
    camera = {"eye": {"x": eye.real, "y": eye.imag, "z": 0.9}, "center": {"z": -0.15}}
    return frame | {"scene": {**axes, "aspectmode": "cube", "camera": camera}}


def _heading(notes: list[str]) -> _Spec:
    lines = [inert(line) for note in notes for line in textwrap.wrap(note, 110)]
    title = {"text": "<br>".join(lines), "font": {"size": 13, "color": "#c2620a"}}
    top = {"x": 0, "xref": "paper", "y": 1, "yanchor": "top", "pad": {"t": 44}}
    return {"title": title | top, "margin": {"t": 60 + 20 * len(lines), "r": 30, "b": 50}}
