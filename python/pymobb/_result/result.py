"""The value that a solve returns."""

from __future__ import annotations

import enum
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pymobb._problem.labels import signs

from . import choice, display, lookup, measures, tables
from .bounds import Bounds, read_within
from .guarantee import epsilon_of_rows
from .lookup import PerObjective, Rows
from .part import part_within
from .plans import RowsOrPlans
from .segments import among
from .stats import Stats

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from plotly.graph_objects import Figure

    from pymobb._problem import Problem
    from pymobb._problem.options import Options

_OTHER_FORMATS = {
    "for a table use result.to_frame(), with its to_csv and the like": (
        ".csv .tsv .txt .json .xlsx .xls .ods .parquet .feather"
    ),
    "for a picture use result.plot().figure.savefig(path)": ".png .jpg .jpeg .svg .pdf",
    "for a page use result.explore().write_html(path)": ".html .htm",
    "for the model use result.problem.write(path)": ".lp .mps .fgt",
    "a pickle comes from pickle.dump": ".pkl .pickle",
}
"""What to do instead of ``save``, for the extensions that promise something else."""


class Status(str, enum.Enum):
    """Why a search ended. A member equals its text: ``result.status == "optimal"``.

    No search ends with ``SUBSET``: it marks some of the rows of an optimal result.
    """

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    APPROXIMATE = "approximate"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"
    SUBSET = "subset"

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The non-dominated points that a search found, with one solution each.

    ``result[rows]`` takes a mask, a slice or row numbers, and gives the result of those points.

    Attributes:
        points: The (k, p) objective vectors, in the problem's senses and with its offsets. int64
            for integer data, else float64. ``solve`` gives the rows in ascending order.
        solutions: The (k, n) solutions; ``solutions[i]`` attains ``points[i]``. int64, or float64
            if the problem has continuous variables.
        segments: The (s, 2) rows that end each line segment of the front. Every mix of the two
            rows' solutions is feasible, has their integer values, and lies on the front. It is
            empty unless there are continuous variables and exactly two objectives.
        status: Why the search ended.
        epsilon: The (p,) guarantee: each feasible point is matched by a returned point, or a
            place on a segment, that is at most this much worse. ``inf`` when nothing is proven.
            When complete it is 0, or with continuous variables the tolerance that was proven: at
            most a millionth of the range.
        stats: Nodes, LPs, seconds and finer counts.
        problem: What was solved.
        options: How it was solved.
    """

    points: NDArray[Any]
    solutions: NDArray[Any]
    segments: NDArray[np.intp] = field(default_factory=lambda: np.empty((0, 2), np.intp))
    status: Status
    epsilon: NDArray[np.float64]
    stats: Stats
    problem: Problem
    options: Options
    _within: Bounds | None = None  # All else speaks only of the points that meet these bounds.
    _spread: int | None = None  # How many points were asked for.

    @property
    def complete(self) -> bool:
        """Whether ``points`` and ``segments`` are proven to be the whole non-dominated set.

        That set is empty if the problem is infeasible. With continuous variables the proof may
        hold only to the small tolerance in ``epsilon``. After ``within`` it is the set of the
        points within those bounds.
        """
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

    def within(self, bounds: PerObjective) -> Result:
        """Give the part of this result that is no worse than some bounds, with no search.

        A segment that crosses a bound is cut there. The part of a complete front is complete.
        Otherwise ``epsilon`` grows to cover the points that were matched from beyond the bounds.
        If it is proven that no solution meets the bounds, the status is ``"infeasible"``.

        Args:
            bounds: The worst value allowed in some objectives, as a dict or a Series by their
                names, or in all, as a point.
        """
        return part_within(self, read_within(self.problem, bounds, "bounds"))

    def pick(
        self,
        weights: PerObjective | None = None,
        *,
        reference: PerObjective | None = None,
        normalize: bool = True,
    ) -> int:
        """Choose a point, and return its row in ``points`` and ``solutions``.

        With no arguments this is the balanced point: the one whose largest shortfall from the
        ideal is least. Ties go to the least total shortfall. ``weights`` and ``reference`` are
        lists, or dicts or Series by the objectives' names.

        A place inside a segment can suit better than any row. If it does by more than 1% of the
        range, a warning gives that place, and the mix of two solutions that attains it.

        Args:
            weights: How much each objective matters, at least 0 whatever its sense. Alone, they
                pick the best weighted sum. An objective that is not named has weight 0. A mask of
                the points, in place of weights, picks among those points.
            reference: The value hoped for in each objective, attainable or not. It picks the point
                whose largest (weighted) shortfall from it is least, which can be any point, even
                one that no weighted sum reaches. If it names only some objectives, the pick is the
                best in the others among the points that meet it, or else that come closest.
            normalize: Measure each objective in shares of its range from ideal to nadir. If false,
                in its own units.
        """
        return choice.pick(self, weights, reference, normalize=normalize)

    def representatives(self, k: int) -> NDArray[np.intp]:
        """Give the rows of ``k`` points that cover the front evenly, or of all if there are fewer.

        The best point in each objective is among them, as far as ``k`` allows, except that the one
        representative is the balanced point. Distances are in shares of each objective's range.
        Only rows are chosen, so a long segment has just its ends to stand for it.
        """
        return choice.representatives(self, k)

    def solution(self, row: int) -> dict[str, int | float]:
        """Give the solution in ``row`` as a dict from the variables' names to their values."""
        return tables.solution(self, row)

    def assign(self, model: Any, row: int) -> None:
        """Write the solution in ``row`` into the model that the problem came from.

        The variables of a PuLP, Pyomo or docplex model then hold it, and its expressions evaluate
        to the point. gurobipy takes no solution from outside, so there it goes into ``Start``.
        """
        from pymobb._io.libraries import assign

        assign(model, self.solution(row))

    def compare(self, rows: RowsOrPlans) -> pd.DataFrame:
        """Make a pandas table of some points, with only the variables in which they differ.

        Args:
            rows: Row numbers, a slice or a mask; or a dict of rows, whose keys label them.
                A plan from `Problem.evaluate` can take the place of a row.
        """
        return tables.compare(self, rows)

    def hypervolume(self, reference: PerObjective | None = None) -> float:
        """Measure what ``points`` and ``segments`` dominate, up to ``reference``. Needs moocore.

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

        Places on segments count as points, on both sides. Needs moocore.

        Args:
            reference: Another result, usually the complete one, or its (k, p) points.
            multiplicative: Give a factor (1 if all are matched), not an amount (0 if they are).
        """
        segments = self.segments[:0]
        if isinstance(reference, Result):
            if not np.array_equal(signs(self.problem), signs(reference.problem)):
                raise ValueError("reference must have the same objective senses as this result")
            segments, reference = reference.segments, reference.points
        return measures.epsilon_indicator(self, reference, segments, multiplicative=multiplicative)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        objectives: Sequence[int | str] | None = None,
        color_by: int | str | ArrayLike | None = None,
        highlight: RowsOrPlans | None = None,
        **style: Any,
    ) -> Axes:
        """Draw the front: a staircase for 2 objectives, a 3-D scatter for 3, else parallel lines.

        Segments are drawn as lines. ``pymobb.plot`` has more kinds of picture.

        Args:
            ax: Where to draw. By default, on a new figure.
            objectives: The names or positions of the objectives to show. By default, all.
            color_by: A variable's name or position, an objective's name, or one value per point.
            highlight: The rows to mark, or a mask; or a dict of those, whose keys go in the legend.
                A plan from `Problem.evaluate` can take the place of a row.
            **style: ``label``, ``color``, ``cmap`` and other matplotlib properties.

        Returns:
            The axes. ``.figure.savefig(path)`` saves the picture.
        """
        from pymobb.plot import front

        return front(
            self, ax=ax, objectives=objectives, color_by=color_by, highlight=highlight, **style
        )

    def explore(
        self,
        *,
        objectives: Sequence[int | str] | None = None,
        color_by: int | str | ArrayLike | None = None,
        highlight: RowsOrPlans | None = None,
    ) -> Figure:
        """Make an interactive Plotly figure, in which hovering over a point shows its plan.

        It is a scatter plot for 2 objectives, a 3-D one for 3, and a matrix of pairs for more. The
        arguments are those of ``plot``. Needs plotly.

        Returns:
            The figure, which a notebook displays. Elsewhere, use its ``show`` or ``write_html``.
        """
        from pymobb.plot._explore import explore

        return explore(self, objectives, color_by, highlight)

    def to_frame(self, *, solutions: bool = True) -> pd.DataFrame:
        """Make a pandas table with a row per point and a named column per objective and variable.

        A variable that shares an objective's name gets the column ``"<name> (variable)"``. A
        front with segments gets a last column, ``"piece"``, which numbers its connected pieces:
        rows that share a number are joined by segments, in the order of either objective.

        Args:
            solutions: Whether to include the variables.
        """
        return tables.to_frame(self, solutions=solutions)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write this result, with its problem, options and statistics, for ``pymobb.load``.

        The file is an ``.npz`` without pickles, at exactly ``path``. It replaces an older file
        whole or not at all.
        """
        from .file import write_result

        for mend, suffixes in _OTHER_FORMATS.items():
            if (suffix := Path(path).suffix.lower()) in suffixes.split():
                message = (
                    f"save writes an .npz archive for pymobb.load, not a {suffix} file; {mend}"
                )
                warnings.warn(message, stacklevel=2)
        write_result(self, path)

    def __setstate__(self, state: dict[str, Any]) -> None:
        Result.__init__(self, **state)  # A field that an older pickle lacks gets its default.

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, rows: Rows) -> Result:
        """Give the result of some points, in the order asked for and each once.

        It keeps each segment of which it keeps both ends. Unless it has all points it is not
        ``complete``, and its ``epsilon`` is widened to cover the points and segments left out.
        """
        if isinstance(rows, str):
            raise TypeError(f"a subscript chooses points; for a column use to_frame()[{rows!r}]")
        chosen = lookup.rows(rows, len(self), "the subscript")
        points, solutions = self.points[chosen], self.solutions[chosen]
        part = replace(self, points=points, solutions=solutions, segments=among(self, chosen))
        if len(part) == len(self):
            return part
        status = Status.SUBSET if self.complete else self.status
        return replace(part, status=status, epsilon=epsilon_of_rows(self, chosen))

    # With a length and subscripts, Python and numpy would take a result for a nest of results.
    __iter__ = None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        holder = np.empty(1, dtype=object)
        holder[0] = self
        return holder.reshape(())

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)
