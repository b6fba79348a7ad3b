"""Each rule for continuous variables, against enumeration with a rational LP for the rest."""

from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

import mixed_models
import pymobb
from mixed_oracle import Unbounded, mixed_front
from pymobb._base.clock import Clock
from pymobb._exact import continuous
from pymobb._exact.model import Infeasible
from pymobb._exact.translation import ExactTranslation
from pymobb._solve.preparation import translated

RULES = {
    "settle_plain_cases": [mixed_models.totals],
    "round_one_way": [mixed_models.worst_cases, mixed_models.schedules, mixed_models.tours],
    "grid_networks": [
        mixed_models.flows,
        mixed_models.stocks,
        mixed_models.shares,
        mixed_models.tails,
    ],
    "grid_pinned": [mixed_models.products],
    "substitute_totals": [],
    "substitute_equations": [],
    "project": [mixed_models.blends],
}
FAMILIES = [mixed_models.deviations, *(family for each in RULES.values() for family in each)]


def only(monkeypatch, *kept):
    for rule in RULES.keys() - kept:
        monkeypatch.setattr(continuous, rule, lambda *_: False)


def verdict(model):
    """Solve a model, check the answer, and say what kind it was."""
    with suppress(Infeasible, ValueError):
        if not isinstance(translated(pymobb.Problem(**model), Clock()), ExactTranslation):
            return "stuck"
    try:
        result = pymobb.solve(**model, threads=1, node_limit=10**5)
    except ValueError as error:
        if "is unbounded" not in str(error):
            raise
        with pytest.raises(Unbounded):
            mixed_front(model)
        return "unbounded"
    assert result.complete
    assert result.points.tolist() == [list(map(float, point)) for point in mixed_front(model)]
    x = result.solutions
    C, A, b, offset = (np.array(model[name], float) for name in ("C", "A", "b", "offset"))
    assert x.dtype == np.float64
    np.testing.assert_allclose(x @ C.T + offset, result.points, atol=1e-9)
    excess, senses = x @ A.T - b, np.array(model["constraint_sense"])
    assert (excess[:, senses != ">="] < 1e-9).all()
    assert (excess[:, senses != "<="] > -1e-9).all()
    return str(result.status)


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_a_family_is_always_solved(family):
    verdicts = Counter(verdict(family(seed)) for seed in range(12))
    assert verdicts.keys() <= {"optimal", "infeasible"}
    assert verdicts["optimal"] >= 6


@pytest.mark.parametrize(
    ("rule", "family"), [(rule, family) for rule in RULES for family in RULES[rule]]
)
def test_a_rule_alone_solves_its_family(rule, family, monkeypatch):
    only(monkeypatch, rule, *(["round_one_way"] if rule == "project" else []))
    verdicts = Counter(verdict(family(seed)) for seed in range(100, 110))
    assert verdicts.keys() <= {"optimal", "infeasible"}
    assert verdicts["optimal"] >= 5


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_is_right_wherever_it_applies(rule, monkeypatch):
    applied, apply = set(), getattr(continuous, rule)

    def watched(*arguments):
        if changed := apply(*arguments):
            applied.add(seed)
        return changed

    # A rule that only rewrites rows needs another to finish.
    only(monkeypatch, rule, *([] if RULES[rule] and rule != "project" else ["round_one_way"]))
    monkeypatch.setattr(continuous, rule, watched)
    solved = set()
    for seed in range(100):
        if verdict(mixed_models.anything(seed)) == "optimal":
            solved.add(seed)
    assert len(solved & applied) >= 2


def test_the_rules_together_are_right_or_get_stuck():
    verdicts = Counter(verdict(mixed_models.anything(seed)) for seed in range(1000, 1150))
    assert verdicts["optimal"] > 75
    assert verdicts["stuck"] > 2
