"""Sorting the keywords of `solve` into a problem and options."""

import dataclasses
import difflib
import os
from typing import Any

from pymobb._problem import Problem
from pymobb._problem.options import SPECS, Options
from pymobb._problem.settings import check_options

_PROBLEM_KEYWORDS = tuple(Problem.__init__.__kwdefaults__ or ())
_OWN_KEYWORDS = ("options", "progress", "callback", "start", "checkpoint", "client")

_HABITS = {
    "objective_sense": ("sense", "maximize", "minimize", "maximise", "minimise"),
    "A, b and constraint_sense": ("A_ub", "b_ub", "A_eq", "b_eq", "constraints"),
    "lower and upper": ("bounds", "lb", "ub"),
    "time_limit": ("timeout", "max_time"),
    "threads": ("n_jobs", "workers"),
    "progress": ("verbose", "disp"),
    "options=Options.paper(label)": ("paper",),
}
"""Our keywords for those that people bring from other libraries."""


def problem_and_options(
    C: Any, A: Any, b: Any, options: Options | None, keywords: dict[str, Any]
) -> tuple[Problem, Options]:
    """Build both from what `solve` was given."""
    changes = {name: keywords.pop(name) for name in list(keywords) if name in SPECS}
    for name in keywords:
        if name not in _PROBLEM_KEYWORDS:
            raise TypeError(f"solve has no keyword {name!r}; {_mend(name)}")

    if isinstance(C, str | os.PathLike):
        raise TypeError(f"C is {C!r}; to solve a file, pass pymobb.read(path)")
    if not isinstance(C, Problem):
        C = Problem(C, A, b, **keywords)
    elif isinstance(A, Options):
        raise TypeError("A is an Options; pass it by name, as options=")
    elif extra := [name for name, value in (("A", A), ("b", b)) if value is not None] + [*keywords]:
        raise TypeError(f"{extra[0]} is given beside a Problem; pass it to Problem instead")

    if options is None:
        options = Options(**changes)
    elif not isinstance(options, Options):
        raise TypeError(f"options is {options!r}; give an Options, such as Options.paper('BB-E')")
    elif changes:
        options = dataclasses.replace(options, **changes)
    check_options(options, C)
    return C, options


def _mend(name: str) -> str:
    for ours, theirs in _HABITS.items():
        if name in theirs:
            return f"use {ours}"
    known = [*_PROBLEM_KEYWORDS, *SPECS, *_OWN_KEYWORDS]
    close = difflib.get_close_matches(name, known, n=1)
    return f"did you mean {close[0]!r}?" if close else f"it takes {', '.join(known)}"
