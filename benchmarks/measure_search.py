"""Measure memory, threads and early stops of the default search, and print Markdown.

    python benchmarks/measure_search.py INSTANCES --select 'cflp_p3_n495|uflp_p4_n56'
    python benchmarks/measure_search.py --select 'n200|n2730' --stop-at 1

Without a folder of instances it generates some. Leave as many cores free as `--threads` asks for.
"""

import argparse
import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import instances
import pymobb
from reporting import figure, table, timed


def measure(instance: instances.Instance, threads: int, stop_at: float) -> list[str]:
    """Give one row of the table. The peak memory is right only in a fresh process."""
    solve = partial(pymobb.solve, instance.load(), progress=False)
    result, alone = timed(partial(solve, threads=1))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    points, ranges = result.points, np.ptp(result.points, axis=0)

    result, together = timed(partial(solve, threads=threads))
    if not np.array_equal(result.points, points):
        raise SystemExit(f"{instance.name}: the front differs with {threads} threads")
    phases = result.stats.phase_seconds
    locks = phases["locks"] / sum(phases.values())

    stopped = solve(threads=1, time_limit=stop_at)
    guarantee = f"{len(stopped):,} points, within {(stopped.epsilon / ranges).max():.2%}"
    return [
        f"`{instance.name.partition('/')[2]}`",
        f"{len(points):,}",
        figure(alone),
        f"{megabytes:,.0f}",
        f"{alone / together:.2f}",
        f"{locks:.1%}",
        "complete" if stopped.complete else guarantee,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path, help="a folder of model files")
    parser.add_argument("--select", default="", help="a regular expression over the names")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--stop-at", type=float, default=1, metavar="SECONDS")
    arguments = parser.parse_args()

    rows = []
    for instance in instances.select(arguments.folder, arguments.select):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            job = pool.submit(measure, instance, arguments.threads, arguments.stop_at)
            rows.append(job.result())
    speed_up, stop = f"Speed-up on {arguments.threads}", f"Stopped at {arguments.stop_at:g} s"
    print(table(("Instance", "Points", "Seconds", "Peak MB", speed_up, "Under locks", stop), rows))


if __name__ == "__main__":
    main()
