"""A search leaves time for its result. The clock is simulated, so nothing here is timed."""

from types import SimpleNamespace

import numpy as np
import pytest

import pymobb
from pymobb._base import clock
from pymobb._exact.answers import answers
from pymobb._search import deadline


@pytest.fixture
def simulation(monkeypatch):
    """Solve on a clock that only a stand-in search and the building of a result move."""

    class World:
        now = 0.0
        builds = 0

        def perf_counter(self):
            return self.now

        thread_time = perf_counter

    world = World()
    monkeypatch.setattr(clock, "time", world)
    monkeypatch.setattr(deadline, "time", world)

    def solve(*, points_per_second, seconds_per_point, fixed=0.0, **keywords):
        n = 3000
        ramp = np.arange(1, n + 1)

        class Search:
            """Finds the unit vectors, none of which dominates another, at a steady rate."""

            def __init__(self, model, settings, front):
                self.front, self.over = front, False

            def wait(self, seconds):
                if not self.over:
                    world.now += seconds
                    found, due = len(self.front), min(int(world.now * points_per_second), n)
                    self.front.add(np.eye(due - found, n, found, dtype=np.uint8))
                return self.over

            def stop(self):
                self.over = True

            def state(self, open_zones=False):
                outcome = "stopped" if self.over else "running"
                counters = {"nodes": 0, "rounds": 1}
                return SimpleNamespace(outcome=outcome, proven=None, counters=counters, seconds={})

        def slow_answers(scaled, recovery, front):
            world.now += fixed + seconds_per_point * len(front.snapshot()[0])
            world.builds += 1
            return answers(scaled, recovery, front)

        monkeypatch.setattr(pymobb._core, "Search", Search)
        monkeypatch.setattr("pymobb._exact.translation.answers", slow_answers)
        problem = pymobb.Problem([ramp, -ramp], np.ones(n, int), 1, constraint_sense="==")
        return pymobb.solve(problem, threads=1, **keywords), world.builds

    return solve


@pytest.mark.parametrize(
    ("points_per_second", "seconds_per_point", "fixed"),
    [(1000, 5e-4, 0), (2500, 4e-4, 0.02), (1000, 1e-6, 0)],
)
def test_the_result_is_ready_at_the_limit(simulation, points_per_second, seconds_per_point, fixed):
    result, _ = simulation(
        points_per_second=points_per_second,
        seconds_per_point=seconds_per_point,
        fixed=fixed,
        time_limit=2,
    )
    assert result.status == "time_limit"
    assert 1.7 < result.stats.seconds < 2.05
    assert len(result) > 1000


def test_a_small_result_is_not_rehearsed(simulation):
    result, builds = simulation(points_per_second=2, seconds_per_point=1e-4, time_limit=20)
    assert (builds, round(result.stats.seconds, 1)) == (1, 20)


def test_a_stop_for_another_reason_keeps_its_status(simulation):
    result, _ = simulation(
        points_per_second=100, seconds_per_point=1e-3, time_limit=9, callback=lambda _: True
    )
    assert result.status == "interrupted"
