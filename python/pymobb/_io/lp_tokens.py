"""The words of an LP file."""

import re
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from .draft import unsupported
from .numerals import UNSIGNED
from .text import Fault, last_line, lines, quoted

_SECTIONS = {
    "rows": r"subject\s+to(?:\s*:)?|such\s+that|s\.t\.?|st\.?|lazy\s+constraints",
    "general_constraints": r"general\s+constraints?|general\s+constrs|gen\s+cons|genconstrs?",
    "bounds": r"bounds?",
    "binaries": r"binary|binaries|bin",
    "generals": r"generals?|gen",
    "integers": r"integers?|int",
    "semi_continuous": r"semi-continuous|semi-integer|semis?",
    "sos": r"sos[12]?",
    "piecewise_linear": r"pwlobj|pwl",
    "user_cuts": r"user\s+cuts",
    "end": r"end",
}
# A section's word starts a line, and is a name after all if it goes on as a name would.
SECTION = re.compile(
    r"\s*(?:{})(?!\S)(?!\s*[:<>=]|\s+free\s*$)".format(
        "|".join(f"(?P<{name}>{words})" for name, words in _SECTIONS.items())
    ),
    re.IGNORECASE,
)
_OPENING = re.compile(
    r"\s*(?:(?P<min>min)|(?P<max>max))(?:imi[sz]e|imum)?(?:\s*:|(?!\S))", re.IGNORECASE
)
_SIGN_NEXT = re.compile(r"\s*[-+]")
# Inside brackets a name may hold operators, as in flow[a-b].
_NAME = r"[^-+<>=:*^\s\[\],.0-9](?:\[[^\s\[\]]*\]|\([^\s()]*\)|[^-+<>=:*^\s])*"
_TOKEN = re.compile(
    r"(?P<multi>(?i:multi-objectives?)(?!\S))|(?P<indicator><?->)|(?P<sign>[-+])"
    rf"|(?P<number>{UNSIGNED}(?:[,.][0-9]+)*)|(?P<name>{_NAME})(?P<label>\s*:)?"
    r"|(?P<relation>[<>]=?|=[<>=]?)|(?P<times>\*)|(?P<quadratic>[\[^])|(?P<other>\S)"
)
_UNSUPPORTED = {"quadratic": "quadratic terms", "indicator": "indicator constraints"}


class Token(NamedTuple):
    """A word. ``kind`` is a group of `_TOKEN`, or "section" with the section's name as its text."""

    kind: str
    text: str
    line: int


class Tokens:
    """The words of a file, with a look ahead. They end with the kind "eof", over and over."""

    def __init__(self, text: str) -> None:
        self._source = _scan(text)
        self._ahead: deque[Token] = deque()
        self.last = self.next = next(self._source)

    def take(self) -> Token:
        """Move past the next token."""
        self.last = self.next
        self.next = self._ahead.popleft() if self._ahead else next(self._source)
        return self.last

    def accept(self, kind: str) -> Token | None:
        """Take the next token if it is of this kind."""
        return self.take() if self.next.kind == kind else None

    def expect(self, kind: str, what: str) -> Token:
        """Take the next token, which must be of this kind."""
        if self.next.kind != kind:
            raise self.surprise(what)
        return self.take()

    def peek(self, skip: int) -> Token:
        """Look at a later token."""
        while len(self._ahead) < skip:
            self._ahead.append(next(self._source))
        return self._ahead[skip - 1] if skip else self.next

    def in_section(self) -> bool:
        """Say whether the section goes on."""
        return self.next.kind not in ("section", "eof")

    def surprise(self, expected: str) -> Fault:
        """Make the error for a next token that does not belong."""
        kind, text, line = self.next
        if kind in _UNSUPPORTED:
            return unsupported(line, _UNSUPPORTED[kind])
        found = {"eof": "the end of the file", "section": "a new section"}.get(kind, quoted(text))
        return Fault(line, f"expected {expected}, found {found}")


def _scan(text: str) -> Iterator[Token]:
    opened = False
    for line, content in lines(text):
        code = content.partition("\\")[0]
        if not code.strip():
            continue
        start = 0
        heading = (SECTION if opened else _OPENING).match(code)
        if heading and _is_heading(heading):
            yield Token("section", str(heading.lastgroup), line)
            start = heading.end()
        opened = True
        for match in _TOKEN.finditer(code, start):
            yield Token(str(match.lastgroup), match["name"] or match[0], line)
    end = Token("eof", "", last_line(text))
    while True:
        yield end


def _is_heading(match: re.Match[str]) -> bool:
    """Tell ``st - x <= 1``, which opens the rows, from ``bin - x <= 1``, which is one."""
    takes_terms = match.lastgroup in ("min", "max", "rows")
    return takes_terms or not _SIGN_NEXT.match(match.string, match.end())
