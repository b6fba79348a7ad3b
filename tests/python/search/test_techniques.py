"""Cuts, heuristics and labelling start late, so they need models too large for brute force."""

import math
import random
from itertools import combinations, permutations, product

import numpy as np
import pytest

import pymobb
from pymobb._core import TECHNIQUES
from schedules import one_machine
from sketch import Sketch


def lot_sizing(rng, items=4, periods=9):
    sketch, lots = Sketch(2), []
    for _ in range(items):
        stock = None
        lots.append([sketch.variable(0, 300) for _ in range(periods)])
        for lot in lots[-1]:
            sketch.implies(~sketch.variable(costs=[rng.randint(50, 300), 0]), {lot: 1}, 0)
            before, stock = stock, sketch.variable(0, 300, [0, rng.randint(1, 4)])
            inflow = {lot: 1} if before is None else {lot: 1, before: 1}
            sketch.add(inflow | {stock: -1}, "==", rng.randint(10, 60))
    for together in zip(*lots, strict=True):
        sketch.add(dict.fromkeys(together, 1), "<=", 70 * items)
    return sketch.model()


def tour(rng, stops=11, tours=1):
    sketch, arcs = Sketch(2), {}
    for i, j in combinations(range(stops), 2):
        costs = [rng.randint(1, 100), rng.randint(1, 100)]
        arcs[i, j], arcs[j, i] = sketch.variable(costs=costs), sketch.variable(costs=costs)
    ranks = {i: sketch.variable(1, stops - 1) for i in range(1, stops)}
    for i, j in permutations(ranks, 2):
        sketch.implies(arcs[i, j], {ranks[i]: 1, ranks[j]: -1}, -1)
    for stop in range(stops):
        for end in (0, 1):
            legs = [x for arc, x in arcs.items() if arc[end] == stop]
            sketch.count(legs, "==", tours if stop == 0 else 1)
    return sketch.model()


def two_tours(rng):
    return tour(rng, stops=13, tours=2)


def path_on_a_grid(rng, size=7):
    """With a limit on a third cost."""
    sketch, arcs = Sketch(2), {}
    nodes = list(product(range(size), repeat=2))
    for a, b in permutations(nodes, 2):
        if math.dist(a, b) == 1:
            arcs[a, b] = sketch.variable(costs=[rng.randint(1, 100), rng.randint(1, 100)])
    for node in nodes:
        balance = {x: (a == node) - (b == node) for (a, b), x in arcs.items()}
        sketch.add(balance, "==", (node == nodes[0]) - (node == nodes[-1]))
    sketch.add({x: rng.randint(1, 9) for x in arcs.values()}, "<=", 8 * size)
    return sketch.model()


def packing(rng, items=60, p=6):
    sketch = Sketch(p)
    for _ in range(items):
        sketch.variable(costs=[-rng.randint(1, 100) for _ in range(p)])
    for _ in range(items // 4):
        sketch.count(rng.sample(range(items), rng.randint(6, 14)), "<=", 1)
    return sketch.model()


def commitment(rng, units=4, periods=7):
    sketch = Sketch(2)
    outputs = []
    for _ in range(units):
        costs, start_up, was_on = [rng.randint(2, 12), rng.randint(2, 12)], rng.randint(9, 60), None
        outputs.append([sketch.variable(0, 25, costs) for _ in range(periods)])
        for output in outputs[-1]:
            is_on = sketch.variable(costs=[9, 0])
            sketch.implies(~is_on, {output: 1}, 0)
            sketch.implies(is_on, {output: -1}, -5)
            if was_on is not None:
                sketch.clause(~is_on, was_on, sketch.variable(costs=[start_up, 0]))
            was_on = is_on
    for together in zip(*outputs, strict=True):
        sketch.add(dict.fromkeys(together, 1), "==", rng.randint(20, 17 * units))
    return sketch.model()


@pytest.mark.parametrize(
    ("family", "without", "counter"),
    [
        (lot_sizing, ["cuts"], "cuts"),
        (lot_sizing, ["neighbourhoods"], "neighbourhoods_work"),
        (lot_sizing, ["dives"], "dives_work"),
        (lot_sizing, ["local_search"], "local_search_points"),
        (two_tours, ["cuts"], "cuts"),
        (one_machine, ["cuts"], "cuts"),
        (one_machine, ["learning"], "learning_work"),
        (tour, ["labelling"], "labelling_work"),
        (path_on_a_grid, ["labelling"], "labelling_work"),
        (packing, ["labelling", "diagrams"], "diagrams"),
        (commitment, ["labelling", "diagrams"], "diagrams"),
        (commitment, TECHNIQUES, "heuristic_points"),
    ],
)
def test_a_technique_comes_into_play_unless_it_is_left_out(family, without, counter):
    problem = pymobb.Problem(**family(random.Random(0)))
    default = pymobb.solve(problem, threads=1)
    plain = pymobb.solve(problem, threads=1, without=without)
    assert default.stats.counters[counter] > 0 == plain.stats.counters[counter]
    assert default.complete
    assert default.points.tolist() == plain.points.tolist()


def test_dives_soon_reach_the_ends_and_the_middle_of_a_hard_front():
    """The tree's LP stays fractional here, and the other techniques keep to one corner."""
    rng = np.random.default_rng(0)
    C, A = rng.integers(1, 1000, (2, 1500)), rng.integers(1, 1000, (8, 1500))
    problem = pymobb.Problem(C, A, A.sum(axis=1) // 3, objective_sense="max", constraint_sense="<=")

    def guarantee(without):
        result = pymobb.solve(problem, threads=1, node_limit=3000, without=without)
        return (result.epsilon / np.ptp(result.points, axis=0)).max()

    assert guarantee([]) < guarantee(["dives"]) / 2


def test_the_rules_of_the_tree_leave_the_other_techniques_on():
    problem = pymobb.Problem(**lot_sizing(random.Random(0)))
    stats = pymobb.solve(problem, threads=1, enumeration="none", node_limit=2000).stats
    assert stats.heuristic_points > 0
