"""Turns the product of a binary and a bounded variable into a variable and rows, exactly.

For a binary x, and y from L to U, ``w = x y`` is at most ``U x`` and ``y - L (1 - x)``, and at
least ``L x`` and ``y - U (1 - x)``. It is an integer if y is, and so binary if y is.

Where only rows hold w, it needs just the pair that keeps it from favouring them. Where an objective
counts it, it has both, so that even a solution that is not efficient has its true point.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from pymobb._exact.floats import is_computed
from pymobb._problem.arrays import Number

from .draft import Column, Draft, unused
from .faults import Fault, quoted
from .numerals import plain, times
from .ranges import Ranges, excesses
from .rows import Linear, Row, Table, objects, row_label

_Multiples = Mapping[int, tuple[int, Number]]
"""For some products, the variable and the factor that they come to."""


def linearise_products(draft: Draft) -> None:
    """Give each product its range and its rows, or drop it if it needs none."""
    if not draft.products:
        return
    _substitute(draft, dict(_multiples(draft)))
    needs = _needs(draft)
    products = [product for product in draft.products.values() if product.index in needs]
    taken = {column.name for column in draft.by_index} | set(draft.rows.names)
    for product in draft.products.values():
        product.role = "product" if product.index in needs else "dropped"
    for product in products:
        _describe(draft, product, taken)
    ranges = _bound(draft, products)
    rows = (row for each in products for row in _rows(each, *ranges[each.index], needs[each.index]))
    draft.add_rows(Table.of(list(rows)))


def _multiples(draft: Draft) -> Iterator[tuple[int, tuple[int, Number]]]:
    """Find the products that are linear as they stand."""
    for product in draft.products.values():
        first, second = product.factors
        if first.lower == first.upper:
            yield product.index, (second.index, first.lower)
        elif second.lower == second.upper:
            yield product.index, (first.index, second.lower)
        elif first is second and first.is_binary():
            yield product.index, (first.index, 1)


def _substitute(draft: Draft, multiples: _Multiples) -> None:
    if not multiples:
        return
    sums = [goal.linear for goal in draft.objectives]
    for linear in sums + [indicator.row.linear for indicator in draft.indicators]:
        for w in [w for w in linear.terms if w in multiples]:
            j, factor = multiples[w]
            linear.add(j, times(linear.terms.pop(w), factor))
    rows = draft.rows
    columns, coefficients = rows.columns.copy(), objects(rows.coefficients)
    for k in np.flatnonzero(np.isin(columns, list(multiples))):
        columns[k], factor = multiples[columns[k]]
        coefficients[k] = times(coefficients[k], factor)
    terms = (rows.owners, columns, coefficients)
    table = Table.from_terms(rows.names, rows.lines, rows.senses, rows.sides, terms)
    draft.rows = replace(table, constants=rows.constants)


def _holders(draft: Draft) -> list[Row]:
    """List the constraints that may hold products."""
    rows, added = draft.rows, [product.index for product in draft.products.values()]
    holding = np.unique(rows.owners[np.isin(rows.columns, added)])
    return [*rows[holding], *(indicator.row for indicator in draft.indicators)]


def _needs(draft: Draft) -> dict[int, set[int]]:
    """Give 1 for each product that must not be too high, and -1 if it must not be too low."""
    added = {product.index for product in draft.products.values()}
    needs: dict[int, set[int]] = {}
    for excess in (excess for row in _holders(draft) for excess in excesses(row)):
        for w, coefficient in excess.terms.items():
            if coefficient and w in added:
                needs.setdefault(w, set()).add(1 if coefficient < 0 else -1)
    for goal in draft.objectives:
        needs |= {w: {1, -1} for w, cost in goal.linear.terms.items() if cost and w in added}
    return needs


def _describe(draft: Draft, product: Column, taken: set[str]) -> None:
    """Name a product, put its binary factor first, and say whether it is whole."""
    first, second = product.factors
    name = f"{first.name}*{second.name}"
    if not first.is_binary():
        first, second = second, first
    if not first.is_binary():
        cause = f"neither factor of {quoted(name)} is binary; restate it with binary variables"
        raise Fault(product.line, f"{_user(draft, product)} is not linear, and {cause}")
    product.name, product.factors = unused(name, taken), (first, second)
    product.integer = second.integer


def _bound(draft: Draft, products: list[Column]) -> dict[int, tuple[Number, Number]]:
    """Bound the products, and give the range of each one's second factor.

    A bound on one product may be what bounds the factor of another.
    """
    found: dict[int, tuple[Number, Number]] = {}
    for product in products:
        _take_range(product, *product.factors[1].bounds(), found)
    while waiting := [product for product in products if product.index not in found]:
        ranges = Ranges(draft)
        for product in waiting:
            factor = Linear({product.factors[1].index: 1})
            _take_range(product, -ranges.highest(-factor), ranges.highest(factor), found)
        if not any(product.index in found for product in waiting):
            product, other = waiting[0], waiting[0].factors[1]
            is_open = ranges.highest(Linear({other.index: 1})) == math.inf
            raise Fault(
                product.line,
                f"{_user(draft, product)} can be made linear only on bounded variables; give "
                f"{quoted(other.name)} {'an upper' if is_open else 'a lower'} bound",
            )
    return found


def _take_range(
    product: Column, lower: Number, upper: Number, found: dict[int, tuple[Number, Number]]
) -> None:
    if lower == -math.inf or upper == math.inf:
        return
    if product.integer:
        lower, upper = -_whole_reach(-lower), _whole_reach(upper)
    found[product.index] = lower, upper = plain(lower), plain(upper)
    product.lower, product.upper = min(lower, 0), max(upper, 0)


def _whole_reach(upper: Number) -> int:
    """Bound an integer. A computed float may stand for the whole number just above it."""
    return math.ceil(upper) if is_computed(upper) else math.floor(upper)


def _rows(product: Column, lower: Number, upper: Number, needs: set[int]) -> Iterator[Row]:
    w, x, y = (column.index for column in (product, *product.factors))
    for sign, sense, near, far in ((1, "<=", upper, lower), (-1, ">=", lower, upper)):
        if sign in needs:
            if near:  # Otherwise this is the product's own bound.
                yield Row(product.name, product.line, Linear({w: 1, x: -near}), sense, 0)
            yield Row(product.name, product.line, Linear({w: 1, y: -1, x: -far}), sense, -far)


def _user(draft: Draft, product: Column) -> str:
    """Refer to the first objective or constraint that holds a product."""
    for goal in draft.objectives:
        if goal.linear.terms.get(product.index):
            return "this objective" if goal.name is None else f"objective {quoted(goal.name)}"
    return next(row_label(r.name) for r in _holders(draft) if r.linear.terms.get(product.index))
