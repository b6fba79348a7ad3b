"""What ``solve`` needs of a search, wherever it runs, and how far a search has come."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pymobb import _core

Ints = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Position:
    """What is proven about a front, in the engine's units. It stays true as the front improves.

    Attributes:
        proven: The shift of the last finished round.
        shift: The shift of the round under way.
        open_zones: The corners which that round has yet to close. It has closed all else.
        stalls: How many resumed runs have ended in that round without closing anything.
    """

    proven: list[int] | None = None
    shift: list[int] | None = None
    open_zones: Ints | None = None
    stalls: int = 0


class Running(Protocol):
    """A search under way: see ``_core.Search``."""

    def wait(self, seconds: float) -> bool: ...
    def stop(self) -> None: ...
    def state(self, open_zones: bool = False) -> _core.State: ...
