"""What a peer is given, and what it gives back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Model:
    """``min C x`` over integer ``lower <= x <= upper`` with ``row_lower <= A x <= row_upper``.

    ``A`` is held as compressed sparse rows. Sides and bounds may be infinite.
    """

    C: Ints
    row_start: Ints
    row_index: Ints
    row_value: Floats
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats

    def rows(self) -> list[tuple[list[int], list[float], float, float]]:
        """List each row's columns, coefficients, lower side and upper side."""
        columns = np.split(self.row_index, self.row_start[1:-1])
        values = np.split(self.row_value, self.row_start[1:-1])
        return [
            (columns[i].tolist(), values[i].tolist(), float(low), float(high))
            for i, (low, high) in enumerate(zip(self.row_lower, self.row_upper, strict=True))
        ]


@dataclass(frozen=True)
class Run:
    """The points that a peer found, and whether it finished before its cap."""

    points: Ints
    finished: bool
    seconds: float
    mips: int


class TooLargeError(Exception):
    """The model is beyond the size that the solver's licence allows."""


class OutOfTimeError(Exception):
    """The cap was reached."""
