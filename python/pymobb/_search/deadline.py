"""Ending a search early enough that its result, too, is ready within the time limit.

Checking and unpacking thousands of long solutions takes seconds. How many depends on the model and
the machine, so it is measured, by building the result of a few of the points found.
"""

import mmap
import time
from contextlib import suppress
from types import SimpleNamespace
from typing import NamedTuple, cast

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._exact.scaling import TooLarge
from pymobb._exact.translation import Translation
from pymobb._problem.arrays import Array

from .position import Running

_SLOW_SECONDS_PER_NUMBER = 5e-8
_NEGLIGIBLE_SHARE = 0.02
"""Nothing is measured while even so slow a result would take only this share of the limit."""

_NUMBERS_OF_A_POINT = 100
"""Sorting and converting a point costs about as much as this many numbers of its solution."""

_SAMPLE_NUMBERS = 2**21
_LEAST_SAMPLE = 8
_MARGIN = 1.25
"""A large result is slower than its sample, since it fits in no cache."""

_MEMORY_MARGIN = 2
"""On a virtual machine, the first touch of a large block can be so much slower than a small one."""


class _Sample(NamedTuple):
    points: Array
    solutions: Array

    def snapshot(self) -> tuple[Array, Array]:
        return self


class Deadline:
    """A search that, while it is waited for, stops when only the time for its answers is left."""

    def __init__(self, search: Running, translation: Translation, clock: Clock) -> None:
        self._search, self._clock = search, clock
        self._front, self._build = translation.front, translation.answers
        problem = translation.problem
        self._numbers = problem.C.size + len(problem._rows.data) + _NUMBERS_OF_A_POINT
        self._wanted = max(
            _SAMPLE_NUMBERS // (problem.C.shape[1] + _NUMBERS_OF_A_POINT), _LEAST_SAMPLE
        )
        self._sampled = 0
        self._fixed = self._each = 0.0
        self._stopped = self._timed_out = False

    def wait(self, seconds: float) -> bool:
        end = self._clock.elapsed + seconds
        while not self._stopped and (spare := self._spare()) is not None:
            if spare <= 0:
                self.stop()
                self._timed_out = True
            # Points may come much faster than they can be built, so look again soon.
            elif (pause := max(spare / 20, 0.005)) >= end - self._clock.elapsed:
                break
            elif self._search.wait(pause):
                return True
        return self._search.wait(max(end - self._clock.elapsed, 0))

    def stop(self) -> None:
        self._stopped = True
        self._search.stop()

    def state(self, open_zones: bool = False) -> _core.State:
        state = self._search.state(open_zones)
        if not (self._timed_out and state.outcome == "stopped"):
            return state
        view = {name: getattr(state, name) for name in dir(state) if name[0] != "_"}
        return cast("_core.State", SimpleNamespace(**view | {"outcome": "time_limit"}))

    def _spare(self) -> float | None:
        """Give the seconds for which the search may still run, if there is a limit."""
        if (remaining := self._clock.remaining) is None:
            return None
        count, limit = len(self._front), self._clock.elapsed + remaining
        matters = count * self._numbers * _SLOW_SECONDS_PER_NUMBER > _NEGLIGIBLE_SHARE * limit
        if (
            matters
            and self._sampled < self._wanted
            and count >= _LEAST_SAMPLE * max(self._sampled, 1)
        ):
            with suppress(TooLarge):  # The point at fault may yet be dominated.
                self._rehearse()
        return limit - self._clock.elapsed - _MARGIN * (self._fixed + count * self._each)

    def _rehearse(self) -> None:
        """Time the result of one point and of several, in this thread's share of the cores."""
        started = time.thread_time()
        points, solutions = self._front.snapshot()
        copying = (time.thread_time() - started) / len(points)
        paging = _MEMORY_MARGIN * _seconds_per_fresh_byte() * 8 * solutions.shape[1]
        self._sampled = size = min(len(points), self._wanted)
        one, several = (self._seconds(_Sample(points[:k], solutions[:k])) for k in (1, size))
        building = max(several - one, several / 4) / max(size - 1, 1)
        self._fixed, self._each = one, copying + paging + building

    def _seconds(self, sample: _Sample) -> float:
        started = time.thread_time()
        self._build(sample)
        return time.thread_time() - started


def _seconds_per_fresh_byte() -> float:
    """Time new pages from the system, which a large result needs and a small sample does not."""
    with mmap.mmap(-1, 2**22) as block:
        started = time.thread_time()
        block[:: mmap.PAGESIZE] = bytes(len(block) // mmap.PAGESIZE)
        return (time.thread_time() - started) / len(block)
