"""Puts blanks into the square brackets that hold quadratic terms, as in ``[2a*b+c^2]/2``.

A name may hold brackets too, as ``x[1]`` does, so the words alone could not tell where they end.
"""

import re
from collections.abc import Container

HALVED = "]/2"
"""The one word that closes brackets which are divided by 2."""

_TWO = r"2(?:\.0*)?(?![0-9.])"
_BRACKETS = re.compile(
    r"(?<![^-+:>\s])\[(?P<terms>[^\[\]]*(?:\[[^\s\[\]]*\][^\[\]]*)*)\]"
    rf"(?P<halved>\s*/\s*{_TWO})?"
)
_OPERATOR = re.compile(rf"\[[^\s\[\]]*\]|\([^\s()]*\)|(?P<operator>\*|\^[^\S\n]*(?:{_TWO})?)")
_WORD = re.compile(r"\S{1,255}")  # No solver takes a longer name.


def spaced(body: str, names: Container[str]) -> str:
    """Make a word of each bracket and operator of quadratic terms. ``names`` stay as they are."""

    def brackets(match: re.Match[str]) -> str:
        terms = _OPERATOR.sub(_operator, match["terms"])
        word = _WORD.match(body, match.start())
        if terms == match["terms"] or (word and word[0] in names):
            return match[0]
        end = HALVED + "\n" * match["halved"].count("\n") if match["halved"] else "]"
        return f" [ {terms} {end} "

    return _BRACKETS.sub(brackets, body) if "*" in body or "^" in body else body


def _operator(match: re.Match[str]) -> str:
    return f" {match[0][0]} {match[0][1:]} " if match["operator"] else match[0]
