"""Result files: whole, atomic, free of pickles, and readable for ever."""

import dataclasses
import errno
import json
import math
import os
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import pymobb
from fronts import result_of
from segment_fronts import BROKEN, assert_attained, front_of

DATA = Path(__file__).parents[1] / "data"
C = [[1, 2, 3], [3, 2, 1]]
PROBLEMS = {
    "no rows": pymobb.Problem(C),
    "float32": pymobb.Problem(np.float32(C) / 10, np.float32([0.1, 0, 0.7]), np.float32(0.8)),
    "exact": pymobb.Problem(
        [[Fraction(1, 3), -(10**30), 0.1 + 0.2], [1e22, 2, Fraction(-7, 9)]],
        [[2**64 + 1, 0, Fraction(2, 7)]],
        Fraction(1, 7),
        lower=[-math.inf, 0, -(2**70)],
        upper=[2**53 + 1, math.inf, 4],
        offset=[Fraction(1, 11), 0],
    ),
    "sparse": pymobb.Problem(
        C,
        scipy.sparse.csc_array([[0, 5, 0], [0, 0, 0], [1, 0, 2]]),
        [1, math.inf, 2],
        constraint_sense=[">=", "<=", "=="],
        objective_sense=["max", "min"],
        objective_names=["coût €", "a\nb\0"],
        variable_names=["", '"', "\udcff"],
    ),
}


@pytest.fixture
def result():
    return result_of([[1, 9], [4, 4], [9, 1]])


@pytest.fixture
def path(result, tmp_path):
    result.save(tmp_path / "front.npz")
    return tmp_path / "front.npz"


def rewrite(path, change):
    with np.load(path) as file:
        arrays = dict(file)
    header = json.loads(arrays.pop("header").tobytes())
    change(header, arrays)
    np.savez(path, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)


def assert_same(loaded, result):
    for name in ("points", "solutions", "segments", "epsilon"):
        np.testing.assert_array_equal(getattr(loaded, name), getattr(result, name), strict=True)
    for name in ("status", "stats", "problem", "options"):
        assert getattr(loaded, name) == getattr(result, name)


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_everything_comes_back(result, problem, tmp_path):
    result = dataclasses.replace(
        result,
        problem=problem,
        solutions=np.array([[-129, 0, 1], [0, 1, 0], [3, 2, 1]]),
        status=pymobb.Status.TIME_LIMIT,
        epsilon=np.array([0.5, np.inf]),
        options=pymobb.Options.paper(
            "CB-VF-CC", epsilon=[1, 0.5], branching_priority=[3, 1, 2], time_limit=math.inf
        ),
    )
    result.save(tmp_path / "front")
    loaded = pymobb.load(tmp_path / "front")
    assert_same(loaded, result)
    assert type(loaded.problem.A) is type(problem.A)
    for name in ("C", "b", "lower", "upper", "offset"):
        assert repr(getattr(loaded.problem, name)) == repr(getattr(problem, name))


def test_an_empty_result_comes_back(tmp_path):
    result = result_of(np.zeros((0, 3), dtype=np.int64), status="infeasible")
    result.save(tmp_path / "none.npz")
    assert_same(pymobb.load(tmp_path / "none.npz"), result)


def test_numpy_alone_reads_the_points(result, path):
    with np.load(path, allow_pickle=False) as file:
        assert dict(file)["points"].tolist() == result.points.tolist()


def test_version_1_still_opens_whole():
    result = pymobb.load(DATA / "result_v1.npz")
    assert result.points.tolist() == [[0.5, 10], [1.5, 30]]
    assert result.solutions.tolist() == [[0, 0, 0], [3, 0, 0]]
    assert (result.status, result.epsilon.tolist()) == ("node_limit", [0.25, math.inf])
    assert result.problem == pymobb.Problem(
        [[Fraction(1, 3), 2, 0], [Fraction(20, 3), -1, 10**20]],
        [[1, 0, 0.5], [0, 1, 1]],
        [4, 0],
        objective_sense=["min", "max"],
        constraint_sense=["<=", "=="],
        lower=[0, -2, 0],
        upper=[math.inf, 5, 0],
        offset=[0.5, 10],
        objective_names=["coût", "gain"],
        variable_names=["a", "b", "c"],
    )
    assert result.options == pymobb.Options.paper("CB-VF-BF", node_limit=7, epsilon=[0.25, 1])
    assert result.stats == pymobb.Stats(0.5, {"nodes": 7, "bound_lps": 9}, {"probing": 0.25})


def test_version_3_still_opens_whole():
    result = pymobb.load(DATA / "result_v3.npz")
    assert result.points.tolist() == [[4, 6], [7, 3]]
    assert result.options == pymobb.Options(without=["cuts", "labelling"])
    history = result.stats.history
    assert (history.seconds.tolist(), history.points.tolist()) == ([0.25, 0.5], [1, 2])
    assert history.epsilon.tolist() == [[3, 0.5], [0, 0]]


def test_version_3_with_segments_still_opens_whole():
    result = pymobb.load(DATA / "result_v3_segments.npz")
    assert result.points.tolist() == [[0, 10], [2, 6], [6, 4], [7, 1]]
    assert result.segments.tolist() == [[0, 1], [1, 2]]
    assert (result.complete, result.epsilon.tolist()) == (True, [1e-6, 1e-6])
    assert_attained(result)


@pytest.mark.parametrize("rows", [slice(None), [7, 2, 0, 6, 1], [0, 2]])
def test_segments_come_back_from_a_file_and_a_pickle(tmp_path, rows):
    result = front_of(BROKEN, ("max", "min"))[rows]
    result.save(tmp_path / "front.npz")
    for again in (pymobb.load(tmp_path / "front.npz"), pickle.loads(pickle.dumps(result))):
        assert_same(again, result)


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"segments": [[7, 8]]}, "not pairs of row numbers below 8"),
        ({"segments": [[-1, 0]]}, "not pairs of row numbers"),
        ({"segments": [[0.0, 1.0]]}, "not pairs of row numbers"),
        ({"segments": [0, 1]}, "segments has shape"),
        ({"segments": 1}, ""),
        ({"segments": [[0, 1]] * 8}, "segments has shape"),
        ({"segments": [[0, 2]]}, "not neighbours"),
        ({"segments": [[1, 1]]}, "not neighbours"),
        ({"segments": [[0, 1], [1, 0]]}, "repeated"),
        ({"segments": [[2, 3]]}, "differ in an integer variable"),
        ({"points": np.arange(16.0).reshape(8, 2)}, "dominates the other"),
        ({"points": np.arange(16).reshape(8, 2)}, "need two objectives and continuous"),
    ],
)
def test_segments_that_cannot_be_true_are_refused(path, members, cause):
    front_of(BROKEN).save(path)
    rewrite(path, lambda _, arrays: arrays.update(members))
    with pytest.raises(ValueError, match=f"damaged.*{cause}"):
        pymobb.load(path)


@pytest.mark.parametrize("p", [1, 3])
def test_the_history_comes_back_from_a_file_and_a_pickle(tmp_path, p):
    result = pymobb.solve(pymobb.generators.knapsack(12, p), without="cuts")
    result.save(tmp_path / "front.npz")
    for again in (pymobb.load(tmp_path / "front.npz"), pickle.loads(pickle.dumps(result))):
        assert_same(again, result)
        assert again.stats.history.epsilon.shape == (len(result.stats.history), p)
    assert result.stats != dataclasses.replace(result.stats, history=result.stats.history[1:])
    assert "history" not in result.stats.to_dict()


def test_counters_and_options_may_be_added_later(path):
    def change(header, arrays):
        header["stats"]["counters"]["restarts"] = 3
        del header["options"]["cover_cuts"]

    rewrite(path, change)
    loaded = pymobb.load(path)
    assert (loaded.stats.restarts, loaded.options) == (3, pymobb.Options())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda h, a: h.update(version=4), "version 4.*upgrade"),
        (lambda h, a: h["options"].update(oracle=True), "newer release.*'oracle'"),
        (lambda h, a: h.update(kind="checkpoint"), "is a pymobb checkpoint, not a result"),
        (lambda h, a: h.update(status="fine"), "damaged.*'fine'"),
        (lambda h, a: a.pop("solutions"), "damaged.*'solutions' is missing"),
        (lambda h, a: a.update(points=a["points"][:2]), "damaged.*solutions has shape"),
        (lambda h, a: a.update(history=np.zeros((2, 3))), "damaged.*history has shape"),
        (lambda h, a: a.update(A_indices=a["A_indices"] + 1), "damaged.*matrix does not fit"),
        (
            lambda h, a: a.update(points=a["points"].astype(object)),
            "damaged.*holds object, not numbers",
        ),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused_with_the_cause(path, change, cause):
    rewrite(path, change)
    with pytest.raises(ValueError, match=rf"front\.npz.*{cause}"):
        pymobb.load(path)


def test_other_files_are_told_apart(tmp_path):
    np.savez(tmp_path / "other.npz", points=[1])
    (tmp_path / "front.csv").write_text("z1,z2\n")
    for name in ("other.npz", "front.csv"):
        with pytest.raises(ValueError, match="is not a pymobb result"):
            pymobb.load(tmp_path / name)
    with pytest.raises(FileNotFoundError):
        pymobb.load(tmp_path / "absent.npz")


def test_no_cut_or_changed_byte_gives_another_result(result, path):
    content = path.read_bytes()
    refusals = []
    for place in range(0, len(content), 11):
        flipped = content[:place] + bytes([content[place] ^ 0x15]) + content[place + 1 :]
        for damaged in (content[:place], flipped):
            path.write_bytes(damaged)
            try:
                assert_same(pymobb.load(path), result)
            except ValueError as error:
                refusals.append(str(error))
    assert len(refusals) > len(content) / 11
    assert all(refusal.startswith(str(path)) for refusal in refusals)


def test_a_failed_save_leaves_the_old_file_and_nothing_else(path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        result_of([[1, 1]]).save(path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_saving_keeps_links_and_permissions(path):
    link = path.with_name("latest.npz")
    link.symlink_to(path)
    path.chmod(0o640)
    result_of([[1, 1]]).save(link)
    assert (len(pymobb.load(path)), path.stat().st_mode & 0o777) == (1, 0o640)


def test_a_missing_folder_is_reported_by_the_path_given(result, tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent/front\.npz'$"):
        result.save(tmp_path / "absent" / "front.npz")


@pytest.mark.parametrize(("name", "mend"), [("a.csv", "to_frame"), ("a.PNG", "savefig")])
def test_an_extension_that_promises_another_format_warns(result, tmp_path, name, mend):
    with pytest.warns(UserWarning, match=rf"writes an \.npz archive.*{mend}") as caught:
        result.save(tmp_path / name)
    assert caught[0].filename == __file__
    assert_same(pymobb.load(tmp_path / name), result)
