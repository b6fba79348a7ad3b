"""Flows and stocks, and any other variables whose rows are totally unimodular once scaled.

With the integers fixed, the scaled sides lie on a grid. The solutions within one cell of that grid
then form a polytope whose vertices are grid points, and one of these is best for any linear form.
So the rule needs all objectives to want the same form low.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .aims import common_aim
from .forms import Rational, Row, Terms, common_step, is_finite, plus, proportion, quotient, sign_of
from .mixed import Component, Mixed
from .rays import is_held
from .unimodular import is_unimodular


class _Scaling(NamedTuple):
    """Each entry is ``rows[row] * columns[j]``, give or take its sign."""

    rows: dict[Row, Rational]
    columns: Terms


def grid_networks(model: Mixed) -> bool:
    """Put each such component on its grid."""
    before = len(model.loose)
    for component in model.components():
        for aim in _possible_aims(model, component):
            budgets = {row for row in component.rows if _is_budget(row, aim)}
            parts = model.components(component.columns, without=budgets)
            scalings = [scaling for part in parts if (scaling := _as_network(model, part))]
            if len(scalings) == len(parts):
                for scaling in scalings:
                    _put_on_grid(model, scaling, aim)
                break
    return len(model.loose) < before


def _possible_aims(model: Mixed, component: Component) -> Iterator[Terms]:
    """Where no objective counts the variables, a budget on them may stand in for one."""
    aim = common_aim(model, component.columns)
    if aim is not None:
        yield aim
    one_sided = [row for row in component.rows if is_finite(row.lower) != is_finite(row.upper)]
    if aim == {} and one_sided:
        row = max(one_sided, key=lambda row: (len(set(row.loose.values())), len(row.loose)))
        yield {j: -a if is_finite(row.lower) else a for j, a in row.loose.items()}


def _is_budget(row: Row, aim: Terms) -> bool:
    """Whether a row only asks for the aim to be low enough, so that lowering it keeps the row."""
    factor = proportion(row.loose, aim) if aim else None
    return factor is not None and not is_finite(row.side(sign_of(factor)))


def _as_network(model: Mixed, part: Component) -> _Scaling | None:
    scaling = _Scaling({}, {part.columns[0]: 1})
    for row in part.rows:  # Each shares a variable with an earlier one, or holds the first.
        model.clock.check()
        known = next(j for j in row.loose if j in scaling.columns)
        scaling.rows[row] = quotient(abs(row.loose[known]), scaling.columns[known])
        for j, a in row.loose.items():
            scale = quotient(abs(a), scaling.rows[row])
            if scaling.columns.setdefault(j, scale) != scale:
                return None
    signs = [{j: sign_of(a) for j, a in row.loose.items()} for row in part.rows]
    return scaling if is_unimodular(signs, model.clock) else None


def _put_on_grid(model: Mixed, scaling: _Scaling, aim: Terms) -> None:
    steps = [
        quotient(model.step_of(row.gridded, row.lower, row.upper), scale)
        for row, scale in scaling.rows.items()
    ]
    steps += [model.step_of({}, *_bounds(model, j)) * scale for j, scale in scaling.columns.items()]
    step = common_step(steps) or 1
    reach = _reach(model, scaling) if _has_optimum(model, scaling, aim) else math.inf
    for j, scale in scaling.columns.items():
        model.put_on_grid(j, quotient(step, scale))
        for sign in (1, -1):
            model.restrict(j, sign, quotient(reach, -scale))


def _bounds(model: Mixed, j: int) -> tuple[Rational, Rational]:
    return model.lower[j], model.upper[j]


def _reach(model: Mixed, scaling: _Scaling) -> Rational:
    """Bound a basic solution: each value is a sum of sides and bounds, each added or subtracted."""
    total = 0
    for row, scale in scaling.rows.items():
        shift = max(-model.least(row.gridded), -model.least(row.gridded, -1))
        total = plus(total, quotient(plus(_largest(row.lower, row.upper), shift), scale))
    for j, scale in scaling.columns.items():
        total = plus(total, _largest(*_bounds(model, j)) * scale)
    return total


def _largest(*values: Rational) -> Rational:
    return max((abs(value) for value in values if is_finite(value)), default=0)


def _has_optimum(model: Mixed, scaling: _Scaling, aim: Terms) -> bool:
    """Whether the aim is proven not to fall for ever, whatever the integers."""
    limits = [({j: s}, model.bound(j, s)) for j in scaling.columns for s in (1, -1)]
    limits += [
        ({j: way * sign_of(a) for j, a in row.loose.items()}, row.side(way))
        for row in scaling.rows
        for way in (1, -1)
    ]
    costs = {j: quotient(aim[j], scale) for j, scale in scaling.columns.items() if j in aim}
    return is_held([signs for signs, side in limits if is_finite(side)], costs, model.clock)
