"""Reads OPB, the format of pseudo-Boolean solvers, with any number of objectives."""

import re
from enum import IntEnum

import numpy as np

from pymobb._io.faults import Fault, Reading, check_name, over_limit, unsupported
from pymobb._io.text import check_row_count, line_at, without_comment_lines
from pymobb._io.words import Letters, Words, first
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE

from .literals import Terms


class _Kind(IntEnum):
    END = 0
    GOAL = 1
    NUMBER = 2
    LITERAL = 3
    RELATION = 4
    SIDE = 5
    OTHER = 6


_FOLLOWERS = {
    _Kind.END: ((_Kind.GOAL, _Kind.NUMBER, _Kind.RELATION), "min:, max: or a coefficient"),
    _Kind.GOAL: ((_Kind.NUMBER, _Kind.END), "a coefficient"),
    _Kind.NUMBER: ((_Kind.LITERAL, _Kind.END), "a variable"),
    _Kind.LITERAL: ((_Kind.NUMBER, _Kind.RELATION, _Kind.END), "a coefficient, >=, <=, = or ;"),
    _Kind.RELATION: ((_Kind.SIDE,), "a number"),
    _Kind.SIDE: ((_Kind.END,), ";"),
}
_RELATIONS = {">=": ">=", "<=": "<=", "=": "=="}
_KEYWORDS = {
    ";": _Kind.END,
    **dict.fromkeys(("min:", "max:"), _Kind.GOAL),
    **dict.fromkeys(_RELATIONS, _Kind.RELATION),
}
# In this order, these set apart the words that need no blanks around them.
_SPACED = {"≥": ">=", "≤": "<=", "==": "=", "=": " = ", "> =": " >=", "< =": " <="}
_SPACED |= {":": ": ", ";": " ; "}
_OPERATORS = "+*/~!<>:"
_LITERAL = re.compile(rf"~?[^-{_OPERATORS}¬,.0-9\[][^{_OPERATORS}]*(?<!,)")
_END = re.compile(";")
_PROMISE = re.compile(r"\s*\*.*#constraint=\s*([0-9]{1,18})", re.IGNORECASE)
_NUMBERED = re.compile(r"x[0-9]{1,18}")


def parse(text: str) -> Reading:
    """Read an OPB file."""
    words = _words(text)
    kinds = _kinds(words)
    kinds[1:][(kinds[:-1] == _Kind.RELATION) & (kinds[1:] == _Kind.NUMBER)] = _Kind.SIDE
    _check_order(words, kinds)
    ends = np.flatnonzero(kinds == _Kind.END)
    starts = np.concatenate(([0], ends + 1))[:-1]
    is_goal = kinds[starts] == _Kind.GOAL
    _check_statements(words, kinds, starts, ends, is_goal)
    p, m = int(is_goal.sum()), int((~is_goal).sum())
    _check_promise(text, m)

    literals = np.flatnonzero(kinds == _Kind.LITERAL)
    names, columns, negated = _variables(words, literals)
    # Reading all numbers together gives them one dtype, in which all their sums are exact.
    numerals = np.flatnonzero((kinds == _Kind.NUMBER) | (kinds == _Kind.SIDE))
    numbers = words.summands(numerals)
    statements = ends.searchsorted(literals)
    ranks = np.where(is_goal, is_goal.cumsum(), (~is_goal).cumsum()) - 1
    terms = Terms(
        ranks[statements], numbers[kinds[numerals + 1] == _Kind.LITERAL], columns, negated
    )
    C, offset = terms.select(is_goal[statements]).linear((p, len(names)))
    A, constants = terms.select(~is_goal[statements]).linear((m, len(names)))

    last = kinds[numerals + 1] == _Kind.END  # a row's side, or an objective's constant
    last_numbers = np.zeros(len(ends), numbers.dtype)
    last_numbers[ends.searchsorted(numerals[last])] = numbers[last]
    relations, which = words.distinct(ends[~is_goal] - 2)
    problem = Problem(
        C,
        A,
        last_numbers[~is_goal] - constants,
        objective_sense=[words.word(start)[:3].lower() for start in starts[is_goal]],
        constraint_sense=np.array([_RELATIONS[word] for word in relations], object)[which],
        offset=offset + last_numbers[is_goal],
        variable_names=names,
    )
    return Reading(problem)


def _words(text: str) -> Words:
    code = without_comment_lines(text, "*")
    check_row_count(code, _END)
    for word, spaced in _SPACED.items():
        code = code.replace(word, spaced)
    return Words.split(code)


def _kinds(words: Words) -> Array:
    letters = Letters(words.vocabulary)
    is_literal = letters.starts_with("x") & (letters.count(f"{_OPERATORS},") == 0)
    return words.classify(_kind, np.where(is_literal, _Kind.LITERAL, -1))[words.codes]


def _kind(word: str) -> int:
    if word[0] in "+-.0123456789":
        return _Kind.NUMBER
    if (kind := _KEYWORDS.get(word.lower())) is not None:
        return kind
    return _Kind.LITERAL if _LITERAL.fullmatch(word) else _Kind.OTHER


def _check_order(words: Words, kinds: Array) -> None:
    allowed = np.zeros((len(_Kind), len(_Kind)), bool)
    for kind, (followers, _) in _FOLLOWERS.items():
        allowed[kind, list(followers)] = True
    before = np.insert(kinds, 0, _Kind.END)
    place = first(~allowed[before[:-1], kinds])
    if place is None:
        if before[-1] != _Kind.END:
            raise words.surprise(len(kinds), ";")
    elif before[place] == kinds[place] == _Kind.LITERAL:
        raise unsupported(words.line(place), "products of variables")
    elif words.word(place).lower() == "soft:":
        raise words.fault(place, "soft constraints are not supported; write them as objectives")
    else:
        raise words.surprise(place, _FOLLOWERS[_Kind(before[place])][1])


def _check_statements(
    words: Words, kinds: Array, starts: Array, ends: Array, is_goal: Array
) -> None:
    if (k := first(is_goal == (kinds[ends - 1] == _Kind.SIDE))) is not None:
        if is_goal[k]:
            raise words.fault(starts[k], "this objective runs into a constraint; end it with ;")
        raise words.surprise(ends[k], ">=, <= or =")
    if not is_goal.any():
        raise words.fault(0, "the model has no objective: no statement starts with min: or max:")
    if is_goal.sum() > MAX_OBJECTIVES:
        raise over_limit(words.line(starts[is_goal][MAX_OBJECTIVES]), "objectives")
    if (~is_goal).sum() > MAX_SIZE:
        raise over_limit(words.line(starts[~is_goal][MAX_SIZE]), "constraints")


def _check_promise(text: str, m: int) -> None:
    """The format has no last word, so only its header can show that a file was cut short."""
    if (promise := _PROMISE.match(text)) and int(promise[1]) > m:
        raise Fault(
            line_at(text, promise.end()),
            f"the header promises {int(promise[1]):,} constraints, but the file has {m:,}; "
            "the header is wrong or the file is cut short",
        )


def _variables(words: Words, literals: Array) -> tuple[list[str], Array, Array]:
    """Give the variables' names, and each literal's column and whether it is a complement."""
    spellings, which = words.distinct(literals)
    plain = [word.removeprefix("~") for word in spellings]
    names = list(dict.fromkeys(plain))
    if not names:
        raise words.fault(0, "the model has no variables")
    if len(names) > MAX_SIZE:
        raise over_limit(words.line(literals[-1]), "variables")
    if all(map(_NUMBERED.fullmatch, names)):
        names.sort(key=lambda name: int(name[1:]))
    else:
        for i, name in enumerate(plain):
            try:
                check_name(name, 0)
            except Fault as fault:
                raise words.fault(literals[(which == i).argmax()], str(fault)) from None
    column = {name: j for j, name in enumerate(names)}
    negated = np.array([word[0] == "~" for word in spellings])
    return names, np.array([column[name] for name in plain])[which], negated[which]
