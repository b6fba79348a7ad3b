"""Cuts an LP file into its sections.

A variable may be spelt like a heading, as ``bin``, ``st`` and ``end`` are, and may start a line.
Where a file has such a variable, the layout around the word decides; where it cannot, the file is
refused.
"""

import re
from dataclasses import dataclass
from functools import cached_property

from pymobb._io.draft import Draft
from pymobb._io.faults import Fault, quoted
from pymobb._io.text import last_line, line_at

LISTS = ("binaries", "generals", "integers")

_HEADINGS = {
    "rows": r"subject to(?:[^\S\n]*:)?|such that|s\.t\.?|st\.?|lazy constraints(?: [123](?= ?$))?",
    "general_constraints": r"general constraints?|general constrs|gen cons|genconstrs?",
    "bounds": r"bounds?",
    "binaries": r"binary|binaries|bin",
    "generals": r"generals?|gen",
    "integers": r"integers?|int",
    "semi_continuous": r"semi-continuous|semi-integer|semis?",
    "sos": r"sos[12]?",
    "piecewise_linear": r"pwlobj|pwl",
    "user_cuts": r"user cuts",
    "end": r"end",
}
_WORDS = "|".join(f"(?P<{kind}>{words})" for kind, words in _HEADINGS.items())
_INITIALS = "".join({words[0] for group in _HEADINGS.values() for words in group.split("|")})
_LETTERS_NEXT = rf"(?=[{_INITIALS}][-.a-z]+[12]?(?!\S))"  # passes over most lines at a glance
# A heading starts a line, and is a name after all if it goes on as only a name would.
_CANDIDATE = re.compile(
    (rf"\n(?P<indent>[^\S\n]*){_LETTERS_NEXT}(?:{_WORDS})(?!\S)(?![^\S\n]*[:<>=]| free ?$)")
    .replace(" ?", r"[^\S\n]*")
    .replace(" ", r"[^\S\n]+"),
    re.IGNORECASE | re.MULTILINE,
)
_OPENING = re.compile(
    r"\s*(?P<word>(?:min|max)(?:imi[sz]e|imum)?)(?:[^\S\n]*:|(?!\S))"
    r"(?P<multi>\s*multi-objectives?(?!\S))?",
    re.IGNORECASE,
)
_SIGN_NEXT = re.compile(r"[^\S\n]*[-+]")
_NEXT_INDENT = re.compile(r".*\s*\n([^\S\n]*)\S")
_FILLED = re.compile(r"\S")


@dataclass(frozen=True)
class Section:
    """A section: its kind, the line of its heading, and what follows the heading's words."""

    kind: str
    line: int
    body: str


@dataclass(frozen=True)
class Outline:
    """The sections of a file, of which the first holds the objectives."""

    maximize: bool
    multi: bool
    sections: list[Section]


def outline(code: str, draft: Draft) -> Outline:
    """Cut up an LP file that has no comments."""
    opening = _OPENING.match(code)
    if opening is None:
        start = len(code) - len(code.lstrip())
        found = quoted(code.split(maxsplit=1)[0]) if code.strip() else "the end of the file"
        raise Fault(line_at(code, start), f"expected Minimize or Maximize, found {found}")
    sections = _Cutter(code, opening, draft).cut()
    return Outline(opening["word"][:3].lower() == "max", bool(opening["multi"]), sections)


def resembles_heading(word: str) -> bool:
    """Say whether a word may be a misspelt heading of a list of variables."""
    return bool(re.fullmatch(r"(bi?na?r|ge?ne?r?a?l|inte?ge?r|boo?l)[a-z]*[:.;]?", word.lower()))


class _Cutter:
    def __init__(self, code: str, opening: re.Match[str], draft: Draft) -> None:
        self.code, self.draft = code, draft
        self.opening = opening["word"]
        self.margin = _indent_at(code, opening.start("word"))
        self.candidates = list(_CANDIDATE.finditer(code, opening.end()))
        self.variables: dict[str, bool] = {}
        self.flush = True  # whether all headings so far stand at the margin
        self.kind, self.start = "objectives", opening.end()
        self.line = line_at(code, self.start)

    def cut(self) -> list[Section]:
        sections = []
        for match in self.candidates:
            if self.kind != "end" and self.is_heading(match):
                sections.append(
                    Section(self.kind, self.line, self.code[self.start : match.start()])
                )
                self.line += self.code.count("\n", self.start, match.end())
                self.kind, self.start = str(match.lastgroup), match.end()
                self.flush &= len(match["indent"]) <= self.margin
        if self.kind != "end":
            raise Fault(last_line(self.code), "expected End, or the file is cut short")
        if extra := _FILLED.search(self.code, self.start):
            found = quoted(self.code[extra.start() :].split(maxsplit=1)[0])
            line = line_at(self.code, extra.start())
            raise Fault(line, f"expected nothing after End, found {found}")
        return sections

    def is_heading(self, match: re.Match[str]) -> bool:
        kind, indent = str(match.lastgroup), len(match["indent"])
        word = match[kind]
        if len(word.split()) > 1:
            return True
        opens_rows = kind == "rows" and self.kind == "objectives"  # as in "st - x <= 1"
        if _SIGN_NEXT.match(self.code, match.end()) and not opens_rows:
            return False
        if self.is_variable(word):
            return self.heads_despite_variable(match)
        if self.kind in LISTS and kind != "end" and self.flush and indent > self.margin:
            self.draft.doubt(
                "indented heading",
                self.line_of(match),
                f"{quoted(word)} is read as a heading, though it is indented as a variable is; "
                "unindent the heading, or rename the variable",
            )
        return True

    def heads_despite_variable(self, match: re.Match[str]) -> bool:
        code, kind, indent = self.code, str(match.lastgroup), len(match["indent"])
        if kind == "end":
            return not _FILLED.search(code, match.end())
        before = self.last_filled(match.start())
        if indent > self.margin or (before is not None and code[before] in "+-*:"):
            return False
        if self.kind not in LISTS:
            if self.kind == "objectives":
                return kind == "rows" or (kind == "bounds" and before is not None)
            return kind != "rows"
        if before is not None and _indent_at(code, before) > indent:
            return True
        if kind == "rows" or _case(match[kind]) != _case(self.opening):
            return False
        if (later := _NEXT_INDENT.match(code, match.end())) and len(later[1]) > indent:
            return True
        raise Fault(
            self.line_of(match),
            f"{quoted(match[kind])} may be a heading or the variable of that name; "
            "indent the variables under their heading, or rename this one",
        )

    def is_variable(self, word: str) -> bool:
        """Say whether a word stands anywhere as only a variable can."""
        if word not in self.variables:
            uses = re.finditer(rf"{re.escape(word)}(?![^-+<>=*\s])(?![^\S\n]*:)", self.code)
            self.variables[word] = any(
                use.start() not in self.doubtful and self.starts_name(use.start()) for use in uses
            )
        return self.variables[word]

    @cached_property
    def doubtful(self) -> set[int]:
        """Where the words stand that may belong to headings."""
        return {
            place
            for match in self.candidates
            if match.lastgroup == "rows" or not _SIGN_NEXT.match(self.code, match.end())
            for place in range(match.end("indent"), match.end())
        }

    def starts_name(self, place: int) -> bool:
        """Say whether a name starts here: after a blank or an operator, and perhaps a number."""
        before = self.code[max(place - 40, 0) : place].rstrip("0123456789.")
        return not before or before[-1].isspace() or before[-1] in "+-*<>=:"

    def last_filled(self, end: int) -> int | None:
        """Find the last character of the present section, if it has any yet."""
        while end > self.start and self.code[end - 1].isspace():
            end -= 1
        return end - 1 if end > self.start else None

    def line_of(self, match: re.Match[str]) -> int:
        return self.line + self.code.count("\n", self.start, match.end())


def _indent_at(code: str, place: int) -> int:
    line = code[code.rfind("\n", 0, place) + 1 : place + 1]
    return len(line) - len(line.lstrip())


def _case(word: str) -> tuple[bool, bool]:
    return word.islower(), word.isupper()
