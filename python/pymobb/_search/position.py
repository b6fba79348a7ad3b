"""What ``solve`` needs of a search, wherever it runs, and how far a search has come."""

import operator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pymobb import _core

Ints = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Position:
    """A round under way, in the engine's units. It stays true as the front improves.

    Attributes:
        shift: The round's shift.
        open_zones: The corners which it has yet to close. It has closed all else.
        stalls: How many resumed runs have ended in it without closing anything.
    """

    shift: list[int]
    open_zones: Ints
    stalls: int = 0

    def is_overtaken(self, proven: list[int] | None) -> bool:
        """Whether a guarantee leaves this round nothing to prove."""
        return proven is not None and all(map(operator.le, proven, self.shift))


class Running(Protocol):
    """A search under way: see ``_core.Search``."""

    def wait(self, seconds: float) -> bool: ...
    def stop(self) -> None: ...
    def state(self, open_zones: bool = False) -> _core.State: ...
