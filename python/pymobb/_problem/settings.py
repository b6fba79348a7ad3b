"""From `Options` to the engine's settings."""

import os
from typing import Any

from pymobb import _core

from .options import SPECS, Options
from .problem import Problem


def check_options(options: Options, problem: Problem) -> None:
    """Refuse options that do not suit the problem or this installation."""
    p, n = problem.C.shape
    if isinstance(options.epsilon, tuple) and len(options.epsilon) != p:
        raise ValueError(
            f"epsilon has length {len(options.epsilon)}; give one number, or {p}: one per objective"
        )
    if options.branching_priority is not None and len(options.branching_priority) != n:
        raise ValueError(
            f"branching_priority has length {len(options.branching_priority)}; "
            f"give {n} numbers: one per variable"
        )
    if options.lp_solver == "glpk" and not _core.HAS_GLPK:
        raise ValueError(
            "lp_solver is 'glpk', but this pymobb was built without GLPK; install it (on Debian: "
            "apt install libglpk-dev) and reinstall pymobb from source, or use lp_solver='auto'"
        )


def engine_choices(options: Options, **changes: Any) -> dict[str, Any]:
    """Give the keywords of ``_core.Settings``. ``epsilon`` has units, so it comes as a change."""
    choices = {name: getattr(options, name) for name in SPECS}
    choices["branching_priority"] = options.branching_priority or ()
    choices["threads"] = options.threads or _usable_cores()
    choices["epsilon"] = ()
    if options.memory_limit == float("inf"):
        choices["memory_limit"] = None
    return choices | changes


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
