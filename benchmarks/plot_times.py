"""Draw a table of compare_models.py: each solver's time on each model, on a logarithmic axis.

    python benchmarks/plot_times.py docs/performance.md docs/times.png

It reads the first Markdown table of the file. The solvers are the columns whose title ends in " s".
"""

import argparse
import re
from itertools import cycle, dropwhile, takewhile
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

_TIME = re.compile(r"(> )?([\d.,]+)")


def first_table(text: str) -> list[dict[str, str]]:
    def is_row(line: str) -> bool:
        return line.startswith("|")

    lines = takewhile(is_row, dropwhile(lambda line: not is_row(line), text.splitlines()))
    header, _, *rows = ([cell.strip(" *") for cell in line.split("|")[1:-1]] for line in lines)
    return [dict(zip(header, row, strict=True)) for row in rows if "`" in row[0]]


def draw(rows: list[dict[str, str]]) -> Figure:
    picture = Figure(figsize=(8, 1.2 + 0.3 * len(rows)), layout="constrained")
    ax = picture.subplots()
    solvers = [title for title in rows[0] if title.endswith(" s")]
    legend = []
    for number, (solver, shape) in enumerate(zip(solvers, cycle("osD^v"))):
        color = f"C{number}"
        legend.append(Line2D([], [], c=color, ls="", marker=shape, label=solver[:-2]))
        lane = 0.12 * (number - (len(solvers) - 1) / 2)  # Capped runs share their time.
        for height, row in enumerate(rows):
            if time := _TIME.match(row[solver]):
                seconds, face = float(time[2].replace(",", "")), "none" if time[1] else color
                ax.plot(seconds, height + lane, c=color, marker=shape, mfc=face)
    legend.append(Line2D([], [], c="gray", ls="", marker="o", mfc="none", label="unfinished"))
    ax.set(xscale="log", xlabel="CPU seconds on one thread", ylim=(len(rows) - 0.5, -0.5))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set_yticks(range(len(rows)), [row["Model"].strip("`") for row in rows])
    ax.grid(alpha=0.3)
    picture.legend(handles=legend, loc="outside upper center", ncols=len(legend), frameon=False)
    return picture


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", type=Path, help="a Markdown file")
    parser.add_argument("picture", type=Path, help="the file to write")
    arguments = parser.parse_args()
    draw(first_table(arguments.table.read_text())).savefig(arguments.picture, dpi=130)


if __name__ == "__main__":
    main()
