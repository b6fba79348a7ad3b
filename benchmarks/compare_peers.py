"""Run pymobb and its peers side by side, on one thread each, and compare their fronts.

    python benchmarks/compare_peers.py INSTANCES --select 'kp_p3|uflp' --csv peers.csv
    python benchmarks/report_peers.py peers.csv --plot peers.png

Without a folder of instances it generates some. Each run of a peer appends a row to the CSV, and
runs that the CSV holds already are skipped. Exits with 1 if a peer finds a point that pymobb lacks.
"""

import argparse
import csv
import statistics
import sys
from functools import partial
from pathlib import Path

import instances
import peers
import pymobb
from peers import Peer, augmecon
from peers.model import Ints, Model, Run, TooLargeError
from reporting import timed
from timed_run import REPEAT_BELOW

COLUMNS = (
    *("instance", "our_seconds", "our_points"),
    *("peer", "outcome", "seconds", "points", "mips", "peer_lacks", "peer_dominated", "we_lack"),
)


def time_pymobb(problem: pymobb.Problem, limit: float) -> tuple[pymobb.Result, float]:
    """Solve on one thread, and return the result with the seconds that the whole call takes."""
    solve = partial(pymobb.solve, problem, threads=1, time_limit=limit, progress=False)
    result, seconds = timed(solve)
    if seconds < REPEAT_BELOW:
        seconds = statistics.median([seconds, *(timed(solve)[1] for _ in range(4))])
    return result, seconds


def differences(front: Ints, run: Run) -> dict[str, int]:
    """Count the points that each side lacks, and those of the peer that ours dominate."""
    ours, theirs = ({tuple(y) for y in points.tolist()} for points in (front, run.points))
    dominated = sum(bool((front <= y).all(axis=1).any()) for y in theirs - ours)
    return {
        "peer_lacks": len(ours - theirs) if run.finished else 0,
        "peer_dominated": dominated,
        "we_lack": len(theirs - ours) - dominated,
    }


def run_peer(peer: Peer, model: Model, cap: float, front: Ints) -> dict[str, object]:
    """Fill the peer's columns of one row."""
    try:
        run = peer(model, cap)
    except TooLargeError:
        return {"outcome": "too large"}
    except MemoryError:
        return {"outcome": "out of memory"}
    except (ArithmeticError, ChildProcessError) as error:
        print(error, file=sys.stderr)
        return {"outcome": "failed"}
    return {
        "outcome": "finished" if run.finished else "capped",
        "seconds": round(run.seconds, 3),
        "points": len(run.points),
        "mips": run.mips,
        **differences(front, run),
    }


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help="holds model files named CLASS_NUMBER")
    add("--select", default="", metavar="REGEX", help="searched for in FOLDER/CLASS_NUMBER")
    add("--per-class", type=int, default=1, metavar="N", help="instances of each class (1)")
    add(
        "--peers",
        nargs="+",
        choices=[*peers.NAMES, "pyaugmecon"],
        default=["cplex-lean", "highs-lean"],
    )
    add("--cap-times", type=float, default=1000, metavar="X", help="cap = X * our time (1000)")
    add("--cap-floor", type=float, default=2, metavar="S", help="least cap in seconds (2)")
    add("--cap-ceiling", type=float, default=60, metavar="S", help="greatest cap in seconds (60)")
    add("--our-limit", type=float, default=600, metavar="S", help="pymobb's time limit (600)")
    add("--augmecon-python", default=sys.executable, metavar="PATH", help="has pyaugmecon 2")
    add("--csv", type=Path, default=Path("peers.csv"), help="where rows go (peers.csv)")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    rivals = {name: peers.load(name) for name in arguments.peers if name in peers.NAMES}
    rivals["pyaugmecon"] = partial(augmecon.solve, python=arguments.augmecon_python)
    chosen = list(instances.select(arguments.folder, arguments.select, arguments.per_class))
    if not chosen:
        sys.exit("no instance matches")
    wrong = False
    with arguments.csv.open("a+", newline="", buffering=1) as file:
        file.seek(0)
        done = {(row["instance"], row["peer"]) for row in csv.DictReader(file)}
        writer = csv.DictWriter(file, COLUMNS)
        if not file.tell():
            writer.writeheader()
        for instance in chosen:
            names = [name for name in arguments.peers if (instance.name, name) not in done]
            if not names:
                continue
            problem = instance.load()
            result, seconds = time_pymobb(problem, arguments.our_limit)
            model = instances.to_model(problem)
            front = result.solutions @ (instances.signs_of(problem)[:, None] * problem.C).T
            cap = min(
                max(arguments.cap_times * seconds, arguments.cap_floor), arguments.cap_ceiling
            )
            ours = {"our_seconds": round(seconds, 6), "our_points": len(front)}
            for name in names:
                theirs: dict[str, object] = {"outcome": "pymobb unfinished"}
                if result.complete:
                    theirs = run_peer(rivals[name], model, cap, front)
                row = {"instance": instance.name, **ours, "peer": name, **theirs}
                writer.writerow(row)
                print(*(f"{key}={value}" for key, value in row.items() if value), flush=True)
                wrong |= bool(row.get("we_lack"))
    return int(wrong)


if __name__ == "__main__":
    sys.exit(main())
