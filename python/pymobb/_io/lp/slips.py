"""Slips of the hand that the LP format takes for a model, though not the one that was meant.

Nearly any word is a name, and a name that nothing declares is a continuous variable. So ``x/2``
or ``(x`` would free its row without a word.
"""

import re
from collections import Counter
from collections.abc import Iterable

from pymobb._io.draft import Column, Draft, Objective
from pymobb._io.faults import quoted
from pymobb._io.rows import Row

from .sections import resembles_heading

_PRINTED_OPERATOR = re.compile("[\u2010-\u2015\u2212\u00d7\u00b7\u2264\u2265]")
_FORMULA = re.compile(r"^(?i:abs|min|max|sum|sqrt)\(|^\||\|$|[;,!\u00b2\u00b3]$|/[.0-9]+$")
_SENSE = re.compile(r"(min|max)(imi[sz]e)?", re.IGNORECASE)


def doubt_slips(draft: Draft, late: Iterable[Column], *, by_solver: bool) -> None:
    """Note the first slip of each kind. ``late`` are the variables that a list names first."""
    loose = [c for c in draft.by_index if not (c.integer or c.factors) and c.lower != c.upper]
    for column in loose:
        if _PRINTED_OPERATOR.search(column.name):
            remark = f"{quoted(column.name)} is read as one name; write operators in ASCII"
            draft.doubt("operator", column.line, remark)
    suspects = [column for column in late if loose or resembles_heading(column.name)]
    if not by_solver:
        _doubt_senses(draft)
        _doubt_undeclared(draft, [column for column in loose if not column.bound_line])
        suspects += [column for column in loose if column.line == column.bound_line]
    uses = _uses(draft) if suspects else Counter()
    for column in suspects:
        if not uses[column.index]:
            remark = f"{quoted(column.name)} is read as a variable, but nothing uses it"
            draft.doubt("unused", column.line, f"{remark}; check its spelling")


def _doubt_senses(draft: Draft) -> None:
    for goal in draft.objectives:
        sense = _SENSE.fullmatch(goal.name or "")
        if sense and goal.maximize != (sense[1].lower() == "max"):
            remark = f"{quoted(sense[0])} is read as an objective's name, not as its sense"
            draft.doubt("sense", goal.line, f"{remark}; write Weight=-1 after it to reverse that")


def _doubt_undeclared(draft: Draft, undeclared: list[Column]) -> None:
    if not undeclared:
        return
    integers = {column.name.lower(): column for column in draft.by_index if column.integer}
    uses = _uses(draft) if any(c.name.lower() in integers for c in undeclared) else Counter()
    for column in undeclared:
        if _is_formula(column.name, draft):
            mend = "the format has no brackets, division or functions, so write out the terms"
        elif uses[column.index] == 1 and (twin := integers.get(column.name.lower())):
            mend = f"check whether {quoted(twin.name)} is meant"
        else:
            continue
        remark = f"{quoted(column.name)} is read as the name of a continuous variable"
        draft.doubt("undeclared", column.line, f"{remark}; {mend}, or give it a bound")


def _is_formula(name: str, draft: Draft) -> bool:
    is_quotient = "/" in name and all(part in draft.columns for part in name.split("/"))
    return is_quotient or name.count("(") != name.count(")") or bool(_FORMULA.search(name))


def _uses(draft: Draft) -> Counter[int]:
    """Count the objectives and constraints that hold each variable."""
    sums: list[Objective | Row] = [*draft.objectives, *(each.row for each in draft.indicators)]
    others = [
        *(each.variable for each in draft.indicators),
        *(factor for each in draft.products.values() for factor in each.factors),
        *(member for each in draft.sets for member in each.members),
        *(part for each in draft.definitions for part in (each.result, *each.arguments)),
    ]
    uses = Counter(draft.rows.columns.tolist())
    uses.update(j for each in sums for j in each.linear.terms)
    uses.update(part.index for part in others if isinstance(part, Column))
    return uses
