"""Reads MathOptFormat, the JSON that JuMP writes."""

import math
from itertools import islice

from pymobb._problem.arrays import Number
from pymobb._problem.inputs import MAX_SIZE

from .assembly import assemble
from .draft import Column, Draft, Indicator, Objective, Sos1
from .faults import Fault, Reading, over_limit, quoted, unsupported
from .json_nodes import Node, read_members
from .numerals import whole
from .rows import Linear, Row, Table, between
from .text import line_at

_Range = tuple[Number, Number]

_CONES: dict[str, _Range] = {
    "Nonnegatives": (0, math.inf),
    "Nonpositives": (-math.inf, 0),
    "Zeros": (0, 0),
    "Reals": (-math.inf, math.inf),
}


def parse(text: str) -> Reading:
    """Read a MathOptFormat file."""
    members = read_members(text)
    objectives = list(islice(members.get("objective", ()), 2))
    for key in ("variables", "objective", "constraints"):
        if key not in members or (key == "objective" and len(objectives) != 1):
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
    _add_objectives(draft, objectives[0])
    rows: list[Row] = []
    for constraint in members["constraints"]:
        _add_constraint(draft, rows, constraint)
        if len(rows) > MAX_SIZE:
            raise over_limit(constraint.line, "constraints")
    draft.add_rows(Table.of(rows))
    return assemble(draft)


def _add_objectives(draft: Draft, objective: Node) -> None:
    sense = objective["sense"].text().lower()
    if sense not in ("min", "max"):
        raise Fault(objective.line, f"the objective's sense is {quoted(sense)}, not min or max")
    outputs = _outputs(draft, objective["function"])
    if not outputs:
        raise Fault(objective.line, "the objective has no outputs")
    for linear in outputs:
        draft.add_objective(Objective(None, objective.line, sense == "max", linear))


def _add_constraint(draft: Draft, rows: list[Row], constraint: Node) -> None:
    function, region, line = constraint["function"], constraint["set"], constraint.line
    columns, kind = _variables(draft, function), region["type"].text()
    name = (constraint["name"].text() or None) if "name" in constraint else None
    if kind in ("Indicator", "IndicatorSet"):
        _add_indicator(draft, name, function, region)
    elif columns is None:
        outputs = _outputs(draft, function)
        for linear, ends in zip(outputs, _ranges(region, len(outputs)), strict=True):
            rows += between(name, line, linear, *ends)
    elif kind == "SOS1":
        draft.sets.append(Sos1(name, line, columns))
    elif kind in ("Integer", "ZeroOne"):
        for column in columns:
            column.integer = True
            if kind == "ZeroOne":
                column.restrict(0, 1, line)
    else:
        for column, (lower, upper) in zip(columns, _ranges(region, len(columns)), strict=True):
            column.restrict(lower, upper, line)


def _add_indicator(draft: Draft, name: str | None, function: Node, region: Node) -> None:
    """The first output is the indicator, and the others lie in the inner set when it is on."""
    outputs, line = _outputs(draft, function), function.line
    terms = [(j, value) for first in outputs[:1] for j, value in first.terms.items() if value]
    if len(terms) != 1 or terms[0][1] != 1 or outputs[0].constant:
        raise Fault(line, f"the first output of {function.name} must be a variable by itself")
    value = region["activate_on"].text()
    if value not in ("zero", "one"):
        raise Fault(line, f"{region.name}.activate_on is {quoted(value)}, not zero or one")
    variable = draft.by_index[terms[0][0]]
    for linear, ends in zip(outputs[1:], _ranges(region["set"], len(outputs) - 1), strict=True):
        rows = between(name, line, linear, *ends)
        draft.indicators += [Indicator(row, variable, int(value == "one")) for row in rows]


def _column(draft: Draft, node: Node) -> Column:
    if node.text() not in draft.columns:
        raise Fault(node.line, f"{node.name} is {quoted(node.text())}, which is not a variable")
    return draft.columns[node.text()]


def _variables(draft: Draft, function: Node) -> list[Column] | None:
    """List the variables of a function that is nothing but variables."""
    match function["type"].text():
        case "Variable":
            return [_column(draft, function["name"])]
        case "SingleVariable":
            return [_column(draft, function["variable"])]
        case "VectorOfVariables":
            return [_column(draft, name) for name in function["variables"]]
    return None


def _outputs(draft: Draft, function: Node) -> list[Linear]:
    if (columns := _variables(draft, function)) is not None:
        return [Linear({column.index: 1}) for column in columns]
    kind = function["type"].text()
    if kind == "ScalarAffineFunction":
        outputs = [Linear(constant=function["constant"].number())]
        terms = ((1, term) for term in function["terms"])
    elif kind == "VectorAffineFunction":
        if len(function["constants"]) > MAX_SIZE:
            raise over_limit(function.line, "constraints")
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
        column = _column(draft, term["variable"])
        outputs[index - 1].add(column.index, term["coefficient"].number())
    return outputs


def _output_index(node: Node, size: int) -> int:
    return whole(node.numeral(), node.line, node.name, 1, size)


def _ranges(region: Node, size: int) -> list[_Range]:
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
