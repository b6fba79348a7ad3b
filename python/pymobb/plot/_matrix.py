"""The scatter matrix: each objective against each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from pymobb._result.plans import RowsOrPlans
from pymobb.plot import _style
from pymobb.plot._arguments import Column, Results
from pymobb.plot._scene import Scene, compose

_GAP = 0.07  # Between two panels, as a share of one.


def scatter_matrix(
    results: Results,
    *,
    ax: Axes | None = None,
    objectives: Sequence[Column] | None = None,
    color_by: Column | ArrayLike | None = None,
    highlight: RowsOrPlans | None = None,
    **style: Any,
) -> Axes:
    """Draw each pair of objectives in a panel, with each objective's histogram on the diagonal.

    The arguments are those of ``front``. The panels are laid out inside the one ``ax``, and are
    its ``child_axes``, row by row.
    """
    scene = compose(results, ax, objectives, color_by, highlight, style)
    count = len(scene.labels)
    side = min(1.6 + 1.5 * count, 14)
    ax = _style.axes(ax, (side + 0.4, side))
    if not ax.child_axes:
        _add_panels(scene, ax)
    cells = _cells(count)
    if len(ax.child_axes) != len(cells):
        raise ValueError(f"ax holds panels already, but not those of {count} objectives")
    panels: list[Any] = ax.child_axes
    for panel, (row, column) in zip(panels, cells, strict=True):
        if row == column:
            _draw_histogram(scene, panel, column)
        else:
            scene.scatter(panel, [column, row], scale=min(1, 1.6 / count))
    scene.finish(ax, loc="upper right")
    return ax


def _cells(count: int) -> list[tuple[int, int]]:
    return [(row, column) for row in range(count) for column in range(row + 1)]


def _add_panels(scene: Scene, ax: Axes) -> None:
    count, points = len(scene.labels), scene.extent
    step = 1 / (count + _GAP * (count - 1))
    ax.set_axis_off()
    ax.add_line(Line2D([], []))  # Marks the axes as in use, for a later overlay.
    tops: dict[int, Axes] = {}
    for row, column in _cells(count):
        corner = np.array([column, count - 1 - row]) * step * (1 + _GAP)
        panel = ax.inset_axes((corner[0], corner[1], step, step), sharex=tops.get(column))
        tops.setdefault(column, panel)
        _style.lighten(panel)
        bottom, left = row == count - 1, column == 0 and row > 0
        _style.name_axis(panel.xaxis, scene.labels[column] if bottom else "", points[:, column], 4)
        _style.name_axis(panel.yaxis, scene.labels[row] if left else "", points[:, row], 4)
        panel.tick_params(labelsize="small", labelbottom=bottom, labelleft=left)
        panel.tick_params(axis="x", labelrotation=40)
        panel.xaxis.offsetText.set_visible(bottom)
        panel.yaxis.offsetText.set_visible(left)
        if row == column:
            panel.set_yticks([])
            panel.spines["left"].set_visible(False)


def _draw_histogram(scene: Scene, panel: Axes, column: int) -> None:
    values = scene.points[:, column]
    if not len(values):
        return
    bins = int(np.clip(np.sqrt(len(values)), 5, 30))
    margin = 0 if np.ptp(values) else max(0.5, abs(values[0]) / 100)
    edges = np.linspace(values.min() - margin, values.max() + margin, bins + 1)
    for layer in scene.layers:
        counts, _ = np.histogram(layer.points[:, column], edges)
        color = layer.colors[0] if len(layer.colors) == 1 else "0.5"
        panel.stairs(counts, edges, fill=True, color=color, alpha=0.45)
