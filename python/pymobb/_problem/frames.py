"""The arguments of `Problem.from_frames`, in which every label must fit."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pymobb._base.caller import warn

from .alignment import AXES, is_pandas, transposed
from .arrays import unlabelled
from .spellings import spelt_as


def frame_arguments(given: dict[str, Any], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """Turn tables, Series and dicts into the arrays and names that `Problem` takes."""
    tables = {"objective": _table("C", given["C"], "z1")}
    if given["A"] is not None:
        C, A = tables["objective"], _table("A", given["A"], "c1")
        tables["constraint"] = A = A.set_axis([*spelt_as(C.columns, A.columns)], axis=1)
        _doubt_columns(C, A)
    variables = list(dict.fromkeys(label for each in tables.values() for label in each.columns))
    labels = {"variable": variables, "constraint": []}
    arguments = dict(given)
    for name, (kind, table) in zip("CA", tables.items(), strict=False):
        arguments[name] = unlabelled(table.reindex(columns=variables, fill_value=0))
        labels[kind] = list(table.index)
    for kind, names in AXES.items():
        arguments.setdefault(f"{kind}_names", labels[kind])
        for name in filter(given.__contains__, names):
            rest = [defaults[name]] * len(labels[kind]) if name in defaults else None
            arguments[name] = by_label(name, given[name], kind, labels[kind], rest)
    return arguments


def by_label(
    argument: str, given: Any, kind: str, labels: Sequence[str], rest: Sequence[Any] | None
) -> Any:
    """List the values of a Series or a dict, with those of ``rest`` where it has none."""
    if is_pandas(given) and given.ndim == 2:
        raise TypeError(f"{argument} is a DataFrame; give one of its columns")
    if not (is_pandas(given) or isinstance(given, Mapping)):
        return given
    keys = list(spelt_as(labels, given.keys()))
    values = list(given.to_numpy() if is_pandas(given) else given.values())
    if keys == list(labels):
        return values
    _check_distinct(argument, keys)
    known, found = Counter(labels), dict(zip(keys, values, strict=True))
    for key in keys:
        if key not in known:
            raise ValueError(f"{argument} has the label {key!r}, which is no {kind}")
        if known[key] > 1:
            raise ValueError(f"{argument} has the label {key!r}, which several rows share")
    if rest is not None:
        return [found.get(label, other) for label, other in zip(labels, rest, strict=True)]
    for label in labels:
        if label not in found:
            raise ValueError(f"{argument} has no value for {kind} {label!r}")
    return [found[label] for label in labels]


def _table(argument: str, given: Any, name: str) -> Any:
    if not is_pandas(given):
        raise TypeError(
            f"{argument} is a {type(given).__name__}; give a DataFrame with a column per variable"
        )
    if given.ndim == 1:
        given = given.to_frame(name if given.name is None else given.name).T
    table = given.set_axis([*map(str, given.index)]).set_axis([*map(str, given.columns)], axis=1)
    _check_distinct(argument, table.columns)
    for i, j in np.argwhere(table.isna().to_numpy())[:1]:
        raise ValueError(
            f"{argument} has no number in row {table.index[i]!r}, column {table.columns[j]!r}; if "
            f"that means zero, pass {argument}.fillna(0)"
        )
    return table


def _doubt_columns(C: Any, A: Any) -> None:
    """A column that one table lacks is zero, which would hide labels that were meant to meet."""
    only_C, only_A = C.columns.difference(A.columns), A.columns.difference(C.columns)
    if A.size and len(only_A) == len(A.columns):
        warn(
            f"A shares no column with C, so no row restricts the objectives' variables; give both "
            f"a column per variable, labelled alike: perhaps pass {transposed(C, A) or 'A'}.T"
        )
        return
    folded = {label.strip().casefold(): label for label in only_C}
    for label in only_A:
        if (twin := folded.get(label.strip().casefold())) is not None:
            warn(
                f"column {label!r} of A and column {twin!r} of C are read as two variables; if "
                "they are one, spell them alike"
            )
            return


def _check_distinct(argument: str, labels: Sequence[str]) -> None:
    seen = set()
    for label in labels:
        if label in seen:
            raise ValueError(f"{argument} has the label {label!r} twice; rename one")
        seen.add(label)
