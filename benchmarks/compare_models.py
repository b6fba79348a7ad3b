"""Time this pymobb, another pymobb and live peers on a folder of models, and print Markdown.

    python benchmarks/compare_models.py MODELS equal_pairs 'logic/dal' --cap 20 \\
        --other OLD/bin/python --peers pysat cpsat highs

MODELS/index.csv has a row for each model, with its `set`, `file` and, where known, `points`.
The model is MODELS/SET/FILE. Its front, where known, is NAME.front.gz beside it: a point a line.

Times are CPU seconds on one thread, each in a fresh process, and leave out reading the model. A
ratio is the other's time over ours. Exits with 1 if a finished front is wrong or a run fails.
"""

import argparse
import csv
import os
import re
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

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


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
    child = subprocess.run(command, env=os.environ | _ONE_THREAD, capture_output=True, text=True)
    if child.returncode == -signal.SIGPROF:
        return Timing(cap)
    if child.returncode:
        cause = child.stderr.strip().rpartition("\n")[2] or f"exit code {child.returncode}"
        print(f"{solver}: {cause}", file=sys.stderr)
        return Timing(None, remark="beyond it" if cause.startswith("beyond it") else "FAILED")
    with np.load(folder / "run.npz") as saved:
        return Timing(float(saved["seconds"]), sorted(saved["points"].tolist()))


def known_front(path: Path, problem: pymobb.Problem) -> Points | None:
    """Read a model's front, in the terms of `to_model`."""
    path = path.with_name(f"{path.name.partition('.')[0]}.front.gz")
    if not path.exists():
        return None
    front = np.loadtxt(path, dtype=np.int64, ndmin=2)
    return sorted(((front - problem.offset) * signs_of(problem)).tolist())


def judge(timings: list[Timing], front: Points | None, count: int | None) -> None:
    """Mark the wrong fronts. With no known one, the first of the right size stands in."""
    for timing in timings:
        if timing.points is None:
            continue
        if front is None and count in (None, len(timing.points)):
            front = timing.points
        if timing.points != front:
            timing.remark = "WRONG"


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
    add("folder", type=Path, help="holds index.csv")
    add("patterns", nargs="*", metavar="REGEX", help="searched for in SET/NAME (all models)")
    add("--other", metavar="PYTHON", help="an interpreter that has another pymobb, and scipy")
    add("--peers", nargs="+", choices=peers.NAMES, default=[])
    add("--cap", type=float, default=10, metavar="S", help="CPU seconds for each run (10)")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    with (arguments.folder / "index.csv").open(newline="") as file:
        index = {f"{r['set']}/{r['file'].partition('.')[0]}": r for r in csv.DictReader(file)}
    names = [name for name in index if re.search("|".join(arguments.patterns), name)]
    if not names:
        sys.exit("no model matches")

    solvers = {"pymobb": ([sys.executable], "pymobb")}
    if arguments.other:
        solvers["other"] = ([arguments.other, "-E"], "pymobb")  # -E: not from our PYTHONPATH
    solvers |= {name: ([sys.executable], name) for name in arguments.peers}
    rivals = {"Other / ours": ["other"]} if arguments.other else {}
    rivals |= {"Fastest peer / ours": arguments.peers} if arguments.peers else {}
    print(table(["Model", "Points", *(f"{name} s" for name in solvers), *rivals], []))

    finished, is_faulty = dict.fromkeys(solvers, 0), False
    for name in names:
        path = arguments.folder / index[name]["set"] / index[name]["file"]
        problem, count = pymobb.read(path), index[name].get("points")
        with tempfile.TemporaryDirectory() as folder:
            np.savez(Path(folder, "model.npz"), **asdict(to_model(problem)))
            timings = {key: run(*how, Path(folder), arguments.cap) for key, how in solvers.items()}
        judge(list(timings.values()), known_front(path, problem), int(count) if count else None)
        ratios = [ratio([timings[k] for k in keys], timings["pymobb"]) for keys in rivals.values()]
        count = count or next((len(t.points) for t in timings.values() if t.points), "")
        print(table_line([f"`{name}`", count, *timings.values(), *ratios]), flush=True)
        for key, timing in timings.items():
            finished[key] += timing.points is not None and not timing.remark
            is_faulty |= timing.is_faulty
    print(table_line([f"Finished, of {len(names)}", "", *finished.values(), *[""] * len(rivals)]))
    return int(is_faulty)


if __name__ == "__main__":
    sys.exit(main())
