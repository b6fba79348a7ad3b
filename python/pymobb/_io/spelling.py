"""A problem's numbers as text that reads back with the same meaning.

Most numbers have such a decimal; so do thirds, as the print of a double. A row that holds any other
number is multiplied through to integers, which keeps its solutions. An objective cannot be.
"""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pymobb._arrays import MAX_EXPONENT, Array
from pymobb._exact import ExactModel, exact_model
from pymobb._problem import Problem
from pymobb._reading import exact

from .numerals import number


class SpelledRow(NamedTuple):
    """A constraint, with its non-zeros by column."""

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


def spell_model(problem: Problem) -> SpelledModel:
    """Spell every number of a problem."""
    objectives, offsets = [], []
    for k, name in enumerate(problem.objective_names):
        columns = np.flatnonzero(problem.C[k])
        values = [*_items(problem.C[k, columns]), *_items(problem.offset[k : k + 1])]
        words = [_spell(value) for value in values]
        if None in words:
            warnings.warn(
                f"objective {name!r} holds fractions that no decimal stands for, and is written to "
                "17 digits; multiply it by their common denominator to keep it exact",
                stacklevel=5,
            )
        spelled = [word or repr(float(value)) for word, value in zip(words, values, strict=True)]
        offsets.append(spelled.pop())
        objectives.append(dict(zip(columns.tolist(), spelled, strict=True)))
    lower = [_spell(value) or str(math.ceil(value)) for value in _items(problem.lower)]
    upper = [_spell(value) or str(math.floor(value)) for value in _items(problem.upper)]
    bounds = list(zip(lower, upper, strict=True))
    return SpelledModel(objectives, offsets, list(_rows(problem)), bounds)


def _rows(problem: Problem) -> Iterator[SpelledRow]:
    # Rows in single precision have a tolerance of their own, which only integers can carry.
    narrow = np.float32 in (problem._rows.data.dtype, problem.b.dtype)
    words = [_spell(value) for value in _items(problem._rows.data)]
    columns, starts = problem._rows.indices.tolist(), problem._rows.indptr.tolist()
    integers = None
    for i, side in enumerate(map(_spell, _items(problem.b))):
        span = slice(starts[i], starts[i + 1])
        terms = {j: word for j, word in zip(columns[span], words[span], strict=True) if word}
        if side in ("inf", "-inf"):
            continue
        if side and len(terms) == span.stop - span.start and not narrow:
            yield SpelledRow(terms, problem.constraint_sense[i], side)
        else:
            integers = integers or exact_model(problem)
            yield from _integer_rows(integers, i)


def _integer_rows(model: ExactModel, i: int) -> Iterator[SpelledRow]:
    terms = {j: str(value) for j, value in model.rows.row(i).items()}
    lower, upper = model.row_lower[i], model.row_upper[i]
    for sense, side in ({"==": lower} if lower == upper else {">=": lower, "<=": upper}).items():
        if abs(side) != math.inf:
            yield SpelledRow(terms, sense, str(side))


def _items(array: Array) -> list[Any]:
    """List Python numbers, except for narrow floats, whose width is a part of their meaning."""
    return list(array) if array.dtype.kind == "f" and array.itemsize < 8 else list(array.tolist())


@lru_cache(maxsize=4096, typed=True)
def _spell(value: Any) -> str | None:
    """Find text that reads back as ``value``, if there is any."""
    if isinstance(value, int) or math.isinf(value):
        return str(value)
    if isinstance(value, float) and isinstance(number(repr(value), 0), float):
        return repr(value)
    meaning = exact(value)
    if meaning.denominator == 1:
        return str(meaning)
    if word := _decimal(Fraction(meaning)):
        return word
    word = repr(float(meaning))
    return word if exact(number(word, 0)) == meaning else None


def _decimal(value: Fraction) -> str:
    """Write a fraction out in full, or give "" if it has no end."""
    places = next((k for k in range(MAX_EXPONENT) if 10**k % value.denominator == 0), None)
    if places is None:
        return ""
    word = f"{Decimal(f'{value * 10**places}e-{places}'):f}"
    while isinstance(number(word, 0), float):  # Lengthen it until no double prints so.
        word += "0"
    return word
