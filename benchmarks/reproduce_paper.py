"""Rerun the experiments of Forget and Parragh (arXiv 2210.05385), and print them beside theirs.

    python benchmarks/reproduce_paper.py FOLDER
    python benchmarks/reproduce_paper.py FOLDER --classes kp_p3_n40 --labels BB BB-E --instances 3

FOLDER holds files named CLASS_NUMBER.fgt. Every front is compared with that of the default search.
The exit code is 1 if one differs.
"""

import argparse
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

import numpy as np

import pymobb
from reporting import figure, table

CLASSES = ("cflp_p3_n65", "kp_p3_n40", "kp_p4_n20", "uflp_p3_n56")

# The paper's means over ten instances, in the order of CLASSES.
PUBLISHED_NODES = {
    "NOB-NVF": (15_090, 137_544, 8_998, 63_239),
    "NOB-VF": (15_072, 71_502, 5_043, 62_944),
    "CB-NVF": (7_907, 104_268, 7_652, 49_212),
    "CB-VF": (2_383, 15_918, 2_104, 20_885),
    "FOB-NVF": (11_786, 136_980, 8_442, 216_011),
    "FOB-VF": (1_389, 13_024, 1_899, 14_513),
    "BBWSN": (1_279, 7_406, 1_326, 12_283),
    "BBGAP": (2_065, 5_827, 924, 7_524),
    "CC": (None, None, None, 11_275),
}
PUBLISHED_LPS = {
    "BB": (44_240, 277_151, 37_615, 617_054),
    "BB-E": (43_403, 249_236, 9_719, 532_884),
}
PUBLISHED_SECONDS = {
    "FOB-VF": (10.7, 65.8, 8.8, 197.0),
    "FOB-VFD": (10.4, 64.6, 8.9, 183.5),
    "BBWSN": (10.0, 46.7, 7.0, 177.3),
    "BBGAP": (19.6, 124.8, 35.9, 235.5),
    "CC": (None, None, None, 168.4),
    "BB": (10.0, 46.7, 7.0, 177.3),
    "BB-E": (10.0, 42.4, 2.4, 134.1),
    "BB-E-PS": (12.3, None, None, None),
}
LABELS = (
    *("NOB-NVF", "NOB-VF", "CB-NVF", "CB-VF", "FOB-NVF", "FOB-VF", "FOB-VFD"),
    *("BBWS", "BBWSN", "BBGAP", "CC", "BB", "BB-E", "BB-E-PS"),
)
HEADER = (
    *("Label", "Nodes", "Paper", "LPs", "Paper", "CPU s", "Paper"),
    *("Probing LPs", "Bound time", "Probing time"),
)


@dataclass(frozen=True)
class Instance:
    """A problem, and its front by the default search."""

    name: str
    problem: pymobb.Problem
    front: np.ndarray


def typical_instances(folder: Path, name: str, count: int) -> list[Instance]:
    """Return the instances of a class whose fronts are closest in size to the class's mean."""
    problems = {path.stem: pymobb.read(path) for path in sorted(folder.glob(f"{name}_*.fgt"))}
    if not problems:
        sys.exit(f"{folder} has no file {name}_*.fgt")
    instances = [
        Instance(stem, problem, pymobb.solve(problem, progress=False).points)
        for stem, problem in problems.items()
    ]
    mean = fmean(len(instance.front) for instance in instances)
    return sorted(instances, key=lambda instance: abs(len(instance.front) - mean))[:count]


def facilities_first(problem: pymobb.Problem) -> list[int]:
    """Give priority to the variables that stand in the most rows, which open the facilities."""
    rows = np.count_nonzero(problem.A, axis=0)
    return [int(count == rows.max()) for count in rows]


def options_for(label: str, name: str, problem: pymobb.Problem) -> pymobb.Options:
    """Where the label names no node order, take the paper's best for the class."""
    parts = label.split("-")
    if "PS" in parts:
        parts.remove("PS")
        return pymobb.Options.paper("-".join(parts), branching_priority=facilities_first(problem))
    if pymobb.Options.paper(label).node_selection == "depth" and "DF" not in parts:
        parts.append("DF" if name.startswith("kp") else "BF")
    return pymobb.Options.paper("-".join(parts))


def published(figures: dict[str, tuple[float | None, ...]], label: str, name: str) -> str:
    """Show the paper's figure, where it gives one."""
    value = dict(zip(CLASSES, figures.get(label, ()), strict=False)).get(name)
    return "" if value is None else figure(value)


def measure(label: str, name: str, instances: list[Instance], time_limit: float) -> list[str]:
    """Return one row of the table. Exit if a front is wrong."""
    results = []
    started = time.process_time()
    for instance in instances:
        options = options_for(label, name, instance.problem)
        result = pymobb.solve(
            instance.problem, options=options, time_limit=time_limit, progress=False
        )
        if result.complete and not np.array_equal(result.points, instance.front):
            sys.exit(f"{label} and the default search differ on {instance.name}")
        results.append(result)
    seconds = (time.process_time() - started) / len(instances)

    def share(phase: str) -> str:
        phases = [result.stats.phase_seconds for result in results]
        return f"{fmean(each[phase] / sum(each.values()) for each in phases):.0%}"

    unsolved = sum(not result.complete for result in results)
    return [
        f"`{label}`".replace("-PS`", "`, facilities first")
        + (f" ({unsolved} unsolved)" if unsolved else ""),
        figure(fmean(result.stats.nodes for result in results)),
        published(PUBLISHED_NODES, label, name),
        figure(fmean(result.stats.lps for result in results)),
        published(PUBLISHED_LPS, label, name),
        figure(seconds),
        published(PUBLISHED_SECONDS, label, name),
        figure(fmean(result.stats.probing_lps for result in results)),
        share("lower_bound"),
        share("probing"),
    ]


def main() -> None:
    """Print a table for each class, a row at a time."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--classes", nargs="+", default=CLASSES)
    parser.add_argument(
        "--labels", nargs="+", default=LABELS, help="of Options.paper; add -PS for facilities first"
    )
    parser.add_argument("--instances", type=int, default=10, help="the most typical of each class")
    parser.add_argument("--time-limit", type=float, default=3600, help="seconds for each solve")
    arguments = parser.parse_args()
    for name in arguments.classes:
        instances = typical_instances(arguments.folder, name, arguments.instances)
        numbers = ", ".join(sorted(each.name.rpartition("_")[2] for each in instances))
        print(f"### {name}, instances {numbers}\n\n{table(HEADER, [])}")
        for label in arguments.labels:
            if label.endswith("-PS") and "flp" not in name:
                continue
            row = measure(label, name, instances, arguments.time_limit)
            print(table(HEADER, [row]).splitlines()[-1], flush=True)
        print()


if __name__ == "__main__":
    main()
