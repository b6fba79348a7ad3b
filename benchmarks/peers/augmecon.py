"""pyaugmecon in its exact mode, on HiGHS, with one worker.

It needs Python 3.12 and ``pip install "pyaugmecon[highs]"``.
"""

import tempfile
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyaugmecon import PyAugmecon

from .model import Ints, Model, TooLargeError


def solve(model: Model) -> Ints:
    """Give the points of the front."""
    with tempfile.TemporaryDirectory() as folder:
        config = {
            "workers": 1,
            "solver_options": {"threads": 1, "mip_rel_gap": 0.0},
            "artifact_folder": folder,
            "write_csv": False,
            "progress_bar": False,
            "log_to_console": False,
        }
        try:
            points = PyAugmecon(_to_pyomo(model), config).solve().points
        except (MemoryError, ValueError) as error:
            # It allocates a flag for each cell of its grid, which from p = 4 can take terabytes.
            if isinstance(error, ValueError) and "array is too big" not in str(error):
                raise
            raise TooLargeError("its grid does not fit in memory") from error
    return np.array(points).round().astype(np.int64).reshape(-1, len(model.C))


def _to_pyomo(model: Model) -> Any:
    def weighted(columns: Any, values: Any) -> Any:
        return pyo.quicksum(v * built.x[j] for j, v in zip(columns, values, strict=True) if v)

    built, columns = pyo.ConcreteModel(), range(model.C.shape[1])
    bounds = list(zip(model.lower.tolist(), model.upper.tolist(), strict=True))
    built.x = pyo.Var(columns, within=pyo.Integers, bounds=dict(enumerate(bounds)))
    built.rows, built.obj_list = pyo.ConstraintList(), pyo.ObjectiveList()
    for row_columns, values, low, high in model.rows():
        built.rows.add((low, weighted(row_columns, values), high))
    for cost in model.C.tolist():
        built.obj_list.add(expr=weighted(columns, cost), sense=pyo.minimize)
    return built
