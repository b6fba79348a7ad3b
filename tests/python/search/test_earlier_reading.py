"""A checkpoint from a release whose rules for floats made another integer model of the problem."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import pymobb

rng = np.random.default_rng(0)
COSTS, WEIGHTS = rng.integers(1, 99, (2, 30)), rng.random(30)
PROBLEM = pymobb.Problem(COSTS, WEIGHTS, WEIGHTS.sum() / 2)


@pytest.fixture
def saved(tmp_path):
    sample = Path(__file__).parents[1] / "data" / "checkpoint_of_floats.npz"
    return shutil.copyfile(sample, tmp_path / "saved.npz")


def test_its_solutions_start_a_new_search(saved):
    with pytest.warns(RuntimeWarning, match="read floats or bounds differently"):
        resumed = pymobb.solve(PROBLEM, checkpoint=saved)
    assert resumed.points.tolist() == pymobb.solve(PROBLEM).points.tolist()
    with pytest.raises(ValueError, match="another problem"):
        pymobb.solve(PROBLEM.replace(b=WEIGHTS.sum() / 3), checkpoint=saved)


@pytest.mark.parametrize("row", [(WEIGHTS, WEIGHTS.sum() * 0.9), (np.ones(30), 2)])
def test_it_is_still_refused_for_what_is_plainly_another_problem(saved, row):
    with pytest.raises(ValueError, match="another problem"):
        pymobb.solve(COSTS, *row, checkpoint=saved)
