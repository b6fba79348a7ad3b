"""Time pymobb and the sweep on two objectives with continuous variables, and print Markdown.

    python benchmarks/compare_segments.py FOLDER --cap 60 --peers cplex cplex-lean highs-lean

Models with another number of objectives are passed over. Times are CPU seconds on one thread, each
in a fresh process, and leave out reading the model. A ratio is the peer's time over ours. The gap
is the largest distance between our front and a peer's, as a share of the ranges. Exits with 1 if
that exceeds their tolerances, or if a run fails.
"""

import argparse
import multiprocessing
import os
import signal
import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import peers
import pymobb
from compare_models import ONE_THREAD, Timing, name_of, ratio
from instances import signs_of, to_mixed_model
from peers.model import Floats, TooLargeError
from peers.sweep import ranges_of
from reporting import table, table_line
from timed_run import REPEAT_BELOW, capped

_MOST_GAP = 3e-6  # A millionth for each front, and one for the solvers' tolerances on rows.
_BEYOND_IT = 3  # An exit code.


def our_pieces(problem: pymobb.Problem) -> Floats:
    """Give pymobb's front in the form of ``sweep.solve``."""
    result = pymobb.solve(problem, threads=1, progress=False)
    if not result.complete:
        raise ArithmeticError(f"pymobb ended with the status {result.status}")
    alone = np.setdiff1d(np.arange(len(result)), result.segments)
    pieces = result.points[np.vstack([result.segments, np.column_stack([alone, alone])])]
    pieces = (pieces - problem.offset).astype(float) * signs_of(problem)
    pieces = np.take_along_axis(pieces, pieces[:, :, :1].argsort(axis=1), axis=1)
    return pieces[pieces[:, 0, 0].argsort()]


def boundary(pieces: Floats) -> tuple[Floats, Floats]:
    """Give the edge of what the pieces dominate, as (x + y) / 2 against (x - y) / 2."""
    steps = np.column_stack([np.append(pieces[1:, 0, 0], 10), pieces[:, 1, 1]])
    x, y = np.vstack([[pieces[0, 0, 0], 10], *np.hstack([pieces, steps[:, None]])]).T
    x, y = np.minimum.accumulate(x[::-1])[::-1], np.minimum.accumulate(y)
    return (x - y) / 2, (x + y) / 2


def gap(ours: Floats, theirs: Floats) -> float:
    """Give the least share of the ranges by which each front, moved, covers the other."""
    if not (len(ours) and len(theirs)):
        return 0 if len(ours) == len(theirs) else np.inf
    least, ranges = ours.min(axis=(0, 1)), ranges_of(ours.reshape(-1, 2))
    first, second = (boundary((pieces - least) / ranges) for pieces in (ours, theirs))
    at = np.concatenate([first[0], second[0]]).clip(-2, 2)
    return float(np.abs(np.interp(at, *first) - np.interp(at, *second)).max())


def timed_child(path: Path, solver: str, cap: float, file: Path) -> None:
    problem = pymobb.read(path)
    if solver == "pymobb":
        solve = partial(our_pieces, problem)
    else:
        solve = partial(peers.load_sweep(solver), to_mixed_model(problem))
    try:
        pieces, seconds = capped(solve, cap)
    except TooLargeError:
        sys.exit(_BEYOND_IT)
    except ArithmeticError as error:
        sys.exit(f"{name_of(path)}, {solver}: {error}")
    if seconds < REPEAT_BELOW:
        seconds = statistics.median([seconds, *(capped(solve, cap)[1] for _ in range(4))])
    np.savez(file, pieces=pieces, seconds=seconds)


def run(path: Path, solver: str, cap: float) -> Timing:
    """The ``points`` of a finished run are its pieces."""
    with tempfile.TemporaryDirectory() as folder:
        file, context = Path(folder, "run.npz"), multiprocessing.get_context("spawn")
        child = context.Process(target=timed_child, args=(path, solver, cap, file))
        child.start()
        child.join()
        if child.exitcode == -signal.SIGPROF:
            return Timing(cap)
        if child.exitcode:
            return Timing(None, remark="beyond it" if child.exitcode == _BEYOND_IT else "FAILED")
        with np.load(file) as saved:
            return Timing(float(saved["seconds"]), saved["pieces"].tolist())


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("models", nargs="+", type=Path, metavar="PATH", help="a model, or a folder of LP files")
    add("--peers", nargs="+", choices=peers.SWEEPS, default=["cplex-lean", "highs-lean"])
    add("--cap", type=float, default=10, metavar="S", help="CPU seconds for each run (10)")
    add("--race", action="store_true", help="stop a peer once another has been faster")
    return parser.parse_args()


def compare(path: Path, arguments: argparse.Namespace) -> bool:
    """Print a model's line, and say whether something is wrong."""
    cap, theirs, gaps = arguments.cap, [], []
    ours = run(path, "pymobb", cap)
    for peer in arguments.peers:
        theirs.append(timing := run(path, peer, cap))
        if ours.points is not None and timing.points is not None:
            gaps.append(gap(np.array(ours.points), np.array(timing.points)))
            timing.remark = "WRONG" if gaps[-1] > _MOST_GAP else ""
        if arguments.race and not timing.remark:
            cap = timing.seconds or cap
    count = "" if ours.points is None else f"{sum(a != b for a, b in ours.points):,}"
    cells = [count, ours, *theirs, ratio(theirs, ours), f"{max(gaps):.1e}" if gaps else ""]
    print(table_line([f"`{name_of(path)}`", *cells]), flush=True)
    return any(timing.is_faulty for timing in (ours, *theirs))


def main() -> int:
    arguments = parse_arguments()
    os.environ.update(ONE_THREAD)
    times = [f"{name} s" for name in ("pymobb", *arguments.peers)]
    print(table(["Model", "Segments", *times, "Fastest peer / ours", "Gap"], []), flush=True)
    is_faulty = False
    for given in arguments.models:
        for path in sorted(given.glob("*.lp*")) if given.is_dir() else [given]:
            if len(pymobb.read(path).C) == 2:
                is_faulty |= compare(path, arguments)
    return int(is_faulty)


if __name__ == "__main__":
    sys.exit(main())
