"""Putting pandas inputs in one order. They are known by their attributes, so nothing is imported.

Inputs with the same labels are matched. Inputs that share none go by position, as arrays do.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from pymobb._base.caller import warn

from .spellings import spelt_as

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
        return max([self._names, *orders], key=lambda order: len(shared(order, wanted)))

    def _order(self, argument: str, index: Any) -> slice | list[int]:
        labels = tuple(map(str, index))
        # pandas numbers what nobody labelled. Such numbers meet other labels only by chance.
        rivals = self.orders if _are_positions(labels) else [self._names, *self.orders]
        rivals = [order for order in rivals if len(order) == len(labels)]
        if labels in rivals:
            return slice(None)
        for order in rivals:
            if (spelt := spelt_as(order, labels)) == order:
                return slice(None)
            places = {label: place for place, label in enumerate(spelt)}
            if len(places) == len(labels) and places.keys() == set(order):
                return [places[label] for label in order]
        for order in rivals:
            if shared(order, labels) and not any(map(_are_positions, (labels, order))):
                pairs = zip(spelt_as(order, labels), order, strict=True)
                ours, theirs = next((a, b) for a, b in pairs if a != b)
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


def shared(known: Iterable[object], labels: Iterable[object]) -> set[str]:
    """Give the known labels that are among some others."""
    texts = tuple(map(str, known))
    return set(texts).intersection(spelt_as(texts, labels))


def transposed(C: Any, A: Any) -> str | None:
    """Of two tables that share no column, name the one whose rows are the other's columns."""
    for name, table, other in (("A", A, C), ("C", C, A)):
        if shared(other.columns, table.index):
            return name
    return None


def align(arguments: dict[str, Any], axes: dict[str, Axis]) -> None:
    """Put the arguments of a problem in order, in place. Some may be absent."""
    _doubt_layout(arguments.get("C"), arguments.get("A"))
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


def _doubt_layout(C: Any, A: Any) -> None:
    """A square table fits either way round, so only its labels can show a forgotten ``.T``."""
    if not all(is_pandas(each) and each.ndim == 2 for each in (C, A)):
        return
    if (n := C.shape[1]) != A.shape[1] or n not in (len(C), len(A)):
        return
    numbered = any(_are_positions(tuple(map(str, each.columns))) for each in (C, A))
    if not (numbered or shared(C.columns, A.columns)) and (name := transposed(C, A)):
        warn(
            f"A shares no column with C, so they are read by position; {name} has the variables' "
            f"labels on its rows: pass {name}.T"
        )


def _are_positions(labels: Labels) -> bool:
    return all(label == str(place) for place, label in enumerate(labels))
