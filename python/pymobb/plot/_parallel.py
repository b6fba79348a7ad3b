"""Parallel coordinates: an upright scale for each objective and a line for each point."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike, NDArray

from pymobb._result.plans import RowsOrPlans
from pymobb.plot import _style
from pymobb.plot._arguments import Column, Results
from pymobb.plot._scene import Layer, Mark, Scene, compose

# More lines than this fill the same pixels, and take seconds to draw.
_MAX_LINES = 4000
# With more highlighted lines than this in a group, their outlines would hide one another.
_MAX_OUTLINED = 8


@dataclass(frozen=True)
class _Scales:
    """The worst value on each objective's scale, at height 0, and its change up to height 1."""

    bottom: NDArray[np.float64]
    rise: NDArray[np.float64]

    def lines(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """Turn (k, p) points into (k, p, 2) polylines; with one objective, into short dashes."""
        heights = (points - self.bottom) / self.rise
        places = np.arange(len(self.rise)) if len(self.rise) > 1 else np.array([0, 0.2])
        return np.stack(np.broadcast_arrays(places, heights), axis=-1)


# A front that is added to a plot must be drawn to the scales that are there already.
_scales_drawn: WeakKeyDictionary[Axes, _Scales] = WeakKeyDictionary()


def parallel_coordinates(
    results: Results,
    *,
    ax: Axes | None = None,
    objectives: Sequence[Column] | None = None,
    color_by: Column | ArrayLike | None = None,
    highlight: RowsOrPlans | None = None,
    **style: Any,
) -> Axes:
    """Draw each point as a line across one upright scale per objective.

    Each scale has its better end at the top. The arguments are those of ``front``. By default the
    colour follows the first objective, or is grey behind highlighted lines.
    Of a front of over 4,000 points it draws a sample, with each objective's extremes, and says so.
    A segment shades the area between the lines of its ends.
    """
    return draw_parallel(compose(results, ax, objectives, color_by, highlight, style), ax)


def draw_parallel(scene: Scene, ax: Axes | None) -> Axes:
    """Draw ``scene`` in parallel coordinates."""
    count = len(scene.labels)
    ax = _style.axes(ax, (min(2.5 + 1.2 * count, 16), 4.4))
    if not (scene.earlier and ax in _scales_drawn):
        _scales_drawn[ax] = _draw_scales(scene, ax)
    scales = _scales_drawn[ax]
    if len(scales.rise) != count:
        raise ValueError(f"ax shows {len(scales.rise)} objectives, so it cannot take {count}")
    if scene.marks and not scene.colored:
        scene.layers[0].colors = to_rgba_array(_style.ink(ax, 0.4))
    elif not scene.colored:
        scene.shade(scene.points[:, 0])
    drawn = 0
    for layer in scene.layers:
        if len(layer.segments):
            ax.add_collection(_swept(layer, scales), autolim=False)
        points, colors = _thinned(*scene.mixed(layer))
        drawn += len(points)
        crowd = np.sqrt(max(len(points), 1))
        polylines = scales.lines(points)
        lines = LineCollection(list(polylines), colors=colors, in_layout=False)
        lines.set(alpha=np.clip(7 / crowd, 0.1, 0.9), linewidth=np.clip(14 / crowd, 0.35, 1.6))
        lines.set(**{"rasterized": len(points) > _style.RASTER_POINTS, **scene.style})
        ax.add_collection(lines, autolim=False)
        ax.update_datalim(polylines.reshape(-1, 2))
    if drawn < len(scene.points):
        note = f"a sample of {drawn:,} of the {len(scene.points):,} points, with the extremes"
        ax.set_xlabel(note, loc="right", color=_style.ink(ax, 0.6), fontsize="small")
    for mark in scene.marks:
        _draw_mark(ax, mark, scales)
    ax.autoscale_view(scalex=False)
    scene.finish(ax, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    return ax


def _swept(layer: Layer, scales: _Scales) -> PolyCollection:
    """Shade the area that the lines of the places on each segment would cover."""
    first, second = scales.lines(layer.points)[layer.segments.T]
    colors = layer.colors if len(layer.colors) == 1 else layer.colors[layer.segments].mean(axis=1)
    areas = PolyCollection(list(np.hstack([first, second[:, ::-1]])), facecolors=colors)
    areas.set(alpha=0.2, linewidth=0, zorder=0.9, in_layout=False)
    areas.set_rasterized(len(first) > _style.RASTER_POINTS)
    return areas


def _draw_mark(ax: Axes, mark: Mark, scales: _Scales) -> None:
    points, _ = _thinned(mark.points, to_rgba_array(mark.color))
    if len(points) > _MAX_OUTLINED:
        crowd = np.sqrt(len(points))
        lines = LineCollection(list(scales.lines(points)), colors=mark.color, zorder=2.1)
        lines.set(alpha=np.clip(7 / crowd, 0.15, 0.9), linewidth=np.clip(14 / crowd, 0.35, 1.6))
        ax.add_collection(lines, autolim=False)
        return
    ground = _style.paper(ax)
    for line in scales.lines(points):
        (drawn,) = ax.plot(*line.T, color=mark.color, linewidth=2.2, marker=mark.marker, zorder=2.2)
        drawn.set(markersize=0.6 * mark.area**0.5, markeredgewidth=0)
        drawn.set_path_effects([withStroke(linewidth=4.5, foreground=ground)])


def _thinned(
    points: NDArray[np.float64], colors: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Sample a large layer, keeping its extreme points and one point of each colour."""
    if len(points) <= _MAX_LINES:
        return points, colors
    _, of_each_color = np.unique(colors, axis=0, return_index=True)
    kept = np.unique([*points.argmin(axis=0), *points.argmax(axis=0), *of_each_color])
    others = np.random.default_rng(0).permutation(np.setdiff1d(np.arange(len(points)), kept))
    rows = np.concatenate([others[: max(_MAX_LINES - len(kept), 0)], kept])
    return points[rows], colors if len(colors) == 1 else colors[rows]


def _draw_scales(scene: Scene, ax: Axes) -> _Scales:
    count = len(scene.labels)
    points = scene.extent if len(scene.extent) else np.zeros((1, count))
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.where(high > low, 0, np.maximum(1, np.abs(low) / 100))
    worst = np.where(scene.signs > 0, high + margin, low - margin)
    scales = _Scales(worst, (low - high - 2 * margin) * scene.signs)
    left, right = -0.35, max(count - 1, 0.4) + 0.1
    ax.set_xlim(left, right)
    ax.update_datalim([(0, 0), (0, 1)])
    ax.set_ymargin(0.03)
    crowded = count * max(map(len, scene.labels)) > 75
    slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if crowded else {}
    ax.set_xticks(range(count), scene.labels, **slant, **_style.PLAIN_TEXT)
    ax.set_yticks([])
    ax.set_ylabel(
        "worse  \N{LEFTWARDS ARROW}     \N{RIGHTWARDS ARROW}  better", color=_style.ink(ax, 0.65)
    )
    ax.yaxis.label.set(**_style.PLAIN_TEXT)
    ax.tick_params(length=0, pad=6)
    ax.grid(visible=False)
    ax.spines[:].set_visible(False)
    for column in range(count):
        place = (column - left) / (right - left)
        _draw_scale(ax, place, scales.bottom[column], scales.rise[column], points[:, column])
    return scales


def _draw_scale(ax: Axes, place: float, bottom: float, rise: float, values: NDArray[Any]) -> None:
    to_value_and_back = (lambda height: bottom + height * rise, lambda y: (y - bottom) / rise)
    scale = ax.secondary_yaxis(place, functions=to_value_and_back, zorder=3)
    scale.set_alignment("left")
    scale.yaxis.set_major_locator(_style.tick_locator(values, 8))
    scale.ticklabel_format(axis="y", useOffset=False, scilimits=(-5, 10))
    scale.tick_params(labelsize="small")
    for label in scale.get_yticklabels():
        label.set_path_effects([withStroke(linewidth=3, foreground=_style.paper(ax))])
