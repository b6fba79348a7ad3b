#!/usr/bin/env python3
"""Solve many small random problems under random options, and compare each with brute force.

    python benchmarks/random_check.py 100000 --jobs 2
    python benchmarks/random_check.py 1 --seed 4711    # that one case again

Half are models of logic or with symmetry, and some are rewritten after the brute force.
Case i depends on ``seed + i`` alone. Exits 1 if any case fails.
"""

import argparse
import faulthandler
import random
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import pymobb

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests" / "python"))

from oracle import brute_force, fault
from random_models import random_logic, random_model, random_options, with_bounds_as_rows
from rewritings import rewritten, some_rewritings

TIME_LIMIT = 20
"""Seconds, for cases that take milliseconds: reaching it is a failure."""


def draw(seed: int, max_bits: int) -> tuple[dict[str, Any], list[Any]]:
    """Give the keywords of one call of ``solve``, and its true front."""
    rng = random.Random(seed)
    model = rng.choice([random_model, random_logic])(rng, max_bits)
    front = brute_force(model)
    is_rewritten = rng.random() < 0.12
    if is_rewritten:
        model = rewritten(rng, model, some_rewritings(rng))
    options = random_options(rng, model)
    if is_rewritten and not options.get("presolve", True):
        options.setdefault("node_limit", 2000)  # Without presolve, a rewriting can stall a search.
    if rng.random() < 0.08:
        model = with_bounds_as_rows(rng, model)
    return model | options, front


def check(call: dict[str, Any], front: list[Any], tally: Counter[str]) -> str | None:
    """Solve one case, count what it exercised, and say what is wrong with it."""
    try:
        result = pymobb.solve(**call, time_limit=TIME_LIMIT, progress=False)
    except Exception as error:
        return repr(error)
    tally[f"status {result.status}"] += 1
    tally["solved an LP"] += result.stats.lps > 0
    tally["took over 10 nodes"] += result.stats.nodes > 10
    tally.update(f"had {name}" for name, count in result.stats.counters.items() if count)
    return "it hangs" if result.status == "time_limit" else fault(result, front)


def run(seeds: range, max_bits: int, verbose: bool) -> Counter[str]:
    """Check some cases, and print each failure with the call that shows it."""
    faulthandler.enable()
    tally = Counter[str]()
    for seed in seeds:
        if verbose:
            print(f"seed {seed}", flush=True)
        call, front = draw(seed, max_bits)
        message = check(call, front, tally)
        tally["failed" if message else "passed"] += 1
        if message:
            print(f"FAILED seed {seed}: {message}\n    pymobb.solve(**{call})", flush=True)
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("count", type=int, help="the number of cases")
    parser.add_argument("--seed", type=int, default=0, help="the first case")
    parser.add_argument("--max-bits", type=int, default=14, help="at most 2**this assignments")
    parser.add_argument("--jobs", type=int, default=1, help="the number of processes")
    parser.add_argument("--verbose", action="store_true", help="name each case, to find a crash")
    arguments = parser.parse_args()

    started, jobs = time.perf_counter(), arguments.jobs
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    work = partial(run, max_bits=arguments.max_bits, verbose=arguments.verbose)
    with ProcessPoolExecutor(jobs) as pool:
        tally = sum(pool.map(work, [seeds[job::jobs] for job in range(jobs)]), Counter[str]())

    passed, failed = tally.pop("passed", 0), tally.pop("failed", 0)
    for name, count in sorted(tally.items()):
        print(f"{count:>10,}  {name}")
    print(f"{passed:,} passed, {failed:,} failed, in {time.perf_counter() - started:.0f} s")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
