"""Presolve keeps the front, however a model is written, and each of its rules is tested."""

import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pymobb
from long_runs import engine_model
from oracle import brute_force, fault
from pymobb import _core
from random_models import random_logic, random_model, random_options
from rewritings import REWRITINGS, rewritten, some_rewritings

randoms = st.integers(0, 2**32).map(random.Random)


def presolved(model):
    """The presolved model's arrays, and the number of changes by each rule."""
    return _core.presolve(engine_model(pymobb.Problem(**model))[0])


def test_every_rule_is_reached_and_keeps_the_front():
    reached = Counter()
    for seed in range(500):
        rng = random.Random(seed)
        model = random_logic(rng, max_bits=12)
        front = brute_force(model)
        result = pymobb.solve(**model, **random_options(rng, model) | {"presolve": True})
        assert fault(result, front) is None, seed
        if len(front) > 1:
            changes = presolved(model)[1]
            assert result.stats.presolve_changes == sum(changes.values()), seed
            reached.update({rule: count > 0 for rule, count in changes.items()})
    assert min(reached.values()) >= 5, reached


@settings(max_examples=100)
@given(randoms)
def test_a_rewritten_model_has_the_same_front(rng):
    model = rng.choice([random_logic, random_model])(rng, max_bits=10)
    other = rewritten(rng, model, some_rewritings(rng))
    assert fault(pymobb.solve(**other, threads=1), brute_force(model)) is None


@pytest.mark.parametrize("name", REWRITINGS)
def test_each_rewriting_changes_models_but_not_their_fronts(name):
    changed = 0
    for seed in range(40):
        rng = random.Random(seed)
        model = random_logic(rng, max_bits=10, min_bits=8)
        other = rewritten(rng, model, [name])
        changed += other != model
        assert fault(pymobb.solve(**other, threads=1), brute_force(model)) is None, seed
    assert changed >= 3


def test_presolve_counts_only_when_it_is_on():
    model = rewritten(random.Random(0), random_logic(random.Random(0)), ["copies"])
    assert pymobb.solve(**model).stats.presolve_changes > 0
    assert pymobb.solve(**model, presolve=False).stats.presolve_changes == 0
    assert pymobb.solve(**model, options=pymobb.Options.paper()).stats.presolve_changes == 0


def test_bounds_that_creep_round_a_cycle_are_left_to_the_search():
    """x < y and y < x each move the other's bound by one, a trillion times over."""
    model = {"C": [[1, 0, 1], [0, 1, -1]], "A": [[1, -1, 1], [-2, 2, 1]], "b": [2, 2]}
    _, changes = presolved(model | {"upper": [10**12, 10**12, 1]})
    assert sum(changes.values()) < 5000
