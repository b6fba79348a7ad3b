"""Writes the LP format, with a section per objective as CPLEX and Gurobi have them."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pymobb._io.aliases import choose_names
from pymobb._io.spelling import SpelledModel, spell_model
from pymobb._problem import Problem

_WIDTH = 100
_NAME = re.compile(r"[A-Za-z_][\w.,#@()]*", re.ASCII)  # CPLEX takes no square brackets
_MAX_NAME = 255
# Words that some reader takes for a keyword or a number.
_RESERVED = re.compile(
    r"(min|max)(imi[sz]e|imum)?|subject|such|s\.t\.?|st\.?|lazy|user|bounds?|bin(ary|aries)?"
    r"|gen(erals?|constrs?)?|int(egers?)?|semis?|sos[12]?|pwl(obj)?|end|free|inf(inity)?|nan"
    r"|e([0-9e].*)?|constant[0-9]*",
    re.IGNORECASE,
)


def render(problem: Problem) -> Iterator[str]:
    """Write an LP file."""
    model = spell_model(problem)
    names = choose_names(problem, model, _fits)
    senses, variables = problem.objective_sense, names.variables
    several = len(senses) > 1 or not model.objectives[0]
    # Gurobi takes a bare number for a variable, and variables of these names for offsets.
    constants = {
        k: f"Constant{k}" if several else "Constant"
        for k, offset in enumerate(model.offsets)
        if offset != "0"
    }
    notes = [*names.notes, *(f"pymobb constant {name}" for name in constants.values())]
    yield from (f"\\ {note}" for note in notes)
    yield ("Maximize" if senses[0] == "max" else "Minimize") + " multi-objectives" * several
    for k, terms in enumerate(model.objectives):
        if k == 0:  # Readers number the variables as they meet them.
            terms = {j: terms.get(j, "0") for j in range(len(variables))}
        weight = 1 if senses[k] == senses[0] else -1
        attributes = f" Priority={len(senses) - k} Weight={weight} AbsTol=0 RelTol=0"
        yield f" {names.objectives[k]}:" + attributes * several
        offset = [f"{_signed(model.offsets[k])} {constants[k]}"] if k in constants else []
        yield from _wrap([*_terms(terms, variables), *offset])
    yield "Subject To"
    for name, row in zip(names.rows, model.rows, strict=True):
        relation = f"{'=' if row.sense == '==' else row.sense} {row.side}"
        yield from _wrap([f"{name}:", *_terms(row.terms, variables), relation])
    yield from _declarations(model, variables, constants.values())
    yield "End"


def _declarations(
    model: SpelledModel, variables: Sequence[str], constants: Iterable[str]
) -> Iterator[str]:
    bounds, binaries, generals = [], [], []
    for name, (lower, upper), integer in zip(variables, model.bounds, model.integer, strict=True):
        if integer and (lower, upper) == ("0", "1"):
            binaries.append(name)
            continue
        bounds.append(f" {lower} <= {name} <= {'+inf' if upper == 'inf' else upper}")
        if integer:
            generals.append(name)
    bounds += [f" {name} = 1" for name in constants]
    if bounds:
        yield from ("Bounds", *bounds)
    if binaries:
        yield from ("Binaries", *_wrap(binaries))
    if generals:
        yield from ("Generals", *_wrap(generals))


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
