"""Names that a format cannot hold. Each is written under an alias, which a comment explains.

The comment reads ``pymobb variable units_of_A "units of A"``; the name is a JSON string.
"""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pymobb._problem import Problem

from .draft import Column, Draft, Objective, unused
from .text import Fault, line_at

_PARENTHESES = str.maketrans("[]", "()")
_NOTE = r' pymobb (objective|variable) (\S+) ("(?:[^"\\\n]|\\.)*")[^\S\n]*$'


@dataclass(frozen=True)
class Names:
    """What to call the parts of a model in a file, and the comments that lead back."""

    objectives: list[str]
    variables: list[str]
    rows: list[str]
    notes: list[str]


def choose_names(problem: Problem, rows: int, fits: Callable[[str], bool], comment: str) -> Names:
    """Keep each name that ``fits`` the format, and find aliases for the others."""
    taken = {*problem.objective_names, *problem.variable_names}
    notes = []

    def choose(names: Sequence[str], kind: str, letter: str) -> list[str]:
        chosen = list(names)
        for i, name in enumerate(names):
            if not fits(name):
                likeness = re.sub(r"[^A-Za-z0-9(),.]", "_", name.translate(_PARENTHESES))
                usable = fits(likeness) and likeness not in taken
                chosen[i] = unused(likeness if usable else f"{letter}{i + 1}", taken)
                notes.append(f"{comment} pymobb {kind} {chosen[i]} {json.dumps(name)}")
        return chosen

    return Names(
        choose(problem.objective_names, "objective", "z"),
        choose(problem.variable_names, "variable", "x"),
        [unused(f"c{i + 1}", taken) for i in range(rows)],
        notes,
    )


def restore_names(draft: Draft, text: str, comment: str) -> None:
    """Give back their true names to the objectives and variables that have aliases."""
    objectives = {objective.name: objective for objective in draft.objectives}
    for note in re.finditer(f"^{re.escape(comment)}{_NOTE}", text, re.MULTILINE):
        kind, alias, name = note.groups()
        owner: Objective | Column | None
        owner = objectives.get(alias) if kind == "objective" else draft.columns.get(alias)
        try:
            if owner:
                owner.name = json.loads(name)
        except json.JSONDecodeError:
            raise Fault(line_at(text, note.start()), "this name is not a JSON string") from None
