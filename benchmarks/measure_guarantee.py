"""Print in Markdown how good the guarantee of a stopped search is.

    python benchmarks/measure_guarantee.py 0.5 MODEL...

Each model is solved on one thread for so many seconds. Beside that stands the least guarantee that
any `relative_epsilon` proves in the same time, found by bisection to within a fifth. Both are
shares of the ranges of the stopped search's front.
"""

import argparse
import math
from pathlib import Path

import numpy as np

import pymobb
from reporting import table, table_line

PRECISION = 1.2


def compare(problem: pymobb.Problem, seconds: float) -> tuple[float, float]:
    plain = pymobb.solve(problem, threads=1, time_limit=seconds, progress=False)
    ranges = np.maximum(np.ptp(plain.points, axis=0), 1e-9)
    own = best = float((plain.epsilon / ranges).max())
    failed, asked = own / 16, own
    while asked > PRECISION * failed:
        share = math.sqrt(failed * asked)
        result = pymobb.solve(
            problem, threads=1, time_limit=seconds, progress=False, relative_epsilon=share
        )
        best = min(best, float((result.epsilon / ranges).max()))
        failed, asked = (share, asked) if result.status == "time_limit" else (failed, share)
    return own, best


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("seconds", type=float)
    parser.add_argument("models", type=Path, nargs="+")
    arguments = parser.parse_args()
    print(table(["Model", "Seconds", "Stopped", "Best asked for", "Ratio"], []))
    for path in arguments.models:
        own, best = compare(pymobb.read(path), arguments.seconds)
        ratio = f"{own / best:.1f}" if best else ""
        cells = [f"`{path.name.split('.')[0]}`", f"{arguments.seconds:g}"]
        print(table_line([*cells, f"{own:.2%}", f"{best:.2%}", ratio]), flush=True)


if __name__ == "__main__":
    main()
