"""The time limit, for the work that Python does before the search."""

import math
import time


class OutOfTime(Exception):
    """The time limit passed before the search could start."""


class Clock:
    """Measures a solve from its start."""

    def __init__(self, limit: float | None = None) -> None:
        self._started = time.perf_counter()
        self._limit = math.inf if limit is None else limit

    @property
    def elapsed(self) -> float:
        """The seconds since the start."""
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float | None:
        """The seconds left, or ``None`` if there is no limit."""
        return None if self._limit == math.inf else max(0.0, self._limit - self.elapsed)

    def check(self) -> None:
        """Raise `OutOfTime` once the limit has passed. Every slow loop calls this."""
        if self.elapsed > self._limit:
            raise OutOfTime
