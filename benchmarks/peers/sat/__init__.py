"""A Pareto loop on Glucose, through PySAT: the P-minimal search of Soh et al. (CP 2017).

Each solution with point q adds the clause "some objective is below q". The loop then assumes
``y <= q`` and goes on until that is refuted, which proves the last point non-dominated.
"""

import numpy as np
from pysat.solvers import Glucose4

from ..model import Ints, Model
from .formula import Formula
from .rows import add_row
from .sums import encode_sum

_MOST_PAIRS = 250_000  # For an objective, which is worth a larger encoding than a row.


def solve(model: Model) -> Ints:
    """Give the points of the front."""
    with Glucose4() as solver:
        loop = _Loop(Formula(solver))
        loop.run(model.in_integers())
    return np.array(loop.points, dtype=np.int64).reshape(-1, len(model.C))


class _Loop:
    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self.points: list[Ints] = []

    def run(self, model: Model) -> None:
        formula = self._formula
        for row in formula.add_columns(model.lower, model.upper) + model.rows():
            add_row(formula, *row)
        constants, objectives = zip(
            *(formula.ladders(np.flatnonzero(cost), cost[cost != 0]) for cost in model.C),
            strict=True,
        )
        sums = [encode_sum(formula, ladders, _MOST_PAIRS) for ladders in objectives]
        formula.solver.set_phases(
            [-literal for ladders in objectives for ladder in ladders for _, literal in ladder]
        )
        while formula.solver.solve():
            is_improved = True
            while is_improved:
                point = model.C @ formula.solution()
                levels = list(zip(sums, (point - constants).tolist(), strict=True))
                formula.add([total.at_most(level - 1) for total, level in levels])
                is_improved = formula.solver.solve(
                    [total.at_most(level) for total, level in levels]
                )
            self.points.append(point)
