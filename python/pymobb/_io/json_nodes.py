"""JSON values that know their place in the file, and keep their numbers' digits."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pymobb._problem.arrays import Number

from .faults import UNDECODED, Fault, quoted
from .numerals import number, side

_PUNCTUATION = re.compile(r"[\s,:]*")


class _Numeral(str):
    """A JSON number, with its digits as they were written."""


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise KeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members


_DECODER = json.JSONDecoder(
    parse_float=_Numeral, parse_int=_Numeral, parse_constant=_Numeral, object_pairs_hook=_object
)


@dataclass(slots=True)
class Node:
    """A JSON value, with the line of the variable, objective or constraint that it is a part of."""

    value: Any
    name: str
    line: int

    def __getitem__(self, key: str) -> "Node":
        if key not in self:
            raise Fault(self.line, f"{self.name} has no {key!r}")
        return Node(self.value[key], f"{self.name}.{key}", self.line)

    def __contains__(self, key: str) -> bool:
        return key in self._typed(dict, "an object")

    def __iter__(self) -> Iterator["Node"]:
        for i, item in enumerate(self._typed(list, "a list")):
            yield Node(item, f"{self.name}[{i}]", self.line)

    def text(self) -> str:
        return str(self._typed(str, "a string"))

    def numeral(self) -> str:
        return str(self._typed(_Numeral, "a number"))

    def number(self) -> Number:
        return number(self.numeral(), self.line)

    def side(self) -> Number:
        return side(self.numeral(), self.line)

    def _typed(self, kind: type, what: str) -> Any:
        if type(self.value) is not kind:
            raise Fault(self.line, f"{self.name} must be {what}")
        return self.value


class _Document:
    """Decodes the two outer levels piece by piece, because `json` keeps no positions."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = self.counted = 0
        self.line = 1

    def members(self) -> dict[str, list[Node]]:
        """Map each top-level key of valid JSON to its value or, for a list, to its items."""
        members = {}
        if not self._accept("{"):
            raise Fault(self.line, "a MathOptFormat file holds one JSON object")
        while not self._accept("}"):
            key = self._node("")
            if key.value in members:
                raise Fault(key.line, f"{quoted(key.value)} is given twice")
            nodes: list[Node] = []
            if self._accept("["):
                while not self._accept("]"):
                    nodes.append(self._node(f"{key.value}[{len(nodes)}]"))
            else:
                nodes.append(self._node(key.value))
            members[key.value] = nodes
        return members

    def _skip(self) -> None:
        if match := _PUNCTUATION.match(self.text, self.position):
            self.position = match.end()
        self.line += self.text.count("\n", self.counted, self.position)
        self.counted = self.position

    def _accept(self, bracket: str) -> bool:
        self._skip()
        found = self.text.startswith(bracket, self.position)
        self.position += found
        return found

    def _node(self, name: str) -> Node:
        self._skip()
        try:
            value, self.position = _DECODER.raw_decode(self.text, self.position)
        except KeyError as error:
            raise Fault(self.line, f"{quoted(error.args[0])} is given twice in {name}") from None
        return Node(value, name, self.line)


def read_members(text: str) -> dict[str, list[Node]]:
    """Map each top-level key to its value or, for a list, to its items."""
    try:
        json.loads(text, parse_int=str, parse_float=str)
        return _Document(text).members()
    except json.JSONDecodeError as error:
        mend = "; save the file as UTF-8" if UNDECODED.search(text, 0, error.pos) else ""
        cause = f"invalid JSON at column {error.colno}: {error.msg}{mend}"
        raise Fault(error.lineno, cause) from None
    except RecursionError:
        raise Fault(1, "the JSON is nested too deeply") from None
