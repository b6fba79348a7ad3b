"""Reading the arguments that stand for points of a result, or for a number per objective.

pandas objects are known by their attributes, so that pandas is never imported for them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pymobb._base.caller import warn
from pymobb._problem import Problem

Rows: TypeAlias = ArrayLike | slice
"""A row number, a list or a slice of them, or a mask."""

PerObjective: TypeAlias = ArrayLike | Mapping[str, float]

Indices = NDArray[np.intp]


def rows(given: object, count: int, argument: str) -> Indices:
    """Give the rows among ``count`` that ``given`` stands for: in its order, and each once."""
    if isinstance(given, slice):
        return np.arange(count)[given]
    chosen = np.atleast_1d(np.asarray(sorted(given) if isinstance(given, set) else given))
    if is_mask(given):
        if chosen.shape != (count,):
            raise ValueError(
                f"{argument} is a mask of shape {chosen.shape}: give one truth value for each of "
                f"the {count:,} points"
            )
        if is_series(given) and not _is_labelled_by_row(given):
            raise ValueError(
                f"{argument} is a mask whose labels are not the rows of this result: make it from "
                "this result's to_frame(), or pass its .to_numpy() to go by position"
            )
        return np.flatnonzero(per_point(given))
    if chosen.ndim != 1 or (chosen.size and chosen.dtype.kind not in "iu"):
        mend = "; pass the table's .index" if hasattr(given, "columns") else ""
        shown = repr(given) if np.isscalar(given) else f"this {type(given).__name__}"
        raise TypeError(f"{argument} must be row numbers, a slice or a mask, not {shown}{mend}")
    if (outside := (chosen < -count) | (chosen >= count)).any():
        raise NoSuchRow(f"{argument} has {chosen[outside][0]}: give row numbers below {count:,}")
    chosen = chosen.astype(np.intp) % max(count, 1)
    return chosen[np.sort(np.unique(chosen, return_index=True)[1])]


class NoSuchRow(IndexError, ValueError):
    """What a subscript raises in Python, and what a wrong argument raises in pymobb."""


def named_rows(given: Any, count: int, argument: str) -> dict[str, Indices] | None:
    """Read a dict or a Series from names to rows. Give ``None`` if ``given`` is no such thing."""
    names = is_series(given) and given.index.dtype.kind not in "iu" and not is_mask(given)
    if not (isinstance(given, Mapping) or (names and given.index.is_unique)):
        return None
    return {str(name): rows(value, count, f"{argument}[{name!r}]") for name, value in given.items()}


def is_mask(given: Any) -> bool:
    """Whether ``given`` holds truth values."""
    return np.ndim(given) > 0 and np.asarray(given).dtype == bool


def is_series(given: Any) -> bool:
    """Whether ``given`` is a pandas Series."""
    return hasattr(given, "iloc") and given.ndim == 1


def per_point(given: Any) -> NDArray[Any]:
    """Give one value per point. A column of a sorted ``to_frame()`` goes back into row order."""
    values = np.asarray(given)
    if is_series(given) and _is_labelled_by_row(given):
        return values[np.argsort(np.asarray(given.index))]
    return values


def _is_labelled_by_row(series: Any) -> bool:
    labels = np.asarray(series.index)
    whole = labels.dtype.kind in "iu" or not len(labels)
    return whole and np.array_equal(np.sort(labels), np.arange(len(labels)))


def per_objective(
    given: Any, problem: Problem, argument: str
) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """Give a number per objective, 0 where there is none, and mark those that were given."""
    labelled = is_series(given) or isinstance(given, Mapping)
    if not labelled and hasattr(given, "slack"):
        raise TypeError(f"{argument} is an evaluated plan; give its .point")
    names = problem._axis("objective").fitting(given.keys() if labelled else ())
    by_label = is_series(given) and goes_by_label(given.index, names, argument)
    if not (by_label or isinstance(given, Mapping)):
        if isinstance(given, str) and given in names:
            raise TypeError(f"{argument} must hold numbers, as in {{{given!r}: 1}}")
        vector = numbers(given, argument)
        if vector.shape != (len(names),):
            raise ValueError(
                f"{argument} has shape {vector.shape}: give one number per objective "
                f"({len(names)}), or a dict by name"
            )
        return vector, np.ones(len(names), bool)
    by_name = {str(label): value for label, value in given.items()}
    if len(by_name) < len(given):
        raise ValueError(f"{argument} names an objective twice")
    if by_label and by_name.keys() > set(names):  # a row of ``to_frame()``
        by_name = {name: by_name[name] for name in names}
    if unknown := [label for label in by_name if label not in names]:
        raise ValueError(
            f"{argument} has {unknown[0]!r}, which is no objective: use {listed(names)}"
        )
    if any(map(np.ndim, by_name.values())):
        raise TypeError(f"{argument} must hold numbers, one per name, not {given!r}")
    vector = numbers([by_name.get(name, 0) for name in names], argument)
    return vector, np.array([name in by_name for name in names])


def goes_by_label(index: Any, names: Sequence[str], argument: str) -> bool:
    """Whether to match a pandas index with the objectives' names, rather than go by position."""
    labels = [str(label) for label in index]
    known = set(labels) & set(names)
    if len(labels) != len(names):
        return bool(known)
    if 0 < len(known) < len(names) and list(index) != list(range(len(names))):
        warn(
            f"{argument} has the labels {listed(labels)}, but the objectives are {listed(names)}: "
            "it is read by position"
        )
    return len(known) == len(names)


def numbers(values: Any, argument: str) -> NDArray[Any]:
    """Give ``values`` as an array of finite numbers."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{argument} must hold numbers, not {values!r}")
    if not np.isfinite(array).all():
        raise ValueError(f"{argument} holds NaN or an infinity: give finite numbers")
    return array


def listed(names: Sequence[str]) -> str:
    """Quote the first few of ``names``."""
    return ", ".join(map(repr, names[:6])) + (", ..." if len(names) > 6 else "")
