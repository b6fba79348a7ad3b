"""Exact non-dominated sets of multi-objective integer linear programs, by branch-and-bound."""

import importlib
from typing import Any

from . import generators
from ._options import Options
from ._problem import Problem

__version__ = "0.1.0"

_LAZY = {
    "read": "._io",
    "solve": "._solve",
    "Result": "._result",
    "Status": "._result",
    "Stats": "._result",
    "Progress": "._progress",
    "LowerBoundSet": "._relaxation",
    "load": "._result",
    "lower_bound_set": "._relaxation",
}
__all__ = ["Options", "Problem", "generators"]


def __getattr__(name: str) -> Any:
    if name in ("plot", "experiment"):
        return importlib.import_module(f".{name}", __name__)
    if name in _LAZY:
        return getattr(importlib.import_module(_LAZY[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
