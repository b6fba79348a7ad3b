"""From a float model and its box to the engine's whole numbers (see ``model/continuous.hpp``).

Rows are rounded outwards, so that the engine's model holds every solution of the user's.
"""

from dataclasses import dataclass

import numpy as np

from pymobb import _core
from pymobb._exact.scaling import ScaledModel
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from .box import Box
from .model import FloatModel, floats, stacked

_SPAN_BITS = 58
"""A row or an objective is scaled to span nearly 2 to this power."""

_BLUR = 2.0**-48
"""The share of a number that covers its own rounding and that of the arithmetic here."""

_HEADROOM = 32
"""An objective spans at least so many times its constant terms, whose rounding is then no step."""

_OFFSET_SHARE = 2.0**-13
"""So much of the offset counts among those. The margins are then a few of its last bits."""

_LOPSIDED = 64
"""A variable whose lower bound is so many typical sizes under 0 becomes the difference of two."""


@dataclass(frozen=True)
class Columns:
    """Variable ``j`` is ``anchors[j]`` plus ``units[c]`` times each column ``c`` that it owns.

    It owns column ``j``, and one of the later ones if it is among those that are ``split``.
    """

    anchors: Array
    split: Array
    units: Array
    ranges: Array
    grains: Array

    @property
    def owners(self) -> Array:
        """The variable of each column."""
        return np.concatenate([np.arange(len(self.anchors)), self.split])

    def solutions(self, engine: Array) -> Array:
        """Convert rows of the engine's solutions."""
        n = len(self.anchors)
        parts = engine * (self.units / np.where(self.grains > 0, _core.FINE, 1))
        parts[:, self.split] += parts[:, n:]
        return np.asarray(parts[:, :n] + self.anchors)

    def engine_solutions(self, solutions: Array) -> Array:
        """Convert the other way, and move what lies outside the box into it."""
        units = np.where(self.units == 0, 1, self.units)
        parts = ((solutions - self.anchors)[:, self.owners] / units).clip(0, self.ranges)
        return np.asarray(np.rint(parts * np.where(self.grains > 0, _core.FINE, 1)), np.int64)


@dataclass(frozen=True)
class Objectives:
    """The value ``v`` of the engine stands for ``steps * v + bases``, give or take ``errors``.

    All are minimised. Those that count integers alone have the step 0.
    """

    steps: Array
    bases: Array
    errors: Array


def columns_of(model: FloatModel, box: Box) -> Columns:
    """Count each continuous variable from its bound nearest to 0, or both ways from 0."""
    (lower, upper), is_continuous = box.bounds, ~model.is_integer
    is_split = is_continuous & (lower < -_LOPSIDED * box.sizes) & (upper > 0)
    is_turned = is_continuous & (upper <= 0)
    anchors = np.where(is_split, 0, np.where(is_turned, upper, lower))
    split = np.flatnonzero(is_split)
    widths = np.concatenate([np.where(is_turned, lower, upper) - anchors, lower[split]])
    owners = np.concatenate([np.arange(len(lower)), split])

    is_amount = is_continuous[owners]
    units = np.where(is_amount, widths / _core.MOST_AMOUNT, 1)
    ranges = np.where(is_amount, _core.MOST_AMOUNT * (widths != 0), widths)
    grains = np.rint(box.sizes[owners] / np.abs(np.where(units == 0, 1, units)))
    grains = grains.clip(1, _core.MOST_AMOUNT) * is_amount
    return Columns(anchors, split, units, ranges.astype(np.int64), grains.astype(np.int64))


def engine_arrays(
    model: FloatModel, columns: Columns, whole: ScaledModel
) -> tuple[tuple[Array, ...], Objectives]:
    """Give the arguments of ``_core.Model``, with what ``whole`` has unchanged."""
    whole_costs, starts, indices, data, whole_lower, whole_upper, _ = whole.arrays
    costs, objectives = _objectives(model, columns)
    costs[:, : whole_costs.shape[1]] += whole_costs
    mixed, lower, upper = _rows(model, columns)
    rows = stacked(SparseRows(data, indices, starts, (len(whole_lower), costs.shape[1])), mixed)
    sides = np.concatenate([whole_lower, lower]), np.concatenate([whole_upper, upper])
    matrix = rows.indptr, rows.indices, rows.data
    return (costs, *matrix, *sides, columns.ranges, columns.grains), objectives


def _scales(spans: Array) -> Array:
    return np.asarray(np.ldexp(1.0, _SPAN_BITS - np.frexp(spans)[1]))


def _objectives(model: FloatModel, columns: Columns) -> tuple[Array, Objectives]:
    costs = model.costs * model.is_mixed_objective[:, None]
    terms = costs[:, columns.owners] * columns.units * (columns.ranges > 0)
    spans = (np.abs(terms) * columns.ranges).sum(axis=1)
    shifts = costs * columns.anchors
    constants = np.abs(shifts).sum(axis=1) + np.abs(floats(model.problem.offset)) * _OFFSET_SHARE
    scales = _scales(np.maximum(spans, _HEADROOM * constants))
    errors = (((terms != 0) * columns.ranges).sum(axis=1) / 2 + (spans > 0)) / scales
    errors += _BLUR * (spans + np.abs(shifts).sum(axis=1))
    steps = model.is_mixed_objective / scales
    objectives = Objectives(steps, shifts.sum(axis=1), errors * model.is_mixed_objective)
    return np.rint(terms * scales[:, None]).astype(np.int64), objectives


def _rows(model: FloatModel, columns: Columns) -> tuple[SparseRows, Array, Array]:
    rows, is_equation = model.rows.select_rows(model.is_mixed), model.is_equation[model.is_mixed]
    shifts = rows.data * columns.anchors[rows.indices]
    sides = model.sides[model.is_mixed] - rows.reduce(np.add, shifts)
    doubts = 4 * _BLUR * rows.reduce(np.add, np.abs(shifts))
    rows = _over_columns(rows, columns)
    ranges = columns.ranges[rows.indices]
    data, sides = _clipped(rows, sides, ranges, (columns.grains == 0)[rows.indices], is_equation)

    scales = _scales(rows.reduce(np.add, np.abs(data) * ranges))
    data, doubts = data * scales[rows.rows], (doubts + _BLUR * np.abs(sides)) * scales
    blurs = _BLUR * np.abs(data)
    data = np.where(is_equation[rows.rows], np.rint(data), np.floor(data - blurs))
    doubts += is_equation * rows.reduce(np.add, (blurs + 0.5) * ranges)
    lower = np.where(is_equation, np.floor(sides * scales - doubts), -np.inf)
    upper = np.ceil(sides * scales + doubts)
    lower, upper = (each.clip(-_core.UNBOUNDED, _core.UNBOUNDED) for each in (lower, upper))
    whole = rows.with_data(data.astype(np.int64)).select_entries(data != 0)
    return whole, lower.astype(np.int64), upper.astype(np.int64)


def _over_columns(rows: SparseRows, columns: Columns) -> SparseRows:
    """Restate rows in the columns that are not fixed."""
    n, shape = len(columns.anchors), (rows.shape[0], len(columns.units))
    if len(columns.split):
        seconds = np.full(n, -1)
        seconds[columns.split] = n + np.arange(len(columns.split))
        twice = np.flatnonzero(seconds[rows.indices] >= 0)
        rows = SparseRows.from_triplets(
            np.concatenate([rows.rows, rows.rows[twice]]),
            np.concatenate([rows.indices, seconds[rows.indices[twice]]]),
            np.concatenate([rows.data, rows.data[twice]]),
            shape,
        )
    scaled = SparseRows(rows.data * columns.units[rows.indices], rows.indices, rows.indptr, shape)
    return scaled.select_entries(columns.ranges[rows.indices] > 0)


def _clipped(
    rows: SparseRows, sides: Array, ranges: Array, is_count: Array, is_equation: Array
) -> tuple[Array, Array]:
    """Cut each big M down to what it must be, or the row's other terms would be lost beside it."""
    tops = np.maximum(rows.data, 0) * ranges
    by_amounts = rows.reduce(np.add, tops * ~is_count)
    excess = rows.reduce(np.add, tops * is_count) - sides + by_amounts
    # The sum has lost the last digits of its largest terms.
    excess += _BLUR * (rows.reduce(np.add, tops) + np.abs(sides))
    may_clip = (~is_equation & (excess > 0))[rows.rows] & is_count
    is_big = may_clip & (np.abs(rows.data) > 2 * excess[rows.rows])
    data = np.where(is_big, np.sign(rows.data) * excess[rows.rows], rows.data)
    is_lowered = is_big & (data > 0)
    sides = sides - rows.reduce(np.add, tops * is_lowered)
    return data, sides + rows.reduce(np.add, data * ranges * is_lowered)
