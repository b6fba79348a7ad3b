"""What a user does with a search and its result, on models whose variables stay continuous."""

import csv
import json
import pickle
import random
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pytest

import pymobb
from mixed_checks import as_floats, check, check_solutions
from mixed_oracle import slices

Model = dict[str, Any]


def plants(count: int, p: int, markets: int = 1) -> Model:
    """Plants with a fixed charge each meet demands. Their amounts have no upper bounds."""
    rng = random.Random(1)
    flows = count * markets
    C = [[rng.randint(1, 30) for _ in range(flows)] for _ in range(p)]
    C = [[*costs, *(rng.randint(20, 90) for _ in range(count))] for costs in C]
    demands = np.hstack([np.tile(np.eye(markets), count), np.zeros((markets, count))])
    sizes = [rng.randint(9, 16) for _ in range(count)]
    capacities = np.hstack([np.repeat(np.eye(count), markets, axis=1), -np.diag(sizes)])
    return {
        "C": C,
        "A": np.vstack([demands, capacities]).astype(int).tolist(),
        "b": [20 if markets == 1 else 5] * markets + [0] * count,
        "constraint_sense": ["=="] * markets + ["<="] * count,
        "objective_sense": ["min"] * p,
        "offset": [7] * p,
        "lower": [0] * (flows + count),
        "upper": [np.inf] * flows + [1] * count,
        "integrality": [0] * flows + [1] * count,
    }


MODELS = {2: plants(6, 2), 3: plants(4, 3)}
LINE, SURFACE = (pymobb.Problem(**as_floats(model)) for model in MODELS.values())
ENDLESS = plants(30, 4, markets=30)
both = pytest.mark.parametrize("problem", [LINE, SURFACE], ids=["line", "surface"])


def solve(problem: pymobb.Problem, **keywords: Any) -> pymobb.Result:
    coarse = {"relative_epsilon": 0.05} if problem is SURFACE else {}
    return pymobb.solve(problem, **{"threads": 1} | coarse | keywords)


@cache
def oracle(p: int) -> list[Any]:
    return slices(MODELS[p])


def assert_true(result: pymobb.Result) -> None:
    p = len(result.epsilon)
    check(MODELS[p], result, oracle(p))


def assert_finished(result: pymobb.Result) -> None:
    assert_true(result)
    if len(result.epsilon) == 2:
        assert result.status == "optimal"
        assert len(result.segments)
    else:
        assert result.status == "approximate"
        assert (result.epsilon <= 0.05 * np.ptp(result.points, axis=0)).all()


def assert_same(first: pymobb.Result, second: pymobb.Result) -> None:
    assert (first.status, first.problem) == (second.status, second.problem)
    for name in ("points", "solutions", "segments", "epsilon"):
        assert np.array_equal(getattr(first, name), getattr(second, name))


def stopped(problem: pymobb.Problem, **keywords: Any) -> pymobb.Result:
    result = solve(problem, node_limit=3, **keywords)
    assert result.status == "node_limit"
    assert_true(result)
    return result


@both
@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_finishes(problem: pymobb.Problem, threads: int) -> None:
    result = solve(problem, threads=threads)
    assert_finished(result)
    assert result.stats.slice_lps >= result.stats.slices > 0


def test_a_surface_gets_one_percent_by_default() -> None:
    result = pymobb.solve(SURFACE, threads=1)
    assert_finished(result)
    assert (result.epsilon <= 0.01 * np.ptp(result.points, axis=0)).all()


@pytest.mark.parametrize("seconds", [1e-6, 0.2])
def test_a_time_limit_stops_it(seconds: float) -> None:
    model = as_floats(ENDLESS)
    result = pymobb.solve(**model, threads=1, time_limit=seconds, relative_epsilon=1e-4)
    assert result.status == "time_limit"
    check_solutions(model, result)


def test_a_callback_stops_it() -> None:
    model = as_floats(ENDLESS)
    result = pymobb.solve(
        **model, threads=1, relative_epsilon=1e-4, callback=lambda now: len(now.points) > 0
    )
    assert result.status == "interrupted"
    assert len(result)
    check_solutions(model, result)


@both
def test_the_last_callback_sees_the_result(problem: pymobb.Problem) -> None:
    seen: list[pymobb.Progress] = []
    result = solve(problem, callback=seen.append)
    assert np.array(sorted(seen[-1].points.tolist())) == pytest.approx(result.points)
    assert seen[-1].epsilon == pytest.approx(result.epsilon, rel=1e-3)


@both
def test_the_guarantee_never_rises(problem: pymobb.Problem) -> None:
    epsilon = solve(problem).stats.history.epsilon
    assert (epsilon[1:] <= epsilon[:-1]).all()


def test_progress_is_shown(capsys: pytest.CaptureFixture[str]) -> None:
    solve(LINE, progress=True)
    assert "points" in capsys.readouterr().err


@both
@pytest.mark.parametrize("epsilon", [8, 40])
def test_epsilon_is_kept(problem: pymobb.Problem, epsilon: float) -> None:
    result = solve(problem, epsilon=epsilon, relative_epsilon=0)
    assert (result.epsilon <= epsilon).all()
    assert_true(result)


@pytest.mark.parametrize("share", [1e-4, 0.01, 0.2])
def test_relative_epsilon_is_kept(share: float) -> None:
    result = solve(LINE, relative_epsilon=share)
    assert (result.epsilon <= share * np.ptp(result.points, axis=0)).all()
    assert_true(result)


@both
def test_a_finished_start_needs_no_search(problem: pymobb.Problem) -> None:
    first = solve(problem)
    again = solve(problem, start=first)
    assert_finished(again)
    assert (again.epsilon <= first.epsilon).all()
    assert again.stats.nodes == 0


@both
def test_a_stopped_start_is_finished(problem: pymobb.Problem) -> None:
    assert_finished(solve(problem, start=stopped(problem)))


@both
def test_a_start_keeps_its_guarantee(problem: pymobb.Problem) -> None:
    rough = solve(problem, relative_epsilon=0.2)
    result = solve(problem, start=rough, node_limit=1)
    assert (result.epsilon <= rough.epsilon).all()
    assert_true(result)


@both
def test_a_part_is_a_start(problem: pymobb.Problem) -> None:
    assert_finished(solve(problem, start=solve(problem)[::3]))


@both
@pytest.mark.parametrize("error", [-3e-7, 3e-7])
def test_a_start_may_be_imprecise(problem: pymobb.Problem, error: float) -> None:
    start = solve(problem).solutions[::5] * np.where(problem.integrality, 1, 1 + error)
    early = solve(problem, start=start, node_limit=1)
    assert len(early)
    assert_true(early)
    assert_finished(solve(problem, start=start))


def test_a_start_that_breaks_a_row_is_named() -> None:
    start = solve(LINE).solutions[0] * np.where(LINE.integrality, 1, 0.9)
    with pytest.raises(ValueError, match="breaks row 0"):
        solve(LINE, start=start)


@both
def test_a_checkpoint_resumes(problem: pymobb.Problem, tmp_path: Path) -> None:
    path = tmp_path / "run.npz"
    stopped(problem, checkpoint=path)
    assert_finished(solve(problem, checkpoint=path))
    again = solve(problem, checkpoint=path)
    assert_finished(again)
    assert again.stats.nodes == 0


@pytest.mark.filterwarnings("ignore:the checkpoint .* other bounds")
def test_a_version_2_checkpoint_with_segments_resumes(tmp_path: Path) -> None:
    path = shutil.copy(Path(__file__).parents[1] / "data/checkpoint_v2_segments.npz", tmp_path)
    assert len(solve(LINE, checkpoint=path, node_limit=1).segments) > 1
    assert_finished(solve(LINE, checkpoint=path))


def test_a_checkpoint_in_other_units_gives_its_solutions(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    whole = solve(LINE, checkpoint=tmp_path / "run.npz")
    monkeypatch.setattr("pymobb._mixed.scaling._SPAN_BITS", 57)
    with pytest.warns(RuntimeWarning, match="starts again from its solutions"):
        again = solve(LINE, checkpoint=tmp_path / "run.npz", node_limit=1)
    assert not again.complete
    np.testing.assert_allclose(again.points, whole.points, rtol=1e-6)


def test_short_jobs_get_to_the_end(tmp_path: Path) -> None:
    for _ in range(200):
        result = solve(LINE, checkpoint=tmp_path / "run.npz", node_limit=10)
        if result.status != "node_limit":
            break
    assert_finished(result)


def test_a_checkpoint_of_another_problem_is_an_error(tmp_path: Path) -> None:
    stopped(LINE, checkpoint=tmp_path / "run.npz")
    with pytest.raises(ValueError, match="another problem"):
        solve(LINE.replace(b={"c1": 21}), checkpoint=tmp_path / "run.npz")


def test_a_cluster_finishes_and_resumes(tmp_path: Path) -> None:
    distributed = pytest.importorskip("distributed")
    local = {
        "host": "127.0.0.1",
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        "silence_logs": 50,
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        for problem in (LINE, SURFACE):
            assert_finished(solve(problem, client=client))
            path = tmp_path / f"{len(problem.C)}.npz"
            stopped(problem, checkpoint=path)  # A round under way skips the opening task.
            assert_finished(solve(problem, client=client, checkpoint=path))


@both
def test_a_result_is_saved_and_pickled(problem: pymobb.Problem, tmp_path: Path) -> None:
    result = solve(problem)
    result.save(tmp_path / "front.npz")
    for again in (pymobb.load(tmp_path / "front.npz"), pickle.loads(pickle.dumps(result))):
        assert_same(again, result)
        assert_finished(solve(problem, start=again))


def test_the_command_writes_segments(tmp_path: Path) -> None:
    LINE.write(tmp_path / "model.lp")
    outputs = ["-o", "front.csv", "-o", "front.json", "-o", "front.npz"]
    command = [sys.executable, "-m", "pymobb", "solve", "model.lp", "--threads", "1", *outputs]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    result = pymobb.load(tmp_path / "front.npz")
    assert_finished(result)

    written = json.loads((tmp_path / "front.json").read_text())
    assert (written["version"], written["complete"]) == (2, True)
    assert written["points"] == result.points.tolist()
    assert written["segments"] == result.segments.tolist()

    header, *rows = csv.reader((tmp_path / "front.csv").read_text().splitlines())
    numbers = np.array(rows, float)
    assert header[-1] == "piece"
    assert np.array_equal(numbers[:, :-1], np.hstack([result.points, result.solutions]))
    assert np.array_equal(np.flatnonzero(np.diff(numbers[:, -1]) == 0), result.segments[:, 0])


def test_a_plan_goes_back_to_pulp() -> None:
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("supply")
    coal, wind = (model.add_variable(name, 0) for name in ("coal", "wind"))
    built = model.add_variable("built", cat="Binary")
    model += coal + wind == 10
    model += wind <= 1e9 * built
    cost, green = 2 * coal + 3.5 * wind + 4 * built, 1.0 * wind
    result = pymobb.solve(model, objectives={"cost": ("min", cost), "green": ("max", green)})
    assert result.complete
    assert result.points == pytest.approx(np.array([[20, 0], [24, 0], [39, 10]]), abs=1e-4)
    assert result.segments.tolist() == [[1, 2]]
    for row, point in enumerate(result.points):
        result.assign(model, row)
        assert [cost.value(), green.value()] == pytest.approx(point)
        assert built.value() == (row > 0)


def test_a_plan_goes_back_to_pyomo() -> None:
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.power = pyo.Var(["coal", "wind"], domain=pyo.NonNegativeReals)
    m.built, m.cost = pyo.Var(domain=pyo.Binary), pyo.Var()
    m.demand = pyo.Constraint(expr=sum(m.power.values()) == 10)
    m.site = pyo.Constraint(expr=m.power["wind"] <= 8 * m.built)
    m.bill = pyo.Constraint(expr=m.cost == 2 * m.power["coal"] + 3 * m.power["wind"] + m.built)
    result = pymobb.solve(m, objectives={"cost": ("min", m.cost), "co2": ("min", m.power["coal"])})
    assert result.complete
    result.assign(m, result.pick({"co2": 1}))
    assert [m.cost.value, m.power["wind"].value, m.built.value] == pytest.approx([29, 8, 1])


def test_an_infeasible_model_is_explained() -> None:
    problem = LINE.replace(b={"c1": 1000.5})
    assert solve(problem).status == "infeasible"
    conflict = pymobb.explain_infeasible(problem)
    assert (conflict.rows, conflict.minimal) == (list(range(7)), True)


def test_a_conflict_that_no_rule_covers_is_explained() -> None:
    A = np.random.default_rng(0).uniform(1, 2, (8, 12))
    rows, sides = np.vstack([A, np.ones(12)]), [*A.sum(axis=1), 1]
    keywords = {"constraint_sense": [">="] * 8 + ["<="], "upper": np.inf, "integrality": 0}
    conflict = pymobb.explain_infeasible(np.eye(12)[:2], rows, sides, **keywords)
    assert (len(conflict.rows), conflict.rows[-1], conflict.minimal) == (2, 8, True)


@both
@pytest.mark.filterwarnings("ignore:.*segment")
def test_a_front_is_drawn_and_picked_from(problem: pymobb.Problem) -> None:
    pytest.importorskip("plotly")
    plt.switch_backend("agg")
    result = solve(problem)
    assert result.points[result.pick({"z2": 1}), 1] == result.ideal[1]
    looks = {"highlight": {"balanced": result.pick()}, "color_by": "x1"}
    figure = result.plot(**looks).figure
    figure.canvas.draw()
    plt.close(figure)
    assert result.explore(**looks).data
