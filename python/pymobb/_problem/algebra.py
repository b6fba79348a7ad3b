"""A problem, or some of its rows and bounds, written out by name."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from .inputs import counted

if TYPE_CHECKING:
    from .problem import Problem

_LINES = 8
"""The most objectives, rows, and kinds of variable that are shown."""

_TERMS = 6
"""The most terms of a sum, or names in a list."""


def summary(problem: Problem) -> str:
    """Give the sizes, and the kinds of variable."""
    (p, n), m = problem.C.shape, len(problem.b)
    if problem._factors:
        m = int(problem._stated_rows().sum())
    integer = problem.integrality == 1
    kind = "binary" if ((problem.lower >= 0) & (problem.upper <= 1))[integer].all() else "integer"
    sizes = {kind: int(integer.sum()), "continuous": n - int(integer.sum())}
    parts = [counted(size, f"{name} variable") for name, size in sizes.items() if size]
    parts.append(counted(m, "constraint"))
    if problem._hidden is not None:
        parts.append(counted(len(problem._hidden.b) - m, "hidden row"))
    senses = problem.objective_sense
    if p > 4 and len(set(senses)) == 1:
        senses = (f"all {senses[0]}",)
    return f"{counted(p, 'objective')} ({', '.join(senses)}), {', '.join(parts)}"


def as_text(problem: Problem) -> str:
    """Give the summary, and the first objectives, rows and variables."""
    source, shown = problem, np.arange(len(problem.b))
    if problem._factors:  # A product's name spells it.
        source, shown = problem._whole, np.flatnonzero(problem._stated_rows())
    p, m = len(problem.C), len(shown)
    objectives = [_objective(source, k) for k in range(min(p, _LINES))]
    rows = [row_text(source, i) for i in shown[:_LINES]]
    lines = [f"Problem: {summary(problem)}", *objectives, *_more(p - _LINES, "objective")]
    for heading, body in (
        ("subject to", [*rows, *_more(m - _LINES, "constraint")]),
        ("variables", list(_variables(problem))),
    ):
        lines += [heading, *(f"  {line}" for line in body)] if body else []
    return "\n".join(map(printable, lines))


def as_html(text: str) -> str:
    """Put text in a notebook as it is."""
    style = 'style="white-space: pre-wrap"'
    return f'<pre class="tex2jax_ignore mathjax_ignore" {style}>{escape(text)}</pre>'


def row_text(problem: Problem, i: int, most: int = _TERMS) -> str:
    """Write a row, as in ``budget: 3 a + b <= 7``, with at most so many terms."""
    terms = _sum(problem._rows.row(i), problem.variable_names, most)
    side = f"{problem.constraint_sense[i]} {number(problem.b[i])}"
    return f"{problem.constraint_names[i]}: {terms} {side}"


def listed(names: Sequence[str]) -> str:
    """List the first few names."""
    more = f" and {len(names) - _TERMS:,} more" if len(names) > _TERMS else ""
    return ", ".join(names[:_TERMS]) + more


def number(value: Any) -> str:
    """Write a number as it would be typed."""
    return f"{float(str(value)):.12g}" if isinstance(value, float | np.floating) else str(value)


def printable(text: str) -> str:
    """Spell out control characters, which a name read from a file could send to the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _objective(problem: Problem, k: int) -> str:
    costs, offset = problem.C[k], problem.offset[k]
    terms = _sum({int(j): costs[j] for j in np.flatnonzero(costs)}, problem.variable_names)
    constant = f" {'-' if offset < 0 else '+'} {number(abs(offset))}" if offset else ""
    return f"{problem.objective_sense[k]} {problem.objective_names[k]}: {terms}{constant}"


def _sum(terms: Mapping[int, Any], names: Sequence[str], most: int = _TERMS) -> str:
    def term(j: int) -> str:
        size = "" if abs(terms[j]) == 1 else f"{number(abs(terms[j]))} "
        return f"{'-' if terms[j] < 0 else '+'} {size}{names[j]}"

    columns = list(terms)
    if len(columns) > most:
        left_out = f"+ ... ({len(columns) - most + 1:,} more)"
        parts = [*map(term, columns[: most - 2]), left_out, term(columns[-1])]
    else:
        parts = list(map(term, columns))
    text = " ".join(parts) or "+ 0"
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


def _variables(problem: Problem) -> Iterator[str]:
    """Give a line for each kind and range."""
    left = np.ones(len(problem.lower), bool)
    for _ in range(_LINES):
        if not left[j := left.argmax()]:
            return
        integer, lower, upper = problem.integrality[j], problem.lower[j], problem.upper[j]
        alike = (problem.integrality == integer) & (problem.lower == lower)
        alike &= problem.upper == upper
        left &= ~alike
        names = [problem.variable_names[k] for k in np.flatnonzero(alike)]
        yield f"{_domain(integer, lower, upper)}: {listed(names)}"
    yield from _more(int(left.sum()), "variable")


def _domain(integer: bool, lower: Any, upper: Any) -> str:
    kind = "integer" if integer else "continuous"
    if integer and (lower, upper) == (0, 1):
        return "binary"
    if lower == upper:
        return f"{kind}, fixed at {number(lower)}"
    if lower == -math.inf:
        return f"{kind}, free" if upper == math.inf else f"{kind} <= {number(upper)}"
    if upper == math.inf:
        return f"{kind} >= {number(lower)}"
    return f"{kind} from {number(lower)} to {number(upper)}"


def _more(count: int, noun: str) -> list[str]:
    return [f"... and {counted(count, f'more {noun}')}"] if count > 0 else []
