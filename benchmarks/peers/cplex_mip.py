"""CPLEX as the solver of the objective-space searches."""

import cplex
import numpy as np

from .model import Floats, Ints, MixedModel, Model, TooLargeError

_SIZE_LIMIT_ERROR = 1016  # The free edition takes 1,000 rows and 1,000 columns.

_Row = tuple[list[int], list[float], str, float]


class CplexMip:
    """See ``objective_space.Mip``.

    ``lean`` turns off what seldom pays on thousands of small MIPs that each come with a start.
    """

    def __init__(self, model: Model, lean: bool) -> None:
        p, n = model.C.shape
        self._columns, self._objective_rows = list(range(n)), list(range(p))
        self._cplex = solver = _new_cplex(lean)
        binary = (model.lower == 0) & (model.upper == 1)
        solver.variables.add(
            lb=model.lower.tolist(),
            ub=model.upper.tolist(),
            types="".join(np.where(binary, "B", "I")),
        )
        rows = [(self._columns, cost.tolist(), "L", cplex.infinity) for cost in model.C]
        _add_rows(solver, rows, model)

    def minimise(self, cost: Ints, most: Floats, start: Ints | None) -> Ints | None:
        solver = self._cplex
        sides = np.minimum(most, cplex.infinity).tolist()
        solver.objective.set_linear(zip(self._columns, cost.tolist(), strict=True))
        solver.linear_constraints.set_rhs(zip(self._objective_rows, sides, strict=True))
        solver.MIP_starts.delete()
        if start is not None:
            effort = solver.MIP_starts.effort_level.check_feasibility
            solver.MIP_starts.add([self._columns, start.tolist()], effort)
        solution = _run(solver)
        return None if solution is None else solution.round().astype(np.int64)


class CplexProgram:
    """See ``sweep.Program``."""

    def __init__(self, model: MixedModel, lean: bool) -> None:
        n = len(model.lower)
        self._cplex, self._z = _new_cplex(lean), [n - 2, n - 1]
        self._cplex.parameters.simplex.tolerances.feasibility.set(1e-9)
        self._cplex.variables.add(
            lb=np.maximum(model.lower, -cplex.infinity).tolist(),
            ub=np.minimum(model.upper, cplex.infinity).tolist(),
            types="".join(np.where(model.is_integer, "I", "C")) if model.is_integer.any() else "",
        )
        _add_rows(self._cplex, [(self._z, [1.0, 1.0], "L", cplex.infinity)], model)

    def fix(self, columns: list[int], values: Floats) -> None:
        if pairs := list(zip(columns, values.tolist(), strict=True)):
            self._cplex.variables.set_lower_bounds(pairs)
            self._cplex.variables.set_upper_bounds(pairs)

    def minimise(self, weights: Floats, most: Floats, line: tuple[Floats, float]) -> Floats | None:
        solver = self._cplex
        for k, column in enumerate(self._z):
            solver.objective.set_linear(column, float(weights[k]))
            solver.variables.set_upper_bounds(column, float(min(most[k], cplex.infinity)))
            solver.linear_constraints.set_coefficients(0, column, float(line[0][k]))
        solver.linear_constraints.set_rhs(0, float(min(line[1], cplex.infinity)))
        if solver.get_problem_type() != solver.problem_type.LP:
            solver.MIP_starts.delete()  # The last solution is always cut off.
        return _run(solver)


def _new_cplex(lean: bool) -> cplex.Cplex:
    solver = cplex.Cplex()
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
    return solver


def _add_rows(solver: cplex.Cplex, first: list[_Row], model: Model) -> None:
    rows = list(first)
    for columns, values, low, high in model.rows():
        sides = [("E", low)] if low == high else [("G", low), ("L", high)]
        rows += [(columns, values, sense, side) for sense, side in sides if np.isfinite(side)]
    solver.linear_constraints.add(
        lin_expr=[row[:2] for row in rows],
        senses=[row[2] for row in rows],
        rhs=[row[3] for row in rows],
    )


def _run(solver: cplex.Cplex) -> Floats | None:
    try:
        solver.solve()
    except cplex.exceptions.CplexSolverError as error:
        if error.args[2] == _SIZE_LIMIT_ERROR:
            raise TooLargeError("it exceeds the size that the licence allows") from error
        raise
    status, codes = solver.solution.get_status(), solver.solution.status
    if status in (codes.optimal, codes.MIP_optimal, codes.optimal_tolerance):
        return np.array(solver.solution.get_values())
    # The peers are given bounded objectives, so a doubt of presolve means infeasible.
    if status in (codes.infeasible, codes.MIP_infeasible, codes.MIP_infeasible_or_unbounded):
        return None
    raise ArithmeticError(f"CPLEX ended with: {solver.solution.get_status_string()}")
