"""Reading the arguments that all pictures of fronts share, whichever library draws them."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pymobb._problem.labels import objective_labels, signs
from pymobb._result import Result, lookup
from pymobb._result.lookup import Indices
from pymobb._result.plans import RowsOrPlans

Results = Result | Sequence[Result] | Mapping[str, Result]
Column = int | str

# With more distinct values than this, a colour bar reads better than a legend.
_MAX_CATEGORIES = 6
# More highlighted points than this are one group, unless they come with names.
_MAX_MARKS = 8


def by_name(results: Results, label: str | None) -> list[tuple[str | None, Result]]:
    """Pair each result with its name in the legend."""
    pairs: list[tuple[str | None, Result]]
    if isinstance(results, Mapping):
        pairs = [(str(name), result) for name, result in results.items()]
    elif isinstance(results, Sequence):
        pairs = [(f"result {place + 1}", result) for place, result in enumerate(results)]
    else:
        pairs = [(label, results)]
    if not pairs or not all(isinstance(result, Result) for _, result in pairs):
        raise TypeError("results must be a Result, or a list or dict of at least one Result")
    return pairs


def named(results: Results, label: str | None) -> list[tuple[str | None, Result]]:
    """Do the same for results whose fronts are to share one picture."""
    pairs = by_name(results, label)
    if len({tuple(signs(result.problem)) for _, result in pairs}) > 1:
        raise ValueError("results must agree in the number and the senses of their objectives")
    return pairs


def columns(objectives: Sequence[Column] | None, names: Sequence[str]) -> list[int]:
    """Give the positions of the objectives to show."""
    if objectives is None:
        return list(range(len(names)))
    chosen = [objectives] if isinstance(objectives, int | str) else objectives
    positions = [_position(objective, names, "objectives") for objective in chosen]
    if not positions or len(set(positions)) < len(positions):
        raise ValueError(f"objectives must list at least one, and each once, not {objectives!r}")
    return positions


def _position(column: object, names: Sequence[str], argument: str) -> int:
    if isinstance(column, str) and column in names:
        return names.index(column)
    if isinstance(column, int | np.integer) and -len(names) <= column < len(names):
        return int(column) % len(names)
    raise ValueError(
        f"{argument} has {column!r}: give a position from 0 to {len(names) - 1} or a name "
        f"({lookup.listed(names)})"
    )


def highlights(result: Result, highlight: RowsOrPlans | None) -> dict[str, Indices]:
    """Give the groups of rows to mark, by their names in the legend."""
    if highlight is None:
        return {}
    try:
        if (groups := lookup.named_rows(highlight, len(result), "highlight")) is not None:
            return groups
        rows = lookup.rows(highlight, len(result), "highlight")
    except TypeError as error:
        raise ValueError(str(error)) from None
    if len(rows) > (1 if lookup.is_mask(highlight) else _MAX_MARKS):
        return {f"{len(rows):,} highlighted": rows}
    return {f"point {row}": rows[[place]] for place, row in enumerate(rows)}


def coloring(result: Result, color_by: Column | ArrayLike) -> tuple[NDArray[Any], str | None]:
    """Give the value that colours each point, and its name if it has one."""
    problem = result.problem
    if not isinstance(color_by, str | int | np.integer):
        name = getattr(color_by, "name", None)  # A column of a pandas table has one.
        values, name = lookup.per_point(color_by), None if name is None else str(name)
    elif color_by in problem.objective_names and color_by not in problem.variable_names:
        column = problem.objective_names.index(color_by)
        values, name = result.points[:, column], objective_labels(problem)[column]
    else:
        if isinstance(color_by, str) and color_by not in problem.variable_names:
            known = [*problem.objective_names, *problem.variable_names]
            if close := difflib.get_close_matches(color_by, known, n=1):
                raise ValueError(f"color_by has {color_by!r}; did you mean {close[0]!r}?")
        column = _position(color_by, problem.variable_names, "color_by")
        values, name = result.solutions[:, column], problem.variable_names[column]
    if values.shape != (len(result),):
        raise ValueError(
            f"color_by has shape {values.shape}: give a variable's name or position, "
            f"or one value for each of the {len(result)} points"
        )
    return values, name


def needs_scale(values: NDArray[Any], segments: Indices) -> bool:
    """Whether ``values`` take a colour scale, rather than a colour each."""
    if values.dtype.kind == "f" and np.diff(values[segments]).any():
        return True  # Along that segment they take all values in between.
    return values.dtype.kind in "iuf" and len(np.unique(values)) > _MAX_CATEGORIES


def categories(values: NDArray[Any], name: str | None) -> tuple[dict[int, str], Indices]:
    """Give the legend's text for each colour's number, and that number for each of ``values``."""
    distinct, codes = np.unique(values, return_inverse=True)
    # A 0-1 variable keeps its two colours even where it takes one value only.
    first = int(distinct.tolist() == [1])
    texts = (
        f"{value:g}" if isinstance(value, float) else str(value) for value in distinct.tolist()
    )
    labels = (text if name is None else f"{name} = {text}" for text in texts)
    return dict(enumerate(labels, first)), codes + first
