"""What a format cannot hold, and a comment carries instead.

A name is written under an alias: ``pymobb variable units_of_A "units of A"``, where the name is a
JSON string. A variable's part in the model is written as ``pymobb added switch1``, or as
``pymobb product a_b a b``.
"""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pymobb._problem import Problem

from .draft import Column, Draft, Objective, unused
from .faults import Fault
from .spelling import SpelledModel
from .text import line_at

ROLES = ("added", "constant", "continuous")
"""A variable that a reader added; one that carries an offset; a fixed one that stays continuous."""

_PARENTHESES = str.maketrans("[]", "()")
_ALIAS = r'(objective|variable|constraint) (\S+) ("(?:[^"\\\n]|\\.)*")'
_NOTE = rf" pymobb (?:{_ALIAS}|({'|'.join(ROLES)}) (\S+)|product (\S+ \S+ \S+))[^\S\n]*$"


@dataclass(frozen=True)
class Names:
    """What to call the parts of a model in a file, and the comments that lead back."""

    objectives: list[str]
    variables: list[str]
    rows: list[str]
    notes: list[str]


def choose_names(problem: Problem, model: SpelledModel, fits: Callable[[str], bool]) -> Names:
    """Keep each name that ``fits`` the format, and find aliases for the others."""
    row_names = [row.name for row in model.rows]
    taken = {*problem.objective_names, *model.variable_names, *row_names}
    notes = []

    def choose(names: Sequence[str], kind: str, letter: str, given: set[str]) -> list[str]:
        chosen = list(names)
        for i, name in enumerate(names):
            if name in given or not fits(name):
                likeness = re.sub(r"[^A-Za-z0-9(),.]", "_", name.translate(_PARENTHESES))
                likeness += f"_{i + 1}" * (name in given)
                usable = fits(likeness) and likeness not in taken
                chosen[i] = unused(likeness if usable else f"{letter}{i + 1}", taken)
                notes.append(f"pymobb {kind} {chosen[i]} {json.dumps(name)}")
            given.add(name)
        return chosen

    objectives = choose(problem.objective_names, "objective", "z", set())
    variables = choose(model.variable_names, "variable", "x", set())
    rows = choose(row_names, "constraint", "c", set(objectives))
    products = dict(enumerate(problem._factors, problem._stated))
    for j, (lower, upper) in enumerate(model.bounds):
        if j in products:
            notes.append(f"pymobb product {' '.join(variables[k] for k in (j, *products[j]))}")
        elif j >= problem._stated:
            notes.append(f"pymobb added {variables[j]}")
        elif lower == upper and not model.integer[j]:
            notes.append(f"pymobb continuous {variables[j]}")
    return Names(objectives, variables, rows, notes)


def apply_notes(draft: Draft, text: str, comment: str) -> None:
    """Give back their true names and roles to the parts that the comments speak of."""
    notes = list(re.finditer(f"{re.escape(comment)}{_NOTE}", text, re.MULTILINE))
    if not notes:
        return
    owners: dict[str, Mapping[Any, Column | Objective]] = {
        "objective": {objective.name: objective for objective in draft.objectives},
        "variable": draft.columns,
    }
    row_names = draft.rows.names
    rows = {name: i for i, name in enumerate(row_names)}
    for note in notes:
        kind, alias, _, role, variable, product = note.groups()
        if product and all(name in draft.columns for name in product.split()):
            column, *factors = (draft.columns[name] for name in product.split())
            column.role, column.factors = "product", tuple(factors)
        elif role and variable in draft.columns:
            draft.columns[variable].role = role
        elif kind == "constraint" and alias in rows:
            row_names[rows[alias]] = _true_name(note)
        elif alias in owners.get(kind, ()):
            owners[kind][alias].name = _true_name(note)


def _true_name(note: re.Match[str]) -> str:
    try:
        return str(json.loads(note[3]))
    except json.JSONDecodeError:
        raise Fault(line_at(note.string, note.start()), "this name is not a JSON string") from None
