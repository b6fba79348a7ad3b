"""Times and money in millions: the right front, for about the work of the same model in units."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import pymobb
from unit_models import FAMILIES, in_units

DATA = Path(__file__).parents[1] / "data" / "large_units"
FRONTS = json.loads((DATA / "expected.json").read_text())


def solved(model, **options):
    result = pymobb.solve(**model, threads=1, node_limit=500_000, **options)
    assert result.complete
    return result


def work(result):
    return result.stats.lps + result.stats.nodes + result.stats.conflicts


@pytest.mark.parametrize("name", FRONTS)
def test_small_models_in_millions_take_few_lps(name):
    result = pymobb.solve(pymobb.read(DATA / name), threads=1, node_limit=20_000)
    assert result.complete
    assert result.points.tolist() == FRONTS[name]
    assert result.stats.lps < 2_000


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("unit", [10**3, 10**8])
def test_a_unit_only_scales_the_front(family, unit):
    plain, large = solved(in_units(family, 0)), solved(in_units(family, 0, unit))
    factors = [
        1 if own == other else unit
        for own, other in zip(*(r.nadir for r in (plain, large)), strict=True)
    ]
    assert large.points.tolist() == (plain.points * factors).tolist()


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("unit", "noise"), [(10**5, 10**5), (10**8, 100)])
def test_noise_in_the_low_digits_costs_little(family, unit, noise):
    plain, large = solved(in_units(family, 1)), solved(in_units(family, 1, unit, noise))
    assert work(large) < 5 * work(plain) + 1000


@pytest.mark.parametrize("learning", ["off", "only"])
@pytest.mark.parametrize(("unit", "noise"), [(10**4, 10**4), (10**8, 3)])
def test_overruns_equal_those_of_every_choice_of_projects(learning, unit, noise):
    model = in_units("overruns", 2, unit, noise, size=7)
    C, A = np.array(model["C"])[:, :7], np.array(model["A"])[:, :7]
    points = {
        (np.maximum(A @ x - model["b"], 0).sum(), C[1] @ x)
        for x in itertools.product([0, 1], repeat=7)
    }
    front = [p for p in sorted(points) if not any(q < p and q[1] <= p[1] for q in points)]
    assert list(map(tuple, solved(model, learning=learning).points)) == front


@pytest.mark.parametrize("limit", [{"node_limit": 1000}, {"memory_limit": 20}])
def test_limits_stop_a_node_whose_every_lp_is_a_new_point(limit):
    result = pymobb.solve([[1], [-1]], upper=10**9, threads=1, learning="off", **limit)
    assert result.status == next(iter(limit))
    assert len(result) < 500_000
