"""Measure checkpoints and clusters against one plain solve on one thread, and print Markdown.

    python benchmarks/measure_long_runs.py --generate cflp 18
    python benchmarks/measure_long_runs.py --file model.lp --parts cluster

Choose a problem that takes over 30 s, and leave two cores free.
"""

import argparse
import multiprocessing
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from multiprocessing.synchronize import Event
from pathlib import Path
from typing import Any
from unittest import mock

import dask.config
import numpy as np
from distributed import Client

import pymobb
from pymobb._search.checkpoint import Checkpointing
from pymobb._search.cluster.task import work_of
from reporting import figure, table, timed

KILL_AT = 0.8
# On two cores, the workers share theirs with the scheduler and with Dask's own monitoring.
QUIET = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"}

solve = partial(pymobb.solve, threads=1, progress=False)


@dataclass(frozen=True)
class Baseline:
    """The plain solve."""

    result: pymobb.Result
    seconds: float

    def solve_again(self, **keywords: Any) -> tuple[pymobb.Result, float]:
        """Time a solve of the same problem, and check its front."""
        result, seconds = timed(partial(solve, self.result.problem, **keywords))
        if not (result.complete and np.array_equal(result.points, self.result.points)):
            raise SystemExit(f"the front differs with {keywords}")
        return result, seconds


def checkpoints(baseline: Baseline) -> str:
    """The cost of saving, and the work that a kill wastes."""
    saves: list[float] = []
    save = Checkpointing.save

    def timed_save(self: Checkpointing) -> None:
        saves.append(timed(partial(save, self))[1])

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.npz")
        with mock.patch.object(Checkpointing, "save", timed_save):
            whole = baseline.solve_again(checkpoint=path)[1]
        megabytes = path.stat().st_size / 1e6
        path.unlink()
        _solve_and_kill(baseline.result.problem, path, KILL_AT * whole)
        resumed = baseline.solve_again(checkpoint=path)[1]
    rows = [
        ("Run time", f"{figure(whole)} s, {whole / baseline.seconds:.3f} times the plain solve's"),
        ("Saves", f"{len(saves)}, of up to {figure(megabytes)} MB"),
        ("Time in saves", f"{sum(saves) / whole:.2%} of the run"),
        (f"Resuming after `kill -9` at {KILL_AT:.0%}", f"{figure(resumed)} s"),
        ("Work done twice", f"{resumed / whole - (1 - KILL_AT):.0%} of the run"),
    ]
    return table(("With a checkpoint", "Measured"), rows)


def _solve_and_kill(problem: pymobb.Problem, path: Path, seconds: float) -> None:
    context = multiprocessing.get_context("spawn")
    started = context.Event()
    child = context.Process(target=_announce_and_solve, args=(started, problem, path), daemon=True)
    child.start()
    started.wait(60)
    time.sleep(seconds)
    if not child.is_alive():
        raise SystemExit("the solve ended before it could be killed")
    child.kill()
    child.join()


def _announce_and_solve(started: Event, problem: pymobb.Problem, path: Path) -> None:
    started.set()
    solve(problem, checkpoint=path)


def cluster(baseline: Baseline) -> str:
    """Two worker processes of one thread each, already started."""
    local = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with dask.config.set(QUIET), Client(**local) as client:  # type: ignore[no-untyped-call]
        client.run(exec, "import pymobb._search.cluster.dask_search")
        result, seconds = baseline.solve_again(client=client)
    runs = (
        ("one thread", baseline.result, baseline.seconds),
        ("two one-thread workers", result, seconds),
    )
    rows = [
        (
            name,
            figure(taken),
            f"{run.stats.nodes:,}",
            f"{work_of(run.stats.counters) / work_of(baseline.result.stats.counters):.2f}",
            f"{baseline.seconds / taken:.2f}",
        )
        for name, run, taken in runs
    ]
    note = "The cluster was started beforehand, with Dask's profiler off and its tick set to 1 s."
    return table(("Run", "Seconds", "Nodes", "Work", "Speed-up"), rows) + f"\n\n{note}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--file", type=Path, help="a model file")
    source.add_argument("--generate", nargs="+", metavar="WORD", help="a generator, then its sizes")
    parts = {"checkpoints": checkpoints, "cluster": cluster}
    parser.add_argument("--parts", nargs="+", choices=list(parts), default=list(parts))
    arguments = parser.parse_args()

    if arguments.file:
        name, problem = arguments.file.stem, pymobb.read(arguments.file)
    else:
        generator, *sizes = arguments.generate
        name = f"generators.{generator}({', '.join(sizes)})"
        problem = getattr(pymobb.generators, generator)(*map(int, sizes))
    baseline = Baseline(*timed(partial(solve, problem)))
    points, seconds = len(baseline.result), figure(baseline.seconds)
    print(f"`{name}` has {points:,} points. A plain solve on one thread takes {seconds} s.")
    for part in arguments.parts:
        print(f"\n{parts[part](baseline)}", flush=True)


if __name__ == "__main__":
    main()
