"""A finite box by exact linear programming, even around an unbounded region.

Where the relaxation is bounded, LPs give the box. Otherwise it has a ray ``r`` in whole numbers.
No objective may fall along ``r``, or it would be unbounded. So ``x - r`` is at least as good as
``x``, and we may assume that ``x - r`` breaks some row ``g @ x >= h``, which means
``g @ x <= h + g @ r - 1``. Each such row is a case with fewer rays, and the box is the hull of the
cases. If ``r`` changes no row at all, solutions repeat along it, and one period is enough.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pymobb._exact.model import Infeasible

from .region import Region, is_infinite, negated
from .simplex import Budget, Polyhedron, Ray

_Box = dict[tuple[int, int], int]
"""Maps ``(j, sign)`` to the most that ``sign * x[j]`` can be."""


class UnboundedObjective(Exception):
    """An objective falls without end, unless the model is infeasible."""

    def __init__(self, objective: int, variable: int) -> None:
        super().__init__(objective, variable)
        self.objective, self.variable = objective, variable


class _OpenRow(NamedTuple):
    """A row's open terms: their sum must reach ``need``, and at ``enough`` the row holds."""

    terms: dict[int, int]
    need: int
    enough: int


def enclose(region: Region, budget: Budget, *, afresh: bool = False) -> None:
    """Make every bound of a region finite, for one group of linked variables after another.

    The smallest go first, and keep their bounds if a later one fails. With ``afresh``, each group
    has the whole budget.

    Raises:
        Infeasible: The relaxation is empty.
        UnboundedObjective: A ray of the relaxation improves an objective.
        Exhausted: The budget ran out.
    """
    for columns, rows in sorted(_components(region), key=lambda each: len(each[1])):
        polyhedron = Polyhedron(columns, budget.copy() if afresh else budget)
        if not all(polyhedron.add(row.terms, row.need) for row in rows):
            raise Infeasible
        for costs in region.costs:
            gains = {j: -costs[j] for j in columns if costs[j]}
            if isinstance(ray := polyhedron.maximum(gains), dict):
                check_ray(region, ray)
        for (j, sign), most in _hull(region, columns, rows, polyhedron).items():
            region.restrict(j, -sign, -most)


def check_ray(region: Region, ray: Ray) -> None:
    """Raise `UnboundedObjective` if an objective falls along a ray of the region."""
    for k, costs in enumerate(region.costs):
        changes = {j: costs[j] * a for j, a in ray.items()}
        if sum(changes.values()) < 0:
            raise UnboundedObjective(k, min(changes, key=changes.__getitem__))


def _components(region: Region) -> Iterator[tuple[list[int], list[_OpenRow]]]:
    """Group the open variables that share rows. Bounded ones only move the rows' sides."""
    bounds: dict[int, list[_OpenRow]] = {j: [] for j in region.open_variables()}
    for j in bounds:
        for sign, least in ((1, region.lower[j]), (-1, -region.upper[j])):
            if not is_infinite(least):
                bounds[j].append(_OpenRow({j: sign}, least, least))

    rows: list[_OpenRow] = []
    rows_of = defaultdict(list)
    for terms, least in region.rows:
        if inside := {j: a for j, a in terms.items() if j in bounds}:
            rest = [(j, a) for j, a in terms.items() if j not in bounds]
            top, bottom = region.extreme(rest, 1)[0], region.extreme(rest, -1)[0]
            for j in inside:
                rows_of[j].append(len(rows))
            rows.append(_OpenRow(inside, least - top, least - bottom))

    placed: set[int] = set()
    for first in bounds:
        if first in placed:
            continue
        placed.add(first)
        columns, members = [first], set[int]()
        for j in columns:  # grows as it goes
            for i in [i for i in rows_of[j] if i not in members]:
                members.add(i)
                columns += [other for other in rows[i].terms if other not in placed]
                placed.update(rows[i].terms)
        yield (
            columns,
            [row for j in columns for row in bounds[j]] + [rows[i] for i in sorted(members)],
        )


def _hull(region: Region, columns: list[int], rows: list[_OpenRow], root: Polyhedron) -> _Box:
    hull: _Box = {}
    cases = [root]
    while cases:
        case = cases.pop()
        box, ray = _box_or_ray(region, columns, case)
        if ray is not None:
            cases += _cases(case, rows, ray)
        else:
            hull = {side: max(most, hull.get(side, most)) for side, most in box.items()}
    if not hull:
        raise Infeasible
    return hull


def _box_or_ray(region: Region, columns: list[int], case: Polyhedron) -> tuple[_Box, Ray | None]:
    """One LP over their sum bounds all variables open on one side. A free one takes two."""
    rounding = math.floor if region.integer else math.ceil
    outward = {j: 1 for j in columns if not is_infinite(region.lower[j])}
    outward |= {j: -1 for j in columns if not is_infinite(region.upper[j])}
    starts = {j: region.lower[j] if sign > 0 else -region.upper[j] for j, sign in outward.items()}
    if isinstance(most := case.maximum(outward), dict):
        return {}, most
    room = rounding(most) - sum(starts.values())
    box = {(j, sign): starts[j] + room for j, sign in outward.items()}
    for j, sign in [(j, sign) for j in columns if j not in outward for sign in (1, -1)]:
        if isinstance(most := case.maximum({j: sign}), dict):
            return {}, most
        box[j, sign] = rounding(most)
    return box, None


def _cases(case: Polyhedron, rows: list[_OpenRow], ray: Ray) -> Iterator[Polyhedron]:
    is_line = True
    for terms, _, enough in rows:
        if gain := sum(a * ray.get(j, 0) for j, a in terms.items()):
            is_line = False
            child = case.copy()
            if child.add(negated(terms), 1 - enough - gain):
                yield child
    if is_line:
        j = min(ray, key=lambda j: abs(ray[j]))
        if case.add({j: 1}, 0) and case.add({j: -1}, 1 - abs(ray[j])):
            yield case
