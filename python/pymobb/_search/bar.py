"""The progress line: a bar that fills as the guarantee tightens, and the figures beside it."""

import math
import shutil
import sys
from typing import Any

_WIDTH = 20
_LEAST_WIDTH = 8


class Bar:
    """One line that is drawn over and over. Being text, it works in every notebook front end."""

    def __init__(self) -> None:
        self._line: Any = None
        self._filled = 0.0
        self._ticks = 0

    def draw(self, filled: float, parts: list[str], seconds: float, *, running: bool) -> None:
        """Show a bar that never shrinks, with as many of ``parts`` as fit beside it."""
        from tqdm import tqdm

        stream = sys.stdout if in_notebook() else sys.stderr
        # Left to itself, tqdm draws nothing in a terminal that reports no size.
        size = shutil.get_terminal_size(fallback=(120, 24))
        columns, rows = (120 if in_notebook() else size.columns or 120) - 1, size.lines or 24
        self._filled, self._ticks = max(self._filled, filled), self._ticks + 1
        width = max(_LEAST_WIDTH, min(_WIDTH, columns // 6))
        bar = picture(self._filled, width, self._ticks if running else None, _glyphs(stream))
        clock = tqdm.format_interval(seconds)
        lines = [f"{bar} {', '.join(parts[:n])} [{clock}]" for n in range(len(parts), 0, -1)]
        line = next((line for line in lines if len(line) <= columns), lines[-1])
        if self._line is None:
            self._line = tqdm(
                desc=line, bar_format="{desc}", file=stream, ncols=columns, nrows=rows
            )
        else:
            self._line.set_description_str(line)

    def close(self) -> None:
        """Leave the line on its last state."""
        if self._line is not None:
            self._line.close()


def fraction(share: float, goal: float) -> float:
    """Place a guarantee on the way from the whole range, at 0, down to ``goal``, at 1.

    The scale is logarithmic, since each round of a search divides the guarantee.
    """
    if share <= goal:
        return 1.0
    return math.log(share) / math.log(goal) if share < 1 else 0.0


def picture(filled: float, width: int, tick: int | None, glyphs: tuple[str, str]) -> str:
    """Draw the bar, which is full only at 1. With each ``tick`` a mark crosses the empty part."""
    solid, mark = glyphs
    done = width if filled >= 1 else min(int(filled * width), width - 1)
    rest = [" "] * (width - done)
    if tick is not None and (place := tick // 2 % (len(rest) + 1)) < len(rest):
        rest[place] = mark
    return f"|{solid * done}{''.join(rest)}|"


def _glyphs(stream: Any) -> tuple[str, str]:
    blocks = "\N{FULL BLOCK}", "\N{LIGHT SHADE}"
    try:
        "".join(blocks).encode(getattr(stream, "encoding", None) or "ascii")
    except (UnicodeError, LookupError):
        return "#", ">"
    return blocks


def in_notebook() -> bool:
    """Whether this process is a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def is_watched() -> bool:
    """Whether a person is looking, rather than a pipe or a log file."""
    return in_notebook() or bool(getattr(sys.stderr, "isatty", bool)())
