"""HiGHS as the solver of the objective-space searches."""

import highspy
import numpy as np

from .model import Floats, Ints, MixedModel, Model

_EXACT = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
_LEAN = {
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
_PRESOLVE_PAYS_UP_TO = 200  # Columns. On wider models, lean runs are up to twice as fast without.


class HighsMip:
    """See ``objective_space.Mip``.

    ``lean`` turns off what seldom pays on thousands of small MIPs that each come with a start.
    """

    def __init__(self, model: Model, lean: bool) -> None:
        n = model.C.shape[1]
        self._columns = np.arange(n, dtype=np.int32)
        self._highs = solver = _new_highs(lean, n)
        solver.addVars(n, model.lower, model.upper)
        solver.changeColsIntegrality(n, self._columns, np.ones(n, dtype=np.uint8))
        for cost in model.C:
            solver.addRow(-np.inf, np.inf, n, self._columns, cost.astype(float))
        _add_rows(solver, model)

    def minimise(self, cost: Ints, most: Floats, start: Ints | None) -> Ints | None:
        solver, n = self._highs, len(cost)
        solver.changeColsCost(n, self._columns, cost.astype(float))
        for row, side in enumerate(most):
            solver.changeRowBounds(row, -np.inf, side)
        if start is not None:
            solver.setSolution(n, self._columns, start.astype(float))
        solution = _run(solver)
        return None if solution is None else solution.round().astype(np.int64)


class HighsProgram:
    """See ``sweep.Program``."""

    def __init__(self, model: MixedModel, lean: bool) -> None:
        n = len(model.lower)
        self._z = np.array([n - 2, n - 1], np.int32)
        self._highs = solver = _new_highs(lean, n)
        solver.setOptionValue("mip_feasibility_tolerance", 1e-8)
        solver.addVars(n, model.lower, model.upper)
        kinds = model.is_integer.astype(np.uint8)
        solver.changeColsIntegrality(n, np.arange(n, dtype=np.int32), kinds)
        solver.addRow(-np.inf, np.inf, 2, self._z, np.ones(2))
        _add_rows(solver, model)

    def fix(self, columns: list[int], values: Floats) -> None:
        self._highs.changeColsBounds(len(columns), np.array(columns, np.int32), values, values)

    def minimise(self, weights: Floats, most: Floats, line: tuple[Floats, float]) -> Floats | None:
        solver = self._highs
        solver.changeColsCost(2, self._z, weights)
        solver.changeColsBounds(2, self._z, np.full(2, -np.inf), most)
        if np.isfinite(line[1]):
            for column, weight in zip(self._z, line[0], strict=True):
                solver.changeCoeff(0, column, weight)
        solver.changeRowBounds(0, -np.inf, line[1])
        return _run(solver)


def _new_highs(lean: bool, n: int) -> highspy.Highs:
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in (_EXACT | _LEAN if lean else _EXACT).items():
        solver.setOptionValue(name, value)
    if lean and n > _PRESOLVE_PAYS_UP_TO:
        solver.setOptionValue("presolve", "off")
    return solver


def _add_rows(solver: highspy.Highs, model: Model) -> None:
    for columns, values, low, high in model.rows():
        solver.addRow(low, high, len(columns), np.array(columns, np.int32), np.array(values))


def _run(solver: highspy.Highs) -> Floats | None:
    solver.run()
    status = solver.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        return np.array(solver.getSolution().col_value)
    if status == highspy.HighsModelStatus.kInfeasible:
        return None
    raise ArithmeticError(f"HiGHS ended with: {solver.modelStatusToString(status)}")
