"""A problem's numbers as text that reads back with the same meaning."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pymobb._exact.model import exact_model
from pymobb._problem import Problem
from pymobb._problem.arrays import Array

from .numerals import spell


class SpelledRow(NamedTuple):
    """A constraint, with its non-zeros by column."""

    name: str
    terms: dict[int, str]
    sense: str
    side: str


@dataclass
class SpelledModel:
    """The numbers of a model. Rows with an infinite side, which hold nothing back, are left out."""

    objectives: list[dict[int, str]]
    offsets: list[str]
    rows: list[SpelledRow]
    bounds: list[tuple[str, str]]
    integer: list[bool]
    variable_names: list[str]


def spell_model(problem: Problem) -> SpelledModel:
    """Spell every number of a problem, with the variables and rows that it hides."""
    problem = problem._whole
    # Rows in single precision have a tolerance of their own, which only integers can carry.
    narrow = np.float32 in (problem._rows.data.dtype, problem.b.dtype)
    return SpelledModel(
        [{j: word for j, word in enumerate(_words(row)) if word != "0"} for row in problem.C],
        _words(problem.offset),
        list(_integer_rows(problem) if narrow else _rows(problem)),
        list(zip(_words(problem.lower), _words(problem.upper), strict=True)),
        problem.integrality.astype(bool).tolist(),
        list(problem.variable_names),
    )


def _rows(problem: Problem) -> Iterator[SpelledRow]:
    words = _words(problem._rows.data)
    columns, starts = problem._rows.indices.tolist(), problem._rows.indptr.tolist()
    for i, side in enumerate(_words(problem.b)):
        span = slice(starts[i], starts[i + 1])
        if side not in ("inf", "-inf"):
            terms = dict(zip(columns[span], words[span], strict=True))
            yield SpelledRow(problem.constraint_names[i], terms, problem.constraint_sense[i], side)


def _integer_rows(problem: Problem) -> Iterator[SpelledRow]:
    rows_alone = Problem(
        problem.C, problem._rows, problem.b, constraint_sense=problem.constraint_sense
    )
    model = exact_model(rows_alone)
    for i, (lower, upper) in enumerate(zip(model.row_lower, model.row_upper, strict=True)):
        terms = {j: str(value) for j, value in model.rows.row(i).items()}
        sides = {"==": lower} if lower == upper else {">=": lower, "<=": upper}
        for sense, side in sides.items():
            if abs(side) != math.inf:
                yield SpelledRow(problem.constraint_names[i], terms, sense, str(side))


def _words(array: Array) -> list[str]:
    # The width of a narrow float is a part of its meaning, which `tolist` would lose.
    values: Any = array if array.dtype.kind == "f" and array.itemsize < 8 else array.tolist()
    return [spell(value) for value in values]
