"""Bounds that follow row by row, in floats, with margins that cover their rounding."""

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.model import Infeasible
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .model import FloatModel

_MARGIN = 2.0**-42
"""Of the size of a row's terms."""

_THIN = 2.0**-20
_PADDING = 2.0**-5
"""A range under the first share of its rows' sizes is mostly their rounding. It grows by the second
share, or the search would take that rounding for a front."""

_MOST_SWEEPS = 30


def tightened(model: FloatModel, clock: Clock) -> Array:
    """Give (2, n) bounds within which each solution is matched or dominated.

    A bound moves only if that halves the range. The engine's own presolve does the rest.

    Raises:
        Infeasible: Some row cannot hold.
    """
    rows, sides = model.inequalities
    bounds = np.array([model.lower, model.upper])
    if (bounds[0] > bounds[1]).any():
        raise Infeasible
    for _ in range(_MOST_SWEEPS):
        clock.check()
        moved = _narrow(model, bounds, _implied(rows, sides, bounds))
        for way in (1, -1):
            is_wide = bounds[1] - bounds[0] > model.is_integer
            may_move = is_wide & (way * model.costs >= 0).all(axis=0)
            if may_move.any():
                moved |= _narrow(model, bounds, _useful(model, bounds, may_move, way))
        if not moved:
            break
    return _thickened(model, bounds)


def by_column(operation: np.ufunc, rows: SparseRows, values: Array, empty: float) -> Array:
    """Fold one value per entry into one per column."""
    folded = np.full(rows.shape[1], empty)
    operation.at(folded, rows.indices, values)
    return folded


def _thickened(model: FloatModel, bounds: Array) -> Array:
    rows, weights = model.rows, np.abs(model.rows.data)
    least = np.abs(np.clip(0, *bounds))
    sizes = np.abs(model.sides) + rows.reduce(np.add, weights * least[rows.indices])
    sizes[sizes == 0] = np.inf
    sizes = by_column(np.minimum, rows, sizes[rows.rows] / weights, np.inf)
    widths = np.where(model.is_integer | np.isinf(sizes), 0, bounds[1] - bounds[0])
    pads = np.where((widths > 0) & (widths < _THIN * sizes), _PADDING * sizes, 0)
    return np.asarray((bounds + pads * [[-1], [1]]).clip(model.lower, model.upper))


def _others(rows: SparseRows, sides: Array, at: Array) -> tuple[Array, Array]:
    """For each entry, give what the side leaves it if all others have the values ``at``.

    That is NaN where one of them is infinite. The second array holds the margins.
    """
    terms = rows.data * at
    is_open = np.isinf(terms)
    terms[is_open] = 0
    left = (sides - rows.reduce(np.add, terms))[rows.rows] + terms
    left[rows.reduce(np.add, is_open.astype(np.int64))[rows.rows] > is_open] = np.nan
    return left, _MARGIN * (np.abs(sides) + rows.reduce(np.add, np.abs(terms)))[rows.rows]


def _implied(rows: SparseRows, sides: Array, bounds: Array) -> Array:
    is_positive = rows.data > 0
    left, margins = _others(rows, sides, bounds[(~is_positive).astype(np.intp), rows.indices])
    limits = (left + margins) / rows.data
    return np.array(
        [
            by_column(np.fmax, rows, np.where(is_positive, np.nan, limits), -np.inf),
            by_column(np.fmin, rows, np.where(is_positive, limits, np.nan), np.inf),
        ]
    )


def _useful(model: FloatModel, bounds: Array, may_move: Array, way: int) -> Array:
    """If ``way * x`` may fall at no cost, it need be no higher than some row can force it."""
    rows, sides = model.inequalities
    left, margins = _others(rows, sides, bounds[(rows.data > 0).astype(np.intp), rows.indices])
    needs = np.nan_to_num((margins - left) / np.abs(rows.data), nan=np.inf, posinf=np.inf)
    most = by_column(np.maximum, rows, np.where(way * rows.data < 0, needs, -np.inf), -np.inf)
    most = np.maximum(most, way * bounds[int(way < 0)])
    most = np.where(np.isneginf(most), np.minimum(way * bounds[int(way > 0)], 0), most)
    most = np.where(model.is_integer, np.ceil(most), most)
    useful = np.full(bounds.shape, np.inf) * [[-1], [1]]
    useful[int(way > 0), may_move] = way * most[may_move]
    return np.asarray(useful)


def _narrow(model: FloatModel, bounds: Array, limits: Array) -> bool:
    lower, upper = np.maximum(bounds[0], limits[0]), np.minimum(bounds[1], limits[1])
    lower = np.where(model.is_integer, np.ceil(lower), lower)
    upper = np.where(model.is_integer, np.floor(upper), upper)
    if (lower > upper).any():
        raise Infeasible
    with np.errstate(invalid="ignore"):
        gains = np.array([lower - bounds[0], bounds[1] - upper])
        moves = np.isposinf(gains) | (gains > (upper - lower) / 2)
    bounds[moves] = np.array([lower, upper])[moves]
    return bool(moves.any())
