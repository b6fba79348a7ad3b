"""What users saved under the first release keeps opening, and new pickles will too."""

import dataclasses
import io
import pickle
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import pymobb
from pymobb import Options, Problem, experiment
from pymobb._problem import options as options_module
from pymobb.generators import knapsack

SAVED = Path(__file__).parent / "data" / "first_release"

THIRDS = Problem(
    [[70, 25, Fraction(121, 3)], [3.5, 0.8, 1.6]],
    [[8, 3, 5], [-2, 1, 0]],
    [600, 0],
    objective_sense=["max", "min"],
    constraint_sense=["<=", ">="],
    upper=np.inf,
    offset=[-100, 0],
    variable_names=["tables", "chaises longues", "étagères"],
)


@pytest.fixture(scope="module")
def fresh():
    return pymobb.solve(THIRDS, threads=1)


def test_a_pickle(fresh):
    problem, options, result = pickle.loads((SAVED / "thirds.pickle").read_bytes())
    assert problem == result.problem == THIRDS
    assert options == Options.paper("BB-E")
    assert result.options == Options(threads=1)
    assert result.complete
    assert np.array_equal(result.points, fresh.points)
    assert np.array_equal(pymobb.solve(problem).points, fresh.points)
    assert vars(problem).keys() >= vars(Problem([[1]])).keys()
    assert all(getattr(result.stats, name) >= 0 for name in fresh.stats.counters)


@pytest.mark.parametrize("module", ["_problem", "_sparse", "_options", "_result", "_stats"])
def test_a_former_module_may_be_the_first_import(module):
    subprocess.run([sys.executable, "-c", f"__import__('pymobb.{module}')"], check=True)


def test_a_result_file(fresh):
    result = pymobb.load(SAVED / "thirds.result.npz")
    assert result.problem == THIRDS
    assert result.options == Options(threads=1)
    assert np.array_equal(result.points, fresh.points)


def test_a_checkpoint(fresh, tmp_path):
    path = shutil.copy(SAVED / "thirds.checkpoint.npz", tmp_path)
    assert len(pymobb.solve(THIRDS, checkpoint=path, node_limit=1)) > 5
    assert np.array_equal(pymobb.solve(THIRDS, checkpoint=path).points, fresh.points)


@pytest.mark.parametrize("suffix", ["lp", "mps", "fgt"])
def test_a_model_file(fresh, suffix):
    result = pymobb.solve(pymobb.read(SAVED / f"thirds.{suffix}"))
    assert np.array_equal(result.points, fresh.points)


@pytest.fixture(params=["today", "with a later option"])
def later_option(request, monkeypatch):
    """Pretend that the saved runs predate `enumeration_limit`, and that the paper sets it to 3."""
    if request.param != "today":
        monkeypatch.setitem(options_module._OFF_IN_PAPER, "enumeration_limit", 3)


@pytest.mark.usefixtures("later_option")
def test_an_experiment_is_not_run_again(tmp_path):
    path = Path(shutil.copy(SAVED / "runs.csv", tmp_path))
    problems = {f"kp_{seed}": knapsack(10, 3, seed=seed) for seed in range(2)}
    assert len(experiment.run(problems, ["default", "BB-E"], csv=path)) == 4
    assert path.read_bytes() == (SAVED / "runs.csv").read_bytes()

    other = {"BB-E": Options.paper("BB-E", enumeration_limit=Options().enumeration_limit + 1)}
    experiment.run(problems, other, csv=path)
    assert len(path.read_text().splitlines()) == 1 + 6


def test_a_later_option_is_off_in_the_papers_search_only(monkeypatch):
    monkeypatch.setitem(options_module._OFF_IN_PAPER, "enumeration_limit", 3)
    assert Options.paper().enumeration_limit == 3
    papers = [Options.paper("CB-NVF"), Options.paper("BB-E", threads=2, lower_bound="lazy")]
    for options in [*papers, Options(), Options(lower_bound="complete", coarse_to_fine=False)]:
        state = dataclasses.asdict(options)
        del state["enumeration_limit"]
        restored = object.__new__(Options)
        restored.__setstate__(state)
        assert restored == options


def test_a_later_counter_is_zero_in_older_statistics():
    stats = pymobb.Stats(1.0, {"nodes": 5})
    assert (stats.nodes, stats.pivots) == (5, 0)


def test_new_pickles_name_public_classes_only(fresh):
    named = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    seen = []
    pymobb.solve(THIRDS, callback=seen.append)
    values = (fresh, seen[-1], pymobb.lower_bound_set(THIRDS), pymobb.solve)
    result, *_ = Watching(io.BytesIO(pickle.dumps(values))).load()
    assert result.problem == THIRDS
    ours = {(module, name) for module, name in named if module.startswith("pymobb")}
    assert len(ours) == 8
    assert ours <= {("pymobb", name) for name in pymobb.__all__}
