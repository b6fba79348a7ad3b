"""Why no rule applies to a variable, and what the user can do."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from pymobb._exact.floats import is_computed
from pymobb._exact.model import holds_continuous
from pymobb._exact.scaling import TooLarge
from pymobb._problem import Problem
from pymobb._problem.labels import row_label

from .aims import aims, rivals
from .forms import Row
from .mixed import Component, Mixed

_WAYS_ON = (
    "Either count such amounts in whole units of a size that you choose, which is another model; "
    "or call pymobb.lower_bound_set, which takes every variable as continuous and gives {gives}"
)


def obstacles(model: Mixed) -> dict[int, str]:
    """Give for each loose variable the reason why its component is stuck."""
    reasons: dict[int, str] = {}
    for component in model.components():
        reasons |= dict.fromkeys(component.columns, _reason(model, component))
    return reasons


def refusal(model: Mixed, reasons: dict[int, str]) -> ValueError:
    """Make the error for a model in which some variables stay loose."""
    pure = not model.exact.problem.integrality.any()
    gives = "this model's front, by its vertices and facets" if pure else "a bound on the front"
    return ValueError(f"{reasons[min(model.loose)]}. {_WAYS_ON.format(gives=gives)}")


@contextmanager
def blaming_noise(problem: Problem) -> Iterator[None]:
    """If the model proves too large, point to a float whose many digits may have made it so."""
    try:
        yield
    except TooLarge as error:
        rows, mixed = problem._rows, holds_continuous(problem)
        for values, places in ((problem.b, np.arange(len(mixed))), (rows.data, rows.rows)):
            suspects = np.flatnonzero(mixed[places] & (np.abs(values) != np.inf))
            for at in (at for at in suspects if is_computed(values[at])):
                row = row_label(problem, places[at])
                raise TooLarge(f"{error}. For one, {row} holds {values[at]}") from None
        raise


def _reason(model: Mixed, component: Component) -> str:
    problem, forms = model.exact.problem, aims(model, component.columns)
    if pair := rivals(forms):
        first, second = (problem.objective_names[k] for k in pair)
        counted = sorted(forms[pair[0]].keys() | forms[pair[1]].keys())
        return (
            f"objectives {first!r} and {second!r} can be traded against each other through "
            f"{_listed(model, counted)}, so the front may hold whole segments, and solve lists "
            "only separate points"
        )
    row = max(component.rows, key=_irregularity, default=None)
    columns, source = (row.loose, row.source) if row else (component.columns, ~component.columns[0])
    return (
        f"no grid of values is proven to hold the best ones of {_listed(model, sorted(columns))}: "
        f"{model.exact.source_label(source)} and the rows tied to it are neither a network nor "
        "differences, and are too many to eliminate"
    )


def _irregularity(row: Row) -> tuple[int, int]:
    return len({*map(abs, row.loose.values())}), len(row.loose)


def _listed(model: Mixed, columns: list[int]) -> str:
    names = [repr(model.exact.problem.variable_names[j]) for j in columns[:3]]
    more = f" and {len(columns) - 3:,} more" if len(columns) > 3 else ""
    return f"the continuous variable{'s' if len(columns) > 1 else ''} {', '.join(names)}{more}"
