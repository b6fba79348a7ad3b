"""Turns products, and indicator, SOS1, MAX, MIN, ABS, AND and OR constraints, into rows, exactly.

The rows admit the same values of the file's variables as the constraints do. Each big M is the
most by which its row can fail while it is switched off, given the variables' ranges.

A constraint that offers a choice gets added binary *switches*. A switch at 1 enforces rows that
hold no other switch, and one last row asks that enough switches be 1. `Problem._completed` relies
on that form.
"""

import math
from collections.abc import Sequence

from pymobb._problem.arrays import Number

from .draft import Column, Definition, Draft, Indicator, Sos1
from .faults import Fault, quoted
from .numerals import add, plain
from .products import linearise_products
from .ranges import Ranges, as_maximum, excesses
from .rows import Linear, Row, Table, row_label

_Source = Row | Sos1 | Definition


def linearise(draft: Draft) -> None:
    """Add the rows and switches that stand for the draft's logic. Rows with switches come last."""
    for indicator in draft.indicators:
        draft.make_binary(indicator.variable, indicator.row.line)
    for definition in draft.definitions:
        _check_arguments(draft, definition)
    linearise_products(draft)
    if not (draft.indicators or draft.sets or draft.definitions):
        return
    rows = _Rows(draft)
    for indicator in draft.indicators:
        rows.indicator(indicator)
    for members in draft.sets:
        rows.sos1(members)
    for definition in draft.definitions:
        (rows.gate if definition.function in ("AND", "OR") else rows.extreme)(definition)
    draft.add_rows(Table.of(sorted(rows.rows, key=rows.holds_switch)))


def _check_arguments(draft: Draft, definition: Definition) -> None:
    function, arguments = definition.function, definition.arguments
    variables = [each for each in arguments if isinstance(each, Column)]
    if function == "ABS" and not len(arguments) == len(variables) == 1:
        raise Fault(definition.line, "ABS takes one variable")
    if function in ("AND", "OR"):
        if len(variables) < len(arguments):
            raise Fault(definition.line, f"{function} takes variables only")
        for column in (definition.result, *variables):
            draft.make_binary(column, definition.line)
    elif not as_maximum(definition)[1]:
        raise Fault(definition.line, f"{function} needs a variable or a finite number")


class _Rows:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.ranges = Ranges(draft)
        self.stated = len(draft.columns)
        self.rows: list[Row] = []

    def holds_switch(self, row: Row) -> bool:
        return any(j >= self.stated for j in row.linear.terms)

    def indicator(self, indicator: Indicator) -> None:
        variable, value = indicator.variable, indicator.value
        for excess in excesses(indicator.row):
            terms = dict(excess.terms)  # The row may hold its own indicator.
            rest = Linear(terms, add(excess.constant, value * terms.pop(variable.index, 0)))
            self.at_most_zero_if(indicator.row, rest, variable, value)

    def sos1(self, sos: Sos1) -> None:
        members = [Linear({j: 1}) for j in dict.fromkeys(each.index for each in sos.members)]
        highest = self.ranges.highest
        members = [member for member in members if highest(member) > 0 or highest(-member) > 0]
        if len(members) < 2:
            return
        others = Linear(constant=-1)  # the members that may be other than 0, less one
        for member in members:
            column = self.draft.by_index[next(iter(member.terms))]
            if column.is_binary():
                others.add(column.index, 1)
                continue
            is_zero = self.switch(sos)
            self.at_most_zero_if(sos, member, is_zero)
            self.at_most_zero_if(sos, -member, is_zero)
            others.add(is_zero.index, -1)
            others.constant += 1
        self.at_most_zero(sos, others)

    def gate(self, gate: Definition) -> None:
        """AND is OR with every variable complemented."""
        result, *inputs = (
            Linear({each.index: 1}) if gate.function == "OR" else Linear({each.index: -1}, 1)
            for each in (gate.result, *gate.arguments)
            if isinstance(each, Column)
        )
        unexplained = Linear(dict(result.terms), result.constant)
        for each in inputs:
            self.at_most_zero(gate, each - result)
            ((j, sign),) = each.terms.items()
            unexplained.add(j, -sign)
            unexplained.constant -= each.constant
        self.at_most_zero(gate, unexplained)

    def extreme(self, definition: Definition) -> None:
        """The greatest of some parts is at least each, and at most one of them."""
        top, parts = as_maximum(definition)
        for part in parts:
            self.at_most_zero(definition, part - top)
        highest = self.ranges.highest
        parts = _contenders(parts, self.ranges)
        if len(parts) == 1:
            self.at_most_zero(definition, top - parts[0])
            return
        peaks = [highest(part) for part in parts]
        second, first = sorted(peaks)[-2:]
        none_chosen = Linear(constant=1)
        for part, peak in zip(parts, peaks, strict=True):
            # While this part is not chosen, another is, which caps the result.
            cap = min(highest(top), second if peak == first else first)
            chosen = self.switch(definition)
            self.at_most_zero_if(definition, top - part, chosen, cap=add(cap, highest(-part)))
            none_chosen.add(chosen.index, -1)
        self.at_most_zero(definition, none_chosen)

    def switch(self, source: _Source) -> Column:
        name = f"switch{len(self.draft.columns) - self.stated + 1}"
        while name in self.draft.columns:
            name += "_"
        column = self.draft.column(name, source.line)
        column.upper, column.integer, column.role = 1, True, "added"
        return column

    def at_most_zero(self, source: _Source, linear: Linear) -> None:
        terms = {j: plain(value) for j, value in linear.terms.items()}
        self.rows.append(
            Row(source.name, source.line, Linear(terms), "<=", plain(-linear.constant))
        )

    def at_most_zero_if(
        self, source: _Source, linear: Linear, flag: Column, value: int = 1, cap: Number = math.inf
    ) -> None:
        """Keep ``linear <= 0`` where ``flag == value``. Elsewhere it is known to be <= ``cap``."""
        big = min(cap, self.ranges.highest(linear))
        if big == math.inf:
            j, sign = next(self.ranges.open_ends(linear))
            name, bound = self.draft.by_index[j].name, "an upper" if sign > 0 else "a lower"
            raise Fault(
                source.line,
                f"{row_label(source.name)} can be made linear only on bounded variables; give "
                f"{quoted(name)} {bound} bound",
            )
        if big > 0:
            leeway = Linear({flag.index: -big}, big) if value else Linear({flag.index: big})
            self.at_most_zero(source, linear - leeway)
        elif isinstance(source, Definition):  # The ranges may rest on this very row.
            self.at_most_zero(source, linear)


def _contenders(parts: Sequence[Linear], ranges: Ranges) -> list[Linear]:
    """Leave out the parts that can never exceed the one with the highest floor."""
    leader = min(parts, key=lambda part: ranges.highest(-part))
    return [part for part in parts if part is leader or ranges.highest(part - leader) > 0]
