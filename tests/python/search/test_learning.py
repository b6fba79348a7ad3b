"""The conflict-driven search: alone against brute force, and against the tree beyond that."""

import random
from collections import Counter

import numpy as np
import pytest

import pymobb
from oracle import brute_force, fault
from random_models import random_logic, random_model
from rewritings import rewritten


@pytest.mark.parametrize("presolve", [False, True])
def test_learning_alone(presolve):
    reached = Counter()
    for seed in range(200):
        rng = random.Random(seed)
        model = rng.choice([random_logic, random_model])(rng, max_bits=12)
        options = {"coarse_to_fine": rng.random() < 0.5, "threads": rng.choice([1, 1, 2])}
        result = pymobb.solve(**model, learning="only", presolve=presolve, **options)
        assert fault(result, brute_force(model)) is None, seed
        assert result.stats.lps == 0
        reached.update(name for name, count in result.stats.counters.items() if count)
    assert min(reached["conflicts"], reached["refuted_zones"]) >= 40, reached


def test_learning_alone_on_very_wide_variables():
    """Totals of large coefficients have ranges of billions, in objectives of either sense."""
    finished = 0
    for seed in range(40):
        rng = random.Random(seed)
        model = random_model(rng, max_bits=6)
        model["C"] = [[rng.randint(-(10**10), 10**10) for _ in row] for row in model["C"][:3]]
        model |= {name: model[name][:3] for name in ("objective_sense", "offset")}
        wide = rewritten(rng, model, ["totals"])
        result = pymobb.solve(**wide, learning="only", presolve=False, threads=1, node_limit=2000)
        assert fault(result, brute_force(model)) is None, seed
        finished += result.complete
    assert finished >= 30


def test_the_tree_and_the_learner_check_each_other():
    """On up to 2**36 assignments. If the learner is stopped, its guarantee is checked."""
    agreed = Counter()
    for seed in range(30):
        model = random_logic(random.Random(seed), max_bits=36, min_bits=26)
        tree = pymobb.solve(**model, learning="off", presolve=False, threads=1, node_limit=3000)
        if not tree.complete:
            continue
        for way in ({"learning": "only", "presolve": False}, {"learning": "only"}, {}):
            result = pymobb.solve(**model, **way, threads=1, node_limit=150 if way else 3000)
            assert fault(result, tree.points.tolist()) is None, (seed, way)
            agreed[str(way)] += result.complete and len(result) > 1
    assert min(agreed.values()) >= 10, agreed


def test_learning_counts_only_when_it_is_on():
    problem = pymobb.generators.knapsack(12, 2)
    alone = pymobb.solve(problem, learning="only")
    assert min(alone.stats.conflicts, alone.stats.refuted_zones) > 0
    for options in (pymobb.Options(learning="off"), pymobb.Options.paper()):
        result = pymobb.solve(problem, options=options)
        assert result.stats.conflicts == result.stats.refuted_zones == 0
        assert np.array_equal(result.points, alone.points)


def test_a_descent_over_a_wide_range_takes_long_steps():
    model = {
        "C": [[-1, 0], [0, -1]],
        "A": [[1, -1]],
        "b": [0],
        "constraint_sense": "==",
        "upper": 10**12,
    }
    result = pymobb.solve(**model, learning="only", presolve=False, threads=1, node_limit=20_000)
    assert result.complete
    assert result.points.tolist() == [[-(10**12)] * 2]
