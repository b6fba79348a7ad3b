"""Evaluated plans among the rows that ``compare`` and ``highlight`` are given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from . import lookup
from .evaluation import Evaluation
from .lookup import Indices, Rows

if TYPE_CHECKING:
    from .result import Result

RowsOrPlans: TypeAlias = (
    Rows | Evaluation | list[int | Evaluation] | Mapping[str, Rows | Evaluation]
)


def with_plans(result: Result, given: Any, argument: str) -> tuple[Result, Any]:
    """Append the plans in ``given`` as rows, and restate it as a dict of rows, if there are any.

    What this gives is no front, and serves only to look those rows up.
    """
    items = given if isinstance(given, list | tuple) else [given]
    entries = list(given.values() if isinstance(given, Mapping) else items)
    plans = [entry for entry in entries if isinstance(entry, Evaluation)]
    if not plans:
        return result, given
    if any(plan._problem.C.shape != result.problem.C.shape for plan in plans):
        raise ValueError(
            f"{argument} has a plan of a problem with other objectives or variables; use "
            "result.problem.evaluate"
        )
    groups: dict[str, Indices] = {}
    count = 0
    for place, entry in enumerate(entries):
        if isinstance(entry, Evaluation):
            rows, count = np.array([len(result) + count]), count + 1
            name = f"plan {count}" if len(plans) > 1 else "plan"
        else:
            rows = lookup.rows(entry, len(result), argument)
            name = f"point {', '.join(map(str, rows))}"
        groups[str(list(given)[place]) if isinstance(given, Mapping) else name] = rows
    points = np.vstack([result.points, *(plan.point for plan in plans)])
    solutions = np.vstack([result.solutions, *(plan._solution for plan in plans)])
    return replace(result, points=points, solutions=solutions), groups
