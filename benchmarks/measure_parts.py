"""Print in Markdown what `spread` and `within` cost, as shares of the whole front's time.

    python benchmarks/measure_parts.py MODEL...

Times are CPU seconds on one thread. The part for `within` is a twentieth of the points: those
nearest to the balanced one in their worst objective.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np

import pymobb
from reporting import table, table_line

COUNT = 20


def solved(problem: pymobb.Problem, **keywords: Any) -> tuple[pymobb.Result, float]:
    started = time.process_time()
    result = pymobb.solve(problem, threads=1, progress=False, **keywords)
    return result, time.process_time() - started


def twentieth(whole: pymobb.Result) -> pymobb.Result:
    shortfalls = (whole.points - whole.points[whole.pick()]) / (whole.nadir - whole.ideal)
    return whole[np.argsort(shortfalls.max(axis=1))[: len(whole) // COUNT + 1]]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("models", type=Path, nargs="+")
    print(table(["Model", "Points", "Whole front, s", f"`spread={COUNT}`", "`within`"], []))
    for path in parser.parse_args().models:
        problem = pymobb.read(path)
        whole, seconds = solved(problem)
        bounds = twentieth(whole).nadir
        (few, few_s), (part, part_s) = solved(problem, spread=COUNT), solved(problem, within=bounds)
        if not set(map(tuple, few.points)) <= set(map(tuple, whole.points)):
            raise SystemExit(f"{path}: a point of the spread is not on the front")
        if not np.array_equal(part.points, whole.within(bounds).points):
            raise SystemExit(f"{path}: the part differs from that of the whole front")
        shares = (f"{few_s / seconds:.2f}", f"{part_s / seconds:.2f}")
        name = f"`{path.name.split('.')[0]}`"
        print(table_line([name, f"{len(whole):,}", f"{seconds:.3g}", *shares]), flush=True)


if __name__ == "__main__":
    main()
