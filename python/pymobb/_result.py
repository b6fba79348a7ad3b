"""The value that a solve returns."""

from __future__ import annotations

import enum
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pymobb._stats import Stats

if TYPE_CHECKING:
    from pymobb._options import Options
    from pymobb._problem import Problem

__all__ = ["Result", "Stats", "Status", "load"]


class Status(str, enum.Enum):
    """Why a search ended. A member equals its text: ``result.status == "optimal"``."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    APPROXIMATE = "approximate"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The non-dominated points that a search found, with one solution each.

    Attributes:
        points: The (k, p) objective vectors, in the problem's senses and with its offsets, rows
            in ascending order. int64 for integer data, else float64.
        solutions: The (k, n) integer solutions; ``solutions[i]`` attains ``points[i]``.
        status: Why the search ended.
        epsilon: The (p,) guarantee: each feasible point is matched by a returned point that is
            at most this much worse. 0 when complete, ``inf`` when nothing is proven.
        stats: Nodes, LPs, seconds and finer counts.
        problem: What was solved.
        options: How it was solved.
    """

    points: NDArray[Any]
    solutions: NDArray[np.integer[Any]]
    status: Status
    epsilon: NDArray[np.float64]
    stats: Stats
    problem: Problem
    options: Options

    @property
    def complete(self) -> bool:
        """Whether ``points`` is proven to be the whole non-dominated set (empty if infeasible)."""
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def __len__(self) -> int:
        return len(self.points)


def load(path: str | os.PathLike[str]) -> Result:
    """Read a result that ``Result.save`` wrote, in this release or an earlier one."""
    from pymobb._saving import read_result

    return read_result(path)
