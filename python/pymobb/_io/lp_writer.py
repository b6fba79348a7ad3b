"""Writes the LP format, with a section per objective as CPLEX and Gurobi have them."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pymobb._problem import Problem

from .aliases import choose_names
from .spelling import spell_model

_WIDTH = 100
_NAME = re.compile(r"[A-Za-z_][\w.,#@()]*", re.ASCII)  # CPLEX takes no square brackets
_MAX_NAME = 255
# Words that some reader takes for a keyword or a number.
_RESERVED = re.compile(
    r"(min|max)(imi[sz]e|imum)?|subject|such|s\.t\.?|st\.?|lazy|user|bounds?|bin(ary|aries)?"
    r"|gen(erals?|constrs?)?|int(egers?)?|semis?|sos[12]?|pwl(obj)?|end|free|inf(inity)?|nan"
    r"|e([0-9].*)?",
    re.IGNORECASE,
)


def render(problem: Problem) -> Iterator[str]:
    """Write an LP file."""
    model = spell_model(problem)
    names = choose_names(problem, len(model.rows), _fits, "\\")
    senses, variables = problem.objective_sense, names.variables
    several = len(senses) > 1 or not model.objectives[0]
    yield from names.notes
    yield ("Maximize" if senses[0] == "max" else "Minimize") + " multi-objectives" * several
    for k, terms in enumerate(model.objectives):
        if k == 0:  # Readers number the variables as they meet them.
            terms = {j: terms.get(j, "0") for j in range(len(variables))}
        weight = 1 if senses[k] == senses[0] else -1
        attributes = f" Priority={len(senses) - k} Weight={weight} AbsTol=0 RelTol=0"
        yield f" {names.objectives[k]}:" + attributes * several
        offset = [] if model.offsets[k] == "0" else [_signed(model.offsets[k])]
        yield from _wrap([*_terms(terms, variables), *offset])
    yield "Subject To"
    for name, row in zip(names.rows, model.rows, strict=True):
        relation = f"{'=' if row.sense == '==' else row.sense} {row.side}"
        yield from _wrap([f"{name}:", *_terms(row.terms, variables), relation])
    bounds = dict(zip(variables, model.bounds, strict=True))
    generals = {name: pair for name, pair in bounds.items() if pair != ("0", "1")}
    if generals:
        yield "Bounds"
        for name, (lower, upper) in generals.items():
            yield f" {lower} <= {name} <= {'+inf' if upper == 'inf' else upper}"
    if len(generals) < len(variables):
        yield "Binaries"
        yield from _wrap(name for name in variables if name not in generals)
    if generals:
        yield "Generals"
        yield from _wrap(generals)
    yield "End"


def _fits(name: str) -> bool:
    return len(name) <= _MAX_NAME and bool(_NAME.fullmatch(name)) and not _RESERVED.fullmatch(name)


def _signed(numeral: str) -> str:
    return f"- {numeral[1:]}" if numeral.startswith("-") else f"+ {numeral}"


def _terms(terms: dict[int, str], variables: Sequence[str]) -> list[str]:
    return [f"{_signed(value)} {variables[j]}" for j, value in (terms or {0: "0"}).items()]


def _wrap(pieces: Iterable[str]) -> Iterator[str]:
    line = ""
    for piece in pieces:
        if line and len(line) + len(piece) >= _WIDTH:
            yield line
            line = "  "
        line += f" {piece}"
    yield line
