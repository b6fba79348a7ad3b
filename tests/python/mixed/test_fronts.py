"""Fronts with continuous variables, against enumeration of the integers with rational LPs."""

import pytest

from mixed_checks import verdicts
from mixed_models import anything, in_other_units, rivals
from pymobb._solve import preparation

SETTLED = {"optimal", "segments", "infeasible", "unbounded"}


@pytest.fixture(autouse=True)
def without_rules(monkeypatch):
    """The rules would take those models whose front is finite."""

    def stuck(*_):
        raise preparation.NoRule

    monkeypatch.setattr(preparation, "without_continuous", stuck)


def test_one_objective_gives_the_optimum():
    found = verdicts(rivals(seed, 1) for seed in range(80))
    assert found.keys() == SETTLED - {"segments"}


def test_two_objectives_give_the_whole_front():
    found = verdicts(rivals(seed) for seed in range(150))
    assert found.keys() == SETTLED
    assert found["segments"] > 50


def test_units_do_not_matter():
    found = verdicts(in_other_units(rivals(seed), seed) for seed in range(100))
    assert found.keys() == SETTLED


@pytest.mark.parametrize("digits", [1, 4, 8])
def test_raw_floats_of_unlike_sizes(digits):
    found = verdicts(rivals(seed, digits=digits) for seed in range(60))
    assert found["segments"] > 15
    assert found["approximate"] <= digits


@pytest.mark.parametrize("p", [3, 4])
def test_a_surface_is_covered(p):
    found = verdicts((rivals(seed, p) for seed in range(30)), relative_epsilon=0.04 * p)
    assert found.keys() <= SETTLED | {"approximate"}
    assert found["approximate"] > 10


def test_models_near_the_rules():
    found = verdicts((anything(seed) for seed in range(80)), relative_epsilon=0.05)
    assert found["optimal"] > 20


@pytest.mark.parametrize(
    "options",
    [
        {"threads": 2},
        {"presolve": False},
        {"coarse_to_fine": False},
        {"node_selection": "gap"},
        {"objective_branching": "none"},
        {"objective_branching": "cone", "probing": "none"},
        {"objective_branching": "full", "lower_bound": "complete"},
        {"learning": "only"},
        {"without": ["neighbourhoods", "cuts"]},
    ],
    ids=str,
)
def test_options_keep_the_front(options):
    assert verdicts((rivals(seed) for seed in range(3, 60, 4)), **options).keys() <= SETTLED


@pytest.mark.parametrize("options", [{"node_limit": 2}, {"epsilon": 0.5}], ids=str)
def test_a_coarse_guarantee_is_true(options):
    found = verdicts((rivals(seed) for seed in range(3, 120, 4)), **options)
    assert found["node_limit"] + found["approximate"] > 3
