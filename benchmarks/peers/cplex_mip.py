"""CPLEX as the MIP solver of the objective-space search."""

import cplex
import numpy as np

from .model import Floats, Ints, Model, TooLargeError

_SIZE_LIMIT_ERROR = 1016  # The free edition takes 1,000 rows and 1,000 columns.


class CplexMip:
    """See ``objective_space.Mip``.

    ``lean`` turns off what seldom pays on thousands of small MIPs that each come with a start.
    """

    def __init__(self, model: Model, lean: bool) -> None:
        p, n = model.C.shape
        self._columns, self._objective_rows = list(range(n)), list(range(p))
        self._cplex = solver = cplex.Cplex()
        for silence in ("log", "results", "warning", "error"):
            getattr(solver, f"set_{silence}_stream")(None)
        solver.parameters.threads.set(1)
        solver.parameters.mip.tolerances.mipgap.set(0)
        solver.parameters.mip.tolerances.integrality.set(1e-9)
        if lean:
            solver.parameters.preprocessing.presolve.set(0)
            solver.parameters.mip.limits.cutpasses.set(-1)
            solver.parameters.mip.strategy.heuristicfreq.set(-1)
            solver.parameters.mip.strategy.probe.set(-1)
            solver.parameters.mip.strategy.search.set(1)  # Plain branch-and-cut.

        binary = (model.lower == 0) & (model.upper == 1)
        solver.variables.add(
            lb=model.lower.tolist(),
            ub=model.upper.tolist(),
            types="".join(np.where(binary, "B", "I")),
        )
        rows = [(self._columns, cost.tolist(), "L", cplex.infinity) for cost in model.C]
        for columns, values, low, high in model.rows():
            sides = [("E", low)] if low == high else [("G", low), ("L", high)]
            rows += [(columns, values, sense, side) for sense, side in sides if np.isfinite(side)]
        solver.linear_constraints.add(
            lin_expr=[row[:2] for row in rows],
            senses=[row[2] for row in rows],
            rhs=[row[3] for row in rows],
        )

    def minimise(self, cost: Ints, most: Floats, start: Ints | None) -> Ints | None:
        solver = self._cplex
        sides = np.minimum(most, cplex.infinity).tolist()
        solver.objective.set_linear(zip(self._columns, cost.tolist(), strict=True))
        solver.linear_constraints.set_rhs(zip(self._objective_rows, sides, strict=True))
        solver.MIP_starts.delete()
        if start is not None:
            effort = solver.MIP_starts.effort_level.check_feasibility
            solver.MIP_starts.add([self._columns, start.tolist()], effort)
        try:
            solver.solve()
        except cplex.exceptions.CplexSolverError as error:
            if error.args[2] == _SIZE_LIMIT_ERROR:
                raise TooLargeError("it exceeds the size that the licence allows") from error
            raise
        status, codes = solver.solution.get_status(), solver.solution.status
        if status in (codes.MIP_optimal, codes.optimal_tolerance):
            return np.array(solver.solution.get_values()).round().astype(np.int64)
        if status == codes.MIP_infeasible:
            return None
        raise ArithmeticError(f"CPLEX ended with: {solver.solution.get_status_string()}")
