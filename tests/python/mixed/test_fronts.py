"""Fronts with continuous variables, against enumeration of the integers with rational LPs."""

import numpy as np
import pytest

import pymobb
from mixed_checks import verdicts
from mixed_models import anything, in_other_units, rivals
from pymobb._mixed import answers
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


def test_a_large_lp_has_a_sketch_before_the_search_begins():
    rng, n = np.random.default_rng(0), 1200
    C, A = rng.random((2, n)), rng.random((10, n))
    problem = pymobb.Problem(C, A, A.sum(axis=1) / 3, integrality=0, upper=1)
    early = pymobb.solve(problem, time_limit=600, node_limit=0)
    whole = pymobb.solve(problem)
    assert len(early.segments) == len(early) - 1 > 10
    ranges = np.ptp(whole.points, axis=0)
    heights = np.interp(whole.points[:, 0], *early.points.T) - whole.points[:, 1]
    assert -1e-5 < np.min(heights / ranges[1]) <= np.median(heights / ranges[1]) < 0.005
    np.testing.assert_allclose(early.points.min(axis=0), whole.ideal, rtol=1e-6)


def test_a_solution_that_cannot_be_mended_goes_and_the_guarantee_stays_true(monkeypatch):
    def strict(problem, solutions):
        return meet_rows(problem, solutions) & (np.abs(solutions[:, 0] - 1) > 0.1)

    meet_rows = answers.meet_rows
    monkeypatch.setattr(answers, "meet_rows", strict)
    # The front runs from (0, 4) over (1, 1) to (4, 0).
    with pytest.warns(RuntimeWarning, match="missed a row"):
        result = pymobb.solve(np.eye(2), [[3, 1], [1, 3]], 4, upper=9, integrality=0)
    assert (result.status, result.points.tolist()) == ("approximate", [[0, 4], [4, 0]])
    assert not len(result.segments)
    assert 3 <= result.epsilon.max() < np.inf


def test_a_front_beyond_an_assumed_bound_is_reached():
    """Each row multiplies by ten, so no single one shows how large the last amount gets."""
    n = 9
    A = np.eye(n, n + 1, 1) - 10 * np.eye(n, n + 1)
    A[0, 0] = -1
    result = pymobb.solve(
        [[-1] + [0] * n, [0] * n + [1]], A, 0, upper=[3] + [None] * n, integrality=[1] + [0] * n
    )
    assert result.complete
    np.testing.assert_allclose(result.points, [[-k, k * 1e8] for k in (3, 2, 1, 0)], rtol=1e-9)
