"""Performance profiles of an experiment."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from pymobb.plot import _style

if TYPE_CHECKING:
    import pandas as pd


def performance_profile(
    table: pd.DataFrame, *, ax: Axes | None = None, metric: str = "seconds", relative: bool = False
) -> Axes:
    """Draw, for each configuration, the share of the problems that it solved within a budget.

    A run counts only if it is complete; a missing run counts as unsolved. Of two rows for one run,
    the later counts.

    Args:
        table: The table from ``pymobb.experiment.run``, or its CSV as read by pandas.
        ax: Where to draw. By default, on a new figure.
        metric: The column that the budget limits, such as ``"nodes"`` or ``"lps"``.
        relative: Measure the budget in multiples of the best configuration's cost on each problem
            (Dolan and Moré's profile). By default it is absolute, as in the paper.

    Returns:
        The axes.
    """
    for column in ("problem", "configuration", "complete", metric):
        if column not in table:
            raise ValueError(f"table has no column {column!r}; it has {', '.join(table)}")
    problems = {name: row for row, name in enumerate(dict.fromkeys(table["problem"]))}
    costs = {name: np.full(len(problems), np.inf) for name in table["configuration"]}
    runs = (table[column] for column in ("problem", "configuration", "complete", metric))
    for problem, configuration, complete, cost in zip(*runs, strict=True):
        costs[configuration][problems[problem]] = cost if complete else np.inf
    if not costs:
        raise ValueError("table has no rows")

    grid = np.array(list(costs.values()))
    solved = np.isfinite(grid)
    # A cost of 0 has no place on a log scale, nor under a ratio: it counts as the least one seen.
    grid = np.maximum(grid, min(grid[solved & (grid > 0)], default=1))
    if relative:
        grid = grid / np.where(solved.any(axis=0), grid.min(axis=0), 1)
    start = 1 if relative else min(grid[solved], default=1) / 1.3
    end = max(grid[solved], default=1) * 1.5

    ax = _style.axes(ax, (7.4, 4.2))
    handles: list[Artist] = []
    for place, (name, row) in enumerate(zip(costs, grid, strict=True)):
        steps = np.sort(row[np.isfinite(row)])
        shares = np.append(np.arange(len(steps) + 1), len(steps)) / len(problems)
        dash = _style.DASHES[place % len(_style.DASHES)]
        handles += ax.step([start, *steps, end], shares, dash, where="post", label=str(name))
    ax.set(xscale="log", xlim=(start / 1.05, end), ylim=(-0.02, 1.02), ylabel="problems solved")
    ax.set_xlabel(f"{metric}, relative to the best" if relative else metric, **_style.PLAIN_TEXT)
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if end < 500 * start else (1,)))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    _style.lighten(ax)
    _style.legend(ax, handles, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax
