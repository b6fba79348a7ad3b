"""A written file reads back to the same front."""

import bz2
import gzip
import lzma
import random
from fractions import Fraction
from math import inf

import numpy as np
import pytest

import pymobb
from model_files import MODEL
from oracle import brute_force, fault
from pymobb._exact.floats import exact
from random_models import random_model

every_format = pytest.mark.parametrize("extension", ["fgt", "lp", "mps"])
named_formats = pytest.mark.parametrize("extension", ["lp", "mps"])

AWKWARD_NAMES = [
    *(
        "",
        " ",
        "two words",
        "a\nEnd",
        "x1",
        "x2_",
        "z1",
        "c1",
        "3",
        "1e3",
        "e1",
        "-x",
        "a+b",
        "a:b",
    ),
    *("End", "st", "bin", "free", "inf", "max", "RHS", "BND", "NAME", "SOS", "MARKER", "'MARKER'"),
    *("x[1,2]", "x[a b]", "x[", "*", "$", "\\", '"', "größe", "=1+1", "Weight", "n" * 300),
]


def round_trip(folder, extension, problem):
    path = folder / f"model.{extension}"
    problem.write(path)
    return pymobb.read(path)


@every_format
def test_random_models_keep_their_front(tmp_path, extension):
    rng = random.Random(extension)
    for _ in range(40):
        model = random_model(rng, max_bits=8)
        result = pymobb.solve(round_trip(tmp_path, extension, pymobb.Problem(**model)))
        assert result.complete
        assert fault(result, brute_force(model)) is None, model


@named_formats
def test_senses_offsets_and_bounds_come_back(tmp_path, extension):
    problem = pymobb.Problem(
        [[0, 0, 0, 0, 0, 0], [1, -2.5, 0, 1e-9, 10**15, 0], [0, 1, 2, 3, 4, 0]],
        [[1, 0, -1, 0, 0, 0], [0, 0, 0, 0, 0, 0], [0.1, 0.2, 0, 0, 123456.789, 0]],
        [-4, 0, 0.3],
        objective_sense=["max", "min", "max"],
        constraint_sense=[">=", "==", "<="],
        lower=[-inf, -inf, 0, -7, 2, 0.5],
        upper=[inf, -3, inf, -2, 2, 3.5],
        offset=[5, -0.25, 0],
    )
    assert round_trip(tmp_path, extension, problem) == problem


@every_format
@pytest.mark.parametrize(
    "problem",
    [
        pymobb.Problem([1, 2]),
        pymobb.Problem([0, 0], [[1, 1], [1, 0]], [1, 2]),
        pymobb.Problem([1, 2], [1, 1], 1, lower=-inf, upper=inf),
        pymobb.Problem([Fraction(10**16 // 3, 10**16), Fraction(1, 2**70)]),
        pymobb.Problem(np.random.default_rng(0).random((2, 99)), np.full(99, 1 / 3), 2 / 3),
    ],
    ids=["no rows", "zero objective", "free", "long decimals", "doubles"],
)
def test_the_problem_itself_comes_back(tmp_path, extension, problem):
    assert round_trip(tmp_path, extension, problem) == problem


@named_formats
def test_any_name_comes_back(tmp_path, extension):
    for names in (AWKWARD_NAMES[:20], AWKWARD_NAMES[20:]):
        C = np.arange(len(names) ** 2).reshape(len(names), -1)
        upper = np.arange(len(names)) % 2 + 1
        problem = pymobb.Problem(
            C, C, 1, upper=upper, offset=1, objective_names=names, variable_names=names[::-1]
        )
        assert round_trip(tmp_path, extension, problem) == problem


@named_formats
def test_constraint_names_come_back(tmp_path, extension):
    names = [*AWKWARD_NAMES, "twice", "twice", "twice_46"]
    problem = pymobb.Problem([1, 2], np.ones((len(names), 2)), 1, constraint_names=names)
    assert round_trip(tmp_path, extension, problem).constraint_names == tuple(names)


@named_formats
def test_continuous_variables_come_back(tmp_path, extension):
    problem = pymobb.Problem(
        [[1, 2, 3, 4, 5, 6, 7], [0, 1, 0, 1, 0, 1, 0]],
        lower=[0, 0, -inf, 0, 0.5, 1, 1],
        upper=[1, 1, inf, inf, 0.5, 1, 1],
        integrality=[0, 1, 0, 1, 0, 0, 1],
        offset=[3, 0],
        variable_names=[*"abcdef", "Constant0"],
    )
    assert round_trip(tmp_path, extension, problem) == problem
    with pytest.raises(ValueError, match="cannot say that 'a' is continuous; write"):
        problem.write(tmp_path / "model.fgt")


def test_only_mop_has_bare_objective_rows(tmp_path):
    for extension, line in (("mps", " N  z2  1 1 0 0"), ("mop", " N  z2")):
        pymobb.Problem(**MODEL).write(path := tmp_path / f"model.{extension}")
        assert line in path.read_text().splitlines()


def test_aliases_resemble_their_names(tmp_path):
    pymobb.Problem([1, 2, 3], variable_names=["x[1,2]", "a b", "a-b"]).write(tmp_path / "m.lp")
    assert (tmp_path / "m.lp").read_text().endswith("Binaries\n x(1,2) a_b x3\nEnd\n")


@every_format
@pytest.mark.parametrize("unit", [Fraction(1, 3), 1 / 3, np.float32(1 / 3), np.float32(0.1)])
def test_fractions_keep_their_ties(tmp_path, extension, unit):
    def scaled(values):
        return np.array(values, dtype=np.asarray(unit).dtype) * unit

    problem = pymobb.Problem(
        scaled([[1, 2, 3, 4], [2, 1, 3, -1]]), scaled([1, 2, 3, 4]), scaled([7])
    )
    expected = pymobb.solve(problem).points
    assert len(expected) == 1
    assert np.array_equal(pymobb.solve(round_trip(tmp_path, extension, problem)).points, expected)


@every_format
def test_any_fraction_comes_back(tmp_path, extension):
    rng = random.Random(0)
    values = [
        Fraction(rng.randrange(10 ** rng.randint(1, 40)), denominator)
        for _ in range(100)
        for denominator in (rng.randint(1, 10 ** rng.randint(1, 40)), 10 ** rng.randint(1, 70))
    ]
    values += [Fraction(repr(rng.random())) for _ in range(20)] + [1 + Fraction(1, 3**99)]
    back = round_trip(tmp_path, extension, pymobb.Problem(values, values, values[0]))
    for row in (back.C[0], back.A[0]):
        assert list(map(exact, row)) == values


@every_format
def test_a_row_with_an_infinite_side_is_left_out(tmp_path, extension):
    back = round_trip(tmp_path, extension, pymobb.Problem([1, 1], [[1, 2], [3, 4]], [-inf, 5]))
    assert back == pymobb.Problem([1, 1], [3, 4], 5)


@every_format
def test_single_precision_rows_keep_their_tolerance(tmp_path, extension):
    rng = np.random.default_rng(1)
    A, x = rng.random((2, 8), dtype=np.float32), np.array([1, 0, 1, 1, 0, 0, 1, 0], np.float32)
    problem = pymobb.Problem(np.eye(8)[:2], A, A @ x, constraint_sense="==")
    result = pymobb.solve(round_trip(tmp_path, extension, problem))
    assert result.solutions.tolist() == [x.tolist()]


def test_fgt_carries_offsets_on_a_fixed_variable(tmp_path):
    back = round_trip(tmp_path, "fgt", pymobb.Problem(**MODEL, offset=[0, -2.5]))
    assert (back.C[:, 3].tolist(), back.lower[3], back.upper[3]) == ([0, -2.5], 1, 1)


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("XZ", lzma), ("bz2", bz2)])
def test_compression_by_extension(tmp_path, suffix, module):
    problem = pymobb.Problem(**MODEL)
    assert round_trip(tmp_path, f"MOP.{suffix}", problem) == problem
    assert module.decompress((tmp_path / f"model.MOP.{suffix}").read_bytes()).endswith(b"ENDATA\n")


def test_an_unknown_extension_writes_nothing(tmp_path):
    with pytest.raises(ValueError, match=r"end it with \.fgt, \.lp, \.mps"):
        pymobb.Problem(**MODEL).write(tmp_path / "model.xlsx")
    assert not list(tmp_path.iterdir())
