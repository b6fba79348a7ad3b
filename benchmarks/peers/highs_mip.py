"""HiGHS as the MIP solver of the objective-space search."""

import highspy
import numpy as np

from .model import Floats, Ints, Model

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
        self._highs = solver = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in (_EXACT | _LEAN if lean else _EXACT).items():
            solver.setOptionValue(name, value)
        if lean and n > _PRESOLVE_PAYS_UP_TO:
            solver.setOptionValue("presolve", "off")
        solver.addVars(n, model.lower, model.upper)
        solver.changeColsIntegrality(n, self._columns, np.ones(n, dtype=np.uint8))
        for cost in model.C:
            solver.addRow(-np.inf, np.inf, n, self._columns, cost.astype(float))
        for columns, values, low, high in model.rows():
            solver.addRow(low, high, len(columns), np.array(columns, np.int32), np.array(values))

    def minimise(self, cost: Ints, most: Floats, start: Ints | None) -> Ints | None:
        solver, n = self._highs, len(cost)
        solver.changeColsCost(n, self._columns, cost.astype(float))
        for row, side in enumerate(most):
            solver.changeRowBounds(row, -np.inf, side)
        if start is not None:
            solver.setSolution(n, self._columns, start.astype(float))
        solver.run()
        status = solver.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal:
            return np.array(solver.getSolution().col_value).round().astype(np.int64)
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        raise ArithmeticError(f"HiGHS ended with: {solver.modelStatusToString(status)}")
