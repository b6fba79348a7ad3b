"""The command."""

import csv
import json
import lzma
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import pymobb
from model_files import FRONT, LP, MODEL, edited
from pymobb import _cli
from pymobb._problem.options import SPECS
from segment_fronts import front_of

COMMAND = [sys.executable, "-m", "pymobb"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("model.lp").write_bytes(LP.encode())


@pytest.fixture
def run(capsys):
    def run(line):
        try:
            code = _cli.main(line.split())
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


def test_every_kind_of_output(run):
    code, out, err = run("solve model.lp -o a.csv -o a.json -o a.npz --plot a.png --plot a.svg")
    assert (code, err) == (0, "")
    assert "optimal" in out
    assert Path("a.csv").read_text() == "z1,z2,x1,x2,x3\n10,18,1,0,3\n13,14,0,1,3\n"
    document = json.loads(Path("a.json").read_text())
    assert list(map(tuple, document["points"])) == FRONT
    assert document["solutions"] == [[1, 0, 3], [0, 1, 3]]
    assert (document["version"], "segments" in document) == (1, False)
    assert (document["status"], document["complete"]) == ("optimal", True)
    assert pymobb.load("a.npz").problem == pymobb.Problem(**MODEL)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert b"<svg" in Path("a.svg").read_bytes()


def test_segments_reach_every_output(run, monkeypatch):
    result = front_of([[(0, 4), (2, 3)], [(3, 1)]], epsilon=1e-6)
    monkeypatch.setattr(_cli, "solve", lambda *_, **__: result)
    code, out, err = run("solve model.lp -o a.csv -o a.json -o a.npz --plot a.svg")
    assert (code, err) == (0, "")
    assert "3 points and 1 segment\ntolerance" in out
    table = list(csv.reader(Path("a.csv").read_text().splitlines()))
    assert [row[-1] for row in table] == ["piece", "0", "0", "1"]
    document = json.loads(Path("a.json").read_text())
    assert (document["version"], document["complete"], document["epsilon"]) == (2, True, [1e-6] * 2)
    assert document["segments"] == pymobb.load("a.npz").segments.tolist() == [[0, 1]]


def test_csv_on_standard_output_stands_alone(run):
    _, out, err = run("solve model.lp -o -")
    assert out.splitlines() == ["z1,z2,x1,x2,x3", "10,18,1,0,3", "13,14,0,1,3"]
    assert "optimal" in err
    assert run("solve model.lp --quiet") == (0, "", "")


def test_names_cannot_become_formulas(run):
    names = ["=1+1", "@SUM(A1)", " -2", "\t+3", "a;=b"]
    pymobb.Problem([-1] * 5, objective_names=["+z"], variable_names=names).write("names.lp")
    run("solve names.lp -o a.csv")
    lines = Path("a.csv").read_text().splitlines()
    assert next(csv.reader(lines)) == ["'+z", "'=1+1", "'@SUM(A1)", "' -2", "'\t+3", "a;=b"]
    assert '"a;=b"' in lines[0]
    assert lines[1] == "-5,1,1,1,1,1"


@pytest.mark.parametrize("name", SPECS)
def test_every_option_is_a_flag(run, name):
    spec, flag = SPECS[name], name.replace("_", "-")
    choice = spec.choices[1] if spec.choices else None
    words, value = {
        "choice": (f"--{flag} {choice}", choice),
        "switch": (f"--{'no-' if spec.default else ''}{flag}", not spec.default),
        "count": (f"--{flag} 3", 3),
        "amount": (f"--{flag} 1e4", 10_000),
        "amounts": (f"--{flag} 1,0.5", (1, 0.5)),
        "numbers": (f"--{flag}=-1,2,3", (-1, 2, 3)),
        "names": (f"--{flag} {choice}", [choice]),
    }[spec.kind]
    run(f"solve {words} model.lp -o a.npz")
    assert pymobb.load("a.npz").options == pymobb.Options(**{name: value})


def test_flags_win_over_the_papers_label(run):
    assert run("solve model.lp --paper FOB-VF-BF --probing none -o a.npz")[0] == 0
    assert pymobb.load("a.npz").options == pymobb.Options.paper("FOB-NVF-BF")


def test_techniques_are_left_out_by_name(run):
    assert run("solve model.lp --without labelling,cuts --without restarts -o a.npz")[0] == 0
    assert pymobb.load("a.npz").options.without == ("cuts", "labelling", "restarts")


def test_a_partial_front_says_so(run):
    pymobb.generators.knapsack(60, 3).write("big.mps")
    code, out, _ = run("solve big.mps --node-limit 0 --time-limit inf -o a.json --plot a.png")
    assert code == 3
    assert "incomplete" in out
    document = json.loads(Path("a.json").read_text())
    assert (document["complete"], document["epsilon"]) == (False, [None] * 3)


def test_an_infeasible_model_has_its_own_code(run):
    Path("none.lp").write_bytes(edited("lp", ">= 1", ">= 3").encode())
    assert run("solve none.lp -o a.csv --plot a.png")[0] == 4
    assert Path("a.csv").read_text() == "z1,z2,x1,x2,x3\n"


def test_start_and_checkpoint(run):
    assert run("solve model.lp --checkpoint run.ckpt -o a.npz")[0] == 0
    for flag in ("--checkpoint run.ckpt", "--start a.npz"):
        assert "13,14,0,1,3" in run(f"solve model.lp {flag} --node-limit 0 -o -")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required"),
        ("solve absent.lp", "absent.lp: No such file"),
        ("solve .", "Is a directory"),
        ("solve model.lp --format mps", "model.lp, line 1"),
        ("solve model.lp --threads 0", "threads is 0"),
        ("solve model.lp --time-limit soon", "'soon' is not a number"),
        ("solve model.lp --time-limit nan", "time_limit is nan"),
        ("solve model.lp --epsilon 1,2,3", "epsilon has length 3"),
        ("solve model.lp --probing hard", "invalid choice"),
        ("solve model.lp --paper XYZ", "has the part 'XYZ'"),
        ("solve model.lp --without cut", "without holds 'cut'; use any of 'cuts'"),
        ("solve model.lp --start model.lp", "not a pymobb result"),
        ("solve model.lp --checkpoint model.lp", "not a pymobb checkpoint"),
    ],
)
def test_bad_input(run, line, message):
    code, out, err = run(line)
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o a.xls", "must end with one of .csv, .json, .npz"),
        ("-o a.png", "for a picture use --plot"),
        ("--plot a.csv", "must end with one of .png"),
        ("-o absent/a.csv", "there is no folder"),
        ("-o folder.csv", "it is a folder"),
        ("-o model.lp/a.csv", "Not a directory"),
        ("-o link.json", "is the model or the checkpoint"),
        ("-o a.npz --checkpoint ./a.npz", "is the model or the checkpoint"),
    ],
)
def test_outputs_are_checked_before_solving(run, monkeypatch, flags, message):
    Path("folder.csv").mkdir()
    Path("link.json").symlink_to("model.lp")
    monkeypatch.setattr(_cli, "solve", lambda *_, **__: pytest.fail("the solve began"))
    code, _, err = run(f"solve model.lp {flags}")
    assert code == 2
    assert message in err


def test_one_failed_output_does_not_lose_the_others(run, monkeypatch):
    def solve_and_lose_the_folder(*arguments, **keywords):
        os.rmdir("gone")
        return pymobb.solve(*arguments, **keywords)

    os.mkdir("gone")
    monkeypatch.setattr(_cli, "solve", solve_and_lose_the_folder)
    code, _, err = run("solve model.lp -o gone/a.csv -o a.npz")
    assert code == 1
    assert "gone/a.csv was not written" in err
    assert len(pymobb.load("a.npz")) == len(FRONT)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_points_found(stop):
    pymobb.generators.knapsack(200, 5).write("big.lp")
    flags = ["--checkpoint", "run.ckpt", "-o", "a.json", "--time-limit", "60", "--threads", "1"]
    with subprocess.Popen(
        [*COMMAND, "solve", "big.lp", *flags],
        stderr=subprocess.PIPE,
        text=True,
        # A test run that was started in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not Path("run.ckpt").exists() and process.poll() is None:
            time.sleep(0.05)
        time.sleep(0.5)
        process.send_signal(stop)
        assert process.communicate()[1].startswith("pymobb: warning: ")
    document = json.loads(Path("a.json").read_text())
    assert (process.returncode, document["status"]) == (3, "interrupted")
    assert document["points"]


def test_a_closed_pipe_is_no_error_to_print():
    with subprocess.Popen(
        [*COMMAND, "solve", "model.lp"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_demo(run):
    code, out, _ = run("demo")
    assert code == 0
    assert "the complete non-dominated set" in out
    assert "#" in out
    assert Path("pymobb-demo.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("model.opb", "min: 1 x1 ;\nmin: 2 x2 ;\n1 x1 1 x2 >= 1 ;\n"),
        ("model.mcnf", "h 1 2 0\no1 1 -1 0\no2 2 -2 0\n"),
    ],
)
def test_compressed_files_of_clauses(run, name, text):
    Path(f"{name}.xz").write_bytes(lzma.compress(text.encode()))
    code, out, _ = run(f"solve {name}.xz --quiet --output -")
    assert (code, out.split()) == (0, ["z1,z2,x1,x2", "0,2,0,1", "1,0,1,0"])


def test_help_lists_the_limits_before_the_search(capsys):
    with pytest.raises(SystemExit):
        _cli.main(["solve", "--help"])
    text = capsys.readouterr().out
    assert text.index("--time-limit") < text.index("--threads") < text.index("--paper")


@pytest.mark.parametrize(
    ("stage", "flags", "message"),
    [
        ("read", "", "while reading model.lp; give the job more memory"),
        ("load", "--start old.npz", "while reading old.npz; give the job more memory"),
        ("solve", "", "while solving; --memory-limit stops"),
        ("solve", "--memory-limit 900", "while solving; a lower --memory-limit stops"),
    ],
)
def test_running_out_of_memory_gets_the_advice_of_its_stage(
    run, monkeypatch, stage, flags, message
):
    def exhaust(*_, **__):
        raise MemoryError

    monkeypatch.setattr(_cli, stage, exhaust)
    code, _, err = run(f"solve model.lp {flags}")
    assert code == 1
    assert err.startswith(f"pymobb: error: out of memory {message}")
    assert ("--memory-limit" in err) == (stage == "solve")


def test_within_bounds_the_objectives(run):
    whole = pymobb.solve(pymobb.read("model.lp"))
    pairs = zip(whole.problem.objective_names, whole.points[1].tolist(), strict=True)
    flags = " ".join(f"--within {name}={value}" for name, value in pairs)
    code, out, _ = run(f"solve model.lp {flags} -o part.npz")
    assert (code, "part: only the points with" in out) == (0, True)
    assert pymobb.load("part.npz").points.tolist() == [whole.points[1].tolist()]


@pytest.mark.parametrize(
    ("flags", "message"),
    [("500", "NAME=X"), ("a=b", "not a number"), ("a=1", "no obj"), ("a=1 --within a=2", "twice")],
)
def test_wrong_bounds_are_bad_input(run, flags, message):
    code, _, err = run(f"solve model.lp --within {flags}")
    assert (code, message in err) == (2, True)
