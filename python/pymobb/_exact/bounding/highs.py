"""A linear program on HiGHS, in floating point. Its answers are hints, which the caller checks."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from itertools import accumulate
from typing import Any

from .region import Bound, is_infinite
from .simplex import Budget, Exhausted

_LARGEST = 10**15

_PIVOTS = 500
"""So many at a time, between which the budget, the clock and Ctrl-C have their say."""

_SETTINGS = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    "simplex_iteration_limit": _PIVOTS,
    "small_matrix_value": 1e-12,
}


def to_floats(terms: dict[int, int]) -> tuple[dict[int, float], int]:
    """Divide a row by the power of two that brings it nearest to 1, and give the exponent too."""
    lengths = [a.bit_length() for a in terms.values()]
    exponent = max((min(lengths) + max(lengths)) // 2 - 1, max(lengths) - 30)
    return {j: a / (1 << exponent) for j, a in terms.items()}, exponent


def to_float(number: Bound, exponent: int = 0) -> float:
    """Divide a side or a bound by a power of two. One that is too large for HiGHS is cut down."""
    if is_infinite(number):
        return float(number)
    limit = _LARGEST << exponent
    return float(min(max(number, -limit), limit) / (1 << exponent))


class FloatLp:
    """``rows[i] @ x >= sides[i]`` and ``lower <= x <= upper``, for one goal after another."""

    def __init__(
        self,
        rows: Sequence[Mapping[int, float]],
        sides: Sequence[float],
        lower: Sequence[float],
        upper: Sequence[float],
        budget: Budget,
    ) -> None:
        highspy: Any = import_module("highspy")  # Most models never come here.

        self._budget, self._columns = budget, len(lower)
        self._size = len(rows) + len(lower)
        self._statuses, self._basic = highspy.HighsModelStatus, highspy.HighsBasisStatus.kBasic
        self._highs = highs = highspy.Highs()
        for name, value in _SETTINGS.items():
            highs.setOptionValue(name, value)
        *starts, entries = accumulate(map(len, rows), initial=0)
        budget.spend(entries)
        columns = [j for row in rows for j in row]
        values = [a for row in rows for a in row.values()]
        no_limits = [highspy.kHighsInf] * len(rows)
        added = (
            highs.addVars(len(lower), lower, upper),
            highs.addRows(len(rows), sides, no_limits, entries, starts, columns, values),
        )
        if highspy.HighsStatus.kError in added:
            raise Exhausted

    def maximise(self, goal: Mapping[int, float]) -> tuple[list[float], list[float]] | None:
        """Give a best ``x`` and the rows' multipliers, at least 0; or nothing, for any reason."""
        highs, columns = self._highs, list(range(self._columns))
        highs.changeColsCost(len(columns), columns, [-goal.get(j, 0.0) for j in columns])
        # HiGHS keeps a scheduler for each calling thread, and refuses to change its size. On a
        # thread of our own we neither meet that of the user's solves nor leave them ours.
        with ThreadPoolExecutor(1) as thread:
            status = self._statuses.kIterationLimit
            while status == self._statuses.kIterationLimit:
                thread.submit(highs.run).result()
                pivots = max(highs.getInfo().simplex_iteration_count, 0)
                self._budget.spend(1000 + self._size + pivots * (20 + self._size // 50))
                status = highs.getModelStatus()
        if status != self._statuses.kOptimal:
            return None
        solution = highs.getSolution()
        return list(solution.col_value), list(solution.row_dual)

    def basis(self) -> tuple[list[int], list[int]]:
        """List the basic columns and the tight rows of the last optimum."""
        basis = self._highs.getBasis()
        return (
            [j for j, status in enumerate(basis.col_status) if status == self._basic],
            [i for i, status in enumerate(basis.row_status) if status != self._basic],
        )
