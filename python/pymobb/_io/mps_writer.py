"""Writes free MPS, with an N row per objective."""

import re
from collections.abc import Iterator

from pymobb._problem import Problem

from .aliases import choose_names
from .spelling import spell_model

_KINDS = {"<=": "L", ">=": "G", "==": "E"}
# Printable ASCII with no blank, that starts neither a comment nor a marker.
_NAME = re.compile(r"(?![*$'])[!-~]{1,255}")
_RESERVED = ("NAME", "OBJSENSE", "OBJSENS", "RHS", "BND")


def render(problem: Problem) -> Iterator[str]:
    """Write an MPS file. Only mixed senses call for weights, which some programs cannot read."""
    model = spell_model(problem)
    names = choose_names(problem, len(model.rows), _fits, "*")
    senses = problem.objective_sense
    yield from names.notes
    yield "NAME pymobb"
    if senses[0] == "max":
        yield from ("OBJSENSE", "    MAX")
    yield "ROWS"
    for k, name in enumerate(names.objectives):
        attributes = f"  {len(senses) - k} {1 if senses[k] == senses[0] else -1} 0 0"
        yield f" N  {name}" + attributes * (len(set(senses)) > 1)
    for name, row in zip(names.rows, model.rows, strict=True):
        yield f" {_KINDS[row.sense]}  {name}"

    entries: list[list[str]] = [[] for _ in names.variables]
    matrix = [*model.objectives, *(row.terms for row in model.rows)]
    for name, terms in zip([*names.objectives, *names.rows], matrix, strict=True):
        for j, value in terms.items():
            entries[j].append(f"{name:8}  {value}")
    yield "COLUMNS"
    yield "    MARKER    'MARKER'                 'INTORG'"
    for name, pairs in zip(names.variables, entries, strict=True):
        yield from (f"    {name:8}  {pair}" for pair in pairs or [f"{names.objectives[0]:8}  0"])
    yield "    MARKER    'MARKER'                 'INTEND'"

    yield "RHS"
    for name, offset in zip(names.objectives, model.offsets, strict=True):
        if offset != "0":
            yield f"    RHS       {name:8}  {offset[1:] if offset[0] == '-' else '-' + offset}"
    for name, row in zip(names.rows, model.rows, strict=True):
        yield f"    RHS       {name:8}  {row.side}"
    yield "BOUNDS"
    for name, (lower, upper) in zip(names.variables, model.bounds, strict=True):
        yield from (
            f" {kind} BND       {name:8}  {value}".rstrip() for kind, value in _bounds(lower, upper)
        )
    yield "ENDATA"


def _fits(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and name.upper() not in _RESERVED


def _bounds(lower: str, upper: str) -> list[tuple[str, str]]:
    if (lower, upper) == ("0", "1"):
        return [("BV", "")]
    return [
        ("MI", "") if lower == "-inf" else ("LO", lower),
        ("PL", "") if upper == "inf" else ("UP", upper),
    ]
