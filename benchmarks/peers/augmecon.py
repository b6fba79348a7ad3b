"""pyaugmecon in its exact mode, on HiGHS, with one worker.

Its current release needs Python 3.12, so it runs in an interpreter of its own, which needs only
``pip install "pyaugmecon[highs]"``. Starting that interpreter and building the Pyomo model are not
timed.
"""

import pickle
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from .model import Model, OutOfTimeError, Run


def solve(model: Model, cap: float, python: str) -> Run:
    """Run this module under ``python`` for at most ``cap`` seconds."""
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "model.npz"), **asdict(model))
        command = [python, "-m", __name__, folder, str(cap)]
        child = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True)
        if child.returncode:
            cause = child.stderr.decode().strip().rpartition("\n")[2]
            # It allocates a flag for each cell of its grid, which from p = 4 can take terabytes.
            too_big = "MemoryError" in cause or "array is too big" in cause
            raise MemoryError(cause) if too_big else ChildProcessError(cause)
        points, *figures = pickle.loads(Path(folder, "run").read_bytes())
    return Run(np.array(points, dtype=np.int64).reshape(-1, len(model.C)), *figures)


def _to_pyomo(model: Model) -> Any:
    import pyomo.environ as pyo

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


def _main(folder: Path, cap: float) -> None:
    from pyaugmecon import PyAugmecon
    from pyaugmecon.solver import worker

    model = Model(**np.load(folder / "model.npz"))
    config = {
        "workers": 1,
        "solver_options": {"threads": 1, "mip_rel_gap": 0.0, "time_limit": cap},
        "artifact_folder": str(folder),
        "write_csv": False,
        "progress_bar": False,
        "log_to_console": False,
    }
    solver = PyAugmecon(_to_pyomo(model), config)

    # It hands back nothing until it has finished, so watch its MIPs to see how far it gets.
    seen: set[tuple[int, ...]] = set()
    mips, solve_once = 0, worker.solve_once

    def watched(built: Any, *arguments: Any, **keywords: Any) -> Any:
        nonlocal mips
        if time.perf_counter() - started > cap:
            raise OutOfTimeError
        mips += 1
        answer = solve_once(built, *arguments, **keywords)
        if answer[1].outcome == "optimal":
            x = [round(variable.value or 0) for variable in built.x.values()]
            seen.add(tuple((model.C @ x).tolist()))
        return answer

    started = time.perf_counter()
    try:
        with mock.patch.object(worker, "solve_once", watched):
            points, finished = np.round(solver.solve().points).tolist(), True
    except (OutOfTimeError, RuntimeError):  # The second, when one MIP takes the whole cap.
        if time.perf_counter() - started < cap:
            raise
        # As it would at the end, drop the points that others dominate.
        found = np.array(list(seen))
        points, finished = [y for y in seen if (found <= y).all(axis=1).sum() == 1], False
    seconds = time.perf_counter() - started
    (folder / "run").write_bytes(pickle.dumps((points, finished, seconds, mips)))


if __name__ == "__main__":
    _main(Path(sys.argv[1]), float(sys.argv[2]))
