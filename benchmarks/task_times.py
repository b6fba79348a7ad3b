"""Time a cluster's tasks one by one on this core, and project the run time on many workers."""

import heapq
import time
from dataclasses import dataclass

import pymobb
from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._exact.bounding import bounded_model
from pymobb._exact.model import exact_model
from pymobb._problem.settings import engine_choices
from pymobb._search.cluster.rounds import cut
from pymobb._search.cluster.task import Task, points_within, run_task


@dataclass(frozen=True)
class TaskTimes:
    """The seconds of each task in each round, and those spent cutting zones and merging points."""

    rounds: list[list[float]]
    serial: float
    points: int

    @property
    def work(self) -> float:
        return self.serial + sum(map(sum, self.rounds))

    def projected(self, workers: int) -> float:
        """The run time if each task goes to the first free worker, and rounds do not overlap."""
        total = self.serial
        for tasks in self.rounds:
            free_at = [0.0] * workers
            for seconds in tasks:
                heapq.heapreplace(free_at, free_at[0] + seconds)
            total += max(free_at)
        return total


def measure(problem: pymobb.Problem, count: int) -> TaskTimes:
    """Solve with ``count`` tasks in each round.

    No task sees the points of another task of its round, as if all ran at the same time.
    """
    started = time.perf_counter()
    model = _core.Model(*bounded_model(exact_model(problem, Clock(None)), Clock(None)).arrays)
    choices = engine_choices(pymobb.Options(threads=1))
    settings, front = _core.Settings(**choices), _core.Front(model)
    rounds: list[list[float]] = []
    shift = None
    while (shift := _core.next_shift(model, settings, shift, len(front))) is not None:
        points = front.points()
        rounds.append([])
        for zones in cut(front.zones(), count):
            task = Task(choices, shift, zones, points_within(points, zones))
            report = run_task(model, task, lambda: "go on")
            front.add(report.solutions)
            rounds[-1].append(report.seconds)
    serial = time.perf_counter() - started - sum(map(sum, rounds))
    return TaskTimes(rounds, serial, len(front))
