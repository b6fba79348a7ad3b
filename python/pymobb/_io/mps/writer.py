"""Writes free MPS, with an N row per objective."""

import re
from collections.abc import Iterator
from itertools import groupby

from pymobb._io.aliases import choose_names
from pymobb._io.spelling import spell_model
from pymobb._problem import Problem

_KINDS = {"<=": "L", ">=": "G", "==": "E"}
# Printable ASCII with no blank, that starts neither a comment nor a marker.
_NAME = re.compile(r"(?![*$'])[!-~]{1,255}")
_RESERVED = ("NAME", "OBJSENSE", "OBJSENS", "RHS", "BND", "MARKER")
_MARKER = "    MARKER    'MARKER'                 '{}'"


def render(problem: Problem) -> Iterator[str]:
    """Write an MPS file. Gurobi and CPLEX see several objectives only if each has attributes."""
    return _render(problem, with_attributes=len(problem.objective_sense) > 1)


def render_mop(problem: Problem) -> Iterator[str]:
    """Write a .mop file. Its programs expect bare N rows, which cannot hold mixed senses."""
    return _render(problem, with_attributes=len(set(problem.objective_sense)) > 1)


def _render(problem: Problem, with_attributes: bool) -> Iterator[str]:
    model = spell_model(problem)
    names = choose_names(problem, model, _fits)
    senses = problem.objective_sense
    yield from (f"* {note}" for note in names.notes)
    yield "NAME pymobb"
    if senses[0] == "max":
        yield from ("OBJSENSE", "    MAX")
    yield "ROWS"
    for k, name in enumerate(names.objectives):
        attributes = f"  {len(senses) - k} {1 if senses[k] == senses[0] else -1} 0 0"
        yield f" N  {name}" + attributes * with_attributes
    for name, row in zip(names.rows, model.rows, strict=True):
        yield f" {_KINDS[row.sense]}  {name}"

    entries: list[list[str]] = [[] for _ in names.variables]
    matrix = [*model.objectives, *(row.terms for row in model.rows)]
    for name, terms in zip([*names.objectives, *names.rows], matrix, strict=True):
        for j, value in terms.items():
            entries[j].append(f"{name:8}  {value}")
    yield "COLUMNS"
    for integer, run in groupby(range(len(entries)), model.integer.__getitem__):
        yield from [_MARKER.format("INTORG")] * integer
        for j in run:
            pairs = entries[j] or [f"{names.objectives[0]:8}  0"]
            yield from (f"    {names.variables[j]:8}  {pair}" for pair in pairs)
        yield from [_MARKER.format("INTEND")] * integer

    yield "RHS"
    for name, offset in zip(names.objectives, model.offsets, strict=True):
        if offset != "0":
            yield f"    RHS       {name:8}  {offset[1:] if offset[0] == '-' else '-' + offset}"
    for name, row in zip(names.rows, model.rows, strict=True):
        yield f"    RHS       {name:8}  {row.side}"
    yield "BOUNDS"
    for name, ends, integer in zip(names.variables, model.bounds, model.integer, strict=True):
        yield from (
            f" {kind} BND       {name:8}  {value}".rstrip()
            for kind, value in _bounds(*ends, integer)
        )
    yield "ENDATA"


def _fits(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and name.upper() not in _RESERVED


def _bounds(lower: str, upper: str, integer: bool) -> list[tuple[str, str]]:
    if integer and (lower, upper) == ("0", "1"):
        return [("BV", "")]
    return [
        ("MI", "") if lower == "-inf" else ("LO", lower),
        ("PL", "") if upper == "inf" else ("UP", upper),
    ]
