"""Sorting the keywords of `solve`, and of the functions like it, into a problem and options."""

import dataclasses
import difflib
import inspect
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict, TypeVar

import numpy as np

from pymobb._base.caller import warn
from pymobb._base.clock import Clock
from pymobb._base.extras import modelling_library
from pymobb._exact.reading import read_bounds
from pymobb._problem import Problem
from pymobb._problem.alignment import is_pandas
from pymobb._problem.frames import by_label
from pymobb._problem.options import SPECS, Options
from pymobb._problem.settings import check_options
from pymobb._result import Result
from pymobb._result.evaluation import Evaluation

_Function = TypeVar("_Function", bound=Callable[..., Any])

_PROBLEM_KEYWORDS = Problem.__init__.__kwdefaults__ or {}
_OWN_KEYWORDS = (
    "spread",
    "within",
    "options",
    "progress",
    "callback",
    "start",
    "checkpoint",
    "client",
)
_LIMITS = ("time_limit", "node_limit", "memory_limit")
_PROMISES = ("spread", *_LIMITS, "callback", "checkpoint", "client", "within")
"""The keywords that a caller counts on, even where there is no search for them to steer."""

_HABITS = {
    "objective_sense": ("sense", "maximize", "minimize", "maximise", "minimise"),
    "A, b and constraint_sense": ("A_ub", "b_ub", "A_eq", "b_eq", "constraints"),
    "lower and upper": ("bounds", "lb", "ub"),
    "upper": ("upper_bound", "upper_bounds", "upBound"),
    "lower": ("lower_bounds", "lowBound"),
    "integrality": ("integer", "continuous", "vtype", "cat"),
    "time_limit": ("timeout", "max_time"),
    "threads": ("n_jobs", "workers"),
    "progress": ("verbose", "disp"),
    "options=Options.paper(label)": ("paper",),
}
"""Our keywords for those that people bring from other libraries."""


class Keywords(TypedDict, total=False):
    """The further keywords of `solve`, for editors: those of `Problem`, then those of `Options`."""

    objectives: Mapping[str, tuple[str, Any]] | None
    objective_sense: str | Iterable[str]
    constraint_sense: str | Iterable[str]
    lower: Any
    upper: Any
    offset: Any
    integrality: Any
    objective_names: Iterable[str] | None
    variable_names: Iterable[str] | None
    constraint_names: Iterable[str] | None
    presolve: bool
    learning: Literal["auto", "off", "only"]
    lower_bound: Literal["lazy", "complete"]
    objective_branching: Literal["cluster", "none", "cone", "full"]
    probing: Literal["reduced_cost", "none", "naive", "feasibility", "dominance"]
    node_selection: Literal["depth", "breadth", "weighted_sum", "normalized_weighted_sum", "gap"]
    variable_selection: Literal["penalty", "most_often_fractional"]
    branching_priority: Any
    cover_cuts: bool
    enumeration: Literal["reduced_cost", "none", "free_variables"]
    enumeration_limit: int
    coarse_to_fine: bool
    epsilon: Any
    relative_epsilon: float
    lp_solver: Literal["auto", "builtin", "glpk"]
    without: Iterable[str]
    threads: int | None
    time_limit: float | None
    node_limit: int | None
    memory_limit: float | None


def spelt_out(solve: _Function) -> _Function:
    """List those keywords in the signature too, which ``help`` and notebooks read."""
    signature = inspect.signature(solve)
    *own, _ = signature.parameters.values()
    defaults = {"objectives": None, **_PROBLEM_KEYWORDS, **dataclasses.asdict(Options())}
    kind = inspect.Parameter.KEYWORD_ONLY
    further = [inspect.Parameter(name, kind, default=value) for name, value in defaults.items()]
    vars(solve)["__signature__"] = signature.replace(parameters=[*own, *further])
    return solve


def in_order(problem: Problem, start: Any) -> Any:
    """Match the labels of solutions that are dicts or pandas objects with the variables."""
    if isinstance(start, Evaluation):
        raise TypeError("start is an evaluated plan; give the solution that was evaluated")
    if isinstance(start, Mapping):
        return _by_name(problem, "start", start, "variable", None)
    if isinstance(start, list | tuple) and any(
        isinstance(each, Mapping | Evaluation) for each in start
    ):
        return [in_order(problem, each) for each in start]
    return start if start is None else problem._axis("variable").columns_arranged("start", start)


def problem_and_options(
    C: Any, A: Any, b: Any, options: Options | None, keywords: dict[str, Any]
) -> tuple[Problem, Options]:
    """Build both from what `solve` was given."""
    problem, options = _sorted("solve", C, A, b, options, keywords)
    _warn_of_lost_ranges(problem)
    if (share := options.relative_epsilon) >= 1:
        warn(
            f"relative_epsilon is {share:g}, which allows an error as large as the whole front; it "
            f"is a share, so for {share:g}% give {share / 100:g}"
        )
    return problem, options


def like_solve(
    function: str, given: Sequence[Any], keywords: dict[str, Any], heeded: Sequence[str] = ()
) -> tuple[Problem, Options]:
    """Build both for a function that takes what `solve` takes, but does not search for a front.

    Args:
        function: Its name.
        given: Its positional arguments. The first is ``None`` if ``C`` came by name.
        keywords: Its further keywords.
        heeded: Those among `_PROMISES` that it keeps.
    """
    if len(given) > 3:
        raise TypeError(f"{function} takes C, A and b by position; pass all else by name")
    arrays = dict(zip("CAb", given, strict=False))
    for name in filter(keywords.__contains__, "CAb"):
        if arrays.get(name) is not None:
            raise TypeError(f"{function} is given {name} twice; keep one")
        arrays[name] = keywords.pop(name)
    if arrays["C"] is None:
        raise TypeError(f"{function} needs a Problem, a model, or C, A and b")
    own = {name: keywords.pop(name, None) for name in _OWN_KEYWORDS}
    C, A, b = map(arrays.get, "CAb")
    problem, options = _sorted(function, C, A, b, own["options"], keywords)
    asked = own | vars(options)
    if idle := [name for name in _PROMISES if asked[name] is not None and name not in heeded]:
        warn(f"{function} does not heed {' or '.join(idle)}; leave that to solve")
    return problem, options


def _sorted(
    function: str, C: Any, A: Any, b: Any, options: Options | None, keywords: dict[str, Any]
) -> tuple[Problem, Options]:
    changes = {name: keywords.pop(name) for name in list(keywords) if name in SPECS}
    if not isinstance(bound := changes.get("lower_bound", ""), str):
        raise ValueError(
            f"lower_bound is {bound!r}, but that option is a rule of the search, one of "
            f"{SPECS['lower_bound'].choices}; for the variables' bounds use lower"
        )
    problem = _problem(function, C, A, b, keywords)
    for name, value in changes.items():
        kind = "variable" if name == "branching_priority" else "objective"
        if is_pandas(value):
            changes[name] = problem._axis(kind).arranged(name, value)
        elif isinstance(value, Mapping) and name in ("epsilon", "branching_priority"):
            changes[name] = _by_name(problem, name, value, kind, 0)

    if options is None:
        options = Options(**changes)
    elif not isinstance(options, Options):
        raise TypeError(f"options is {options!r}; give an Options, such as Options.paper('BB-E')")
    elif changes:
        options = dataclasses.replace(options, **changes)
    check_options(options, problem)
    return problem, options


def _by_name(
    problem: Problem, argument: str, given: Mapping[Any, Any], kind: str, default: int | None
) -> Any:
    names = problem._axis(kind).fitting(given)
    rest = None if default is None else [default] * len(names)
    return by_label(argument, given, kind, names, rest)


def _problem(function: str, C: Any, A: Any, b: Any, keywords: dict[str, Any]) -> Problem:
    objectives, is_model = keywords.pop("objectives", None), modelling_library(C) is not None
    for name in keywords:
        if name not in _PROBLEM_KEYWORDS:
            raise TypeError(f"{function} has no keyword {name!r}; {_mend(name)}")
    if isinstance(C, str | os.PathLike):
        raise TypeError(f"C is {C!r}; to solve a file, pass pymobb.read(path)")
    if isinstance(C, Result):
        raise TypeError("problem is a Result; pass its .problem")
    if objectives is not None and not is_model:
        raise TypeError(
            "objectives goes with a PuLP, Pyomo, gurobipy or docplex model; otherwise they are C"
        )
    if not (is_model or isinstance(C, Problem)):
        return Problem(C, A, b, **keywords)
    if isinstance(A, Options) or (is_model and isinstance(A, Mapping)):
        kind, name = (
            ("an Options", "options") if isinstance(A, Options) else ("a dict", "objectives")
        )
        raise TypeError(f"A is {kind}; pass it by name, as {name}=")
    if extra := [name for name, value in (("A", A), ("b", b)) if value is not None] + [*keywords]:
        if is_model:
            raise TypeError(f"{extra[0]} is given beside a model; state it in the model instead")
        raise TypeError(
            f"{extra[0]} is given beside a Problem; pass it to Problem, or to its replace"
        )
    return C if isinstance(C, Problem) else Problem.from_model(C, objectives)


def _warn_of_lost_ranges(problem: Problem) -> None:
    """Bounds such as 0 and 0.8 suggest that the variable was meant to be continuous."""
    if problem.lower.dtype.kind == problem.upper.dtype.kind == "i":
        return
    lower, upper = problem.lower.astype(np.float64), problem.upper.astype(np.float64)
    near = (problem.integrality == 1) & (lower < upper) & (np.floor(upper) <= np.ceil(lower))
    ends = (read_bounds(each[near], near[near], Clock()) for each in (problem.lower, problem.upper))
    for j, low, high in zip(np.flatnonzero(near), *ends, strict=True):
        least, most = math.ceil(low), math.floor(high)
        if least >= most and low < high:
            effect = f"fix it at {least}" if least == most else "leave it no value"
            warn(
                f"variable {problem.variable_names[j]!r} is integer, so its bounds "
                f"{problem.lower[j]} and {problem.upper[j]} {effect}; if it is meant to be "
                "continuous, give it integrality 0"
            )
            return


def _mend(name: str) -> str:
    for ours, theirs in _HABITS.items():
        if name in theirs:
            return f"use {ours}"
    known = [*_PROBLEM_KEYWORDS, *SPECS, *_OWN_KEYWORDS]
    close = difflib.get_close_matches(name, known, n=1)
    return f"did you mean {close[0]!r}?" if close else f"it takes {', '.join(known)}"
