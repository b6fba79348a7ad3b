"""The Bounds section of an LP file. A later bound replaces an earlier one."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from pymobb._io.draft import Column, Draft
from pymobb._io.faults import Fault, quoted
from pymobb._problem.arrays import Array, Number

from .plain import MIRRORED, Plain
from .tokens import Tokens
from .words import Kind

_Bound = tuple[Column, int, Number | None, Number | None, bool]
"""A variable, a line, the lower and the upper bound where given, and whether the word is "free"."""


def read_bounds(tokens: Tokens, draft: Draft) -> None:
    """Apply the section to the draft's variables."""
    for column, line, lower, upper, is_free in _plain(tokens.plain, draft) or _any(tokens):
        if is_free and column.upper != math.inf:
            remark = f"'free' lifts the upper bound of {quoted(column.name)}, as in CPLEX"
            draft.doubt("free", line, f"{remark}, but Gurobi keeps it; remove one of them")
        if lower is not None:
            column.lower = lower
        if upper is not None:
            column.upper = upper
        column.bound_line = line


def _any(tokens: Tokens) -> Iterator[_Bound]:
    while tokens:
        line, sides = tokens.line, []
        if tokens.value_length():
            value = tokens.value()
            sides.append((MIRRORED[tokens.relation()], value))
        column = tokens.variable()
        if not sides and tokens.text().lower() == "free":
            tokens.take()
            yield column, line, -math.inf, math.inf, True
            continue
        if not sides or tokens.kind() == Kind.RELATION:
            sides.append((tokens.relation("<=, >=, = or free"), tokens.value()))
        if len(sides) == 2 and {sides[0][0], sides[1][0]} != {"<=", ">="}:
            raise Fault(line, "a pair of bounds needs <= on both sides, or >= on both")
        ends = dict(sides)
        yield column, line, ends.get(">=", ends.get("==")), ends.get("<=", ends.get("==")), False


def _plain(plain: Plain, draft: Draft) -> Iterable[_Bound] | None:
    """Read the section at once, if each line is ``[value <=] name [relation value | free]``."""
    words, kinds = plain.words, plain.kinds
    starts = words.heads.astype(np.int64)
    opening = _value_ends(kinds, starts)
    has_left = opening > starts
    names = opening + has_left
    if (
        not (kinds[names] == Kind.NAME).all()
        or not (kinds[opening] == Kind.RELATION)[has_left].all()
    ):
        return None
    has_right = kinds[names + 1] == Kind.RELATION
    is_free = ~has_left & (kinds[names + 1] == Kind.NAME)
    ends = np.where(has_right, _value_ends(kinds, names + 2), names + 1 + is_free)
    is_whole = np.where(has_right, ends > names + 2, has_left | is_free)
    if not (is_whole & (ends == np.append(starts, len(words.codes))[1:])).all():
        return None
    senses = np.full(len(names), None)
    senses[has_right] = plain.senses(names[has_right] + 1)
    if (
        any(word.lower() != "free" for word in set(words.at(names[is_free] + 1)))
        or (plain.senses(opening[has_left]) != "<=").any()
        or (senses[has_left & has_right] != "<=").any()
    ):
        return None

    left, right = np.full(len(names), None), np.full(len(names), None)
    left[has_left] = plain.values(opening[has_left] - 1)
    right[has_right] = plain.values(ends[has_right] - 1)
    left[is_free], right[is_free] = -math.inf, math.inf
    is_lower = has_right & (senses != "<=")
    left[is_lower] = right[is_lower]
    right[senses == ">="] = None
    columns = map(draft.by_index.__getitem__, plain.columns(names).tolist())
    return zip(columns, words.head_lines.tolist(), left, right, is_free.tolist(), strict=True)


def _value_ends(kinds: Array, starts: Array) -> Array:
    """Find the end of the value that starts at each place. Where none does, give the place."""
    sizes = starts + (kinds[starts] == Kind.SIGN)
    return np.where(np.isin(kinds[sizes], (Kind.NUMBER, Kind.INFINITY)), sizes + 1, starts)
