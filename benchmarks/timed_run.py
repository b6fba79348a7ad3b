"""One timed run, in a process of its own: see compare_models.py.

    python timed_run.py FOLDER SOLVER CAP

Solves FOLDER/model.npz and writes FOLDER/run.npz. After CAP seconds of CPU time in one solve, the
system ends the process by SIGPROF. It uses only what the first release of pymobb has.
"""

import signal
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse

import peers
from peers.model import Ints, Model, TooLargeError

REPEAT_BELOW = 0.2  # Seconds. A shorter solve is timed five times, and the median counts.


def pymobb_on(model: Model) -> Callable[[], Ints]:
    import pymobb

    def whole_if_it_can(values: np.ndarray) -> np.ndarray:
        is_whole = np.isfinite(values).all() and (values == values.round()).all()
        return values.astype(np.int64) if is_whole else values

    low, high = model.row_lower, model.row_upper
    rows = whole_if_it_can(model.row_value), model.row_index, model.row_start
    problem = pymobb.Problem(
        model.C,
        scipy.sparse.csr_array(rows, shape=(len(low), model.C.shape[1])),
        whole_if_it_can(np.where(np.isfinite(low), low, high)),
        constraint_sense=np.select([low == high, np.isfinite(low)], ["==", ">="], "<=").tolist(),
        lower=whole_if_it_can(model.lower),
        upper=whole_if_it_can(model.upper),
    )
    return lambda: pymobb.solve(problem, threads=1, progress=False).points


def capped(solve: Callable[[], Ints], cap: float) -> tuple[Ints, float]:
    started = time.process_time()  # While the timer is set, this clock moves only in ticks.
    signal.setitimer(signal.ITIMER_PROF, cap)
    points = solve()
    signal.setitimer(signal.ITIMER_PROF, 0)
    return points, time.process_time() - started


def main(folder: Path, solver: str, cap: float) -> None:
    model = Model(**np.load(folder / "model.npz"))
    solve = pymobb_on(model) if solver == "pymobb" else partial(peers.load(solver), model)
    try:
        points, seconds = capped(solve, cap)
    except TooLargeError as error:
        sys.exit(f"beyond it: {error}")
    if seconds < REPEAT_BELOW:
        seconds = statistics.median([seconds, *(capped(solve, cap)[1] for _ in range(4))])
    np.savez(folder / "run.npz", points=points, seconds=seconds)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], float(sys.argv[3]))
