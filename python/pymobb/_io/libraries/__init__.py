"""Models of PuLP, Pyomo, gurobipy and docplex, read by each library's own means and never changed.

A library's module here has ``read`` and ``assign``. It is imported only for one of its models.
"""

import importlib
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from pymobb._base.extras import modelling_library
from pymobb._problem import Problem

from .table import Goal


def from_model(model: object, objectives: Mapping[str, tuple[str, Any]] | None) -> Problem:
    """See ``Problem.from_model``."""
    problem: Problem = _adapter(model).read(model, _goals(objectives))
    return problem


def assign(model: object, values: Mapping[str, int | float]) -> None:
    """Write values into the variables of these names: all of them, or none."""
    _adapter(model).assign(model, values)


def _adapter(model: object) -> ModuleType:
    if (library := modelling_library(model)) is None:
        raise TypeError(
            f"model is a {type(model).__name__}; give a PuLP, Pyomo, gurobipy or docplex "
            "model. From another library, write an LP or MPS file for pymobb.read"
        )
    return importlib.import_module(f"{__name__}.{library}_models")


def _goals(objectives: Mapping[str, tuple[str, Any]] | None) -> list[Goal] | None:
    if objectives is None:
        return None
    form = '("min" or "max", expression)'
    if not isinstance(objectives, Mapping):
        raise TypeError(f"objectives is a {type(objectives).__name__}; map each name to {form}")
    for name, pair in objectives.items():
        if not (isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[0], str)):
            raise TypeError(f"objectives[{name!r}] must be {form}")
        if pair[0] not in ("min", "max"):
            raise ValueError(f"objectives[{name!r}] has the sense {pair[0]!r}; use 'min' or 'max'")
    return [Goal(str(name), *pair) for name, pair in objectives.items()]
