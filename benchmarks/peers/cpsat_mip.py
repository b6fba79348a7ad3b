"""CP-SAT as the MIP solver of the objective-space search."""

import numpy as np
from ortools.sat.python import cp_model

from .model import Floats, Ints, Model, TooLargeError


class CpSatMip:
    """See ``objective_space.Mip``. One worker, and otherwise the default settings."""

    def __init__(self, model: Model) -> None:
        model = model.in_integers()
        self._model, self._solver = cp_model.CpModel(), cp_model.CpSolver()
        self._solver.parameters.num_workers = 1
        bounds = zip(model.lower.tolist(), model.upper.tolist(), strict=True)
        self._x = [self._model.new_int_var(int(low), int(high), "") for low, high in bounds]
        self._objective_rows = [self._add(self._sum(cost), -np.inf, np.inf) for cost in model.C]
        for columns, values, low, high in model.rows():
            terms = [self._x[j] for j in columns], list(map(int, values))
            self._add(cp_model.LinearExpr.weighted_sum(*terms), low, high)

    def _sum(self, cost: Ints) -> cp_model.LinearExpr:
        terms = [self._x[j] for j in np.flatnonzero(cost)], cost[cost != 0].tolist()
        return cp_model.LinearExpr.weighted_sum(*terms)

    def _add(self, terms: cp_model.LinearExpr, low: float, high: float) -> int:
        return self._model.add_linear_constraint(terms, _side(low), _side(high)).index

    def minimise(self, cost: Ints, most: Floats, start: Ints | None) -> Ints | None:
        model, solver = self._model, self._solver
        for row, side in zip(self._objective_rows, most, strict=True):
            model.proto.constraints[row].linear.domain[1] = _side(side)
        model.minimize(self._sum(cost))
        model.clear_hints()
        if start is not None:
            model.proto.solution_hint.vars.extend(range(len(start)))
            model.proto.solution_hint.values.extend(start.tolist())
        status = solver.solve(model)
        if status == cp_model.OPTIMAL:
            return np.array(list(solver.response_proto.solution), dtype=np.int64)
        if status == cp_model.INFEASIBLE:
            return None
        if status == cp_model.MODEL_INVALID:
            raise TooLargeError(model.validate())
        raise ArithmeticError(f"CP-SAT ended with: {solver.status_name(status)}")


def _side(value: float) -> int:
    return int(min(max(float(value), cp_model.INT_MIN), cp_model.INT_MAX))
