"""The look that all plots share."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}

# Past this many points a PDF or SVG holds them as one image, and stays quick to open.
RASTER_POINTS = 2000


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
    ax.grid(visible=True, color="0.92")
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
