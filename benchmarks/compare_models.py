"""Time this pymobb, another pymobb and live peers on model files, and print Markdown.

    python benchmarks/compare_models.py MODELS/*.lp.gz --cap 20 \\
        --other OLD/bin/python --peers cplex cpsat highs pysat

Times are CPU seconds on one thread, each in a fresh process, and leave out reading the model. A
ratio is the other's time over ours. The finished fronts must equal each other, and NAME.front or
NAME.front.gz (a point a line) beside the model. Exits with 1 if they do not, or if a run fails.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

import peers
import pymobb
from instances import signs_of, to_model
from reporting import figure, table, table_line

Points = list[list[int]]

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass
class Timing:
    """A run that has no points was capped, or has no seconds either and says why."""

    seconds: float | None
    points: Points | None = None
    remark: str = ""

    @property
    def is_faulty(self) -> bool:
        return self.remark in ("WRONG", "FAILED")

    def __str__(self) -> str:
        if self.remark or self.seconds is None:
            return self.remark
        return f"{'> ' * (self.points is None)}{figure(self.seconds)}"


def run(python: list[str], solver: str, folder: Path, cap: float) -> Timing:
    """Solve the model that is saved in a folder."""
    command = [*python, str(Path(__file__).with_name("timed_run.py")), folder, solver, str(cap)]
    child = subprocess.run(command, env=os.environ | ONE_THREAD, capture_output=True, text=True)
    if child.returncode == -signal.SIGPROF:
        return Timing(cap)
    if child.returncode:
        cause = child.stderr.strip().rpartition("\n")[2] or f"exit code {child.returncode}"
        print(f"{solver}: {cause}", file=sys.stderr)
        return Timing(None, remark="beyond it" if cause.startswith("beyond it") else "FAILED")
    with np.load(folder / "run.npz") as saved:
        return Timing(float(saved["seconds"]), sorted(saved["points"].tolist()))


def name_of(path: Path) -> str:
    return path.name.partition(".")[0]


def known_front(path: Path, problem: pymobb.Problem) -> Points | None:
    """Read a model's front, in the terms of `to_model`."""
    for file in path.parent.glob(f"{name_of(path)}.front*"):
        front = np.loadtxt(file, dtype=np.int64, ndmin=2)
        return sorted(((front - problem.offset) * signs_of(problem)).tolist())
    return None


def judge(timings: list[Timing], front: Points | None) -> Points | None:
    """Mark the wrong fronts, and give the right one. With no known one, the first stands in."""
    for timing in timings:
        front = timing.points if front is None else front
        if timing.points not in (None, front):
            timing.remark = "WRONG"
    return front


def ratio(theirs: list[Timing], ours: Timing) -> str:
    """Compare the fastest of their runs with ours."""
    times = [(t.seconds, t.points is None) for t in theirs if t.seconds and not t.remark]
    if not times or not ours.seconds or ours.remark:
        return ""
    seconds, is_capped = min(times)
    if ours.points is None:
        return "" if is_capped else f"< {figure(seconds / ours.seconds)}"
    return f"{'> ' * is_capped}{figure(seconds / ours.seconds)}"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("models", nargs="+", type=Path, metavar="MODEL")
    add("--other", metavar="PYTHON", help="an interpreter that has another pymobb, and scipy")
    add("--peers", nargs="+", choices=peers.NAMES, default=[])
    add("--cap", type=float, default=10, metavar="S", help="CPU seconds for each run (10)")
    add("--race", action="store_true", help="stop a peer once another has been faster")
    return parser.parse_args()


def run_all(problem: pymobb.Problem, arguments: argparse.Namespace) -> dict[str, Timing]:
    with tempfile.TemporaryDirectory() as name:
        folder, cap = Path(name), arguments.cap
        np.savez(folder / "model.npz", **asdict(to_model(problem)))
        timings = {"pymobb": run([sys.executable], "pymobb", folder, cap)}
        if arguments.other:  # -E: not from our PYTHONPATH
            timings["other"] = run([arguments.other, "-E"], "pymobb", folder, cap)
        for peer in arguments.peers:
            timings[peer] = run([sys.executable], peer, folder, cap)
            if arguments.race:
                cap = timings[peer].seconds or cap
    return timings


def main() -> int:
    arguments = parse_arguments()
    solvers = ["pymobb", *["other"] * bool(arguments.other), *arguments.peers]
    rivals = {"Other / ours": ["other"]} if arguments.other else {}
    rivals |= {"Fastest peer / ours": arguments.peers} if arguments.peers else {}
    print(table(["Model", "Points", *(f"{name} s" for name in solvers), *rivals], []))

    finished, is_faulty = dict.fromkeys(solvers, 0), False
    for path in arguments.models:
        problem = pymobb.read(path)
        timings = run_all(problem, arguments)
        front = judge(list(timings.values()), known_front(path, problem))
        ratios = [ratio([timings[k] for k in keys], timings["pymobb"]) for keys in rivals.values()]
        count = "" if front is None else f"{len(front):,}"
        print(table_line([f"`{name_of(path)}`", count, *timings.values(), *ratios]), flush=True)
        for key, timing in timings.items():
            finished[key] += timing.points is not None and not timing.remark
            is_faulty |= timing.is_faulty
    total = f"Finished, of {len(arguments.models)}"
    print(table_line([total, "", *finished.values(), *[""] * len(rivals)]))
    return int(is_faulty)


if __name__ == "__main__":
    sys.exit(main())
