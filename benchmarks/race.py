"""Race pymobb against a dozen solves on HiGHS, and print Markdown.

    python benchmarks/race.py MODEL...

The script is the epsilon-constraint method as users write it. It minimises each objective and then
the sum of the others, and then the first objective under a grid of bounds on the rest: 9 of them
for two objectives, 3 by 3 for three, and 2 by 2 and so on for more. Each solve has HiGHS's default
gap, one thread, up to 4 s, and the best earlier solution that fits as a start. pymobb then gets the
CPU time that all of that took.

The last three columns are shares of the ranges. "Behind" is the most by which a point of the script
beats all of pymobb's front, "ahead" is the reverse, and "proven" is pymobb's guarantee.
"""

import argparse
import time
from itertools import product
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse

import pymobb
from compare_models import name_of
from instances import signs_of, to_mixed_model
from peers.model import Floats, MixedModel
from reporting import figure, table, table_line

SECONDS_A_SOLVE = 4.0
TIE_WEIGHT = 1e-3
LEVELS = {2: 9, 3: 3}
PLACES_A_SEGMENT = 33


class Script:
    def __init__(self, model: MixedModel) -> None:
        self.C, self.is_integer = model.C, model.is_integer
        self.solutions: list[Floats] = []
        p, n = self.C.shape
        self.columns = np.arange(n, dtype=np.int32)
        self.highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        if self.is_integer.any():
            highs.setOptionValue("time_limit", SECONDS_A_SOLVE)
        highs.addVars(n, model.lower, model.upper)
        highs.changeColsIntegrality(n, self.columns, self.is_integer.astype(np.uint8))
        rows, free = scipy.sparse.csr_array(self.C), np.full(p, np.inf)
        highs.addRows(p, -free, free, rows.nnz, rows.indptr, rows.indices, rows.data)
        sides = len(model.row_lower), model.row_lower, model.row_upper
        highs.addRows(
            *sides, len(model.row_value), model.row_start, model.row_index, model.row_value
        )

    def minimise(self, weights: Floats, box: Floats) -> None:
        costs, highs = weights @ self.C, self.highs
        highs.changeColsCost(len(costs), self.columns, costs)
        for row, side in enumerate(box):
            highs.changeRowBounds(row, -np.inf, side + 1e-9 * abs(side))
        starts = [x for x in self.solutions if (self.C @ x <= box).all()]
        if starts and self.is_integer.any():
            highs.setSolution(len(costs), self.columns, min(starts, key=costs.dot))
        highs.run()
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            x = np.array(highs.getSolution().col_value)
            self.solutions.append(np.where(self.is_integer, x.round(), x))

    def points(self) -> Floats:
        p = len(self.C)
        ends = []
        for unit in np.eye(p):
            self.minimise(unit, np.full(p, np.inf))
            if self.solutions:
                self.minimise(1 - unit, np.where(unit, self.C @ self.solutions[-1], np.inf))
                ends.append(self.C @ self.solutions[-1])
        if len(ends) == p:
            least, ranges = np.min(ends, axis=0), np.maximum(np.ptp(ends, axis=0), 1e-9)
            weights = np.append(1, TIE_WEIGHT * ranges[0] / ranges[1:])
            for shares in product(np.linspace(0, 1, LEVELS.get(p, 2) + 2)[1:-1], repeat=p - 1):
                self.minimise(weights, np.append(np.inf, least[1:] + ranges[1:] * shares))
        found = np.unique(np.reshape([self.C @ x for x in self.solutions], (-1, p)), axis=0)
        return found[[(found <= point).all(axis=1).sum() == 1 for point in found]]


def lead(points: Floats, others: Floats, ranges: Floats) -> float:
    """Give the most by which one of the points beats all the others."""
    leads = (((others - point) / ranges).max(axis=1).min(initial=np.inf) for point in points)
    return float(max([0, *leads]))


def race(problem: pymobb.Problem) -> list[str]:
    started = time.process_time()
    theirs = Script(to_mixed_model(problem)).points()
    seconds = time.process_time() - started
    result = pymobb.solve(problem, threads=1, time_limit=seconds, progress=False)
    own_seconds = time.process_time() - started - seconds

    ours = (result.points - problem.offset) * signs_of(problem)
    between = np.linspace(*ours[result.segments.T], PLACES_A_SEGMENT).reshape(-1, ours.shape[1])
    both = np.vstack([theirs, ours])
    ranges = np.maximum(np.ptp(both, axis=0), 0.01 * np.abs(both).max(axis=0))
    shares = (
        lead(theirs, np.vstack([ours, between]), ranges),
        lead(ours, theirs, ranges),
        (result.epsilon / ranges).max(),
    )
    cells = [figure(seconds), str(len(theirs)), figure(own_seconds), f"{len(ours):,}"]
    return [str(len(ranges)), *cells, *(f"{share:.1%}" for share in shares)]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("models", type=Path, nargs="+")
    times = ["Script s", "Its points", "pymobb s", "Its points"]
    print(table(["Model", "Objectives", *times, "Behind", "Ahead", "Proven"], []))
    for path in parser.parse_args().models:
        print(table_line([f"`{name_of(path)}`", *race(pymobb.read(path))]), flush=True)


if __name__ == "__main__":
    main()
