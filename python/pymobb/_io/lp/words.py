"""What each word of an LP file stands for. A word is whatever lies between blanks.

There are two dialects. To CPLEX, ``2x`` is a product and ``ship-A`` a difference; to Gurobi, which
parts its tokens with blanks, each is one name. The file's own declarations show which is meant.
"""

import re
from array import array
from dataclasses import replace
from enum import IntEnum
from functools import cached_property, lru_cache
from string import ascii_letters
from typing import NamedTuple

import numpy as np

from pymobb._io.draft import Draft
from pymobb._io.faults import Fault, quoted
from pymobb._io.numerals import INFINITY_WORDS, UNSIGNED
from pymobb._io.words import Letters, Words, spans
from pymobb._problem.arrays import Array

from .brackets import spaced
from .sections import LISTS, Section

# Inside brackets a name may hold operators, as in flow[a-b].
_NAME = r"[^-+<>=:*^\s\[\],.0-9](?:\[[^\s\[\]]*\]|\([^\s()]*\)|[^-+<>=:*^\s])*"
NAME = re.compile(_NAME)
_TOKEN = re.compile(
    r"(?P<ARROW><?->)|(?P<SIGN>[-+])"
    rf"|(?P<NUMBER>{UNSIGNED}(?:[,.][0-9]+)*)|(?P<NAME>{_NAME})(?P<LABEL>:)?"
    r"|(?P<RELATION>[<>]=?|=[<>=]?)|(?P<TIMES>\*)|(?P<QUADRATIC>[\[^]|\](?:/2)?)"
    r"|(?P<OTHER>\S)"
)
VALUE = re.compile(rf"[-+]?(?:{UNSIGNED}|inf|infinity)", re.IGNORECASE)
_RELATION = re.compile("[<>=]")
_LABEL = re.compile(r"([^<>=:\[(]+):")
_BLANKS_BEFORE_COLON = re.compile(r"(?<=\S)[^\S\n]+:")
_ALPHANUMERIC = re.compile(r"\w")
_NOT_NAMES = ("nan", *INFINITY_WORDS)


class Kind(IntEnum):
    """The groups of `_TOKEN`, what is spelt like infinity or NaN, and the end of a section."""

    NAME = 0
    LABEL = 1
    NUMBER = 2
    INFINITY = 3
    SIGN = 4
    RELATION = 5
    ARROW = 6
    TIMES = 7
    QUADRATIC = 8
    OTHER = 9
    END = 10


class Token(NamedTuple):
    """A word, or a part of one. A number has no sign, and a label no colon."""

    kind: Kind
    text: str


class Lexicon:
    """Cuts the words of a file's sections into tokens."""

    def __init__(self, sections: list[Section], draft: Draft, by_gurobi: bool) -> None:
        self._sections, self._draft, self._by_gurobi = sections, draft, by_gurobi
        self._line = 1

    def __contains__(self, word: object) -> bool:
        """Say whether the file lists or bounds a word, which is a name then."""
        return word in self._listed or word in self._bounded

    def tokenise(self, section: Section) -> tuple[Words, Array]:
        """Give a section with a word for each token, and their kinds.

        A token that is a whole word keeps that word's code. So does a plain numeral, whose
        spelling therefore keeps its sign, though the sign is a token of its own.
        """
        body = section.body if section.kind == "bounds" else spaced(section.body, self)
        if " :" in body or "\t:" in body:
            body = _BLANKS_BEFORE_COLON.sub(":", body)
        words = Words.split(body, section.line)
        letters = Letters(words.vocabulary)
        kinds = _common_kinds(words, letters)
        pieces, parts, starts, lengths = self._cut(words, kinds, letters.starts_with("+-"))
        texts = words.spellings.copy()
        texts[kinds == Kind.LABEL] = [label[:-1] for label in texts[kinds == Kind.LABEL]]
        lengths = lengths[words.codes]
        tokens = replace(
            words,
            vocabulary=[*texts.tolist(), *(piece.text for piece in pieces)],
            values=np.append(np.abs(words.values), np.full(len(pieces), np.nan)),
            codes=parts[spans(starts[words.codes], lengths)],
            heads=(lengths.cumsum(dtype=np.int32) - lengths)[words.heads],
        )
        kinds = np.append(kinds, np.array([piece.kind for piece in pieces], np.int8))
        return tokens, kinds[tokens.codes]

    def _cut(
        self, words: Words, kinds: Array, is_signed: Array
    ) -> tuple[list[Token], Array, Array, Array]:
        """Give the tokens that need new codes, and the codes of each distinct word's tokens.

        Those of word ``c`` are ``parts[starts[c]:][:lengths[c]]``.
        """
        size = len(kinds)
        pieces = {Token(Kind.SIGN, "+"): size, Token(Kind.SIGN, "-"): size + 1}
        # First each word has a pair: a sign, which counts only if it has one, and itself.
        pairs = np.column_stack([size + np.signbit(words.values), np.arange(size)])
        lengths = is_signed.astype(np.int32) + 1
        starts = 2 * np.arange(1, size + 1, dtype=np.int32) - lengths
        parts = array("i", pairs.astype(np.intc).tobytes())
        for c in np.flatnonzero(kinds == Kind.OTHER).tolist():
            self._line = int(words.first_lines[c])
            tokens = self._read(words.vocabulary[c])
            starts[c], lengths[c] = len(parts), len(tokens)
            parts.extend(pieces.setdefault(token, size + len(pieces)) for token in tokens)
        return list(pieces), np.frombuffer(parts, np.intc), starts, lengths

    def _read(self, word: str) -> tuple[Token, ...]:
        if NAME.fullmatch(word):
            return (_name(word),)
        if label := _LABEL.match(word):
            return (Token(Kind.LABEL, label[1]), *_split(word[label.end() :]))
        tokens = _split(word)
        if len(tokens) == 1 and tokens[0].kind == Kind.LABEL:
            return tokens
        if VALUE.fullmatch(word) or not _ALPHANUMERIC.search(word):
            return tokens
        if word.endswith(":") and (self._by_gurobi or not _RELATION.search(word)):
            return (Token(Kind.LABEL, word[:-1]),)
        return (Token(Kind.NAME, word),) if self._is_one_name(word, tokens) else tokens

    def _is_one_name(self, word: str, tokens: tuple[Token, ...]) -> bool:
        if word in self._listed:
            return True
        if _RELATION.search(word) or ":" in word:
            return False
        names = [token.text for token in tokens if token.kind == Kind.NAME]
        parts_are_known = bool(names) and all(name in self._all for name in names)
        if word in self._bounded and (self._by_gurobi or (names and not parts_are_known)):
            return True
        if len(tokens) == 1 or tokens[-1].kind in (Kind.SIGN, Kind.TIMES):
            return False
        apart = quoted(" ".join(token.text for token in tokens))
        mend = f"write {apart}, or give the variable {quoted(word)} a bound"
        if self._by_gurobi and parts_are_known:
            raise Fault(self._line, f"{quoted(word)} may be one name or several; {mend}")
        if not self._by_gurobi and not parts_are_known and not re.search(r"^-|[+*^]", word):
            remark = f"{quoted(word)} is read as {apart}, but Gurobi takes it for one name; {mend}"
            self._draft.doubt("glued", self._line, remark)
        return self._by_gurobi

    def _words(self, *kinds: str) -> set[str]:
        bodies = (each.body for each in self._sections if not kinds or each.kind in kinds)
        return {word for body in bodies for word in Words.split(body).vocabulary}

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


def _common_kinds(words: Words, letters: Letters) -> Array:
    """Tell the numerals, names and labels that need no closer look. The rest are OTHER."""
    operators = letters.count("-+<>=:*^")
    may_be_number = letters.starts_with("inIN") & np.isin(
        letters.lengths, list(map(len, _NOT_NAMES))
    )
    is_named = letters.starts_with(f"{ascii_letters}_") & ~may_be_number
    kinds = np.full(len(operators), Kind.OTHER, np.int8)
    kinds[is_named & (operators == 0)] = Kind.NAME
    kinds[is_named & (operators == 1) & letters.ends_with(":")] = Kind.LABEL
    kinds[~np.isnan(words.values)] = Kind.NUMBER
    return kinds


def _name(text: str) -> Token:
    return Token(Kind.INFINITY if text.lower() in _NOT_NAMES else Kind.NAME, text)


def _split(word: str) -> tuple[Token, ...]:
    return tuple(_token(each.lastgroup, each["NAME"] or each[0]) for each in _TOKEN.finditer(word))


@lru_cache(maxsize=4096)
def _token(group: str, text: str) -> Token:
    return _name(text) if group == "NAME" else Token(Kind[group], text)
