"""The guarantee against time."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import NDArray

from pymobb._result import Result
from pymobb._result.losses import difference
from pymobb.plot import _style
from pymobb.plot._arguments import Results, by_name


def convergence(results: Results, *, ax: Axes | None = None) -> Axes:
    """Draw how the guarantee fell during a solve, from its ``stats.history``.

    The guarantee is a share of the range of the points, in the objective where that is largest.
    Results of one problem share their ranges. A line ends in a dot where its search stopped, and
    drops to a triangle on the axis where it proved its front complete.

    Args:
        results: A `Result`, or a list or a dict of them, whose keys go in the legend.
        ax: Where to draw. By default, on a new figure.

    Returns:
        The axes.
    """
    pairs = by_name(results, None)
    for name, result in pairs:
        if not len(result.stats.history):
            raise ValueError(
                f"{name or 'the result'} has no history, as it comes from an earlier release; "
                "solve its problem again"
            )
    all_shares = [_shares(result, [other for _, other in pairs]) for _, result in pairs]
    shown = np.concatenate([shares[np.isfinite(shares) & (shares > 0)] for shares in all_shares])
    bottom, top = (shown.min() / 2, shown.max() * 1.5) if len(shown) else (0.01, 1)

    ax = _style.axes(ax, (7.4, 4.2))
    if ax.lines:
        bottom, top = min(bottom, ax.get_ylim()[0]), max(top, ax.get_ylim()[1])
    handles: list[Artist] = []
    for (name, result), shares in zip(pairs, all_shares, strict=True):
        seconds, is_closed = result.stats.history.seconds, shares[-1] == 0
        label = name if np.isfinite(shares[-1]) else f"{name or 'result'}: no guarantee"
        look: dict[str, Any] = {"marker": "v" if is_closed else "o", "markevery": [-1]}
        dash = _style.DASHES[len(ax.lines) % len(_style.DASHES)]
        (line,) = ax.step(
            seconds, np.maximum(shares, bottom), dash, where="post", label=label, **look
        )
        line.set(clip_on=False, in_layout=False)
        handles += [line] if label else []
    ax.set(yscale="log", ylim=(bottom, top), xlabel="seconds")
    ax.set_ylabel("guarantee, as a share of the range")
    ax.set_xlim(left=0, auto=None)
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if top < 2000 * bottom else (1,)))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:,.10g}%"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    _style.lighten(ax)
    _style.legend(ax, handles, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax


def _shares(result: Result, results: list[Result]) -> NDArray[np.float64]:
    """Give a share for each row of the history. An objective with no range counts in its units."""
    ranges = np.zeros(len(result.epsilon))
    for other in results:
        if len(other) and other.problem == result.problem:
            ranges = np.maximum(ranges, np.abs(difference(other.nadir, other.ideal)))
    shares = result.stats.history.epsilon / np.where(ranges > 0, ranges, 1)
    largest = shares.max(axis=1)
    # The tolerance of a complete front would stretch the axis over empty decades.
    return np.where(result.complete & (largest <= largest[-1]), 0, largest)
