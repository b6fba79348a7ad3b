"""The bound sets of a problem with two objectives, as in Figure 1 of the paper."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from numpy.typing import NDArray

from pymobb._problem.labels import objective_labels, signs
from pymobb._result import Result
from pymobb._result.segments import chain, outline
from pymobb._solve.relaxation import lower_bound_set
from pymobb.plot import _caveats, _segments, _style

_Points = NDArray[np.float64]

# What the relaxation's front and the staircase's corners are called, by the sum of the signs.
_NAMES = {
    2: ("lower bound set", "local upper bounds"),
    -2: ("upper bound set", "local lower bounds"),
    0: ("optimistic bound set", "local pessimistic bounds"),
}


def bound_sets(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the linear relaxation's lower bound set against the points of ``result``.

    The local upper bounds are the inner corners of the points' staircase. The area between the
    staircase and the lower bound set is shaded: these two bounds alone leave room for a new point
    only there. When maximising, the legend swaps "lower" and "upper"; with mixed senses it says
    "optimistic" and "pessimistic". Segments take the place of the stairs between their ends.

    Args:
        result: A result with two objectives, complete or not.
        ax: Where to draw. By default, on a new figure.

    Returns:
        The axes.
    """
    if not isinstance(result, Result):
        raise TypeError(f"result must be a Result, not {type(result).__name__}: solve it first")
    sign = signs(result.problem)
    if len(sign) != 2:
        raise ValueError(f"bound_sets draws 2 objectives, but result has {len(sign)}")
    vertices = _ascending(lower_bound_set(result.problem).vertices * sign)
    if not len(vertices):
        raise ValueError("the linear relaxation is infeasible, so it has no lower bound set")
    points, segments = result.points.astype(float) * sign, result.segments
    order, joined = chain(points, segments)
    both = np.concatenate([vertices, points])
    far = both.max(axis=0) + 0.08 * np.where(np.ptp(both, axis=0) > 0, np.ptp(both, axis=0), 1)

    # The outermost corners and both ends of the lower bound set lie at infinity, here at `far`.
    corners = np.column_stack([[*points[order, 0], far[0]], [far[1], *points[order, 1]]])
    lower = np.vstack([(vertices[0, 0], far[1]), vertices, (far[0], vertices[-1, 1])])
    stairs = np.vstack([corners[0], outline(points, segments), corners[1:][-1:]])
    between = np.vstack([lower, stairs[::-1]])

    ax = _style.axes(ax, (6.4, 4.8))
    found = points[order[_segments.marked(len(points), segments)[order]]] * sign
    local = corners[1:-1][~joined] * sign
    area = _style.marker_area(max(len(found), len(local)))
    relaxed, corner = _NAMES[sign.sum()]
    crosses: dict[str, Any] = {"color": _style.ink(ax, 0.9), "marker": "x", "zorder": 3}
    circles: dict[str, Any] = {"color": _style.paper(ax), "edgecolors": "C3"}
    handles: list[Artist] = [
        *ax.plot(*(lower * sign).T, color="C0", label=relaxed),
        ax.scatter(found[:, 0], found[:, 1], area, label="points", **crosses),
        ax.scatter(
            local[:, 0], local[:, 1], area, label=corner, linewidths=min(1, area / 12), **circles
        ),
        *ax.fill(*(between * sign).T, color="C0", alpha=0.15, linewidth=0, label="search area"),
    ]
    if len(segments):
        path = _segments.polyline(points[segments] * sign)
        handles[2:2] = ax.plot(*path.T, color=crosses["color"], label="segments")
    ax.plot(*(stairs * sign).T, color="0.5", linewidth=0.7, zorder=0.9)
    for column, label in enumerate(objective_labels(result.problem)):
        _style.name_axis((ax.xaxis, ax.yaxis)[column], label, both[:, column])
    _style.lighten(ax)
    _style.legend(ax, handles, loc=_style.worst_corner(sign))
    _caveats.add_notes(ax, _caveats.note_of(None, result))
    return ax


def _ascending(points: _Points) -> _Points:
    return points[np.argsort(points[:, 0])]
