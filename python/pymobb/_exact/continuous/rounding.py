"""Variables that the objectives push one way: makespans, deviations, products, start times.

Take a group of variables that may all fall at no cost, each scaled so that every row that stops
one of them reads ``u >= g`` or ``u >= v + g``, with ``v`` in the group and ``g`` on a grid.
Rounding the group down to that grid keeps those rows, and only helps the others and the objectives.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .forms import Rational, Row, Terms, common_step, is_finite, plus, quotient, sign_of, times
from .mixed import Mixed

_Move = tuple[int, int]
"""``(j, sign)`` lowers ``sign * x[j]``."""


class _Stop(NamedTuple):
    """``u[column] >= u[behind] + g``, with ``g`` a multiple of ``step`` and at most ``most``."""

    column: int
    behind: int | None
    step: Rational
    most: Rational


def round_one_way(model: Mixed) -> bool:
    """Put each such group on its grid. A group comes after those that stop it."""
    before = len(model.loose)
    moves = [(j, sign) for j in model.loose for sign in (1, -1) if model.may_fall(j, sign)]
    needs = {
        move: [_partner(row, *move) for row, _ in model.stops(*move) if len(row.loose) == 2]
        for move in moves
    }
    for group in _strong_components(needs):
        model.clock.check()
        signs = dict(group)
        intact = len(signs) == len(group) and all(j in model.loose for j in signs)
        if intact and (scales := _scales(model, signs)):
            _put_on_grid(model, signs, scales)
    return len(model.loose) < before


def _partner(row: Row, j: int, sign: int) -> _Move:
    """Give the move of the row's other loose variable that makes room for this one."""
    (other,) = row.loose.keys() - {j}
    return other, -sign * sign_of(row.loose[j]) * sign_of(row.loose[other])


def _scales(model: Mixed, signs: dict[int, int]) -> Terms | None:
    """Find ``u[j] = signs[j] * scales[j] * x[j]`` that gives the rows their form, if any does."""
    columns = [next(iter(signs))]
    scales: Terms = {columns[0]: 1}
    for j in columns:  # grows as it goes
        for row, _ in model.stops(j, signs[j]):
            if len(row.loose) > 2:
                return None
            if len(row.loose) == 2:
                other, sign = _partner(row, j, signs[j])
                scale = abs(quotient(scales[j] * row.loose[other], row.loose[j]))
                if signs.get(other) != sign or scales.get(other, scale) != scale:
                    return None
                if other not in scales:
                    scales[other] = scale
                    columns.append(other)
    return scales


def _put_on_grid(model: Mixed, signs: dict[int, int], scales: Terms) -> None:
    if _floats_freely(model, signs, scales):
        for j in scales:
            model.restrict(j, signs[j], 0)
    stops = [stop for j in scales for stop in _stops(model, j, signs[j], scales[j])]
    step, ceiling = common_step(stop.step for stop in stops), _ceiling(stops)
    model.one_way += scales
    for j, scale in scales.items():
        model.put_on_grid(j, quotient(step or 1, scale))
        model.restrict(j, -signs[j], quotient(ceiling, -scale))


def _floats_freely(model: Mixed, signs: dict[int, int], scales: Terms) -> bool:
    """Whether only differences matter, as in the order of a tour, so that all may be shifted up."""
    for j in scales:
        if model.is_counted(j) or is_finite(model.lower[j]) or is_finite(model.upper[j]):
            return False
        for row in model.loose[j]:
            inside = [(k, a) for k, a in row.loose.items() if k in scales]
            if sum(quotient(signs[k] * a, scales[k]) for k, a in inside):
                return False
    return True


def _stops(model: Mixed, j: int, sign: int, scale: Rational) -> Iterator[_Stop]:
    if is_finite(bound := model.bound(j, sign)):
        yield _Stop(j, None, bound * scale, sign * bound * scale)
    for row, side in model.stops(j, sign):
        way, factor = sign * sign_of(row.loose[j]), quotient(scale, abs(row.loose[j]))
        most = plus(way * side, -model.least(row.gridded, way))
        behind = next((other for other in row.loose if other != j), None)
        yield _Stop(j, behind, model.step_of(row.gridded, side) * factor, times(most, factor))


def _ceiling(stops: list[_Stop]) -> Rational:
    """Bound the least solution, in which each value ends a path that repeats no variable."""
    total = max((stop.most for stop in stops if stop.behind is None), default=math.inf)
    lags: Terms = {}
    for stop in stops:
        if stop.behind is not None:
            lags[stop.column] = max(lags.get(stop.column, 0), stop.most)
    for lag in lags.values():
        total = plus(total, lag)
    return total


def _strong_components(needs: Mapping[_Move, list[_Move]]) -> Iterator[list[_Move]]:
    """Tarjan's algorithm, without recursion. A component comes after all that it leads to."""
    low: dict[_Move, float] = {}
    waiting: list[_Move] = []
    for root in needs:
        if root in low:
            continue
        low[root] = 0
        waiting.append(root)
        path = [(root, 0, iter(needs[root]))]
        while path:
            move, place, successors = path[-1]
            for other in successors:
                if other in needs and other not in low:
                    low[other] = len(waiting)
                    path.append((other, len(waiting), iter(needs[other])))
                    waiting.append(other)
                    break
                low[move] = min(low[move], low.get(other, math.inf))
            else:
                path.pop()
                if low[move] < place:
                    low[path[-1][0]] = min(low[path[-1][0]], low[move])
                    continue
                component, waiting[place:] = waiting[place:], []
                low.update(dict.fromkeys(component, math.inf))
                yield component
