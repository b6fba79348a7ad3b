"""What users saved under each release keeps opening, and new pickles will too."""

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

FIRST, SECOND = (Path(__file__).parent / "data" / f"{nth}_release" for nth in ("first", "second"))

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


@pytest.fixture(params=[FIRST, SECOND], ids=lambda folder: folder.name)
def saved(request):
    return request.param


def test_a_pickle(fresh, saved):
    problem, options, result = pickle.loads((saved / "thirds.pickle").read_bytes())
    assert problem == result.problem == THIRDS
    assert options == Options.paper("BB-E")
    assert result.options == Options(threads=1)
    assert result.complete
    assert len(result.stats.history) == 0
    assert np.array_equal(result.points, fresh.points)
    assert np.array_equal(pymobb.solve(problem).points, fresh.points)
    assert vars(problem).keys() >= vars(Problem([[1]])).keys()
    assert all(getattr(result.stats, name) >= 0 for name in fresh.stats.to_dict())


@pytest.mark.parametrize("module", ["_problem", "_sparse", "_options", "_result", "_stats"])
def test_a_former_module_may_be_the_first_import(module):
    subprocess.run([sys.executable, "-c", f"__import__('pymobb.{module}')"], check=True)


def test_a_result_file(fresh, saved):
    result = pymobb.load(saved / "thirds.result.npz")
    assert result.problem == THIRDS
    assert result.options == Options(threads=1)
    assert np.array_equal(result.points, fresh.points)


def test_a_checkpoint(fresh, saved, tmp_path):
    path = shutil.copy(saved / "thirds.checkpoint.npz", tmp_path)
    assert len(pymobb.solve(THIRDS, checkpoint=path, node_limit=1)) > 5
    assert np.array_equal(pymobb.solve(THIRDS, checkpoint=path).points, fresh.points)


@pytest.mark.parametrize("suffix", ["lp", "mps", "fgt"])
def test_a_model_file(fresh, saved, suffix):
    result = pymobb.solve(pymobb.read(saved / f"thirds.{suffix}"))
    assert np.array_equal(result.points, fresh.points)


@pytest.fixture(scope="module")
def makespan():
    """A whole result with a continuous variable and named rows, which came with the second."""
    return pickle.loads((SECOND / "makespan.pickle").read_bytes())


def test_a_pickle_with_a_continuous_variable(makespan):
    assert makespan.complete
    assert makespan.problem.integrality.tolist() == [1] * 36 + [0]
    assert np.array_equal(pymobb.solve(makespan.problem, threads=1).points, makespan.points)


def test_a_file_with_part_of_a_result(makespan):
    part = pymobb.load(SECOND / "part.result.npz")
    assert (part.status, part.problem) == ("subset", makespan.problem)
    assert part.problem.constraint_names == tuple(f"row {i}" for i in range(15))
    assert np.array_equal(part.solutions, makespan.solutions[::2])


def test_a_checkpoint_with_a_continuous_variable(makespan, tmp_path):
    path = shutil.copy(SECOND / "makespan.checkpoint.npz", tmp_path)
    assert len(pymobb.solve(makespan.problem, checkpoint=path, node_limit=1)) > 5
    assert np.array_equal(pymobb.solve(makespan.problem, checkpoint=path).points, makespan.points)


@pytest.fixture(params=["today", "with a later option"])
def later_option(request, monkeypatch):
    """Pretend that the saved runs predate `enumeration_limit`, and that the paper sets it to 3."""
    if request.param != "today":
        monkeypatch.setitem(options_module._OFF_IN_PAPER, "enumeration_limit", 3)


@pytest.mark.usefixtures("later_option")
def test_an_experiment_is_not_run_again(saved, tmp_path):
    path = Path(shutil.copy(saved / "runs.csv", tmp_path))
    problems = {f"kp_{seed}": knapsack(10, 3, seed=seed) for seed in range(2)}
    assert len(experiment.run(problems, ["default", "BB-E"], csv=path)) == 4
    assert path.read_bytes() == (saved / "runs.csv").read_bytes()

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


def test_a_later_counter_or_phase_is_zero_in_older_statistics():
    stats = pymobb.Stats(1.0, {"nodes": 5})
    assert (stats.nodes, stats.pivots, stats.seconds_heuristics) == (5, 0, 0)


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
