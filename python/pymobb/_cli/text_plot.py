"""A front of three objectives in characters, for a terminal with no screen behind it."""

import numpy as np

from pymobb._result import Result

_WIDTH, _HEIGHT = 64, 16
_MARKS = ".:+o#"


def text_plot(result: Result) -> str:
    """Plot the second objective against the first, with heavier marks for more of the third."""
    low, high = result.points.min(axis=0), result.points.max(axis=0)
    shares = (result.points - low) / np.maximum(high - low, 1)
    cells = np.rint(shares * (_WIDTH - 1, _HEIGHT - 1, len(_MARKS) - 1)).astype(int)
    grid = np.full((_HEIGHT, _WIDTH), " ")
    for across, up, mark in cells:
        grid[-1 - up, across] = _MARKS[mark]
    first, second, third = result.problem.objective_names
    labels = {0: high[1], _HEIGHT // 2: second, _HEIGHT - 1: low[1]}
    rows = [f"{labels.get(i, ''):>8} |{''.join(row)}".rstrip() for i, row in enumerate(grid)]
    return "\n".join(
        [
            *rows,
            f"{'':8} +{'-' * _WIDTH}",
            f"{'':10}{low[0]:<10}{first:^{_WIDTH - 20}}{high[0]:>10}",
            f"{'':10}{third}: {low[2]} {' '.join(_MARKS)} {high[2]}",
        ]
    )
