"""Points and solutions by name: as a dict, and as pandas tables."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pymobb._base.extras import require
from pymobb._problem.labels import column_names

from . import lookup, segments
from .plans import with_plans

if TYPE_CHECKING:
    import pandas as pd

    from .result import Result

_FLOAT_NOISE = 1e-12
"""Values of a continuous variable count as the same within this share of their size."""

_INTEGER_NOISE = 1e-6


def solution(result: Result, row: int) -> dict[str, int | float]:
    """See ``Result.solution``."""
    if isinstance(row, bool) or not isinstance(row, int | np.integer):
        raise TypeError(f"row is {row!r}: give one row number, such as the one from pick()")
    (row,) = lookup.rows(row, len(result), "row")
    problem, values = result.problem, result.solutions[row].tolist()
    entries = zip(problem.variable_names, values, problem.integrality.tolist(), strict=True)
    return {name: round(value) if integer else value for name, value, integer in entries}


def to_frame(result: Result, *, solutions: bool) -> pd.DataFrame:
    """See ``Result.to_frame``."""
    variables = np.arange(result.solutions.shape[1] if solutions else 0)
    values = result.solutions if solutions else result.solutions[:, :0]
    frame = _frame(result, result.points, values, variables, "Result.to_frame")
    return frame.assign(**piece_column(result))


def piece_column(result: Result) -> dict[str, lookup.Indices]:
    """Give the column, by its name, that shows the segments in a table: none, if there are none."""
    if not len(result.segments):
        return {}
    name, taken = "piece", set(column_names(result.problem))
    while name in taken:
        name += " (of the front)"
    return {name: segments.pieces(result)}


def compare(result: Result, given: Any) -> pd.DataFrame:
    """See ``Result.compare``."""
    labels: list[Any]
    result, given = with_plans(result, given, "rows")
    if (groups := lookup.named_rows(given, len(result), "rows")) is None:
        rows = labels = lookup.rows(given, len(result), "rows").tolist()
    else:
        rows = [row for group in groups.values() for row in group]
        labels = [name for name, group in groups.items() for _ in group]
    values = result.solutions[rows]
    variables = _differing(values, result.problem.integrality)
    frame = _frame(result, result.points[rows], values[:, variables], variables, "Result.compare")
    return frame.set_axis(labels).rename_axis("point")


def _differing(solutions: NDArray[Any], integrality: NDArray[Any]) -> lookup.Indices:
    """List the variables that do not have one value in all of ``solutions``."""
    if not len(solutions):
        return np.zeros(0, np.intp)
    low, high = solutions.min(axis=0), solutions.max(axis=0)
    noise = (integrality == 0) & np.isclose(low, high, rtol=_FLOAT_NOISE, atol=0)
    return np.flatnonzero((low < high) & ~noise)


def _frame(
    result: Result,
    points: NDArray[Any],
    values: NDArray[Any],
    variables: lookup.Indices,
    purpose: str,
) -> pd.DataFrame:
    pandas = require("pandas", extra="pandas", purpose=purpose)
    names, p = column_names(result.problem), points.shape[1]
    parts = [pandas.DataFrame(points, columns=names[:p], copy=True)]
    if len(variables):
        integer = result.problem.integrality[variables] == 1
        if values.dtype.kind == "f":  # An evaluated plan may break integrality.
            integer &= (np.abs(values - values.round()) <= _INTEGER_NOISE).all(axis=0)
        table = _typed(pandas, values, integer)
        parts.append(table.set_axis([names[p + j] for j in variables], axis=1))
    frame: pd.DataFrame = pandas.concat(parts, axis=1)
    return frame.rename_axis("point")


def _typed(pandas: Any, values: NDArray[Any], integer: NDArray[np.bool_]) -> Any:
    """Make a table of ``values`` in which the integer variables' columns hold integers."""
    if values.dtype.kind != "f":
        return pandas.DataFrame(values, copy=True)
    blocks = [
        pandas.DataFrame(
            values[:, integer].round(), columns=np.flatnonzero(integer), dtype="int64"
        ),
        pandas.DataFrame(values[:, ~integer], columns=np.flatnonzero(~integer)),
    ]
    return pandas.concat(blocks, axis=1).sort_index(axis=1)
