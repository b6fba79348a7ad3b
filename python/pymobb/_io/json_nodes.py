"""JSON values that know their place in the file, and keep their numbers' digits."""

import copy
import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import Any

from pymobb._problem.arrays import Number

from .faults import UNDECODED, Fault, quoted
from .numerals import number, side

_TOO_DEEP = "the JSON is nested too deeply"
_PUNCTUATION = re.compile(r"[\s,:]*")


class _Numeral(str):
    """A JSON number, with its digits as they were written."""


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise KeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members


_numeral = lru_cache(maxsize=4096)(_Numeral)
_DECODER = json.JSONDecoder(
    parse_float=_numeral, parse_int=_numeral, parse_constant=_numeral, object_pairs_hook=_object
)
_SKIMMER = json.JSONDecoder(parse_float=bool, parse_int=bool, object_pairs_hook=bool)
"""Checks the syntax and keeps next to nothing."""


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

    def __len__(self) -> int:
        return len(self._typed(list, "a list"))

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

    def members(self) -> dict[str, Iterator[Node]]:
        """Map each top-level key of valid JSON to its value or, for a list, to its items."""
        members = {}
        if not self._accept("{"):
            raise Fault(self.line, "a MathOptFormat file holds one JSON object")
        while not self._accept("}"):
            key = self._node("")
            if key.value in members:
                raise Fault(key.line, f"{quoted(key.value)} is given twice")
            self._skip()
            members[key.value] = copy.copy(self)._items(key.value)
            self.position = _SKIMMER.raw_decode(self.text, self.position)[1]
        return members

    def _items(self, key: str) -> Iterator[Node]:
        if not self._accept("["):
            yield self._node(key)
            return
        for i in count():
            if self._accept("]"):
                return
            yield self._node(f"{key}[{i}]")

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
        except RecursionError:
            raise Fault(self.line, _TOO_DEEP) from None
        return Node(value, name, self.line)


def read_members(text: str) -> dict[str, Iterator[Node]]:
    """Map each top-level key to its value or, for a list, to its items, each decoded on use."""
    try:
        _SKIMMER.decode(text)
        return _Document(text).members()
    except json.JSONDecodeError as error:
        mend = "; save the file as UTF-8" if UNDECODED.search(text, 0, error.pos) else ""
        cause = f"invalid JSON at column {error.colno}: {error.msg}{mend}"
        raise Fault(error.lineno, cause) from None
    except RecursionError:
        raise Fault(1, _TOO_DEEP) from None
