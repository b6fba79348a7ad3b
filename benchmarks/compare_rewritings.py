"""Write each of some models in other ways, and print in Markdown how much longer those take.

    python benchmarks/compare_rewritings.py
    python benchmarks/compare_rewritings.py --select 'conflict|fixed' --cap 20

A cell is the time of the rewritten model over that of the plain one, in CPU seconds on one thread.
It is empty where a rewriting finds nothing to change. Exits with 1 if a front differs.

The second table has schedules, budgets and loads in units times 1e3 to 1e8, with noise in the low
digits. A cell is the larger of two ratios: with noise in two digits, and in all the new ones.
"""

import argparse
import random
import re
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import pymobb
from pymobb import generators
from reporting import figure, table, table_line

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests" / "python"))

from rewritings import REWRITINGS, rewritten
from sketch import Sketch
from unit_models import FAMILIES, in_units

Keywords = dict[str, Any]

POWERS = range(3, 9)
REPEAT_FOR = 0.5  # Seconds. A shorter solve is repeated, up to five times, and the least counts.


def generated(generate: Callable[..., pymobb.Problem], *sizes: int, seed: int) -> Keywords:
    problem = generate(*sizes, seed=seed)
    return {name: np.asarray(getattr(problem, name)).tolist() for name in Sketch(0).model()}


def conflict_knapsack(n: int, p: int, *, seed: int) -> Keywords:
    """A knapsack whose items fall into groups in two ways, with at most one of each group."""
    rng, sketch = random.Random(seed), Sketch.of(generated(generators.knapsack, n, p, seed=seed))
    sketch.rows[0] = sketch.rows[0]._replace(side=sketch.rows[0].side // 5)
    for size in (4, 6):
        items = rng.sample(range(n), n)
        for first in range(0, n, size):
            sketch.count(items[first : first + size], "<=", 1)
    return dict(sketch.model())


def fixed_charge(plants: int, customers: int, *, seed: int) -> Keywords:
    """Ship whole amounts over routes that cost to open: least fixed cost, least variable cost."""
    rng, sketch = random.Random(seed), Sketch(2)
    demands = [rng.randint(5, 15) for _ in range(customers)]
    flows = [
        [sketch.variable(0, demand, [0, rng.randint(1, 20)]) for demand in demands]
        for _ in range(plants)
    ]
    for demand, arrivals in zip(demands, zip(*flows, strict=True), strict=True):
        sketch.add(dict.fromkeys(arrivals, 1), "==", demand)
    for departures in flows:
        sketch.add(dict.fromkeys(departures, 1), "<=", 3 * sum(demands) // (2 * plants))
        for flow in departures:
            sketch.implies(~sketch.variable(costs=[rng.randint(20, 100), 0]), {flow: 1}, 0)
    return dict(sketch.model())


MODELS: dict[str, Callable[..., Keywords]] = {
    "knapsack": partial(generated, generators.knapsack, 100, 3),
    "assignment": partial(generated, generators.assignment, 12, 3),
    "uflp": partial(generated, generators.uflp, 7, 7, 3),
    "cflp": partial(generated, generators.cflp, 8, 16),
    "conflict knapsack": partial(conflict_knapsack, 72, 3),
    "fixed charge": partial(fixed_charge, 5, 10),
}


def measure(model: Keywords, cap: float) -> tuple[pymobb.Result, float]:
    problem, times = pymobb.Problem(**model), list[float]()
    while len(times) < 5 and sum(times) < REPEAT_FOR:
        started = time.process_time()
        result = pymobb.solve(problem, threads=1, time_limit=cap, progress=False)
        times.append(time.process_time() - started)
    return result, min(times)


def compare_rewritings(selected: Iterable[str], seed: int, cap: float) -> bool:
    """Print the first table, and say whether a front differs."""
    ways = {name: [name] for name in REWRITINGS} | {"all": list(REWRITINGS)}
    print(table(["Model", "Points", "Seconds", *ways], []))
    is_wrong = False
    for name in selected:
        model = MODELS[name](seed=seed)
        plain, seconds = measure(model, cap)
        if not plain.complete:
            print(table_line([name, "", f"> {figure(seconds)}", *[""] * len(ways)]))
            continue
        cells = []
        for names in ways.values():
            other = rewritten(random.Random(seed), model, names)
            if other == model:
                cells.append("")
                continue
            result, other_seconds = measure(other, cap)
            differs = result.complete and not np.array_equal(result.points, plain.points)
            is_wrong |= differs
            ratio = f"{'' if result.complete else '> '}{other_seconds / seconds:.1f}"
            cells.append("WRONG" if differs else ratio)
        print(table_line([name, f"{len(plain):,}", figure(seconds), *cells]), flush=True)
    return is_wrong


def compare_units(selected: Iterable[str], seed: int, cap: float) -> None:
    print(table(["Model", "Points", "Seconds", *(f"units times 1e{k}" for k in POWERS)], []))
    for name in selected:
        plain, seconds = measure(in_units(name, seed), cap)
        cells = []
        for unit in (10**k for k in POWERS):
            runs = [measure(in_units(name, seed, unit, noise), cap) for noise in (100, unit)]
            result, longest = max(runs, key=lambda run: run[1])
            cells.append(f"{'' if result.complete else '> '}{longest / seconds:.1f}")
        print(table_line([name, f"{len(plain):,}", figure(seconds), *cells]), flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--select", default="", metavar="REGEX", help=", ".join([*MODELS, *FAMILIES])
    )
    parser.add_argument("--cap", type=float, default=10, metavar="S", help="for each solve (10)")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    is_selected = re.compile(arguments.select).search
    is_wrong = compare_rewritings(filter(is_selected, MODELS), arguments.seed, arguments.cap)
    print()
    compare_units(filter(is_selected, FAMILIES), arguments.seed, arguments.cap)
    return int(is_wrong)


if __name__ == "__main__":
    sys.exit(main())
