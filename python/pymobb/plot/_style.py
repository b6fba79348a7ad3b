"""The look that all plots share."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Colormap, ListedColormap, to_rgb, to_rgba
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}

# Past this many points a PDF or SVG holds them as one image, and stays quick to open.
RASTER_POINTS = 2000

# None of these is in the default colour map, and each shows on white and on black. Orange comes
# late, since it is also the colour of a second result or value.
HIGHLIGHT_COLORS = (
    *("#dc143c", "#e040fb", "#00b8f0", "#a0622d"),
    *("#ff8c00", "#ff9ec4", "#8f8fff", "#9e9e9e"),
)

DASHES = ("-", "--", "-.", ":")

Color = tuple[float, float, float]


def paper(ax: Axes | None) -> Color:
    """Give the colour behind the data of ``ax``, or of axes yet to be made."""
    layers = [plt.rcParams["axes.facecolor"], plt.rcParams["figure.facecolor"]]
    if isinstance(ax, Axes):
        layers = [ax.get_facecolor(), ax.figure.get_facecolor()]
    opposite_of_text = "black" if sum(to_rgb(plt.rcParams["text.color"])) > 1.5 else "white"
    return to_rgb(next((color for color in layers if to_rgba(color)[3] > 0.5), opposite_of_text))


def is_dark(ax: Axes | None) -> bool:
    """Whether the data lie on a dark ground."""
    return sum(paper(ax)) < 1.5


def ink(ax: Axes | None, strength: float) -> Color:
    """Give a grey between the ground, at 0, and its opposite, at 1."""
    red, green, blue = (part + strength * (is_dark(ax) - part) for part in paper(ax))
    return red, green, blue


def color_map(ax: Axes | None) -> Colormap:
    """Give the default colour map, less any part that would vanish on a dark ground."""
    default = plt.get_cmap()
    if not is_dark(ax):
        return default
    colors = default(np.linspace(0, 1, 256))
    visible = colors[:, :3] @ (0.2126, 0.7152, 0.0722) > 0.33
    return ListedColormap(colors[visible]) if visible.any() else default


def axes(ax: Axes | None, size: tuple[float, float], projection: str | None = None) -> Axes:
    """Give the caller's axes, or those of a new figure of ``size`` inches."""
    if ax is None:
        return plt.figure(figsize=size, layout="constrained").add_subplot(projection=projection)
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")
    if ax.name == "3d" and projection != "3d":
        raise ValueError("ax is 3-D, but this plot is flat: pass plain axes, or none")
    return ax


def lighten(ax: Axes) -> None:
    """Put a faint grid behind the data and drop the top and right of the frame."""
    ax.grid(visible=True, color=ink(ax, 0.16 if is_dark(ax) else 0.08))
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def tick_locator(values: NDArray[Any], count: int | None = None) -> MaxNLocator:
    """Place round ticks, and only whole ones if ``values`` are whole."""
    whole = bool(np.all(values == np.round(values)))
    least = 1 if whole else 2
    return MaxNLocator(count or "auto", integer=whole, min_n_ticks=least, steps=[1, 2, 5, 10])


def name_axis(axis: Axis, label: str, values: NDArray[Any], count: int | None = None) -> None:
    """Label ``axis`` and give it ticks that suit ``values``."""
    axis.set_label_text(label, **PLAIN_TEXT)
    if axis.get_scale() == "linear":
        axis.set_major_locator(tick_locator(values, count))


def marker_area(count: int) -> float:
    """Size the markers, in square points, so that ``count`` of them stay apart."""
    return float(np.clip(260 / np.sqrt(max(count, 1)), 2, 36))


def azimuth(signs: NDArray[np.int64]) -> float:
    """Give the side, in degrees, from which to look down on a front of three objectives.

    A front faces the line through its ideal and nadir, so look along that line, but a little from
    the side, where depth shows.
    """
    x, y = signs[:2] * signs[2]
    return float(np.degrees(np.arctan2(y, x))) - 12


def worst_corner(signs: NDArray[np.int64]) -> str:
    """Name the corner where both objectives are bad, which a front leaves free for a legend."""
    return f"{'upper' if signs[1] > 0 else 'lower'} {'right' if signs[0] > 0 else 'left'}"


def legend(ax: Axes, handles: Sequence[Artist], **placement: Any) -> None:
    """Add ``handles`` to the legend of ``ax``, after those that an earlier plot put there."""
    if not handles:
        return
    entries: dict[str, Any] = {}
    if earlier := ax.get_legend():
        labels = (text.get_text() for text in earlier.get_texts())
        entries.update(zip(labels, earlier.legend_handles, strict=True))
    entries.update((str(handle.get_label()), handle) for handle in handles)
    # The texts are filled in afterwards, since matplotlib hides a label that starts with "_".
    box = ax.legend(list(entries.values()), ["-"] * len(entries), fontsize="small", **placement)
    for text, label in zip(box.get_texts(), entries, strict=True):
        text.set(text=label, **PLAIN_TEXT)
    for handle in handles:  # For a legend that the user makes later.
        handle.set_label(str(handle.get_label()).replace("$", r"\$"))
