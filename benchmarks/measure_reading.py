"""Time `pymobb.read` against HiGHS on the same files, and print Markdown.

    python benchmarks/measure_reading.py
    python benchmarks/measure_reading.py large.mopb.xz other.lp

HiGHS writes three random models, with one objective since it reads no more. Files that are named
are timed too, against HiGHS on the same rows as plain MPS.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import highspy
import numpy as np

import pymobb
from pymobb._problem.sparse import SparseRows
from reporting import figure, table

SHAPES = {  # rows, variables, decimal places
    "long rows": (1_000, 5_000, 0),
    "decimals": (10_000, 20_000, 4),
    "short rows": (100_000, 50_000, 0),
}


def random_problem(m: int, n: int, places: int, nonzeros: int) -> pymobb.Problem:
    rng = np.random.default_rng(0)

    def numbers(size: int) -> np.ndarray:
        return rng.integers(1, 100 * 10**places, size) / 10**places

    rows = np.arange(nonzeros) % m
    A = SparseRows.from_triplets(rows, rng.integers(n, size=nonzeros), numbers(nonzeros), (m, n))
    return pymobb.Problem(numbers(n), A, numbers(m), upper=rng.choice([1, 9], n))


def highs_reading(path: Path) -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise SystemExit(f"HiGHS cannot read {path}")
    return highs


def highs_files(problem: pymobb.Problem, folder: Path) -> Iterator[Path]:
    """Have HiGHS write a problem's rows and first objective, as MPS and as LP."""
    pymobb.Problem(
        problem.C[0],
        problem._rows,
        problem.b,
        constraint_sense=problem.constraint_sense,
        lower=problem.lower,
        upper=problem.upper,
    ).write(folder / "ours.mps")
    highs = highs_reading(folder / "ours.mps")
    for path in (folder / "model.mps", folder / "model.lp"):
        highs.writeModel(str(path))
        yield path


def cpu_seconds(read: Callable[[Path], object], path: Path, repeats: int) -> float:
    """Give the least of several runs."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        read(path)
        times.append(time.process_time() - started)
    return min(times)


def compare(label: str, ours: Path, theirs: Path, repeats: int) -> list[str]:
    rows = pymobb.read(ours)._rows
    own, peer = cpu_seconds(pymobb.read, ours, repeats), cpu_seconds(highs_reading, theirs, repeats)
    sizes = [f"{size:,}" for size in (rows.shape[0], len(rows.data))]
    return [label, *sizes, figure(own), figure(peer), f"{own / peer:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--nonzeros", type=int, default=300_000)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        for name, shape in SHAPES.items():
            for path in highs_files(random_problem(*shape, arguments.nonzeros), Path(folder)):
                label = f"{path.suffix[1:].upper()}, {name}"
                lines.append(compare(label, path, path, arguments.repeats))
        lines.sort()
        for path in arguments.files:
            twin = next(highs_files(pymobb.read(path), Path(folder)))
            lines.append(compare(f"`{path.name}`", path, twin, arguments.repeats))
    print(table(["File", "Rows", "Nonzeros", "pymobb, s", "HiGHS, s", "Ratio"], lines))


if __name__ == "__main__":
    main()
