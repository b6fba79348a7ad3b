"""Reads MCNF, the format of multi-objective MaxSAT solvers.

A hard clause is a row. A soft clause of one literal is a term of its objective. A longer one gets a
variable for its breach, which the objective counts and which satisfies the clause's row.
"""

import re
from enum import IntEnum

import numpy as np

from pymobb._io.faults import Reading, over_limit
from pymobb._io.text import check_row_count, without_comment_lines
from pymobb._io.words import Words, first
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE

from .literals import Terms


class _Kind(IntEnum):
    HARD = 0
    SOFT = 1
    WEIGHT = 2
    LITERAL = 3
    END = 4
    OTHER = 5


_WORD = re.compile(
    r"(?P<LITERAL>[-+]?0*[1-9][0-9]{0,17})|(?P<END>0)|(?P<HARD>h)|(?P<SOFT>o[1-9][0-9]{0,17})",
    re.IGNORECASE,
)
_HARD = re.compile("[hH]")


def parse(text: str) -> Reading:
    """Read an MCNF file."""
    code = without_comment_lines(text, "cC")
    check_row_count(code, _HARD)
    words = Words.split(code)
    kinds = words.classify(_kind)[words.codes]
    kinds[1:][kinds[:-1] == _Kind.SOFT] = _Kind.WEIGHT
    _check_order(words, kinds)
    starts = np.flatnonzero(kinds <= _Kind.SOFT)
    is_soft = kinds[starts] == _Kind.SOFT
    goals, weights = _costs(words, starts[is_soft])

    places = np.flatnonzero(kinds == _Kind.LITERAL)
    if not len(places):
        raise words.fault(0, "the model has no variables")
    signed = _integers(words, places)
    numbers, columns = np.unique(np.abs(signed), return_inverse=True)
    clauses = starts.searchsorted(places) - 1
    lengths = np.bincount(clauses, minlength=len(starts))
    is_row = ~is_soft | (lengths > 1)
    relaxed = np.flatnonzero(is_soft & is_row)
    p, m, n = int(goals.max()) + 1, int(is_row.sum()), len(numbers) + len(relaxed)
    if max(m, n) > MAX_SIZE:
        raise over_limit(words.line(starts[-1]), "constraints" if m > n else "variables")

    # From here on a breach variable is one more literal of its clause.
    is_breach = np.arange(len(places) + len(relaxed)) >= len(places)
    clauses = np.concatenate([clauses, relaxed])
    columns = np.concatenate([columns, np.arange(len(numbers), n)])
    negated = np.concatenate([signed < 0, np.zeros(len(relaxed), bool)])
    terms = Terms((is_row.cumsum() - 1)[clauses], np.ones_like(columns), columns, negated)
    A, constants = terms.select(is_row[clauses]).linear((m, n))

    # An objective counts the breach variables, and the complements of its lone literals.
    soft = (is_soft.cumsum() - 1)[clauses]
    terms = Terms(goals[soft], weights[soft], columns, ~(negated | is_breach))
    C, offset = terms.select(is_breach | ~is_row[clauses]).linear((p, n))
    empty = lengths[is_soft] == 0
    np.add.at(offset, goals[empty], weights[empty])

    names = [f"x{number}" for number in numbers.tolist()]
    names += [f"breach{clause + 1}" for clause in relaxed.tolist()]
    problem = Problem(C, A, 1 - constants, offset=offset, variable_names=names)
    return Reading(problem._stating(len(numbers)))


def _kind(word: str) -> int:
    match = _WORD.fullmatch(word)
    return _Kind[str(match.lastgroup)] if match else _Kind.OTHER


def _check_order(words: Words, kinds: Array) -> None:
    opens = np.insert(kinds == _Kind.END, 0, True)
    place = first((opens[:-1] != (kinds <= _Kind.SOFT)) | (kinds == _Kind.OTHER))
    if place is None and not opens[-1]:
        place = len(kinds)
    if place is not None:
        raise words.surprise(place, "h, or o1, o2, ..." if opens[place] else "a literal or 0")


def _costs(words: Words, heads: Array) -> tuple[Array, Array]:
    """Give each soft clause's objective, counted from 0, and its weight."""
    if not len(heads):
        raise words.fault(0, "the model has no objective: no clause starts with o1, o2, ...")
    goals = _integers(words, heads) - 1
    if (k := first(goals >= MAX_OBJECTIVES)) is not None:
        raise over_limit(words.line(heads[k]), "objectives")
    weights = words.summands(heads + 1)
    if (k := first(weights < 0)) is not None:
        raise words.surprise(heads[k] + 1, "a weight of 0 or more")
    return goals, weights


def _integers(words: Words, places: Array) -> Array:
    spellings, which = words.distinct(places)
    return np.array([int(word.lstrip("oO")) for word in spellings], np.int64)[which]
