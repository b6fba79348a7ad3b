"""Reads MathOptFormat, the JSON that JuMP writes."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pymobb._problem import Problem
from pymobb._problem.arrays import Number

from .draft import Column, Draft, Linear, Objective, unsupported
from .numerals import number, side, whole
from .text import UNDECODED, Fault, line_at, quoted

_Range = tuple[Number, Number]

_CONES: dict[str, _Range] = {
    "Nonnegatives": (0, math.inf),
    "Nonpositives": (-math.inf, 0),
    "Zeros": (0, 0),
    "Reals": (-math.inf, math.inf),
}
_PUNCTUATION = re.compile(r"[\s,:]*")


class _Numeral(str):
    """A JSON number, with its digits as they were written."""


_DECODER = json.JSONDecoder(parse_float=_Numeral, parse_int=_Numeral, parse_constant=_Numeral)


@dataclass(slots=True)
class _Node:
    """A JSON value, with the line of the variable, objective or constraint that it is a part of."""

    value: Any
    name: str
    line: int

    def __getitem__(self, key: str) -> "_Node":
        if key not in self:
            raise Fault(self.line, f"{self.name} has no {key!r}")
        return _Node(self.value[key], f"{self.name}.{key}", self.line)

    def __contains__(self, key: str) -> bool:
        return key in self._typed(dict, "an object")

    def __iter__(self) -> Iterator["_Node"]:
        for i, item in enumerate(self._typed(list, "a list")):
            yield _Node(item, f"{self.name}[{i}]", self.line)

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

    def members(self) -> dict[str, list[_Node]]:
        """Map each top-level key of valid JSON to its value or, for a list, to its items."""
        members = {}
        if not self._accept("{"):
            raise Fault(self.line, "a MathOptFormat file holds one JSON object")
        while not self._accept("}"):
            key = self._node("")
            if key.value in members:
                raise Fault(key.line, f"{quoted(key.value)} is given twice")
            nodes: list[_Node] = []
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

    def _node(self, name: str) -> _Node:
        self._skip()
        value, self.position = _DECODER.raw_decode(self.text, self.position)
        return _Node(value, name, self.line)


def parse(text: str) -> Problem:
    """Read a MathOptFormat file."""
    try:
        _DECODER.decode(text)
        members = _Document(text).members()
    except json.JSONDecodeError as error:
        mend = "; save the file as UTF-8" if UNDECODED.search(text, 0, error.pos) else ""
        cause = f"invalid JSON at column {error.colno}: {error.msg}{mend}"
        raise Fault(error.lineno, cause) from None
    except RecursionError:
        raise Fault(1, "the JSON is nested too deeply") from None
    for key in ("variables", "objective", "constraints"):
        if key not in members or (key == "objective" and len(members[key]) != 1):
            opening = line_at(text, text.index("{"))
            raise Fault(opening, f"a MathOptFormat model needs one {key!r}, which this lacks")
    for version in members.get("version", ()):
        whole(version["major"].numeral(), version.line, "the format's major version", 0, 1)
    draft = Draft()
    for variable in members["variables"]:
        name = variable["name"].text()
        if name in draft.columns:
            raise Fault(variable.line, f"two variables are named {quoted(name)}")
        draft.column(name, variable.line).lower = -math.inf
    _add_objectives(draft, members["objective"][0])
    for constraint in members["constraints"]:
        _add_constraint(draft, constraint)
    return draft.finish()


def _add_objectives(draft: Draft, objective: _Node) -> None:
    sense = objective["sense"].text().lower()
    if sense not in ("min", "max"):
        raise Fault(objective.line, f"the objective's sense is {quoted(sense)}, not min or max")
    outputs = _outputs(draft, objective["function"])
    if not outputs:
        raise Fault(objective.line, "the objective has no outputs")
    draft.objectives = [Objective(None, objective.line, sense == "max", each) for each in outputs]


def _add_constraint(draft: Draft, constraint: _Node) -> None:
    function, region, line = constraint["function"], constraint["set"], constraint.line
    columns, kind = _variables(draft, function), region["type"].text()
    if columns is None:
        outputs = _outputs(draft, function)
        for linear, (lower, upper) in zip(outputs, _ranges(region, len(outputs)), strict=True):
            draft.add_range(line, linear, lower, upper)
    elif kind in ("Integer", "ZeroOne"):
        for column in columns:
            column.integer = True
            if kind == "ZeroOne":
                column.restrict(0, 1, line)
    else:
        for column, (lower, upper) in zip(columns, _ranges(region, len(columns)), strict=True):
            column.restrict(lower, upper, line)


def _column(draft: Draft, node: _Node) -> Column:
    if node.text() not in draft.columns:
        raise Fault(node.line, f"{node.name} is {quoted(node.text())}, which is not a variable")
    return draft.columns[node.text()]


def _variables(draft: Draft, function: _Node) -> list[Column] | None:
    """List the variables of a function that is nothing but variables."""
    match function["type"].text():
        case "Variable":
            return [_column(draft, function["name"])]
        case "SingleVariable":
            return [_column(draft, function["variable"])]
        case "VectorOfVariables":
            return [_column(draft, name) for name in function["variables"]]
    return None


def _outputs(draft: Draft, function: _Node) -> list[Linear]:
    if (columns := _variables(draft, function)) is not None:
        return [Linear({column.index: 1}) for column in columns]
    kind = function["type"].text()
    if kind == "ScalarAffineFunction":
        outputs = [Linear(constant=function["constant"].number())]
        terms = ((1, term) for term in function["terms"])
    elif kind == "VectorAffineFunction":
        outputs = [Linear(constant=constant.number()) for constant in function["constants"]]
        terms = (
            (_output_index(term["output_index"], len(outputs)), term["scalar_term"])
            for term in function["terms"]
        )
    else:
        quadratic = "Quadratic" in kind
        what = "quadratic terms" if quadratic else f"functions of type {quoted(kind)}"
        raise unsupported(function.line, f"{function.name}: {what}")
    for index, term in terms:
        outputs[index - 1].add(_column(draft, term["variable"]), term["coefficient"].number())
    return outputs


def _output_index(node: _Node, size: int) -> int:
    return whole(node.numeral(), node.line, node.name, 1, size)


def _ranges(region: _Node, size: int) -> list[_Range]:
    """Give the interval of each of a function's ``size`` outputs."""
    ranges: list[_Range]
    match kind := region["type"].text():
        case "LessThan":
            ranges = [(-math.inf, region["upper"].side())]
        case "GreaterThan":
            ranges = [(region["lower"].side(), math.inf)]
        case "EqualTo" | "Parameter":
            ranges = [(region["value"].number(),) * 2]
        case "Interval":
            ranges = [(region["lower"].side(), region["upper"].side())]
        case "HyperRectangle":
            lower, upper = ([end.side() for end in region[key]] for key in ("lower", "upper"))
            ranges = list(zip(lower, upper, strict=True)) if len(lower) == len(upper) else []
        case _ if kind in _CONES:
            ranges = [_CONES[kind]] * size if region["dimension"].number() == size else []
        case _:
            raise unsupported(region.line, f"{region.name}: {quoted(kind)} sets of this function")
    if len(ranges) != size:
        raise Fault(region.line, f"{region.name} does not fit a function with {size:,} outputs")
    return ranges
