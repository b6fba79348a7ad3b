"""The value that a solve returns."""

from __future__ import annotations

import enum
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pymobb._base.extras import require
from pymobb._problem.labels import column_names, signs

from . import display, measures
from .stats import Stats

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from pymobb._problem import Problem
    from pymobb._problem.options import Options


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

    @property
    def ideal(self) -> NDArray[Any]:
        """The best value of each objective among ``points``; NaN if there are none."""
        return self._extremes(signs(self.problem) > 0)

    @property
    def nadir(self) -> NDArray[Any]:
        """The worst value of each objective among ``points``; NaN if there are none."""
        return self._extremes(signs(self.problem) < 0)

    def _extremes(self, lowest: NDArray[np.bool_]) -> NDArray[Any]:
        if not len(self):
            return np.full(len(lowest), np.nan)
        extremes: NDArray[Any] = np.where(lowest, self.points.min(axis=0), self.points.max(axis=0))
        return extremes

    def pick(
        self,
        weights: ArrayLike | None = None,
        *,
        reference: ArrayLike | None = None,
        normalize: bool = True,
    ) -> int:
        """Choose a point, and return its row in ``points`` and ``solutions``.

        With no arguments this is the balanced point: the one whose largest shortfall from the
        ideal is least. Ties go to the least total shortfall.

        Args:
            weights: How much each objective matters, at least 0 whatever its sense. Alone, they
                pick the best weighted sum.
            reference: The value hoped for in each objective, attainable or not. It picks the point
                whose largest (weighted) shortfall from it is least, which can be any point, even
                one that no weighted sum reaches.
            normalize: Measure each objective in shares of its range from ideal to nadir. If false,
                in its own units.
        """
        return measures.pick(self, weights, reference, normalize=normalize)

    def hypervolume(self, reference: ArrayLike | None = None) -> float:
        """Measure the volume that ``points`` dominate, up to ``reference``. Needs moocore.

        Args:
            reference: A point that is worse than those to count, in the objectives' own senses.
                By default the nadir, worsened by a tenth of each range (by 1 where that is 0).
                To compare two results, give both the same one.
        """
        return measures.hypervolume(self, reference)

    def epsilon_indicator(
        self, reference: Result | ArrayLike, *, multiplicative: bool = False
    ) -> float:
        """Measure by how much ``points`` must improve to match each of ``reference``.

        Needs moocore.

        Args:
            reference: Another result, usually the complete one, or its (k, p) points.
            multiplicative: Give a factor (1 if all are matched), not an amount (0 if they are).
        """
        if isinstance(reference, Result):
            if not np.array_equal(signs(self.problem), signs(reference.problem)):
                raise ValueError("reference must have the same objective senses as this result")
            reference = reference.points
        return measures.epsilon_indicator(self, reference, multiplicative=multiplicative)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        objectives: Sequence[int | str] | None = None,
        color_by: int | str | ArrayLike | None = None,
        highlight: int | Sequence[int] | None = None,
        **style: Any,
    ) -> Axes:
        """Draw the front: a staircase for 2 objectives, a 3-D scatter for 3, else parallel lines.

        ``pymobb.plot`` has more kinds of picture.

        Args:
            ax: Where to draw. By default, on a new figure.
            objectives: The names or positions of the objectives to show. By default, all.
            color_by: A variable's name or position, an objective's name, or one value per point.
            highlight: The rows of ``points`` to mark, such as the one from ``pick``.
            **style: ``label``, ``color``, ``cmap`` and other matplotlib properties.

        Returns:
            The axes. ``.figure.savefig(path)`` saves the picture.
        """
        from pymobb.plot import front

        return front(
            self, ax=ax, objectives=objectives, color_by=color_by, highlight=highlight, **style
        )

    def to_frame(self, *, solutions: bool = True) -> pd.DataFrame:
        """Make a pandas table with a row per point and a named column per objective and variable.

        A variable that shares an objective's name gets the column ``"<name> (variable)"``.

        Args:
            solutions: Whether to include the variables.
        """
        pandas = require("pandas", extra="pandas", purpose="Result.to_frame")
        names, p = column_names(self.problem), self.points.shape[1]
        parts = [pandas.DataFrame(self.points, columns=names[:p], copy=True)]
        if solutions:
            parts.append(pandas.DataFrame(self.solutions, columns=names[p:], copy=True))
        frame: pd.DataFrame = pandas.concat(parts, axis=1)
        return frame.rename_axis("point")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write this result, with its problem, options and statistics, for ``pymobb.load``.

        The file is an ``.npz`` without pickles, at exactly ``path``. It replaces an older file
        whole or not at all.
        """
        from .file import write_result

        write_result(self, path)

    def __setstate__(self, state: dict[str, Any]) -> None:
        Result.__init__(self, **state)  # A field that an older pickle lacks gets its default.

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)
