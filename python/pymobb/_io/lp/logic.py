"""The SOS and General Constraints sections of an LP file."""

import re

from pymobb._io.draft import FUNCTIONS, Column, Definition, Draft, Sos1
from pymobb._io.faults import Fault, quoted, unsupported
from pymobb._io.numerals import number, side
from pymobb._io.text import lines
from pymobb._problem.arrays import Number

from .sections import Section
from .words import NAME, VALUE

_SET_PART = re.compile(
    r"\s*(?:(?:(?P<name>[^\s:]+)\s*:\s*)?S(?P<type>[12])\s*::"
    r"|(?P<member>[^\s:]+)\s*:\s*(?P<weight>[^\s:]+))",
    re.IGNORECASE,
)
_DEFINITION = re.compile(
    r"\s*(?:(?P<name>[^\s:]+)\s*:\s*)?(?P<result>[^\s:=]+)\s*=\s*(?P<function>\w+)\s*\("
)
# A comma inside brackets belongs to a name.
_ARGUMENT = re.compile(r"(?:\[[^\s\[\]]*\]|\([^\s()]*\)|[^\s,])+")


def read_sets(section: Section, draft: Draft) -> None:
    """Read sets such as ``name: S1:: x:1 y:2``. The weights only order a set."""
    current = None
    for offset, content in lines(section.body):
        line, content, start = section.line + offset - 1, content.rstrip(), 0
        while start < len(content):
            part = _SET_PART.match(content, start)
            if part and part["type"] == "2":
                raise unsupported(line, "SOS2 constraints")
            if part and part["type"]:
                draft.sets.append(current := Sos1(part["name"], line))
            elif part and current:
                number(part["weight"], line)
                current.members.append(_variable(part["member"], line, draft))
            else:
                found = quoted(content[start:].strip())
                raise Fault(line, f"expected a set such as 'S1:: x:1 y:2', found {found}")
            start = part.end()


def read_definitions(section: Section, draft: Draft) -> None:
    """Read constraints such as ``name: top = MAX ( x , y , 0 )``, which may wrap over lines."""
    statements: list[tuple[int, re.Match[str], list[str]]] = []
    for offset, content in lines(section.body):
        line = section.line + offset - 1
        if head := _DEFINITION.match(content):
            if head["function"].upper() not in FUNCTIONS:
                raise unsupported(line, f"{quoted(head['function'])} constraints")
            statements.append((line, head, [content[head.end() :]]))
        elif statements and "=" not in content:
            statements[-1][2].append(content)
        else:
            raise unsupported(line, f"general constraints other than {', '.join(FUNCTIONS)}")
    for line, head, rest in statements:
        inside = " ".join(rest).rstrip()
        if not inside.endswith(")"):
            raise Fault(line, "expected ) at the end of this constraint")
        result = _variable(head["result"], line, draft)
        arguments = [_argument(word, line, draft) for word in _arguments(inside[:-1], line, draft)]
        function = head["function"].upper()
        draft.definitions.append(Definition(head["name"], line, function, result, arguments))


def _arguments(text: str, line: int, draft: Draft) -> list[str]:
    found: list[str] = []
    for word in text.split():
        if word not in draft.columns and re.fullmatch(r"[-+]?[0-9]+,[0-9]+,?", word):
            raise Fault(line, f"{quoted(word)} may be one number or two; use a point, or a blank")
        found += [word] if word in draft.columns else _ARGUMENT.findall(word)
    return found


def _argument(word: str, line: int, draft: Draft) -> Column | Number:
    return side(word, line) if VALUE.fullmatch(word) else _variable(word, line, draft)


def _variable(word: str, line: int, draft: Draft) -> Column:
    if word not in draft.columns and (VALUE.fullmatch(word) or not NAME.fullmatch(word)):
        raise Fault(line, f"expected a variable, found {quoted(word)}")
    return draft.column(word, line)
