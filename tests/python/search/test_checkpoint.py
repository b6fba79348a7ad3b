import errno
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import pymobb
from long_runs import (
    ENDLESS,
    MEDIUM,
    SMALL,
    assert_guarantee_holds,
    assert_whole_front,
    plain,
    solve,
)
from open_models import DEPOTS_FRONT, depots, mixed_signs
from pymobb._base.storage import read_archive, write_archive
from pymobb._exact.bounding.region import Region
from pymobb._search import checkpoint

DATA = Path(__file__).parents[1] / "data"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.npz"


def contents(path):
    return read_archive(path, kind="checkpoint", newest=checkpoint.VERSION)


def rewrite(path, version=checkpoint.VERSION, **changes):
    header, arrays = contents(path)
    for name, value in changes.items():
        (arrays if name in arrays else header)[name] = value
    write_archive(path, kind="checkpoint", version=version, header=header, arrays=arrays)


def stop_at(share, path, problem=MEDIUM):
    """Leave a checkpoint at a share of a checkpointing solve's nodes, and return their number."""
    nodes = solve(problem, checkpoint=path, threads=1).stats.nodes
    path.unlink()
    result = solve(problem, checkpoint=path, threads=1, node_limit=int(share * nodes))
    assert result.status == "node_limit"
    return nodes


@pytest.mark.parametrize("share", [0.02, 0.3, 0.6, 0.9])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"threads": 3},
        {"coarse_to_fine": False, "enumeration": "reduced_cost"},
        {"objective_branching": "full", "node_selection": "weighted_sum"},
    ],
    ids=str,
)
def test_resuming_gives_the_whole_front_under_any_options(path, share, options):
    stop_at(share, path, SMALL)
    assert_whole_front(solve(SMALL, checkpoint=path, **options))


def test_a_run_stopped_late_redoes_little(path):
    nodes = stop_at(0.8, path)
    resumed = solve(MEDIUM, checkpoint=path, threads=1)
    assert_whole_front(resumed)
    assert resumed.stats.nodes < 0.45 * nodes


def test_runs_that_are_shorter_than_a_part_still_get_to_the_end(path):
    limit, stalls = plain(MEDIUM).stats.nodes // 40, set()
    for _ in range(500):
        result = solve(MEDIUM, checkpoint=path, node_limit=limit, threads=1)
        stalls.add(contents(path)[0]["stalls"])
        if result.complete:
            break
    assert_whole_front(result)
    assert max(stalls) > 0


def test_general_integers_and_decimals_survive(path):
    rng = np.random.default_rng(0)
    problem = pymobb.Problem(
        rng.integers(-99, 99, (3, 8)) / 10, rng.integers(1, 9, (2, 8)), [9, 7], lower=-1, upper=1
    )
    wide = pymobb.Problem([[1, -2], [-3, 1]], [1, 1], 5, lower=-3, upper=400)
    for model in (problem, wide):
        expected = pymobb.solve(model, checkpoint=path)
        resumed = pymobb.solve(model, checkpoint=path)
        np.testing.assert_array_equal(resumed.solutions, expected.solutions)
        np.testing.assert_array_equal(resumed.points, pymobb.solve(model).points)
        path.unlink()


@pytest.mark.parametrize("options", [{}, {"epsilon": 500}, {"time_limit": 0.5}], ids=str)
def test_a_finished_checkpoint_is_returned_without_a_search(path, options):
    solve(SMALL, checkpoint=str(path))
    again = solve(SMALL, checkpoint=path, **options)
    assert_whole_front(again)
    assert again.stats.nodes == 0


def test_an_infeasible_problem_stays_infeasible(path):
    odd_cycle = pymobb.Problem(
        [[1, 2, 3], [3, 2, 1]], [[1, 1, 0], [0, 1, 1], [1, 0, 1]], [1, 1, 1], constraint_sense="=="
    )
    assert [pymobb.solve(odd_cycle, checkpoint=path).status for _ in "12"] == ["infeasible"] * 2


def test_epsilon_can_be_tightened_step_by_step(path):
    for epsilon in (400, [0, 200, 200], [100, 0, 100]):
        result = solve(SMALL, checkpoint=path, epsilon=epsilon)
        assert (result.epsilon <= epsilon).all()
        assert_guarantee_holds(result)
    assert_whole_front(solve(SMALL, checkpoint=path))


def test_a_coarse_look_keeps_the_round_under_way(path):
    stop_at(0.9, path)
    header, arrays = contents(path)
    look = solve(MEDIUM, checkpoint=path, epsilon=1e6)
    assert (look.status, look.stats.nodes) == ("approximate", 0)
    assert_guarantee_holds(look)
    assert contents(path)[0] == header
    np.testing.assert_array_equal(contents(path)[1]["open_zones"], arrays["open_zones"])


def test_a_start_joins_the_saved_points(path):
    stop_at(0.5, path, SMALL)
    assert_whole_front(solve(SMALL, checkpoint=path, start=plain(SMALL).solutions[::2]))


def test_an_error_in_the_callback_saves(path):
    def fail(progress):
        if len(progress.points):
            raise LookupError

    with pytest.raises(LookupError):
        pymobb.solve(ENDLESS, checkpoint=path, callback=fail)
    assert len(contents(path)[1]["solutions"])


def test_ctrl_c_saves(path):
    def press(progress):
        if len(progress.points) and not pressed:
            pressed.append(len(progress.points))
            signal.raise_signal(signal.SIGINT)

    pressed = []
    with pytest.warns(RuntimeWarning, match="Ctrl-C"):
        result = pymobb.solve(ENDLESS, checkpoint=path, callback=press)
    assert len(contents(path)[1]["solutions"]) == len(result)


KILLED_WHILE_SAVING = """
import os, signal, sys
from pymobb._search import checkpoint
from pymobb._solve import front
from long_runs import MEDIUM, solve

saves_left = list(range(int(sys.argv[2])))
os.fsync = lambda _: saves_left.pop() if saves_left else os.kill(os.getpid(), signal.SIGKILL)
checkpoint.SAVE_SECONDS, checkpoint.SAVE_SHARE, front.REPORT_SECONDS = 0, 100, 0.001
solve(MEDIUM, checkpoint=sys.argv[1], threads=2, probing="none")
"""


def test_kill_9_in_the_middle_of_a_save_loses_no_point(path):
    for saves in ("2", "4"):
        command = [sys.executable, "-c", KILLED_WHILE_SAVING, path, saves]
        child = subprocess.run(command, cwd=Path(__file__).parents[1], timeout=120)
        assert child.returncode == -signal.SIGKILL
    assert len(list(path.parent.iterdir())) == 2  # The checkpoint, and the last draft.
    assert_whole_front(solve(MEDIUM, checkpoint=path))
    assert list(path.parent.iterdir()) == [path]


def test_slow_saves_are_spaced_out(path, monkeypatch):
    class Time:
        now = 0.0

        def monotonic(self):
            return self.now

        def wait(self, seconds):
            self.now += seconds
            return False

        def state(self, open_zones):
            return SimpleNamespace(shift=None)

        def write(self, position, front):
            saves.append(self.now)
            self.now += 5

    fake, saves = Time(), []
    monkeypatch.setattr(checkpoint, "time", fake)
    search = checkpoint.Checkpointing(fake, None, fake, None)
    while fake.now < 10_000:
        search.wait(1)
    assert 0.01 < 5 * len(saves) / fake.now < 0.02


def test_a_full_disk_warns_once_and_keeps_the_solve_and_the_old_file(path, monkeypatch):
    def full(descriptor):
        attempts.append(descriptor)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    solve(MEDIUM, checkpoint=path, node_limit=100)
    before, attempts = path.read_bytes(), []
    monkeypatch.setattr(os, "fsync", full)
    monkeypatch.setattr(checkpoint, "SAVE_SECONDS", 0)
    monkeypatch.setattr(checkpoint, "SAVE_SHARE", 100)
    monkeypatch.setattr("pymobb._solve.front.REPORT_SECONDS", 0.001)
    with pytest.warns(RuntimeWarning, match="run.npz: No space left") as caught:
        assert_whole_front(solve(MEDIUM, checkpoint=path))
    assert len(caught) == 1 < len(attempts)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def flip_a_byte(path):
    data = bytearray(path.read_bytes())
    data[data.index(b"solutions.npy") + 200] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_bytes(b""), "not a pymobb checkpoint"),
        (lambda path: path.write_text("my notes"), "not a pymobb checkpoint"),
        (lambda path: path.write_bytes(path.read_bytes()[:-40]), "damaged"),
        (flip_a_byte, "damaged.*CRC"),
        (lambda path: plain(SMALL).save(path), "result, not a checkpoint"),
        (lambda path: rewrite(path, version=3), "version 3.*upgrade"),
        (lambda path: rewrite(path, proven=[0, 0]), "damaged.*shift"),
        (lambda path: rewrite(path, shift=[0, -1, 0]), "damaged.*shift"),
        (lambda path: rewrite(path, open_zones=np.zeros((3, 2), int)), "damaged.*zones"),
        (lambda path: rewrite(path, solutions=np.full((1, 4), 255, np.uint8)), "damaged.*feasible"),
    ],
)
def test_a_bad_file_is_refused_and_left_alone(path, spoil, cause):
    solve(SMALL, checkpoint=path)
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=cause):
        solve(SMALL, checkpoint=path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "change", [{"b": 6}, {"objective_sense": "max"}, {"upper": 2}, {"C": [[3, 1, 4], [1, 5, 3]]}]
)
def test_the_checkpoint_of_another_problem_is_refused_and_left_alone(path, change):
    model = {"C": [[3, 1, 4], [1, 5, 2]], "A": [2, 3, 4], "b": 5}
    pymobb.solve(**model, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match="another problem"):
        pymobb.solve(**model | change, checkpoint=path)
    assert path.read_bytes() == before


def test_a_bad_path_is_refused_before_the_search(tmp_path):
    with pytest.raises(ValueError, match="checkpoint .* is a folder"):  # noqa: RUF043
        pymobb.solve(ENDLESS, checkpoint=tmp_path)
    with pytest.raises(ValueError, match="no existing folder"):
        pymobb.solve(ENDLESS, checkpoint=tmp_path / "absent" / "run.npz")
    with pytest.raises(TypeError, match="checkpoint is True"):
        pymobb.solve(ENDLESS, checkpoint=True)


def test_a_version_1_checkpoint_resumes(path):
    """The file was saved in the last round, so it has solutions, both shifts and open zones."""
    j = np.arange(1, 25)
    C, weights = [j * j * k % 97 + 1 for k in (5, 13, 29)], j * j * 7 % 53 + 1
    problem = pymobb.Problem(C, weights, 300, objective_sense="max", constraint_sense="<=")
    shutil.copy(DATA / "checkpoint_v1.npz", path)
    look = pymobb.solve(problem, checkpoint=path, epsilon=1e6)
    assert (len(look), look.epsilon.tolist()) == (20, [5, 5, 5])
    resumed = pymobb.solve(problem, checkpoint=path)
    assert resumed.complete
    assert resumed.stats.counters["rounds"] == 1
    np.testing.assert_array_equal(resumed.points, pymobb.solve(problem).points)


def test_a_model_without_bounds_resumes(path):
    first, again = (pymobb.solve(mixed_signs(), checkpoint=path) for _ in "12")
    assert (again.points.tolist(), again.stats.nodes) == (first.points.tolist(), 0)


def test_solutions_carry_over_to_another_box(path, monkeypatch):
    A = [[3, 1], [1, 4], [2, 3]]
    problem = pymobb.Problem(A[:2], A, [25, 30, 60], lower=None, upper=None)
    expected = pymobb.solve(problem, checkpoint=path)
    saved, box = contents(path)[1]["origin"], Region.box
    monkeypatch.setattr(Region, "box", lambda region: (box(region)[0] - 3, box(region)[1] + 5))
    with pytest.warns(RuntimeWarning, match="saved over other bounds"):
        resumed = pymobb.solve(problem, checkpoint=path, node_limit=1)
    np.testing.assert_array_equal(contents(path)[1]["origin"], saved - 3)
    np.testing.assert_array_equal(resumed.points, expected.points)


def test_another_problem_without_bounds_is_refused(path):
    problem = mixed_signs()
    pymobb.solve(problem, checkpoint=path)
    with pytest.raises(ValueError, match="another problem"):
        pymobb.solve(problem.replace(b=problem.b - 1), checkpoint=path)


def test_a_version_1_checkpoint_over_another_box_gives_its_solutions(path):
    sample, problem = DATA / "checkpoint_v1_far_bounds.npz", mixed_signs(10**6)
    shutil.copy(sample, path)
    saved = contents(path)[1]["solutions"] @ problem.C.T
    with pytest.warns(RuntimeWarning, match="earlier pymobb"):
        resumed = pymobb.solve(problem, checkpoint=path, node_limit=1)
    assert all((resumed.points <= point).all(axis=1).any() for point in saved)
    assert path.with_name("run.npz.old").read_bytes() == sample.read_bytes()
    finished = pymobb.solve(problem, checkpoint=path)
    np.testing.assert_array_equal(finished.points, pymobb.solve(mixed_signs(5000)).points)


@pytest.mark.filterwarnings("ignore:the checkpoint .* other bounds")
def test_a_version_2_checkpoint_resumes(path):
    shutil.copy(DATA / "checkpoint_v2.npz", path)
    assert len(pymobb.solve(depots(), checkpoint=path, node_limit=1)) > 5
    assert pymobb.solve(depots(), checkpoint=path).points.tolist() == DEPOTS_FRONT
