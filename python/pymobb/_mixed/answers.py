"""From the engine's mixed front to the points, solutions and segments of a result, checked."""

import math
from typing import NamedTuple

import numpy as np

from pymobb._exact.answers import verify
from pymobb._exact.overtaking import drop_overtaken, ranks_of
from pymobb._exact.scaling import ScaledModel
from pymobb._exact.units import user_points
from pymobb._problem.arrays import Array
from pymobb._problem.labels import signs

from .box import Box
from .checking import meet_rows
from .lps import mended
from .model import FloatModel, floats
from .scaling import Columns, Objectives

_PLACES = 6
_ROUNDING = 2.0**-38
"""A value takes so few decimal places if that moves it by no more than this share of its size."""

_TOLERANCE = 1e-6
_NARROWEST = 1e-3
"""A front is complete if it is proven to that share of its ranges. A range counts as at least this
share of the objective's terms."""

_BROKEN = (
    "some solutions missed a row by more than the tolerance and were left out, so epsilon is "
    "wider; give the continuous variables bounds near their real sizes"
)
_PRESSED = (
    "some variables without near bounds keep growing, so nothing is proven; "
    "give them finite bounds (lower, upper)"
)


class Checked(NamedTuple):
    """Rows in ascending order. The points are worse than the engine's by at most ``losses``."""

    points: Array
    solutions: Array
    segments: Array
    losses: Array
    notes: list[str]


class WayBack(NamedTuple):
    """All that it takes to read what the engine has found."""

    model: FloatModel
    box: Box
    whole: ScaledModel
    columns: Columns
    objectives: Objectives

    def points(self, values: Array) -> Array:
        """Convert (k, p) values of the engine."""
        problem, is_mixed = self.model.problem, self.model.is_mixed_objective
        whole = user_points(self.whole, np.where(is_mixed, 0, values).astype(np.int64))
        own = (values * self.objectives.steps + self.objectives.bases) * signs(problem)
        return np.where(is_mixed, own + floats(problem.offset), whole) if is_mixed.any() else whole

    def checked(self, values: Array, engine: Array, is_joined: Array, margins: Array) -> Checked:
        """Convert and check a front.

        Args:
            values: Its points,
            engine: and its solutions.
            is_joined: Marks the rows to which a segment leads from the row before.
            margins: Amounts of the objectives that are too small to matter.
        """
        problem, is_mixed = self.model.problem, self.model.is_mixed_objective
        counts = engine[:, : len(self.model.lower)] * self.model.is_integer
        whole_values = np.where(is_mixed, 0, values).astype(np.int64)
        verify(self.whole, self.whole.unstacked(whole_values), counts)

        solutions, kept = self._solutions(engine, margins)
        claimed = self.points(values)
        points, costs = claimed.copy(), floats(problem.C[is_mixed])
        points[:, is_mixed] = np.einsum("kn,pn->kp", solutions, costs) + problem.offset[is_mixed]
        losses = ((points - claimed) * signs(problem)).max(axis=0, initial=0).astype(np.float64)

        notes = []
        if not kept.all():
            losses += _shortfall(points * signs(problem), kept)
            notes.append(_BROKEN)
        if self.box.is_pressed_by(solutions):
            losses += math.inf
            notes.append(_PRESSED)
        ties = np.broadcast_to(margins * (not is_joined.any()), points.shape)
        ranks = ranks_of(points * signs(problem), ties)
        for k in range(points.shape[1]):
            drop_overtaken(values[:, k], ranks, k, kept)
        # A row that is lost takes its segments with it.
        is_lost = is_joined[1:] & ~(kept[1:] & kept[:-1])
        losses += np.abs(np.diff(points, axis=0)[is_lost]).max(axis=0, initial=0)
        order = np.flatnonzero(kept)[np.lexsort(points[kept].T[::-1])]
        is_linked = is_joined[np.maximum(order[1:], order[:-1])] & (np.abs(np.diff(order)) == 1)
        segments = np.flatnonzero(is_linked)[:, None] + np.arange(2)
        return Checked(points[order], solutions[order], segments, losses, notes)

    def tolerance(self, front: Checked) -> Array:
        """Give the guarantee up to which a front that is not empty counts as complete."""
        costs, solutions = np.abs(self.model.costs), front.solutions
        terms = costs @ np.maximum(solutions.max(axis=0), -solutions.min(axis=0))
        terms = np.where(terms > 0, terms, costs @ self.box.sizes)
        sizes = np.maximum(terms, np.abs(front.points).max(axis=0))
        return np.asarray(_TOLERANCE * np.maximum(np.ptp(front.points, axis=0), _NARROWEST * sizes))

    def _solutions(self, engine: Array, margins: Array) -> tuple[Array, Array]:
        """Convert solutions, with as little change as meets the rows. Mark those that do."""
        model, solutions = self.model, self._tidied(self.columns.solutions(engine))
        kept = meet_rows(model.problem, solutions)
        if not kept.all():
            solutions[~kept] = self.columns.solutions(engine[~kept]).clip(model.lower, model.upper)
            kept[~kept] = meet_rows(model.problem, solutions[~kept])
        if not kept.all():
            better = mended(model, solutions[~kept], margins)
            solutions[~kept] = np.where(np.isnan(better), solutions[~kept], better)
            kept[~kept] = meet_rows(model.problem, solutions[~kept])
        return solutions, kept

    def _tidied(self, solutions: Array) -> Array:
        at = np.flatnonzero(~self.model.is_integer)
        amounts = solutions[:, at]
        short = amounts.round(_PLACES) + 0.0  # No -0.0 is left.
        is_near = np.abs(short - amounts) <= _ROUNDING * np.maximum(self.box.sizes[at], abs(short))
        amounts = np.where(is_near, short, amounts)
        solutions[:, at] = amounts.clip(self.model.lower[at], self.model.upper[at])
        return solutions


def _shortfall(points: Array, kept: Array) -> Array:
    """Give how much worse the minimised points that are kept are than those that they replace."""
    if not kept.any():
        return np.full(points.shape[1], math.inf)
    ranges, rest = np.maximum(np.ptp(points, axis=0), 1e-300), points[kept]
    gaps = [rest[((rest - lost) / ranges).max(axis=1).argmin()] - lost for lost in points[~kept]]
    return np.asarray(np.max(gaps, axis=0).clip(0))
