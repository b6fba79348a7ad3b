"""Timing and Markdown, shared by the benchmarks."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")


def timed(call: Callable[[], T]) -> tuple[T, float]:
    """Return what ``call`` returns, and the seconds that it took."""
    started = time.perf_counter()
    return call(), time.perf_counter() - started


def figure(value: float) -> str:
    """Show three significant digits, or a whole number from 100 up."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Lay out a Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(map(table_line, lines))


def table_line(cells: Sequence[object]) -> str:
    """Lay out one more line of a Markdown table."""
    return f"| {' | '.join(map(str, cells))} |"
