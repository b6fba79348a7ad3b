"""The default picture of a front."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pymobb.plot import _style
from pymobb.plot._parallel import draw_parallel
from pymobb.plot._scene import Column, Results, Scene, compose


def front(
    results: Results,
    *,
    ax: Axes | None = None,
    objectives: Sequence[Column] | None = None,
    color_by: Column | ArrayLike | None = None,
    highlight: int | Sequence[int] | None = None,
    **style: Any,
) -> Axes:
    """Draw one front, or several overlaid, in the way that suits the number of objectives.

    Two objectives give points on their staircase, three a 3-D scatter, and more parallel
    coordinates. On flat axes a third objective becomes the colour, if the colour is free.

    Args:
        results: A result, a list of results, or a dict whose keys go in the legend.
        ax: Where to draw. By default, on a new figure.
        objectives: The names or positions of the objectives to show. By default, all.
        color_by: A variable's name or position, an objective's name, or one value per point.
        highlight: The rows of ``points`` to mark, such as the one from ``Result.pick``.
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
    elif not scene.projected:
        # The staircase is the edge of the dominated region, which lies on the worse side of x.
        where = "post" if scene.signs[0] > 0 else "pre"
        for layer in scene.layers:
            x, y = layer.points[np.argsort(layer.points[:, 0])].T
            color = layer.colors[0] if len(layer.colors) == 1 else "0.5"
            ax.plot(x, y, drawstyle=f"steps-{where}", color=color, linewidth=1, alpha=0.5, zorder=1)
    scene.scatter(ax, [0, 1])
    for column, axis in enumerate((ax.xaxis, ax.yaxis)):
        _style.name_axis(axis, scene.labels[column], scene.points[:, column])
    _style.lighten(ax)
    scene.finish(ax, loc=_style.worst_corner(scene.signs))
    return ax


def _draw_space(scene: Scene, ax: Any) -> Axes:
    if not scene.colored:
        scene.shade(scene.points[:, 2])
    ax.computed_zorder = False
    scene.scatter(ax, [0, 1, 2], depthshade=False)
    for column, axis in enumerate((ax.xaxis, ax.yaxis, ax.zaxis)):
        values = scene.points[:, column]
        long_numbers = np.abs(values).max(initial=0) >= 1e5
        _style.name_axis(axis, scene.labels[column], values, 4 if long_numbers else 6)
        axis.set_pane_color((0.97, 0.97, 0.97))
        axis.labelpad = 9
    ax.zaxis.set_rotate_label(False)
    ax.zaxis.label.set_rotation(90)
    ax.zaxis.labelpad = 13
    ax.zaxis.set_tick_params(pad=7)
    ax.tick_params(labelsize="small")
    # A front faces the line through its ideal and nadir, so look down along that line,
    # but a little from the side, where depth shows.
    x, y = scene.signs[:2] * scene.signs[2]
    ax.view_init(elev=26, azim=np.degrees(np.arctan2(y, x)) - 12)
    ax.set_box_aspect(None, zoom=0.9)
    scene.finish(ax, loc="upper right")
    drawn: Axes = ax
    return drawn
