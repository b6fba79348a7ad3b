"""The interactive picture of a front. Its traces are drawn by WebGL, which takes large fronts."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.colors import to_hex
from numpy.typing import ArrayLike, NDArray

from pymobb._base.extras import require
from pymobb._problem.labels import objective_labels, signs
from pymobb._result import Result
from pymobb._result.guarantee import caveat
from pymobb._result.lookup import Indices, NamedRows
from pymobb.plot import _arguments, _hover, _style
from pymobb.plot._arguments import Column
from pymobb.plot._hover import inert

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_Spec = dict[str, Any]

# The panels of a larger matrix are too small to read, and too many to draw quickly.
_MAX_SHOWN = 8
# Plotly's 3-D scatter has few symbols, and no star.
_SYMBOLS = ("diamond", "square", "cross", "circle", "x")


class _Group(NamedTuple):
    """The points of one trace. Those with a name are in the legend."""

    rows: Indices
    name: str | None
    marker: _Spec


def explore(
    result: Result,
    objectives: Sequence[Column] | None,
    color_by: Column | ArrayLike | None,
    highlight: NamedRows | None,
) -> Figure:
    """See ``Result.explore``."""
    plotly = require("plotly.graph_objects", extra="plotly", purpose="Result.explore")
    columns = _arguments.columns(objectives, result.problem.objective_names)
    p, notes = result.points.shape[1], [caveat(result)]
    if objectives is None and p > _MAX_SHOWN:
        columns = columns[:_MAX_SHOWN]
        notes.append(f"the first {_MAX_SHOWN} of {p} objectives; objectives= chooses others")
    labels = [inert(objective_labels(result.problem)[column]) for column in columns]
    points, sign = result.points[:, columns].astype(np.float64), signs(result.problem)[columns]

    numbers, plans, template = _hover.numbers(result), _hover.plans(result), _hover.template(result)
    traces = [
        {
            **_placed(points[rows], labels),
            "name": inert(name or ""),
            "showlegend": name is not None,
            "marker": marker,
            "customdata": numbers[rows],
            "text": plans[rows],
            "hovertemplate": f"{template}<extra>{inert(name or '')}</extra>",
        }
        for rows, name, marker in _groups(result, points, color_by, highlight)
    ]
    if len(columns) == p == 2:
        traces.insert(0, _staircase(points, sign))
    notes += [] if len(result) else ["no points"]
    figure: Figure = plotly.Figure(traces, _frame(labels, sign) | _heading(notes))
    return figure


def _groups(
    result: Result,
    points: NDArray[np.float64],
    color_by: Column | ArrayLike | None,
    highlight: NamedRows | None,
) -> Iterator[_Group]:
    everyone, count = np.arange(len(result)), points.shape[1]
    zoom = 1 if count < 3 else 0.45 if count == 3 else 0.7
    size = zoom * float(np.clip(30 / max(len(result), 1) ** 0.25, 3, 9))
    plain: _Spec = {"size": size, "line": {"width": 0}}
    if color_by is None:
        depth = {"color": points[:, 2], "colorscale": "Viridis"} if count == 3 else {}
        yield _Group(everyone, None, plain | {"color": "#3b82c4"} | depth)
    else:
        values, name = _arguments.coloring(result, color_by)
        if _arguments.needs_scale(values):
            bar = {"title": {"text": inert(name or ""), "side": "right"}, "thickness": 14}
            scale = {"color": values, "colorscale": "Viridis", "colorbar": bar}
            yield _Group(everyone, None, plain | scale)
        else:
            labels, codes = _arguments.categories(values, name)
            for code, label in labels.items():
                color = to_hex(f"C{code}")
                yield _Group(everyone[codes == code], label, plain | {"color": color})
    for place, (name, rows) in enumerate(_arguments.highlights(result, highlight).items()):
        marker = {
            "size": size + zoom * (2 if len(rows) > 8 else 7),
            "color": _style.HIGHLIGHT_COLORS[place % len(_style.HIGHLIGHT_COLORS)],
            "symbol": _SYMBOLS[place % len(_SYMBOLS)],
            "line": {"width": 0},
        }
        yield _Group(rows, name, marker)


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


def _staircase(points: NDArray[np.float64], sign: NDArray[np.int64]) -> _Spec:
    x, y = points[np.argsort(points[:, 0])].T
    line = {"shape": "hv" if sign[0] > 0 else "vh", "width": 1, "color": "rgba(128,128,128,0.6)"}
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
