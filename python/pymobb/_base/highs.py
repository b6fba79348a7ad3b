"""HiGHS as a source of hints: quiet, on one thread, and heeding the clock and Ctrl-C."""

from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import Any

from .clock import Clock


def new_highs(**options: Any) -> Any:
    """Make a solver with no model. Most solves never come here, so the import waits until now."""
    highs = import_module("highspy").Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    highs.HandleUserInterrupt = True
    return highs


def run(highs: Any, clock: Clock) -> str:
    """Solve, and give the name of the status, such as ``kOptimal``."""
    if (remaining := clock.remaining) is not None:
        highs.setOptionValue("time_limit", highs.getRunTime() + remaining)
    # HiGHS keeps a scheduler for each calling thread, and refuses to change its size. On a thread
    # of our own we neither meet that of the user's solves nor leave them ours.
    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(highs.run).result()
        except KeyboardInterrupt:
            highs.cancelSolve()
            raise
    clock.check()
    return str(highs.getModelStatus().name)
