"""Imports of the libraries that a plain install does not bring."""

import importlib
from types import ModuleType

_MODELLING_LIBRARIES = ("pulp", "pyomo", "gurobipy", "docplex")


def require(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import ``module``, or say which extra of pymobb provides it.

    Args:
        module: The name to import.
        extra: The extra that installs it.
        purpose: What needs it, as the subject of a sentence.
    """
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != package:
            raise  # The library is there but broken, and its own message says how.
        raise ModuleNotFoundError(
            f"{purpose} needs {package}, which is not installed. Run `pip install {package}`, "
            f"or `pip install '.[{extra}]'` in your clone of pymobb.",
            name=package,
        ) from None


def modelling_library(thing: object) -> str | None:
    """Name the modelling library that an object comes from, if any, without importing one."""
    packages = (kind.__module__.partition(".")[0] for kind in type(thing).__mro__)
    return next((name for name in packages if name in _MODELLING_LIBRARIES), None)
