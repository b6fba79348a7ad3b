"""What each word of an LP file stands for. A word is whatever lies between blanks.

There are two dialects. To CPLEX, ``2x`` is a product and ``ship-A`` a difference; to Gurobi, which
parts its tokens with blanks, each is one name. The file's own declarations show which is meant.
"""

import re
from functools import cached_property
from typing import NamedTuple

from pymobb._io.draft import Draft
from pymobb._io.faults import Fault, quoted
from pymobb._io.numerals import INFINITY_WORDS, UNSIGNED

from .sections import LISTS, Section

# Inside brackets a name may hold operators, as in flow[a-b].
_NAME = r"[^-+<>=:*^\s\[\],.0-9](?:\[[^\s\[\]]*\]|\([^\s()]*\)|[^-+<>=:*^\s])*"
NAME = re.compile(_NAME)
_TOKEN = re.compile(
    r"(?P<arrow><?->)|(?P<sign>[-+])"
    rf"|(?P<number>{UNSIGNED}(?:[,.][0-9]+)*)|(?P<name>{_NAME})(?P<label>:)?"
    r"|(?P<relation>[<>]=?|=[<>=]?)|(?P<times>\*)|(?P<quadratic>[\[^])|(?P<other>\S)"
)
VALUE = re.compile(rf"[-+]?(?:{UNSIGNED}|inf|infinity)", re.IGNORECASE)
_RELATION = re.compile("[<>=]")
_LABEL = re.compile(r"([^<>=:\[(]+):")
_ALPHANUMERIC = re.compile(r"\w")
_NOT_NAMES = ("nan", *INFINITY_WORDS)


class Token(NamedTuple):
    """``kind`` is a group of `_TOKEN`, "infinity" for what is spelt like it or NaN, or "end"."""

    kind: str
    text: str


class Lexicon(dict[str, tuple[Token, ...]]):
    """Maps each word to its tokens, which are worked out when it is first met on ``line``."""

    def __init__(self, sections: list[Section], draft: Draft, by_gurobi: bool) -> None:
        self.line = 1
        self._sections, self._draft, self._by_gurobi = sections, draft, by_gurobi

    def __missing__(self, word: str) -> tuple[Token, ...]:
        tokens = self[word] = self._read(word)
        return tokens

    def _read(self, word: str) -> tuple[Token, ...]:
        if NAME.fullmatch(word):
            return (_name(word),)
        if label := _LABEL.match(word):
            return (Token("label", label[1]), *_split(word[label.end() :]))
        tokens = _split(word)
        if len(tokens) == 1 and tokens[0].kind == "label":
            return tokens
        if VALUE.fullmatch(word) or not _ALPHANUMERIC.search(word):
            return tokens
        if word.endswith(":") and (self._by_gurobi or not _RELATION.search(word)):
            return (Token("label", word[:-1]),)
        return (Token("name", word),) if self._is_one_name(word, tokens) else tokens

    def _is_one_name(self, word: str, tokens: tuple[Token, ...]) -> bool:
        if word in self._listed:
            return True
        if _RELATION.search(word) or ":" in word:
            return False
        names = [token.text for token in tokens if token.kind == "name"]
        parts_are_known = bool(names) and all(name in self._all for name in names)
        if word in self._bounded and (self._by_gurobi or (names and not parts_are_known)):
            return True
        if len(tokens) == 1 or tokens[-1].kind in ("sign", "times"):
            return False
        spaced = quoted(" ".join(token.text for token in tokens))
        mend = f"write {spaced}, or give the variable {quoted(word)} a bound"
        if self._by_gurobi and parts_are_known:
            raise Fault(self.line, f"{quoted(word)} may be one name or several; {mend}")
        if not self._by_gurobi and not parts_are_known and not re.search(r"^-|[+*^]", word):
            remark = f"{quoted(word)} is read as {spaced}, but Gurobi takes it for one name; {mend}"
            self._draft.doubt("glued", self.line, remark)
        return self._by_gurobi

    def _words(self, *kinds: str) -> set[str]:
        bodies = (each.body for each in self._sections if not kinds or each.kind in kinds)
        return {word for body in bodies for word in body.split()}

    @cached_property
    def _listed(self) -> set[str]:
        return self._words(*LISTS)

    @cached_property
    def _bounded(self) -> set[str]:
        return self._words("bounds")

    @cached_property
    def _all(self) -> set[str]:
        """The words, and the names in bounds that are written without blanks."""
        return self._words() | {name for word in self._bounded for name in re.split("[<>=]", word)}


def _name(text: str) -> Token:
    return Token("infinity" if text.lower() in _NOT_NAMES else "name", text)


def _split(word: str) -> tuple[Token, ...]:
    return tuple(
        _name(match[0])
        if match.lastgroup == "name"
        else Token(str(match.lastgroup), match["name"] or match[0])
        for match in _TOKEN.finditer(word)
    )
