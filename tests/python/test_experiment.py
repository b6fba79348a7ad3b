"""Grids of runs: the table, the CSV that resumes them, Ctrl-C and Dask."""

import contextlib
import csv
import os
import re
import signal
import threading
import time

import pandas as pd
import pytest

import pymobb
from pymobb import Options, experiment
from pymobb.generators import knapsack
from segment_fronts import BROKEN, front_of

PROBLEMS = {"=small": knapsack(8, 2), "007": knapsack(10, 3)}
CONFIGURATIONS = {"plain": {"threads": 1}, "paper": "FOB-VF-BF"}
ENDLESS = knapsack(300, 5)
REPEATABLE = ["problem", "configuration", "p", "n", "m", "status", "points", "nodes", "digest"]


@pytest.fixture
def solved(monkeypatch):
    """The problems that experiments solve in this process."""
    problems = []

    def recording(problem, **keywords):
        problems.append(problem)
        return pymobb.solve(problem, **keywords)

    monkeypatch.setattr(experiment, "solve", recording)
    return problems


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(1, **local) as cluster, cluster.get_client() as client:
        yield client


def interrupt_when(ready):
    """Send this process a real SIGINT soon after ``ready()`` holds."""

    def watch():
        deadline = time.monotonic() + 60
        while not ready() and time.monotonic() < deadline:
            time.sleep(0.02)
        time.sleep(0.3)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=watch, daemon=True).start()


def test_each_run_is_a_row_with_its_statistics(capfd):
    table = experiment.run(PROBLEMS, CONFIGURATIONS, time_limit=60)
    assert table["problem"].tolist() == ["=small", "=small", "007", "007"]
    assert table["configuration"].tolist() == ["plain", "paper"] * 2
    result = pymobb.solve(PROBLEMS["007"], options=Options.paper("FOB-VF-BF", time_limit=60))
    implied = r"presolve=False, learning='off', |, without=\(.*?\)"
    spelt = re.sub(implied, "", repr(result.options))
    expected = {"p": 3, "n": 10, "m": 1, "status": "optimal", "complete": True, "epsilon": 0}
    expected |= {"points": len(result), "options": spelt, **result.stats.counters}
    assert table.iloc[3][list(expected)].to_dict() == expected
    assert capfd.readouterr() == ("", "")


def test_lists_and_paths_are_named_for_the_user(tmp_path):
    knapsack(6).write(tmp_path / "six.fgt")
    table = experiment.run([tmp_path / "six.fgt", knapsack(5)], [Options(), Options(threads=1)])
    assert table["problem"].unique().tolist() == ["six.fgt", "problem 2"]
    assert table["configuration"].unique().tolist() == ["default", "Options(threads=1)"]


def test_the_time_limit_applies_to_each_run():
    table = experiment.run(ENDLESS, Options(time_limit=1000), time_limit=0.05)
    assert table[["status", "complete"]].to_numpy().tolist() == [["time_limit", False]]


def test_segments_are_counted(tmp_path, monkeypatch):
    path, result = tmp_path / "runs.csv", front_of(BROKEN)
    experiment.run({"finite": knapsack(5)}, csv=path)
    monkeypatch.setattr(experiment, "solve", lambda *_, **__: result)
    table = experiment.run({"finite": knapsack(5), "mixed": result.problem}, csv=path)
    assert table["segments"].tolist() == pd.read_csv(path)["segments"].tolist() == [0, 4]
    assert table.loc[1, ["complete", "points", "epsilon"]].tolist() == [True, 8, result.epsilon[0]]


def test_a_csv_is_resumed_and_holds_no_formula(tmp_path, solved):
    path = tmp_path / "runs.csv"
    experiment.run(PROBLEMS, {"plain": {"threads": 1}}, csv=path)
    table = experiment.run(PROBLEMS, CONFIGURATIONS, csv=path)
    pd.testing.assert_frame_equal(experiment.run(PROBLEMS, CONFIGURATIONS, csv=path), table)
    assert len(solved) == 4
    assert pd.read_csv(path, dtype=str)["problem"].tolist() == ["'=small", "007"] * 2


def test_a_changed_run_is_not_taken_from_the_csv(tmp_path, solved):
    path = tmp_path / "runs.csv"
    experiment.run({"kp": knapsack(8)}, csv=path)
    experiment.run({"kp": knapsack(8, seed=1)}, csv=path)
    table = experiment.run({"kp": knapsack(8)}, csv=path, time_limit=9)
    assert (len(solved), len(table), len(pd.read_csv(path))) == (3, 1, 3)


def test_long_options_fit_in_the_csv_and_stay_distinct(tmp_path, solved):
    path, problem = tmp_path / "runs.csv", pymobb.Problem([[1] * 7000])
    for last in (1, 2, 1):
        options = Options(branching_priority=[1 / 3] * 6999 + [last], time_limit=0)
        experiment.run(problem, options, csv=path)
    assert len(solved) == 2


def test_a_row_cut_short_by_a_crash_is_run_again(tmp_path, solved):
    path = tmp_path / "runs.csv"
    first = experiment.run(PROBLEMS, CONFIGURATIONS, csv=path)
    path.write_bytes(path.read_bytes()[:-30])
    experiment.run(PROBLEMS, CONFIGURATIONS, csv=path)
    assert len(solved) == 5
    assert pd.read_csv(path)["digest"].tolist() == first["digest"].tolist()


def test_a_csv_with_other_columns_keeps_its_own_and_gains_ours(tmp_path):
    path = tmp_path / "runs.csv"
    older = experiment.run({"a": knapsack(5)}).drop(columns="pivots").assign(note="mine")
    older.to_csv(path, index=False)
    experiment.run({"a": knapsack(5), "b": knapsack(6)}, csv=path)
    with path.open(newline="") as file:
        cells = [(row["note"], row["pivots"].isdigit()) for row in csv.DictReader(file)]
    assert cells == [("mine", False), ("", True)]


def test_a_foreign_file_is_left_untouched(tmp_path):
    path = tmp_path / "thesis.csv"
    path.write_text("year,pages\n1,0")
    with pytest.raises(ValueError, match="not an experiment's CSV"):
        experiment.run(PROBLEMS, csv=path)
    assert path.read_text() == "year,pages\n1,0"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"configurations": ["BB", "FOB-XY"]}, "'XY'"),
        ({"configurations": ["BB", "BB"]}, "two named 'BB'"),
        ({"configurations": {"a": 3}}, r"configurations\['a'\]"),
        ({"problems": [knapsack(5), [[1, 2]]]}, "give Problems or paths"),
        ({"problems": [knapsack(5), "absent.lp"]}, "absent.lp"),
        ({"problems": []}, "problems is empty"),
        ({"time_limit": -1}, "time_limit"),
        ({"csv": "absent/runs.csv"}, "absent"),
        ({"configurations": {"rough": {"epsilon": [1, 1]}}}, "'007' under 'rough': epsilon"),
    ],
)
def test_mistakes_surface_before_the_first_run(arguments, words, solved):
    with pytest.raises((ValueError, TypeError, OSError), match=words):
        experiment.run(**{"problems": PROBLEMS, **arguments})
    assert not solved


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_ctrl_c_ends_the_grid_and_keeps_the_finished_runs(tmp_path, solved):
    path = tmp_path / "runs.csv"
    interrupt_when(lambda: len(solved) == 2)
    with pytest.warns(RuntimeWarning, match="1 of 3 runs"):
        table = experiment.run([knapsack(5), ENDLESS, knapsack(6)], csv=path, time_limit=60)
    assert table["problem"].tolist() == pd.read_csv(path)["problem"].tolist() == ["problem 1"]


def test_a_ctrl_c_that_a_finishing_solve_absorbs_still_ends_the_grid(monkeypatch):
    def absorbing(problem, **keywords):
        with contextlib.suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return pymobb.solve(problem, **keywords)

    monkeypatch.setattr(experiment, "solve", absorbing)
    with pytest.warns(RuntimeWarning, match="0 of 2 runs"):
        experiment.run(PROBLEMS)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_an_error_names_its_run_and_reaches_the_caller(client):
    for where in (None, client):
        with pytest.raises(ValueError, match=r"'open' under 'default': .*unbounded"):
            experiment.run({"open": pymobb.Problem([[-1]], upper=None)}, client=where)
    with pytest.raises(TypeError, match="client is 4"):
        experiment.run(PROBLEMS, client=4)


def test_a_cluster_gives_the_same_table(client, tmp_path, solved):
    path = tmp_path / "runs.csv"
    spread = experiment.run(PROBLEMS, CONFIGURATIONS, client=client, csv=path)
    assert not solved
    assert len(pd.read_csv(path)) == 4
    local = experiment.run(PROBLEMS, CONFIGURATIONS)
    pd.testing.assert_frame_equal(spread[REPEATABLE], local[REPEATABLE])


def test_ctrl_c_frees_the_workers(client):
    interrupt_when(lambda: "measure" in str(client.processing()))
    with pytest.warns(RuntimeWarning, match="0 of 1 runs"):
        table = experiment.run(ENDLESS, client=client, time_limit=120)
    assert table["seconds"].empty
    assert client.submit(abs, -1).result(timeout=30) == 1


def test_runs_that_leave_out_other_techniques_are_told_apart(tmp_path, solved):
    grids = [{"a": {"without": names}} for names in (["cuts"], ["labelling"], "cuts")]
    tables = [experiment.run(knapsack(8, 2), grid, csv=tmp_path / "runs.csv") for grid in grids]
    assert tables[2]["options"].tolist() == ["Options(without=('cuts',))"]
    assert len(solved) == 2
