"""`Problem.replace`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .alignment import AXES, align, is_pandas
from .arrays import unlabelled
from .frames import by_label
from .two_sided import is_two_sided

if TYPE_CHECKING:
    from .problem import Problem

_ARGUMENTS = ("C", "A", *(n for kind in AXES for n in (*AXES[kind], f"{kind}_names")))
_UNDER_HIDDEN_ROWS = ("A", "b", "constraint_sense", "constraint_names", "integrality")


def replaced(problem: Problem, changes: dict[str, Any]) -> Problem:
    """Build the problem again, with some other arguments."""
    for name in changes:
        if name not in _ARGUMENTS:
            raise TypeError(f"replace has no keyword {name!r}; it takes {', '.join(_ARGUMENTS)}")
        if problem._hidden is not None and name in _UNDER_HIDDEN_ROWS:
            raise _under_hidden_rows(name)
    axes = {kind: problem._axis(kind) for kind in AXES}
    align(changes, axes)
    arguments, same_sizes = _kept(problem, changes), not changes.keys() & {"C", "A"}
    for kind, names in AXES.items():
        for name in names:
            given, labels = changes.get(name), getattr(problem, f"{kind}_names")
            if isinstance(given, Mapping) or (same_sizes and _names_some(given, labels)):
                changes[name] = by_label(name, given, kind, labels, getattr(problem, name))
    # They are in order now, and the constructor must not find another.
    new = type(problem)(**arguments | {name: _plain(value) for name, value in changes.items()})

    sizes = {"objective": len(new.C), "variable": len(new.lower), "constraint": len(new.b)}
    orders = {k: [o for o in axis.orders if len(o) == sizes[k]] for k, axis in axes.items()}
    vars(new)["_labels"] = {kind: each for kind, each in orders.items() if each}
    if "A" not in changes:
        vars(new)["_layout"] = problem._layout
    if problem._hidden is not None:
        return _with_hidden(problem, new, changes)
    if problem._shown_added and len(new.lower) == len(problem.lower):
        vars(new)["_shown_added"] = problem._shown_added
    return new


def _kept(problem: Problem, changes: dict[str, Any]) -> dict[str, Any]:
    """Give the problem's arguments, in a form that suits other sizes where there is one."""
    arguments = {"C": problem.C, "A": problem._rows}
    for kind, names in AXES.items():
        for name in names:
            values = getattr(problem, name)
            alike = len(values) and name != "b" and len(set(values)) == 1
            arguments[name] = values[0] if alike else values
        names = getattr(problem, f"{kind}_names")
        prefix = {"objective": "z", "variable": "x", "constraint": "c"}[kind]
        if any(name != f"{prefix}{i}" for i, name in enumerate(names, 1)):
            arguments[f"{kind}_names"] = names
    A = changes.get("A", problem._rows)
    if A is None or is_two_sided(A) or not len(problem.b):
        for name in ("A", *AXES["constraint"], "constraint_names"):
            arguments.pop(name, None)
    return arguments


def _names_some(given: Any, names: tuple[str, ...]) -> bool:
    """Whether this is a Series with too few entries to go by position."""
    return is_pandas(given) and given.ndim == 1 and len(given) < len(names)


def _plain(value: Any) -> Any:
    if isinstance(value, list) and any(map(is_pandas, value)):
        return list(map(_plain, value))
    return unlabelled(value) if is_pandas(value) else value


def _under_hidden_rows(change: str) -> ValueError:
    return ValueError(
        f"{change} cannot be put into this problem: its hidden rows were derived from its rows and "
        "bounds. Change the model, and read it again"
    )


def _with_hidden(old: Problem, new: Problem, changes: dict[str, Any]) -> Problem:
    """Carry the hidden rows over. Their big Ms rest on the other rows and on the bounds."""
    whole, n = old._whole, len(old.lower)
    if (new.lower < old.lower).any() or (new.upper > old.upper).any():
        raise _under_hidden_rows("a wider bound")
    costs = whole.C[:, n:]
    if not costs.any():
        costs = np.zeros((len(new.C), costs.shape[1]), new.C.dtype)
    elif "C" in changes:
        raise ValueError(
            "C cannot be put into this problem: its objectives also hold products, which C does "
            "not. Change the model, and read it again"
        )
    return whole.replace(
        C=np.hstack([new.C, costs]),
        lower=[*new.lower, *whole.lower[n:]],
        upper=[*new.upper, *whole.upper[n:]],
        variable_names=new.variable_names + whole.variable_names[n:],
        **{name: getattr(new, name) for name in (*AXES["objective"], "objective_names")},
    )._stating(n, old._factors)
