"""The products and logic of a library's model, which are made linear as those of a file are."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pymobb._io.assembly import assemble
from pymobb._io.draft import Column, Definition, Draft, Indicator, Objective, Sos1
from pymobb._io.faults import Fault
from pymobb._io.rows import Linear, Table, objects
from pymobb._problem import Problem
from pymobb._problem.arrays import Number

Product = tuple[int, int, int, Number]
"""The place of an objective or a row, those of two variables, and a coefficient."""


class Function(NamedTuple):
    """The constraint ``result = function(*variables, *constants)``, on variables' places."""

    name: str
    function: str
    result: int
    variables: Sequence[int]
    constants: Sequence[Number] = ()


@dataclass
class Logic:
    """Constraints beyond rows. ``conditions`` has, for some rows, a binary and its value."""

    conditions: dict[int, tuple[int, int]] = field(default_factory=dict)
    sets: list[tuple[str | None, Sequence[int]]] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.conditions or self.sets or self.functions)


def linearised(
    linear: Problem, in_objectives: Sequence[Product], in_rows: Sequence[Product], logic: Logic
) -> Problem:
    """Add products and logic to the linear part of a model."""
    draft = Draft()
    columns = _add_columns(draft, linear)
    goals = zip(linear.objective_names, linear.objective_sense, linear.offset.tolist(), strict=True)
    for (name, sense, offset), costs in zip(goals, linear.C.tolist(), strict=True):
        terms = {j: cost for j, cost in enumerate(costs) if cost}
        draft.add_objective(Objective(name, 0, sense == "max", Linear(terms, offset)))
    for k, i, j, cost in in_objectives:
        draft.objectives[k].linear.add(draft.product(columns[i], columns[j], 0).index, cost)
    table = _table(draft, linear, in_rows)
    is_conditional = np.isin(np.arange(len(table)), list(logic.conditions))
    draft.add_rows(table[~is_conditional])
    for row, (_, (j, value)) in zip(
        table[is_conditional], sorted(logic.conditions.items()), strict=True
    ):
        draft.indicators.append(Indicator(row, columns[j], value))
    draft.sets += (Sos1(name, 0, [columns[j] for j in members]) for name, members in logic.sets)
    for name, function, result, variables, constants in logic.functions:
        arguments: list[Column | Number] = [*(columns[j] for j in variables), *constants]
        draft.definitions.append(Definition(name, 0, function, columns[result], arguments))
    try:
        return assemble(draft).problem
    except Fault as fault:
        raise ValueError(str(fault)) from None


def _add_columns(draft: Draft, linear: Problem) -> list[Column]:
    arrays = (linear.lower, linear.upper, linear.integrality == 1)
    for name, *fields in zip(linear.variable_names, *(a.tolist() for a in arrays), strict=True):
        column = draft.column(name, 0)
        column.lower, column.upper, column.integer = fields
        column.role = "continuous"  # so that a fixed variable stays, for `assign` to set
    return list(draft.by_index)


def _table(draft: Draft, linear: Problem, products: Sequence[Product]) -> Table:
    rows, columns = linear._rows, draft.by_index
    added = [draft.product(columns[i], columns[j], 0).index for _, i, j, _ in products]
    terms = (
        np.append(rows.rows, np.array([row for row, *_ in products], np.int64)),
        np.append(rows.indices, np.array(added, np.int64)),
        objects([*rows.data.tolist(), *(value for *_, value in products)]),
    )
    names, senses = objects(linear.constraint_names), objects(linear.constraint_sense)
    lines = np.zeros(len(names), np.int64)
    return Table.from_terms(names, lines, senses, objects(linear.b.tolist()), terms)
