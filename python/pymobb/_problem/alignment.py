"""Putting pandas inputs in one order. They are known by their attributes, so nothing is imported.

Inputs with the same labels are matched. Inputs that share none go by position, as arrays do.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from pymobb._base.caller import warn

Labels = tuple[str, ...]

AXES = {
    "objective": ("objective_sense", "offset"),
    "variable": ("lower", "upper", "integrality"),
    "constraint": ("b", "constraint_sense"),
}
"""The arguments of a problem that have one entry per objective, variable or constraint."""


class Axis:
    """The objectives, the variables or the rows, with each set of labels that they go by.

    Attributes:
        orders: Each set of labels in the order in which it first came.
    """

    def __init__(self, names: Sequence[str] = (), orders: Iterable[Sequence[str]] = ()) -> None:
        self._names, self.orders = tuple(names), list(map(tuple, orders))

    def arranged(self, argument: str, given: Any) -> Any:
        """Put a Series, or a table of one row or column, in order. Leave all else as it is."""
        if not is_pandas(given):
            return given
        if given.ndim == 2 and len(given) == 1:
            return self.columns_arranged(argument, given)
        return given.iloc[self._order(argument, given.index)]

    def columns_arranged(self, argument: str, given: Any) -> Any:
        """Put the columns of a table in order, or of a row or a list of rows that are Series."""
        if isinstance(given, list | tuple) and any(map(is_pandas, given)):
            return [self.arranged(f"{argument}[{i}]", row) for i, row in enumerate(given)]
        if is_pandas(given) and given.ndim == 2:
            return given.iloc[:, self._order(argument, given.columns)]
        return self.arranged(argument, given)

    def rows_arranged(self, argument: str, given: Any) -> Any:
        """Put the rows of a table in order."""
        if is_pandas(given) and given.ndim == 2:
            return given.iloc[self._order(argument, given.index)]
        return given

    def fitting(self, labels: Iterable[object]) -> Labels:
        """Give the names or, if they have more in common with some labels, the inputs' labels."""
        wanted = set(map(str, labels))
        orders = (o for o in self.orders if len(o) == len(wanted) or not _are_positions(o))
        return max([self._names, *orders], key=lambda order: len(wanted.intersection(order)))

    def _order(self, argument: str, index: Any) -> slice | list[int]:
        labels = tuple(map(str, index))
        # pandas numbers what nobody labelled. Such numbers meet other labels only by chance.
        rivals = self.orders if _are_positions(labels) else [self._names, *self.orders]
        rivals = [order for order in rivals if len(order) == len(labels)]
        places = {label: place for place, label in enumerate(labels)}
        if labels in rivals:
            return slice(None)
        for order in rivals:
            if len(places) == len(labels) and places.keys() == set(order):
                return [places[label] for label in order]
        for order in rivals:
            if places.keys() & set(order) and not any(map(_are_positions, (labels, order))):
                ours, theirs = next((a, b) for a, b in zip(labels, order, strict=True) if a != b)
                warn(
                    f"the labels of {argument} fit those of the other inputs only in part, so it "
                    f"is read by position: its {ours!r} stands for {theirs!r}. Give them the same "
                    "distinct labels, or see Problem.from_frames"
                )
                break
        self.orders.append(labels)
        return slice(None)


def is_pandas(given: object) -> bool:
    """Whether something is a Series or a DataFrame."""
    return hasattr(given, "iloc")


def align(arguments: dict[str, Any], axes: dict[str, Axis]) -> None:
    """Put the arguments of a problem in order, in place. Some may be absent."""
    for name, rows in (("C", "objective"), ("A", "constraint")):
        if name in arguments:
            matrix = axes["variable"].columns_arranged(name, arguments[name])
            arguments[name] = axes[rows].rows_arranged(name, matrix)
    for kind, names in AXES.items():
        for name in filter(arguments.__contains__, names):
            arguments[name] = axes[kind].arranged(name, arguments[name])


def axes_named(arguments: dict[str, Any]) -> dict[str, Axis]:
    """Start each axis from the names given for it, which are listed in place if need be."""
    axes = {}
    for kind in AXES:
        names = arguments[f"{kind}_names"]
        if isinstance(names, Iterable) and not isinstance(names, str):
            arguments[f"{kind}_names"] = names = tuple(map(str, names))
        axes[kind] = Axis(names if isinstance(names, tuple) else ())
    return axes


def _are_positions(labels: Labels) -> bool:
    return all(label == str(place) for place, label in enumerate(labels))
