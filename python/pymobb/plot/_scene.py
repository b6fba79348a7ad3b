"""What a plot of fronts shows: the chosen columns of each result, and the colour of each point."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from numpy.typing import ArrayLike, NDArray

from pymobb._problem.labels import objective_labels, signs
from pymobb._result import Result
from pymobb.plot import _style

Results = Result | Sequence[Result] | Mapping[str, Result]
Column = int | str

# With more distinct values than this, a colour bar reads better than a legend.
_MAX_CATEGORIES = 6
_MARKERS = "osD^vP"
_HIGHLIGHT: dict[str, Any] = {"marker": "*", "edgecolors": "white", "color": "crimson"}

# How many results each axes shows, so that one more gets a colour of its own.
_layers_drawn: WeakKeyDictionary[Axes, int] = WeakKeyDictionary()


@dataclass
class Layer:
    """One result's points, as floats, with one colour for all or an RGBA row for each."""

    points: NDArray[np.float64]
    colors: NDArray[np.float64]
    marker: str
    area: float


@dataclass
class Scene:
    """The layers of a plot, with the words and keys that explain them."""

    layers: list[Layer]
    labels: list[str]
    signs: NDArray[np.int64]
    projected: bool
    highlighted: NDArray[np.float64]
    style: dict[str, Any]
    earlier: int
    colored: bool = False
    handles: list[Line2D] = field(default_factory=list)
    color_bar: tuple[ScalarMappable, str] | None = None

    @property
    def points(self) -> NDArray[np.float64]:
        """The points of all layers."""
        return np.concatenate([layer.points for layer in self.layers])

    def mixed(self, layer: Layer) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Order a layer's points and colours at random, so that no colour buries another."""
        per_point_style = any(
            np.iterable(v) and not isinstance(v, str) for v in self.style.values()
        )
        if len(layer.colors) == 1 or per_point_style:
            return layer.points, layer.colors
        order = np.random.default_rng(0).permutation(len(layer.points))
        return layer.points[order], layer.colors[order]

    def shade(self, values: NDArray[Any], label: str | None = None) -> None:
        """Colour the only layer on a continuous scale, which has a colour bar if it is labelled."""
        if len(values):
            scale = ScalarMappable(Normalize(values.min(), values.max()), self.style.get("cmap"))
            self.layers[0].colors = scale.to_rgba(values)
            self.color_bar = (scale, label) if label is not None else None

    def categorize(self, values: NDArray[Any], name: str | None) -> None:
        """Give each distinct value of the only layer a colour and a legend entry."""
        distinct, codes = np.unique(values, return_inverse=True)
        # A 0-1 variable keeps its two colours even where it takes one value only.
        first = int(distinct.tolist() == [1])
        colors = [f"C{first + code}" for code in range(len(distinct))]
        self.layers[0].colors = to_rgba_array(colors)[codes]
        for value, color in zip(distinct.tolist(), colors, strict=True):
            text = f"{value:g}" if isinstance(value, float) else str(value)
            self.handles.append(_key(text if name is None else f"{name} = {text}", color, "o"))

    def scatter(self, ax: Any, columns: Sequence[int], scale: float = 1, **style: Any) -> None:
        """Draw two or three ``columns`` of each layer, and star the highlighted points."""
        chosen = {name: value for name, value in self.style.items() if name != "cmap"}
        for layer in self.layers:
            points, colors = self.mixed(layer)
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
        if len(self.highlighted):
            stars = self.highlighted[:, columns].T
            ax.scatter(*stars, s=260 * scale**0.5, zorder=3, **_HIGHLIGHT, **style)

    def finish(self, ax: Axes, **placement: Any) -> None:
        """Add the legend and the colour bar, where there are any."""
        _layers_drawn[ax] = self.earlier + len(self.layers)
        for handle in self.handles:
            ax.add_line(handle)  # It has no points, but lets the user's ax.legend() find it.
        _style.legend(ax, self.handles, **placement)
        if self.color_bar:
            scale, label = self.color_bar
            bar = ax.figure.colorbar(scale, ax=ax, shrink=0.75, aspect=28, pad=0.03)
            bar.set_label(label, **_style.PLAIN_TEXT)
        if not len(self.points):
            middle: dict[str, Any] = {"x": 0.5, "y": 0.5, "ha": "center", "transform": ax.transAxes}
            Axes.text(ax, s="no points", color="0.4", **middle)


def compose(
    results: Results,
    ax: Axes | None,
    objectives: Sequence[Column] | None,
    color_by: Column | ArrayLike | None,
    highlight: int | Sequence[int] | None,
    style: Mapping[str, Any],
) -> Scene:
    """Check the arguments that all plots of fronts share, and work out what to draw."""
    style = dict(style)
    color = style.pop("color", None)
    named = _named(results, style.pop("label", None))
    first = named[0][1]
    if len(named) > 1 and not (color_by is None and highlight is None):
        raise ValueError("color_by and highlight apply to one result, but several were given")
    problem = first.problem
    columns = _columns(objectives, problem.objective_names)
    rows = np.atleast_1d(np.zeros(0, int) if highlight is None else highlight)
    if rows.size and (rows.dtype.kind not in "iu" or np.any(np.abs(rows + 0.5) > len(first))):
        raise ValueError(f"highlight must be row numbers below {len(first)}, not {highlight!r}")
    labels = objective_labels(problem)
    drawn = _layers_drawn.get(ax, 0) if isinstance(ax, Axes) and ax.has_data() else 0
    scene = Scene(
        layers=[],
        labels=[labels[column] for column in columns],
        signs=signs(problem)[columns],
        projected=len(columns) < len(labels),
        highlighted=first.points[rows.astype(int)][:, columns].astype(float),
        style=style,
        earlier=drawn,
    )
    for place, (name, result) in enumerate(named):
        own = color if color is not None else f"C{drawn + place}"
        marker = style.get("marker", _MARKERS[(drawn + place) % len(_MARKERS)])
        # Earlier layers get larger markers, which show around a later one at the same point.
        area = _style.marker_area(len(result)) * (1 + 0.9 * min(len(named) - 1 - place, 3))
        points = result.points[:, columns].astype(float)
        scene.layers.append(Layer(points, to_rgba_array(own), marker, area))
        if name is not None:
            scene.handles.append(_key(name, own, marker))
    scene.colored = bool(drawn or scene.handles) or color is not None or color_by is not None
    if color_by is not None:
        _color(scene, first, color_by)
    return scene


def _named(results: Results, label: str | None) -> list[tuple[str | None, Result]]:
    named: list[tuple[str | None, Result]]
    if isinstance(results, Mapping):
        named = [(str(name), result) for name, result in results.items()]
    elif isinstance(results, Sequence):
        named = [(f"result {place + 1}", result) for place, result in enumerate(results)]
    else:
        named = [(label, results)]
    if not named or not all(isinstance(result, Result) for _, result in named):
        raise TypeError("results must be a Result, or a list or dict of at least one Result")
    if len({tuple(signs(result.problem)) for _, result in named}) > 1:
        raise ValueError("results must agree in the number and the senses of their objectives")
    return named


def _columns(objectives: Sequence[Column] | None, names: Sequence[str]) -> list[int]:
    if objectives is None:
        return list(range(len(names)))
    chosen = [objectives] if isinstance(objectives, int | str) else objectives
    columns = [_position(objective, names, "objectives") for objective in chosen]
    if not columns or len(set(columns)) < len(columns):
        raise ValueError(f"objectives must list at least one, and each once, not {objectives!r}")
    return columns


def _position(column: object, names: Sequence[str], argument: str) -> int:
    if isinstance(column, str) and column in names:
        return names.index(column)
    if isinstance(column, int | np.integer) and -len(names) <= column < len(names):
        return int(column) % len(names)
    some = ", ".join(map(repr, names[:5])) + (", ..." if len(names) > 5 else "")
    raise ValueError(
        f"{argument} has {column!r}: give a position from 0 to {len(names) - 1} or a name ({some})"
    )


def _color(scene: Scene, result: Result, color_by: Column | ArrayLike) -> None:
    problem = result.problem
    name = None
    if not isinstance(color_by, str | int | np.integer):
        values = np.asarray(color_by)
        name = getattr(color_by, "name", None)  # A column of a pandas table has one.
    elif color_by in problem.objective_names and color_by not in problem.variable_names:
        column = problem.objective_names.index(color_by)
        values, name = result.points[:, column], objective_labels(problem)[column]
    else:
        column = _position(color_by, problem.variable_names, "color_by")
        values, name = result.solutions[:, column], problem.variable_names[column]
    if values.shape != (len(result),):
        raise ValueError(
            f"color_by has shape {values.shape}: give a variable's name or position, "
            f"or one value for each of the {len(result)} points"
        )
    if values.dtype.kind in "iuf" and len(np.unique(values)) > _MAX_CATEGORIES:
        scene.shade(values, "" if name is None else str(name))
    elif len(values):
        scene.categorize(values, name)


def _key(label: str, color: Any, marker: str) -> Line2D:
    return Line2D([], [], color=color, marker=marker, linestyle="none", label=label)
