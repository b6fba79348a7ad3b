"""Turn the CSV of compare_peers.py into a Markdown table and a plot.

A ratio is the peer's total time over pymobb's, on the same instances. Where a run was capped, the
true ratio is more than the one shown. The extrapolated ratio assumes that the peer would find its
remaining points at the rate that it had kept up to the cap: it is an estimate, not a measurement.
"""

import argparse
from collections.abc import Hashable
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from instances import class_of
from reporting import figure, table

DIFFERENCES = {
    "peer_lacks": "peer lacks {}",
    "peer_dominated": "peer has {} dominated",
    "we_lack": "**pymobb lacks {}**",
}
HEADER = (
    *("Class", "Instances", "Points", "pymobb s", "Peer", "Peer s", "Points found"),
    *("MIPs per point", "Ratio", "Extrapolated", "Fronts"),
)


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Average the runs of each class and peer. Figures are NaN unless every run has them."""
    share = (runs.points / runs.our_points).where(runs.outcome == "capped", 1)
    runs = runs.assign(
        name=runs.instance.map(class_of),
        capped=runs.outcome == "capped",
        extrapolated=runs.seconds / share,
        trouble=runs.outcome.where(runs.seconds.isna()),
    )
    means = ["our_points", "our_seconds", "seconds", "points", "mips", "extrapolated"]
    classes = runs.groupby(["name", "peer"]).agg(
        instances=("instance", "size"),
        capped=("capped", "any"),
        trouble=("trouble", "first"),
        **{column: (column, lambda values: values.mean(skipna=False)) for column in means},
        **{column: (column, "sum") for column in DIFFERENCES},
    )
    return classes.assign(
        ratio=classes.seconds / classes.our_seconds,
        extrapolated=classes.extrapolated / classes.our_seconds,
    ).reset_index()


def cells(row: "pd.Series") -> list[Hashable]:
    """Write out one class and peer."""
    ours = [f"`{row['name']}`", row.instances, figure(row.our_points), figure(row.our_seconds)]
    if pd.notna(row.trouble):
        return [*ours, row.peer, row.trouble, *[""] * 5]
    more = "more than " if row.capped else ""
    faults = [text.format(int(row[key])) for key, text in DIFFERENCES.items() if row[key]]
    agreement = ("on ours" if row.points else "") if row.capped else "equal"
    return [
        *ours,
        row.peer,
        more + figure(row.seconds),
        figure(row.points),
        f"{row.mips / row.points:.1f}" if row.points else "",
        more + figure(row.ratio),
        figure(row.extrapolated) if row.capped and np.isfinite(row.extrapolated) else "",
        ", ".join(faults) or agreement,
    ]


def plot(classes: pd.DataFrame, path: Path) -> None:
    """Draw each ratio on a logarithmic axis, with the classes where pymobb leads least on top."""
    classes = classes.dropna(subset="ratio")
    order = classes.groupby("name").ratio.min().sort_values(ascending=False).index
    picture = Figure(figsize=(8, 1.8 + 0.28 * len(order)), layout="constrained")
    ax = picture.subplots()
    legend, peer_count = [], classes.peer.nunique()
    for number, (peer, rows) in enumerate(classes.groupby("peer")):
        color, capped = f"C{number}", rows.capped.to_numpy()
        # Capped runs share their ratio, so each peer has a lane of its own.
        heights = order.get_indexer(rows["name"]) + 0.6 * (0.5 - (number + 0.5) / peer_count)
        ax.scatter(rows.ratio[~capped], heights[~capped], color=color)
        ax.scatter(rows.ratio[capped], heights[capped], color=color, marker=">")
        ax.scatter(rows.extrapolated[capped], heights[capped], ec=color, fc="none")
        ax.hlines(heights, rows.ratio, rows.extrapolated, color=color, linewidth=0.8, ls=":")
        legend.append(Line2D([], [], color=color, linewidth=6, label=str(peer)))
    for label, marker, face in (
        ("finished", "o", "gray"),
        ("capped: more than", ">", "gray"),
        ("extrapolated", "o", "none"),
    ):
        legend.append(Line2D([], [], c="gray", ls="", marker=marker, mfc=face, label=label))
    ax.axvline(1, color="black", linewidth=0.8)
    ax.set(xscale="log", xlabel="peer's time / pymobb's time, one thread each")
    ax.set_yticks(range(len(order)), list(order))
    ax.set_ylim(-0.7, len(order) - 0.3)
    ax.grid(alpha=0.3)
    ax.set_axisbelow(True)
    picture.legend(handles=legend, loc="outside upper center", ncols=4, frameon=False)
    picture.savefig(path, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("--plot", type=Path, help="the picture to write")
    parser.add_argument("--fastest", action="store_true", help="show one peer for each class")
    arguments = parser.parse_args()
    classes = summarise(pd.read_csv(arguments.csv))
    if arguments.fastest:
        classes = classes.sort_values(["name", "extrapolated"]).drop_duplicates("name")
    print(table(HEADER, (cells(row) for _, row in classes.iterrows())))
    if arguments.plot:
        plot(classes, arguments.plot)


if __name__ == "__main__":
    main()
