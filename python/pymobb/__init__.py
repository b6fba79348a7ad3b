"""Exact non-dominated sets of multi-objective integer linear programs, by branch-and-bound.

>>> import pymobb
>>> result = pymobb.solve([[1, 2, 4], [4, 2, 1]], [1, 1, 1], 2)  # min Cx, Ax >= b, x binary
>>> result.points.tolist()
[[3, 6], [5, 5], [6, 3]]

Start with `solve`. `Problem` and `read` give it a model, `Options` a method, and it returns a
`Result`.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from . import _pickles, generators
from ._io import read
from ._problem import Problem
from ._problem.options import Options
from ._result import Result, Stats, Status, load
from ._search.progress import Progress
from ._solve import LowerBoundSet, explain_infeasible, lower_bound_set, solve

__version__ = "0.1.0"

__all__ = [
    "LowerBoundSet",
    "Options",
    "Problem",
    "Progress",
    "Result",
    "Stats",
    "Status",
    "explain_infeasible",
    "generators",
    "load",
    "lower_bound_set",
    "read",
    "solve",
]

_pickles.keep_opening(map(globals().get, __all__))

_ON_DEMAND = ("experiment", "plot")

if TYPE_CHECKING:
    from . import experiment as experiment
    from . import plot as plot
else:

    def __getattr__(name: str) -> ModuleType:
        if name in _ON_DEMAND:
            return importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted([*__all__, *_ON_DEMAND, *(name for name in globals() if name[0] == "_")])
