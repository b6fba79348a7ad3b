"""Draw the worked example of docs/how-it-works.md: zones, a halfspace, slack and a shift.

python benchmarks/plot_zones.py docs/zones.png
"""

import argparse
from itertools import combinations
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

ITEMS = np.array([(1, 1), (1, 7), (7, 1), (4, 5), (6, 7)])
POINTS = np.array([a + b for a, b in combinations(ITEMS, 2)])
FOUND = np.array([(2, 8), (8, 2)])
LEAST_SUM = POINTS.sum(axis=1).min()
LOW, HIGH, FAR = -3, 11.5, 99
CORNERS = np.array([(1, FAR), (7, 7), (FAR, 1)])


def draw_zones(ax: Axes, shift: int) -> None:
    for corner in CORNERS - shift:
        ax.add_patch(Rectangle((-FAR, -FAR), *(corner + FAR), fc=("C0", 0.15), ec="C0"))
    u = CORNERS[1] - shift
    ax.plot(*u, "s", color="C0")
    label = f"u = ({u[0]}, {u[1]})\nslack {u.sum() - LEAST_SUM}".replace("-", "\N{MINUS SIGN}")
    offset, side, level = ((-5, -5), "right", "top") if shift else ((7, -3), "left", "top")
    ax.annotate(label, u, offset, textcoords="offset points", ha=side, va=level, color="C0")

    edge = np.array([LOW, HIGH + 2])
    ax.plot(edge, LEAST_SUM - edge, color="C3", label=f"edge of $z_1 + z_2 \\geq {LEAST_SUM}$")
    ax.plot(*POINTS.T, "o", color="0.4", mfc="white", label="feasible")
    ax.plot(*FOUND.T, "o", color="black", label="found")
    ticks = range(0, 11, 2)
    ax.set(xlim=(LOW, HIGH), ylim=(LOW, HIGH), xticks=ticks, yticks=ticks, aspect="equal")
    ax.set(xlabel="$z_1$", ylabel="$z_2$")


def draw() -> Figure:
    picture = Figure(figsize=(8, 4.5), layout="constrained")
    plain, shifted = picture.subplots(1, 2)
    draw_zones(plain, 0)
    plain.set_title("The three zones of two points")
    draw_zones(shifted, 3)
    shifted.set_title("The same with a shift of 3")
    shifted.annotate("", CORNERS[1] - 3, CORNERS[1], arrowprops={"arrowstyle": "->", "color": "C0"})
    picture.legend(
        *plain.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return picture


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path)
    draw().savefig(parser.parse_args().picture, dpi=110)


if __name__ == "__main__":
    main()
