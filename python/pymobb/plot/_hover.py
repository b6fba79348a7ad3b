"""What hovering over a point tells: its row, its objectives and its plan."""

from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymobb._result import Result

# The letters of all plans together, so that a page stays quick to send and to open.
_ALL_LETTERS = 6_000_000
_LETTERS_OF_A_PLAN = 100, 400
_LINE = 42


def inert(text: str) -> str:
    """Escape what Plotly would take for a tag, a formula or a field of a template."""
    return escape(text, quote=False).replace("$", "&#36;").replace("%", "&#37;")


def template(result: Result, *, has_rows: bool) -> str:
    """Give the ``hovertemplate`` for `numbers` as ``customdata`` and `plans` as ``text``."""
    digits = 16 if result.points.dtype.kind == "i" else 10
    lines = [
        f"{inert(name)}: <b>%{{customdata[{place}]:,.{digits}~g}}</b>"
        for place, name in enumerate(result.problem.objective_names, 1)
    ]
    return "<br>".join(["<b>point %{customdata[0]:d}</b>"] * has_rows + [*lines, "%{text}"])


def numbers(result: Result) -> NDArray[np.float64]:
    """Give each point's row, and then its objectives."""
    return np.column_stack([np.arange(len(result)), result.points]).astype(np.float64)


def plans(result: Result) -> NDArray[np.object_]:
    """List each solution's variables that are not 0; one that is only ever 0 or 1 by name alone.

    A list that is too long keeps the variables that fewest solutions use, since those tell most.
    """
    problem, solutions = result.problem, result.solutions
    uses = np.count_nonzero(solutions, axis=0)
    rarest_first = np.argsort(uses, kind="stable")[np.count_nonzero(uses == 0) :]
    low, high = solutions.min(axis=0, initial=0), solutions.max(axis=0, initial=0)
    bare = ((low >= 0) & (high <= 1) & (problem.integrality == 1)).tolist()
    names = {j: inert(problem.variable_names[j]) for j in rarest_first.tolist()}
    term = 2 + np.mean([len(name) + 4 * (not bare[j]) for j, name in names.items()] or [1])
    letters = np.clip(_ALL_LETTERS // max(len(result), 1), *_LETTERS_OF_A_PLAN)
    most, per_line = max(int(letters / term), 1), max(int(_LINE / term), 1)

    texts = np.empty(len(result), dtype=object)
    for row, solution in enumerate(solutions):
        used = rarest_first[solution[rarest_first] != 0]
        shown = sorted(used[:most].tolist())
        terms = [names[j] if bare[j] else f"{names[j]}={_number(solution[j])}" for j in shown]
        lines = (", ".join(terms[at : at + per_line]) for at in range(0, len(terms), per_line))
        rest = f"<br>and {len(used) - most:,} more" if len(used) > most else ""
        texts[row] = ",<br>".join(lines) + rest
    return texts


def _number(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, np.floating) else str(value)
