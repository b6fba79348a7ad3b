"""From the exact model and a finite box to the engine's model.

The engine minimises, its variables start at 0, and no activity may pass ``MAX_ACTIVITY``. So the
variables are shifted, fixed ones move into the constants, and each row and objective is divided by
its greatest common divisor. What is still too large goes to `grid` or `objectives`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

from . import grid
from .levels import Stack
from .model import ExactModel, Infeasible, magnitude
from .objectives import Fitted, fitted

MAX_VALUE = 2**62
"""No variable may go past this in either direction, so that solutions fit in int64."""


class TooLarge(ValueError):
    """The model does not fit in the engine's integers."""


@dataclass(frozen=True)
class ScaledModel:
    """The engine's model, and the way back.

    A solution ``s`` of the engine is ``x = s + origin``. If its objective ``k`` is ``v``,
    then ``exact.costs[k] @ x`` lies within ``errors[k]`` of ``steps[k] * v + bases[k]``,
    once ``v`` has been `unstacked`.

    Attributes:
        arrays: The arguments of ``_core.Model``.
        origin: The lower bounds of the box, and ``upper`` its upper ones.
        rounded_rows: The rows of the exact model that the engine sees only a relaxation of.
        stacks: The objectives whose penalties were cut down.
        coarse: Those whose rounding may merge values that float64 tells apart.
    """

    exact: ExactModel
    arrays: tuple[Array, ...]
    origin: Array
    upper: Array
    steps: list[int]
    bases: list[int]
    errors: list[int]
    rounded_rows: list[int]
    stacks: dict[int, Stack]
    coarse: list[int]

    @property
    def objectives(self) -> Array:
        """The engine's (p, n) objectives."""
        return self.arrays[0]

    @property
    def widths(self) -> Array:
        """The engine's upper bounds."""
        return self.arrays[-1]

    @property
    def is_rounded(self) -> bool:
        """Whether any row or objective is on a grid, or had to be cut down."""
        return bool(self.rounded_rows or self.stacks) or any(self.errors)

    def unstacked(self, values: Array) -> Array:
        """Give the penalties in (k, p) values of the engine their true size."""
        if self.stacks:
            values = values.astype(object)
            for k, stack in self.stacks.items():
                values[:, k] = stack.values(values[:, k])
        return values

    def priority(self, given: Sequence[float] | None) -> Sequence[float]:
        """Give each variable a branching priority, or none at all.

        Hidden variables come last. By default, so do continuous ones, which follow from the rest.
        """
        if given:
            return [*given, *[min(given)] * (len(self.origin) - len(given))]
        return self.exact.problem.integrality.tolist() if self.exact.steps else ()


class _Box(NamedTuple):
    origin: Array
    widths: Array
    reach: int  # bounds the sum over the variables of |origin| + width


def scale(exact: ExactModel, lower: Array, upper: Array, clock: Clock) -> ScaledModel:
    """Build the engine's model over a finite box of Python ints.

    Raises:
        Infeasible: A row cannot hold anywhere in the box.
        TooLarge: Whole numbers pass the engine's limit.
    """
    box = _box(exact, lower, upper)
    rows, row_lower, row_upper, rounded_rows = _rows(exact, box, clock)
    objectives, steps, bases, fits = _objectives(exact, box, clock)
    errors, coarse = [0] * len(steps), []
    for k, fit in fits.items():
        if fit.rounding is not None:
            errors[k] = steps[k] * fit.rounding.error
            coarse += [k] if fit.rounding.is_coarse else []
        steps[k] *= fit.step
    stacks = {k: fit.stack for k, fit in fits.items() if fit.stack is not None}
    arrays = (objectives, rows.indptr, rows.indices, rows.data, row_lower, row_upper, box.widths)
    arrays64 = tuple(array.astype(np.int64, copy=False) for array in arrays)
    ends = box.origin, box.origin + box.widths
    return ScaledModel(exact, arrays64, *ends, steps, bases, errors, rounded_rows, stacks, coarse)


def _box(exact: ExactModel, lower: Array, upper: Array) -> _Box:
    widths = upper - lower
    if widths.min() < 0:
        raise Infeasible
    farthest = max(-lower.min(), upper.max())
    if farthest > MAX_VALUE or widths.max() > _core.MAX_ACTIVITY:
        j = int(np.argmax(np.maximum(-lower, upper) if farthest > MAX_VALUE else widths))
        raise TooLarge(
            f"{exact.variable_label(j)} may range from {_brief(lower[j])} to {_brief(upper[j])}, "
            "past the limit of 2**60; give it tighter bounds (lower, upper)"
            + (", or round the numbers in its rows to fewer digits" if j in exact.steps else "")
        )
    return _Box(lower.astype(np.int64), widths.astype(np.int64), (3 * farthest + 1) * len(lower))


def _roomy(coefficients: Array, box: _Box) -> Array:
    """Move to Python ints unless every activity is sure to fit in int64."""
    if coefficients.dtype == object or magnitude(coefficients) * box.reach < 2**62:
        return coefficients
    return coefficients.astype(object)


def _rows(exact: ExactModel, box: _Box, clock: Clock) -> tuple[SparseRows, Array, Array, list[int]]:
    rows = exact.rows.with_data(_roomy(exact.rows.data, box))
    base = rows.reduce(np.add, rows.data * box.origin[rows.indices])
    if not box.widths.all():
        rows = rows.select_entries(box.widths[rows.indices] > 0)
    spans = rows.data * box.widths[rows.indices]
    top = rows.reduce(np.add, np.maximum(spans, 0))
    bottom = rows.reduce(np.add, spans) - top

    least = np.maximum(exact.row_lower, base + bottom) - base
    most = np.minimum(exact.row_upper, base + top) - base
    if (least > most).any():
        raise Infeasible
    least, most = least.astype(top.dtype), most.astype(top.dtype)
    binds_below, binds_above = least > bottom, most < top

    divisors = rows.reduce(np.gcd, rows.data)
    if not exact.integer:
        divisors = np.gcd(divisors, np.gcd(least, most))
    divisors = np.maximum(np.abs(divisors), 1)
    if (divisors > 1).any():
        rows = rows.with_data(rows.data // divisors[rows.rows])
        least, most = -(-least // divisors), most // divisors
        if (least > most).any():
            raise Infeasible

    row_lower = np.where(binds_below, least, -_core.UNBOUNDED)
    row_upper = np.where(binds_above, most, _core.UNBOUNDED)
    kept = (binds_below | binds_above) & ((top - bottom) // divisors <= _core.MAX_ACTIVITY)
    if kept.all():
        return rows, row_lower, row_upper, []

    # Each side of an oversized row is refitted as a row of its own, in the form a @ x >= least.
    refitted: list[tuple[dict[int, int], int]] = []
    rounded = []
    widths = box.widths.tolist()
    for sign, binds, sides in ((1, binds_below, least), (-1, binds_above, most)):
        for i in np.flatnonzero(binds & ~kept).tolist():
            clock.check()
            row = {j: sign * a for j, a in rows.row(i).items()}, sign * int(sides[i])
            if exact.integer:
                row = grid.clip_row(*row, widths)
            if not grid.fits(row[0], widths):
                whole = exact.whole_rows[i] and exact.problem._rows.data.dtype.kind != "f"
                if whole or not grid.has_room(row[0], widths):
                    raise _too_large(exact, exact.row_label(i), row[0], widths)
                row = grid.relax_row(*row, widths)
                rounded.append(i)
            refitted.append(row)
    return (
        rows.select_rows(kept).extended([terms for terms, _ in refitted]),
        np.concatenate([row_lower[kept], np.array([side for _, side in refitted], dtype=object)]),
        np.concatenate([row_upper[kept], np.full(len(refitted), _core.UNBOUNDED)]),
        rounded,
    )


def _objectives(
    exact: ExactModel, box: _Box, clock: Clock
) -> tuple[Array, list[int], list[int], dict[int, Fitted]]:
    clock.check()
    costs = _roomy(exact.costs, box)
    bases = (costs @ box.origin).tolist()
    costs = costs * (box.widths > 0)
    divisors = np.maximum(np.abs(np.gcd.reduce(costs, axis=1)), 1)
    costs //= divisors[:, None]

    fits = {}
    for k in (np.abs(costs) @ box.widths > _core.MAX_ACTIVITY).nonzero()[0].tolist():
        clock.check()
        terms = {j: cost for j, cost in enumerate(costs[k].tolist()) if cost}
        widths = box.widths.tolist()
        fit = fitted(terms, widths, integer=exact.integer)
        if fit is None or not _is_fine_enough(exact, k, fit):
            name = f"objective {exact.problem.objective_names[k]!r} (row {k} of C)"
            raise _too_large(exact, name, terms, widths)
        costs[k, list(fit.terms)], fits[k] = list(fit.terms.values()), fit
    return costs, divisors.tolist(), bases, fits


def _is_fine_enough(exact: ExactModel, k: int, fit: Fitted) -> bool:
    if fit.rounding is None:
        return True
    whole = not (exact.costs[k].astype(object) % exact.divisors[k]).any()
    fine = fit.rounding.is_fine_enough(whole=whole, floats=exact.problem.C.dtype.kind == "f")
    return fine and fit.rounding.keeps(fit.rounded, exact.steps)


def _too_large(exact: ExactModel, name: str, terms: dict[int, int], widths: list[int]) -> TooLarge:
    j = max(terms, key=lambda j: abs(terms[j]) * widths[j])
    return TooLarge(
        f"{name} is too large: in whole numbers it spans {_brief(grid.span(terms, widths))} "
        f"steps, and the limit is 2**60 (1.2e18). Most come from "
        f"{exact.variable_label(j)}, whose range is {_brief(widths[j])}; tighten the "
        "bounds, or round the coefficients to fewer digits"
    )


def _brief(number: int) -> str:
    if abs(number) < 10**6:
        return str(number)
    exponent = int(math.log10(abs(number)))
    return f"{number / 10**exponent:.2g}e{exponent}"
