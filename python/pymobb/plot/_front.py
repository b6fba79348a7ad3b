"""The default picture of a front."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike, NDArray

from pymobb._result.plans import RowsOrPlans
from pymobb._result.segments import outline
from pymobb.plot import _segments, _style
from pymobb.plot._arguments import Column, Results
from pymobb.plot._parallel import draw_parallel
from pymobb.plot._scene import Layer, Scene, compose


def front(
    results: Results,
    *,
    ax: Axes | None = None,
    objectives: Sequence[Column] | None = None,
    color_by: Column | ArrayLike | None = None,
    highlight: RowsOrPlans | None = None,
    **style: Any,
) -> Axes:
    """Draw one front, or several overlaid, in the way that suits the number of objectives.

    Two objectives give points and segments on their staircase, three a 3-D scatter, and more
    parallel coordinates. On flat axes a third objective becomes the colour, if the colour is free.
    A note over the plot gives the guarantee of each front that is not complete.

    Args:
        results: A result, a list of results, or a dict whose keys go in the legend.
        ax: Where to draw. By default, on a new figure.
        objectives: The names or positions of the objectives to show. By default, all.
        color_by: A variable's name or position, an objective's name, or one value per point.
        highlight: The rows to mark, or a mask; or a dict of those, whose keys go in the legend.
            A plan from ``Problem.evaluate`` can take the place of a row.
        **style: ``label``, ``color``, ``cmap``, or what else matplotlib's ``scatter`` takes
            (``LineCollection`` for parallel coordinates).

    Returns:
        The axes.
    """
    scene = compose(results, ax, objectives, color_by, highlight, style)
    count = len(scene.labels)
    if count == 3 and (ax is None or getattr(ax, "name", None) == "3d"):
        return _draw_space(scene, _style.axes(ax, (7.6 if scene.color_bar else 6.4, 5.2), "3d"))
    if count == 2 or (count == 3 and not scene.colored):
        return _draw_plane(scene, _style.axes(ax, (6.4, 4.4)))
    return draw_parallel(scene, ax)


def _draw_plane(scene: Scene, ax: Axes) -> Axes:
    if len(scene.labels) == 3:
        scene.shade(scene.points[:, 2], scene.labels[2])
    scene.scatter(ax, [0, 1])
    if len(scene.labels) == 2 and not scene.projected:
        # The staircase is the edge of the dominated region, which lies on the worse side of x.
        where = "post" if scene.signs[0] > 0 else "pre"
        for layer in scene.layers:
            x, y = _segments.gaps(layer.points, layer.segments).T
            color = layer.colors[0] if len(layer.colors) == 1 else "0.5"
            look: dict[str, Any] = {"color": color, "linewidth": 1, "alpha": 0.5, "zorder": 1}
            # Beside segments, a solid stair would pass for a part of the front.
            dash = ":" if len(layer.segments) else "-"
            ax.plot(x, y, drawstyle=f"steps-{where}", linestyle=dash, **look)
            _shade_gap(ax, layer, scene.signs, color)
    for column, axis in enumerate((ax.xaxis, ax.yaxis)):
        _style.name_axis(axis, scene.labels[column], scene.extent[:, column])
    _style.lighten(ax)
    scene.finish(ax, loc=_style.worst_corner(scene.signs))
    return ax


def _shade_gap(ax: Axes, layer: Layer, signs: NDArray[np.int64], color: Any) -> None:
    """Shade where missing points can lie: from the staircase to epsilon on its better side."""
    if len(layer.points) < 2 or not 0 < layer.epsilon.max() < np.inf:
        return
    points = layer.points
    stairs = outline(points * signs, layer.segments) * signs
    # Beyond the end points the band runs on, out of the picture.
    far = 2 * (np.ptp(points, axis=0) + layer.epsilon) * signs
    stairs = np.vstack([stairs[0] + far * (0, 1), stairs, stairs[-1] + far * (1, 0)])
    border = np.vstack([stairs, stairs[::-1] - layer.epsilon * signs])
    band = PolyCollection([border], facecolors=color, alpha=0.16, linewidths=0, zorder=0.9)
    band.set(in_layout=False, rasterized=len(points) > _style.RASTER_POINTS)
    ax.add_collection(band, autolim=False)


def _draw_space(scene: Scene, ax: Any) -> Axes:
    if not scene.colored:
        scene.shade(scene.points[:, 2])
    ax.computed_zorder = False
    scene.scatter(ax, [0, 1, 2], depthshade=False)
    for column, axis in enumerate((ax.xaxis, ax.yaxis, ax.zaxis)):
        values = scene.extent[:, column]
        long_numbers = np.abs(values).max(initial=0) >= 1e5
        _style.name_axis(axis, scene.labels[column], values, 4 if long_numbers else 6)
        axis.set_pane_color(_style.ink(ax, 0.08 if _style.is_dark(ax) else 0.03))
        if _style.is_dark(ax):  # A 3-D grid has no public way to take a colour.
            axis._axinfo["grid"]["color"] = _style.ink(ax, 0.25)
        axis.labelpad = 9
    ax.zaxis.set_rotate_label(False)
    ax.zaxis.label.set_rotation(90)
    ax.zaxis.labelpad = 13
    ax.zaxis.set_tick_params(pad=7)
    ax.tick_params(labelsize="small")
    ax.view_init(elev=26, azim=_style.azimuth(scene.signs))
    ax.set_box_aspect(None, zoom=0.9)
    scene.finish(ax, loc="upper right")
    drawn: Axes = ax
    return drawn
