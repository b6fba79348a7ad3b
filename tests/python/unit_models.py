"""Schedules, budgets and loads whose times and amounts come in a unit of the caller's choice.

Each family takes a random generator, an `Amounts` and a size. With the same seed, the models of all
units have the same shape and the same leading digits.
"""

import random
from itertools import combinations, pairwise

from sketch import Sketch


class Amounts:
    """Draws amounts of so many units, plus a noise that stays below `noise`."""

    def __init__(self, seed, unit=1, noise=1):
        self._leading, self._low = random.Random(seed), random.Random(~seed)
        self.unit, self._noise = unit, noise

    def __call__(self, least, most):
        return self._leading.randint(least, most) * self.unit + self._low.randrange(self._noise)


def _keep_apart(sketch, jobs):
    for (a, a_length), (b, b_length) in combinations(jobs, 2):
        a_first = sketch.variable()
        sketch.implies(a_first, {a: 1, b: -1}, -a_length)
        sketch.implies(~a_first, {b: 1, a: -1}, -b_length)


def late_jobs(rng, amount, size=7):
    """One machine with release times: the makespan against the weight of the late jobs."""
    sketch = Sketch(2)
    horizon = 150 * size * amount.unit
    makespan, jobs = sketch.variable(0, 2 * horizon, [1, 0]), []
    for _ in range(size):
        length, release = amount(20, 99), amount(0, 40 * size)
        start = sketch.variable(release, horizon)
        late = sketch.variable(costs=[0, rng.randint(1, 9)])
        sketch.implies(~late, {start: 1}, release + amount(0, 15 * size))
        sketch.add({start: 1, makespan: -1}, "<=", -length)
        jobs.append((start, length))
    _keep_apart(sketch, jobs)
    return sketch.model()


def waiting(rng, amount, size=7):
    """One machine: the weighted start times against the worst delay."""
    sketch = Sketch(2)
    lengths = [amount(10, 99) for _ in range(size)]
    starts = [sketch.variable(0, sum(lengths), [rng.randint(1, 9), 0]) for _ in lengths]
    delay = sketch.variable(0, sum(lengths), [0, 1])
    for start in starts:
        sketch.add({start: 1, delay: -1}, "<=", amount(0, 40 * size))
    _keep_apart(sketch, zip(starts, lengths, strict=True))
    return sketch.model()


def job_shop(rng, amount, size=5):
    """Three machines: the makespan against the total tardiness."""
    sketch = Sketch(2)
    horizon = 200 * size * amount.unit
    makespan, machines = sketch.variable(0, horizon, [1, 0]), [[], [], []]
    for _ in range(size):
        route = [(sketch.variable(0, horizon), amount(10, 99)) for _ in machines]
        for machine, step in zip(rng.sample(machines, 3), route, strict=True):
            machine.append(step)
        for (start, length), (after, _) in pairwise([*route, (makespan, 0)]):
            sketch.add({start: 1, after: -1}, "<=", -length)
        last, length = route[-1]
        tardiness = sketch.variable(0, horizon, [0, 1])
        sketch.add({last: 1, tardiness: -1}, "<=", amount(150, 60 * size) - length)
    for machine in machines:
        _keep_apart(sketch, machine)
    return sketch.model()


def overruns(rng, amount, size=24):
    """Projects over three years: the total overrun of the budgets against the value."""
    sketch = Sketch(2)
    projects = [sketch.variable(costs=[0, -rng.randint(1, 20)]) for _ in range(size)]
    for _ in range(3):
        overrun = sketch.variable(0, 1000 * size * amount.unit, [1, 0])
        spending = {project: amount(100, 899) for project in projects}
        sketch.add({**spending, overrun: -1}, "<=", amount(100 * size, 250 * size))
    return sketch.model()


def reserves(rng, amount, size=20):
    """Projects paid from a cash balance over four years: the most borrowed against the value."""
    sketch = Sketch(2)
    most = 1000 * size * amount.unit
    projects = [sketch.variable(costs=[0, -rng.randint(1, 20)]) for _ in range(size)]
    credit, before = sketch.variable(0, most, [1, 0]), {}
    for year in range(4):
        balance = sketch.variable(-most, most)
        spending = {project: amount(-150 * year, 499 - 100 * year) for project in projects}
        sketch.add({**spending, **before, balance: 1}, "==", amount(20 * size, 40 * size))
        sketch.add({balance: 1, credit: 1}, ">=", 0)
        before = {balance: -1}
    return sketch.model()


def balanced_loads(rng, amount, size=12):
    """Jobs for three machines: the highest load against the cost."""
    sketch = Sketch(2)
    highest = sketch.variable(0, 1000 * size * amount.unit, [1, 0])
    jobs = [[sketch.variable(costs=[0, rng.randint(1, 30)]) for _ in "abc"] for _ in range(size)]
    for job in jobs:
        sketch.count(job, "==", 1)
    for machine in zip(*jobs, strict=True):
        sketch.add({**{job: amount(100, 999) for job in machine}, highest: -1}, "<=", 0)
    return sketch.model()


def shipments(rng, amount, size=8):
    """Loads over routes that cost to open: the fixed cost against the cost of carriage."""
    sketch = Sketch(2)
    demands = [amount(50, 150) for _ in range(size)]
    plants = [[sketch.variable(0, d, [0, rng.randint(1, 20)]) for d in demands] for _ in "abcd"]
    for demand, arrivals in zip(demands, zip(*plants, strict=True), strict=True):
        sketch.add(dict.fromkeys(arrivals, 1), "==", demand)
    for departures in plants:
        sketch.add(dict.fromkeys(departures, 1), "<=", amount(35 * size, 45 * size))
        for load in departures:
            sketch.implies(~sketch.variable(costs=[rng.randint(20, 100), 0]), {load: 1}, 0)
    return sketch.model()


def lots(rng, amount, size=8):
    """Two products on one line over some weeks: the set-ups against the stock."""
    sketch = Sketch(2)
    weeks = [[] for _ in range(size)]
    for _ in range(2):
        demands, before = [amount(20, 99) for _ in weeks], {}
        for week, demand in zip(weeks, demands, strict=True):
            week.append(sketch.variable(0, sum(demands)))
            stock = sketch.variable(0, sum(demands), [0, rng.randint(1, 4)])
            sketch.add({**before, week[-1]: 1, stock: -1}, "==", demand)
            sketch.implies(~sketch.variable(costs=[rng.randint(20, 60), 0]), {week[-1]: 1}, 0)
            before = {stock: 1}
    for week in weeks:
        sketch.add(dict.fromkeys(week, 1), "<=", amount(220, 300))
    return sketch.model()


FAMILIES = {
    "late jobs": late_jobs,
    "waiting": waiting,
    "job shop": job_shop,
    "overruns": overruns,
    "reserves": reserves,
    "balanced loads": balanced_loads,
    "shipments": shipments,
    "lots": lots,
}


def in_units(family, seed, unit=1, noise=1, **size):
    return FAMILIES[family](random.Random(seed), Amounts(seed + 1, unit, noise), **size)
