"""Problems and options drawn together, against brute force."""

import itertools
import json
import os
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pymobb
from oracle import brute_force, fault
from pymobb import Options, generators
from random_models import CHOICES, random_model, random_options, with_bounds_as_rows
from schedules import one_machine

BACK_ENDS = [name for name in CHOICES["lp_solver"] if name != "auto"]


@st.composite
def plain_models(draw):
    """Small unstructured models, which Hypothesis can shrink well."""
    p, n, m = draw(st.integers(1, 4)), draw(st.integers(1, 7)), draw(st.integers(0, 3))

    def several(strategy, count):
        return draw(st.lists(strategy, min_size=count, max_size=count))

    numbers = st.integers(-9, 9) | st.integers(-(10**14), 10**14) | st.decimals(-9, 9, places=1)
    lower = several(st.integers(-2, 1), n)
    return {
        "C": [several(numbers.filter(lambda c: abs(c) < 10**12), n) for _ in range(p)],
        "A": [several(numbers, n) for _ in range(m)],
        "b": several(numbers, m),
        "objective_sense": several(st.sampled_from(["min", "max"]), p),
        "constraint_sense": several(st.sampled_from(["<=", ">=", "=="]), m),
        "lower": lower,
        "upper": [low + draw(st.integers(0, 2)) for low in lower],
    }


any_options = st.fixed_dictionaries(
    {name: st.sampled_from(values) for name, values in CHOICES.items()},
    optional={
        "threads": st.integers(1, 3),
        "enumeration_limit": st.integers(0, 6),
        "without": st.sets(st.sampled_from(sorted({*pymobb._core.TECHNIQUES} - {"learning"}))),
    },
)


@settings(max_examples=120)
@given(plain_models(), any_options)
def test_plain_models(model, options):
    assert fault(pymobb.solve(**model, **options), brute_force(model)) is None


def test_structured_models_reach_every_path():
    reached = Counter()

    @settings(max_examples=300)
    @given(st.integers(0, 2**32).map(random.Random))
    def check(rng):
        model = random_model(rng, max_bits=12)
        front, options = brute_force(model), random_options(rng, model)
        if rng.random() < 0.2:
            model = with_bounds_as_rows(rng, model)
        result = pymobb.solve(**model, **options)
        assert fault(result, front) is None
        reached.update(name for name, count in result.stats.counters.items() if count)
        reached["branching"] += result.stats.nodes > 20

    check()
    paths = ("bound_lps", "probing_lps", "branching", "objective_branches", "enumerations")
    assert min(reached[path] for path in paths) >= 20, reached


@pytest.mark.parametrize(("first", "second"), list(itertools.combinations(CHOICES, 2)))
def test_every_pair_of_option_values(first, second):
    rng = random.Random(first + second)
    for values in itertools.product(CHOICES[first], CHOICES[second]):
        front = []
        while len(front) < 5:
            model = random_model(rng, max_bits=10)
            front = brute_force(model)
        pair = dict(zip((first, second), values, strict=True))
        # Once as a user would set them, and once with every decision left to branching.
        for rest in ({}, {"enumeration": "none", "enumeration_limit": 3}):
            assert fault(pymobb.solve(**model, **rest | pair), front) is None, (model, rest | pair)


def stats(**options):
    problem = generators.knapsack(16, 3, seed=1)
    if "learning" in options:  # That one is over before the learner starts.
        problem = pymobb.Problem(**one_machine(random.Random(0), jobs=7))
    branching = {"threads": 1, "enumeration": "none", "learning": "off", "without": "labelling"}
    return pymobb.solve(problem, **branching | options).stats


@pytest.mark.parametrize(
    ("counter", "name", "without", "values"),
    [
        ("objective_branches", "objective_branching", "none", ["cluster", "full"]),
        ("fixed_by_reduced_cost", "probing", "none", ["reduced_cost"]),
        ("probing_lps", "probing", "none", ["naive", "feasibility", "dominance"]),
        ("fixed_by_probing", "probing", "none", ["naive", "feasibility", "dominance"]),
        ("rescored_nodes", "node_selection", "depth", ["gap"]),
        ("cover_cuts", "cover_cuts", False, [True]),
        ("conflicts", "learning", "off", ["auto", "only"]),
        ("enumerations", "enumeration", "none", ["reduced_cost", "free_variables"]),
    ],
)
@pytest.mark.parametrize("lower_bound", CHOICES["lower_bound"])
def test_a_technique_counts_only_when_it_is_on(counter, name, without, values, lower_bound):
    assert stats(lower_bound=lower_bound, **{name: without}).counters[counter] == 0
    for value in values:
        assert stats(lower_bound=lower_bound, **{name: value}).counters[counter] > 0, value


def test_presolve_counts_only_when_it_is_on():
    pair = {"C": [[1, 2], [-2, -1]], "A": [[1, -1]], "b": [0], "constraint_sense": "=="}
    assert pymobb.solve(**pair).stats.presolve_changes > 0
    assert pymobb.solve(**pair, presolve=False).stats.presolve_changes == 0


@pytest.mark.parametrize("name", sorted(set(CHOICES) - {"lp_solver", "presolve"}))
def test_no_choice_is_ignored(name):
    searches = [stats(**{name: value}).counters for value in CHOICES[name]]
    assert all(a != b for a, b in itertools.combinations(searches, 2))


def test_numeric_options_change_the_search():
    assert stats(coarse_to_fine=False).rounds == 1 < stats().rounds
    assert stats(epsilon=500).nodes < stats().nodes != stats(branching_priority=range(16)).nodes
    few, many = (stats(enumeration="free_variables", enumeration_limit=size) for size in (3, 12))
    assert few.nodes > many.nodes


def test_one_thread_is_reproducible_to_the_node():
    assert stats().counters == stats().counters


@pytest.mark.parametrize("lp_solver", BACK_ENDS)
@pytest.mark.parametrize("options", [Options(), *map(Options.paper, ["BB", "BB-E", "CB-VF-CC"])])
def test_the_shared_cases(shared, options, lp_solver):
    for case in json.loads((shared / "cases" / "cases.json").read_text()):
        name, _, status, points = (case.pop(key) for key in ("name", "what", "status", "points"))
        result = pymobb.solve(**case, options=options, lp_solver=lp_solver)
        assert (result.status, result.points.tolist()) == (status, points), name
        assert np.allclose(result.solutions @ result.problem.C.T + case["offset"], result.points)


def test_the_portable_kernels():
    script = """
import random
import pymobb
from oracle import brute_force, fault
from random_models import random_model
assert pymobb._core.simd_path() == "portable"
enumerations = 0
for seed in range(80):
    model = random_model(random.Random(seed), 13)
    result = pymobb.solve(**model)
    assert fault(result, brute_force(model)) is None, seed
    enumerations += result.stats.enumerations
assert enumerations
"""
    environment = {**os.environ, "PYMOBB_SIMD": "portable"}
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[1], env=environment
    )
    assert run.returncode == 0
