"""Other exact solvers of multi-objective linear programs, to measure pymobb against.

Nothing here imports pymobb, so the peers' fronts are independent evidence.
"""

from collections.abc import Callable
from functools import partial

from . import objective_space, sweep
from .model import Floats, Ints, MixedModel, Model

Peer = Callable[[Model], Ints]
"""Gives the points of the front, however long that takes."""

NAMES = ("cplex", "cplex-lean", "highs", "highs-lean", "cpsat", "pysat", "pyaugmecon")
SWEEPS = NAMES[:4]


def load(name: str) -> Peer:
    """Import one peer, so that only its solver has to be installed."""
    search, lean = objective_space.solve, name.endswith("-lean")
    match name.removesuffix("-lean"):
        case "cplex":
            from .cplex_mip import CplexMip

            return partial(search, backend=partial(CplexMip, lean=lean))
        case "highs":
            from .highs_mip import HighsMip

            return partial(search, backend=partial(HighsMip, lean=lean))
        case "cpsat":
            from .cpsat_mip import CpSatMip

            return partial(search, backend=CpSatMip)
        case "pysat":
            from .sat import solve

            return solve
        case "pyaugmecon":
            from . import augmecon

            return augmecon.solve
    raise ValueError(f"there is no peer {name!r}")


def load_sweep(name: str) -> Callable[[MixedModel], Floats]:
    """Import one peer for fronts with segments: see ``sweep.solve``."""
    lean = name.endswith("-lean")
    match name.removesuffix("-lean"):
        case "cplex":
            from .cplex_mip import CplexProgram

            return partial(sweep.solve, backend=partial(CplexProgram, lean=lean))
        case "highs":
            from .highs_mip import HighsProgram

            return partial(sweep.solve, backend=partial(HighsProgram, lean=lean))
    raise ValueError(f"there is no peer {name!r} for segments")
