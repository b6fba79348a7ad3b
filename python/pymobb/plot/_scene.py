"""What a plot of fronts shows: the chosen columns of each result, and the colour of each point."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Colormap, Normalize, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from numpy.typing import ArrayLike, NDArray

from pymobb._problem.labels import objective_labels, signs
from pymobb._result.guarantee import is_as_asked
from pymobb._result.lookup import Indices
from pymobb._result.plans import RowsOrPlans, with_plans
from pymobb._result.segments import among
from pymobb.plot import _arguments, _caveats, _segments, _style
from pymobb.plot._arguments import Column, Results

_MARKERS = "osD^vP"
# Each with the area, in square points, at which it looks as large as the others.
_HIGHLIGHTS = {"*": 300, "D": 85, "^": 135, "s": 90, "P": 135, "v": 135, "X": 135, "p": 130}

# The width of segments, in points.
_LINE = 2.0

# How many results and highlights each axes shows, so that one more gets a colour of its own.
_drawn: WeakKeyDictionary[Axes, tuple[int, int]] = WeakKeyDictionary()


@dataclass
class Layer:
    """One result's points, as floats, with one colour for all or an RGBA row for each.

    In the second case ``paint`` holds the rows' values, and the function from values to colours.
    """

    points: NDArray[np.float64]
    colors: NDArray[np.float64]
    marker: str
    area: float
    epsilon: NDArray[np.float64]
    segments: Indices
    width: float
    paint: tuple[NDArray[Any], Callable[[NDArray[Any]], Any]] | None = None

    def color(self, values: NDArray[Any], colors_of: Callable[[NDArray[Any]], Any]) -> None:
        """Give each point the colour of its value."""
        self.colors, self.paint = colors_of(values), (values, colors_of)

    def lines(self, columns: Sequence[int], **look: Any) -> LineCollection:
        """Make the lines of the segments."""
        points = self.points[:, columns]
        if self.paint is None:
            paths, colors = [_segments.polyline(points[self.segments])], self.colors
        else:
            values, colors_of = self.paint
            strokes, values = _segments.strokes(points, self.segments, values)
            paths, colors = list(strokes), colors_of(values)
        return _lines(paths, **{"colors": colors, "linewidths": self.width, "zorder": 2, **look})


@dataclass
class Mark:
    """Highlighted points that share a look and a name."""

    label: str
    points: NDArray[np.float64]
    segments: Indices
    color: str
    marker: str
    area: float

    def key(self, ax: Axes) -> Line2D:
        """Make the entry for the legend of ``ax``."""
        key = _key(self.label, self.color, self.marker)
        key.set(markersize=0.7 * _HIGHLIGHTS[self.marker] ** 0.5, markeredgecolor=_style.paper(ax))
        return key


@dataclass
class Scene:
    """The layers of a plot, with the words and keys that explain them."""

    layers: list[Layer]
    marks: list[Mark]
    notes: list[str]
    labels: list[str]
    signs: NDArray[np.int64]
    projected: bool
    style: dict[str, Any]
    color_map: Colormap | str
    earlier: int
    earlier_marks: int
    colored: bool = False
    handles: list[Line2D] = field(default_factory=list)
    color_bar: tuple[ScalarMappable, str] | None = None

    @property
    def points(self) -> NDArray[np.float64]:
        """The points of all layers."""
        return np.concatenate([layer.points for layer in self.layers])

    @property
    def extent(self) -> NDArray[np.float64]:
        """Those and the highlighted points, which may lie off the fronts."""
        return np.concatenate([self.points, *(mark.points for mark in self.marks)])

    def mixed(
        self, layer: Layer, shown: NDArray[np.bool_] | slice = slice(None)
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Order the ``shown`` points and colours at random, so that no colour buries another."""
        per_point_style = any(
            np.iterable(v) and not isinstance(v, str) for v in self.style.values()
        )
        if per_point_style:
            return layer.points, layer.colors
        if len(layer.colors) == 1:
            return layer.points[shown], layer.colors
        order = np.random.default_rng(0).permutation(np.arange(len(layer.points))[shown])
        return layer.points[order], layer.colors[order]

    def shade(self, values: NDArray[Any], label: str | None = None) -> None:
        """Colour the only layer on a continuous scale, which has a colour bar if it is labelled."""
        if len(values):
            scale = ScalarMappable(Normalize(values.min(), values.max()), self.color_map)
            self.layers[0].color(values.astype(float), scale.to_rgba)
            self.color_bar = (scale, label) if label is not None else None

    def categorize(self, values: NDArray[Any], name: str | None) -> None:
        """Give each distinct value of the only layer a colour and a legend entry."""
        labels, codes = _arguments.categories(values, name)
        palette = to_rgba_array([f"C{code}" for code in range(max(labels) + 1)])
        self.layers[0].color(codes, palette.__getitem__)
        self.handles += [_key(label, f"C{code}", "o") for code, label in labels.items()]

    def scatter(self, ax: Any, columns: Sequence[int], scale: float = 1, **style: Any) -> None:
        """Draw two or three ``columns`` of each layer, and the highlighted points over them."""
        chosen = {name: value for name, value in self.style.items() if name != "cmap"}
        for layer in self.layers:
            if len(layer.segments):
                shared = {"alpha": chosen["alpha"]} if np.isscalar(chosen.get("alpha")) else {}
                ax.add_collection(layer.lines(columns, **shared), autolim=False)
                ax.update_datalim(layer.points[:, columns])
            points, colors = self.mixed(layer, _segments.marked(len(layer.points), layer.segments))
            look: dict[str, Any] = {
                "c": colors,
                "s": layer.area * scale,
                "marker": layer.marker,
                "edgecolors": "none" if MarkerStyle(layer.marker).is_filled() else None,
                "rasterized": len(points) > _style.RASTER_POINTS,
                "in_layout": False,
                "zorder": 2,
            }
            ax.scatter(*points[:, columns].T, **{**look, **style, **chosen})
        for mark in sorted(self.marks, key=lambda mark: -len(mark.points)):
            points = mark.points[:, columns]
            if len(mark.segments):
                path = _segments.polyline(points[mark.segments])
                ax.add_collection(_lines([path], colors=mark.color, linewidths=2 * _LINE, zorder=3))
                points = points[_segments.marked(len(points), mark.segments)]
            edge = {"edgecolors": _style.paper(ax), "linewidths": float(len(points) < 10)}
            look = {"s": mark.area * scale**0.5, "color": mark.color, "marker": mark.marker}
            ax.scatter(*points.T, zorder=3, **look, **edge, **style)

    def finish(self, ax: Axes, **placement: Any) -> None:
        """Add the legend, the colour bar and the notes, where there are any."""
        _drawn[ax] = self.earlier + len(self.layers), self.earlier_marks + len(self.marks)
        for handle in self.handles:
            ax.add_line(handle)  # It has no points, but lets the user's ax.legend() find it.
        _style.legend(ax, [*self.handles, *(mark.key(ax) for mark in self.marks)], **placement)
        _caveats.add_notes(ax, self.notes)
        if self.color_bar:
            scale, label = self.color_bar
            bar = ax.figure.colorbar(scale, ax=ax, shrink=0.75, aspect=28, pad=0.03)
            bar.set_label(label, **_style.PLAIN_TEXT)
        if not len(self.points):
            middle: dict[str, Any] = {"x": 0.5, "y": 0.5, "ha": "center", "transform": ax.transAxes}
            Axes.text(ax, s="no points", color=_style.ink(ax, 0.6), **middle)


def compose(
    results: Results,
    ax: Axes | None,
    objectives: Sequence[Column] | None,
    color_by: Column | ArrayLike | None,
    highlight: RowsOrPlans | None,
    style: Mapping[str, Any],
) -> Scene:
    """Check the arguments that all plots of fronts share, and work out what to draw."""
    style = dict(style)
    color = style.pop("color", None)
    named = _arguments.named(results, style.pop("label", None))
    first = named[0][1]
    if len(named) > 1 and not (color_by is None and highlight is None):
        raise ValueError("color_by and highlight apply to one result, but several were given")
    problem = first.problem
    columns = _arguments.columns(objectives, problem.objective_names)
    labels = objective_labels(problem)
    drawn, marked = _drawn.get(ax, (0, 0)) if isinstance(ax, Axes) and ax.has_data() else (0, 0)
    shown, highlight = with_plans(first, highlight, "highlight")
    scene = Scene(
        layers=[],
        marks=[
            _mark(label, shown.points[rows][:, columns].astype(float), among(shown, rows), place)
            for place, (label, rows) in enumerate(
                _arguments.highlights(shown, highlight).items(), marked
            )
        ],
        notes=[note for name, result in named for note in _caveats.note_of(name, result)],
        labels=[labels[column] for column in columns],
        signs=signs(problem)[columns],
        projected=len(columns) < len(labels),
        style=style,
        color_map=style.get("cmap") or _style.color_map(ax),
        earlier=drawn,
        earlier_marks=marked,
    )
    for place, (name, result) in enumerate(named):
        own = color if color is not None else f"C{drawn + place}"
        marker = style.get("marker", _MARKERS[(drawn + place) % len(_MARKERS)])
        # Earlier layers get larger markers, which show around a later one at the same point.
        growth = 1 + 0.9 * min(len(named) - 1 - place, 3)
        area = _style.marker_area(_segments.marked(len(result), result.segments).sum()) * growth
        points = result.points[:, columns].astype(float)
        epsilon = np.zeros(len(columns)) if is_as_asked(result) else result.epsilon[columns]
        scene.layers.append(
            Layer(
                points, to_rgba_array(own), marker, area, epsilon, result.segments, _LINE * growth
            )
        )
        if name is not None:
            scene.handles.append(_key(name, own, marker))
    scene.colored = bool(drawn or scene.handles) or color is not None or color_by is not None
    if color_by is not None:
        values, name = _arguments.coloring(first, color_by)
        if _arguments.needs_scale(values, first.segments):
            scene.shade(values, name or "")
        elif len(values):
            scene.categorize(values, name)
    return scene


def _mark(label: str, points: NDArray[np.float64], segments: Indices, place: int) -> Mark:
    # Once the looks run out, the colours come round again with other markers.
    marker = list(_HIGHLIGHTS)[(place + place // len(_HIGHLIGHTS)) % len(_HIGHLIGHTS)]
    color = _style.HIGHLIGHT_COLORS[place % len(_style.HIGHLIGHT_COLORS)]
    crowding = float(np.clip(2.2 / max(len(points), 1) ** 0.4, 0.05, 1))
    return Mark(label, points, segments, color, marker, _HIGHLIGHTS[marker] * crowding)


def _lines(paths: list[NDArray[np.float64]], **look: Any) -> LineCollection:
    # With round ends, a segment that is shorter than a pixel still shows.
    lines = LineCollection(paths, capstyle="round", joinstyle="round", snap=False, **look)
    lines.set(in_layout=False, rasterized=len(paths) > _style.RASTER_POINTS)
    return lines


def _key(label: str, color: Any, marker: str) -> Line2D:
    return Line2D([], [], color=color, marker=marker, linestyle="none", label=label)
