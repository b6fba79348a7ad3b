"""The rules of each format."""

from math import inf

import pytest

import pymobb
from model_files import (
    FGT,
    LP,
    MODEL,
    constraint,
    edited,
    mof,
    read,
    rows,
    scalar,
    variable,
    vector,
)

LAST_ROWS = """\
maximize 0
subject to
2 a + 3 b <= 4
gain: a + 5 b + 1 > 1
4 a - b < 2
integers
 a b
end
"""


@pytest.mark.parametrize(
    "text",
    [" ".join(FGT.split()[2:]), FGT.replace(" ", "\n").replace("#\n", "#")],
    ids=["one line", "a number a line"],
)
def test_fgt_records_may_share_a_line_or_wrap(tmp_path, text):
    assert read(tmp_path, "fgt", text) == pymobb.Problem(**MODEL)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Subject To", "s.t."),
        ("Subject To\n", "st "),
        ("Subject To", "such that"),
        ("Subject To", "Subject To:"),
        (" some:", "Lazy Constraints\n some:"),
        ("Maximize multi-objectives", "max"),
        ("Binaries\n", "bin "),
        ("Generals", "Integers"),
        ("End", "semi\nsos\nEnd \\ done"),
        ("2 x1 + 3 x2 + x3 <= 6\n", "2x1+3*x2+x3=<6 "),
        ("2 x1 + 3 x2 + x3 <= 6", "0.1 x1 + 1.9 x1 - -3 x2 + x3 + 2\n < 8"),
        (" some: x1 + x2 >= 1", "x1 + x2 + 0 x3 => +1"),
        (" some:", " end :"),
        ("x3 <= 3", "x3 <= 9\n 3 >= x3\n x1 free"),
    ],
)
def test_lp_spellings(tmp_path, old, new):
    assert read(tmp_path, "lp", edited("lp", old, new)) == pymobb.Problem(**MODEL)


@pytest.mark.parametrize(
    "name", ["x[8,30]", "flow[a-b]", "y(1)(-2)", "größe", "e1", "bin1", "x#1.a"]
)
def test_lp_names_are_kept(tmp_path, name):
    problem = read(tmp_path, "lp", LP.replace("x3", name).replace("z2", "jobs"))
    names = {"variable_names": ["x1", "x2", name], "objective_names": ["z1", "jobs"]}
    assert problem == pymobb.Problem(**MODEL, **names)


def test_lp_weights_reverse_the_sense_and_do_not_scale(tmp_path):
    problem = read(tmp_path, "lp", edited("lp", "z2:", "none:\n z2: Weight=-2.5\n 7 +"))
    assert problem.objective_sense == ("max", "max", "min")
    assert problem.C.tolist() == [[4, 7, 2], [0, 0, 0], [3, -1, 5]]
    assert problem.offset.tolist() == [0, 0, 7]


@pytest.mark.parametrize(
    ("bound", "expected"),
    [
        ("", (0, inf)),
        ("x3 free", (-inf, inf)),
        ("x3 = -2", (-2, -2)),
        ("-Inf <= x3 <= 4", (-inf, 4)),
        ("4 >= x3 >= -1", (-1, 4)),
        ("-1e+30 <= x3 <= +infinity", (-inf, inf)),
        ("99999999999999999999 <= x3 <= 1e20", (10**20 - 1, 10**20)),
    ],
)
def test_lp_bounds(tmp_path, bound, expected):
    problem = read(tmp_path, "lp", edited("lp", "x3 <= 3", bound))
    assert (problem.lower[2], problem.upper[2]) == expected


def test_lp_binaries_keep_tighter_bounds(tmp_path):
    problem = read(tmp_path, "lp", edited("lp", "x3 <= 3", "x1 = 1\n x2 <= 5"))
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([1, 0, 0], [1, 1, inf])


def test_lp_ranges_and_rows_without_terms(tmp_path):
    text = edited("lp", " some: x1 + x2 >= 1", "0 >= -1\n-x1 = 0\nr: -1 <= 2 x1 - x2 <= 1e25")
    assert rows(read(tmp_path, "lp", text))[1:] == [
        ([0, 0, 0], ">=", -1),
        ([-1, 0, 0], "==", 0),
        ([2, -1, 0], ">=", -1),
        ([2, -1, 0], "<=", 10**25),
    ]


def test_a_fixed_variable_need_not_be_integer(tmp_path):
    text = edited("lp", "Bounds", "Bounds\n one = 1\n half = 0.5")
    text = text.replace("+ 5 x3", "+ 5 x3 + 9 one + 3 half").replace(" <= 6", " + 4 half <= 6")
    problem = read(tmp_path, "lp", text)
    assert problem.variable_names == ("x1", "x2", "x3", "one")
    assert (problem.lower[3], problem.upper[3], problem.C[1, 3]) == (1, 1, 9)
    assert (problem.offset.tolist(), problem.b.tolist()) == ([0, 1.5], [4, 1])


def test_lp_objectives_as_last_rows(tmp_path):
    assert read(tmp_path, "lp", LAST_ROWS) == pymobb.Problem(
        [[1, 5], [4, -1]],
        [2, 3],
        4,
        objective_sense="max",
        constraint_sense="<=",
        offset=[1, 0],
        objective_names=["gain", "z2"],
        variable_names=["a", "b"],
    )


@pytest.mark.parametrize(
    ("old", "new", "p", "upper"),
    [
        ("integers", "generals", 2, [inf, inf]),
        ("integers", "bounds\n a <= 7\nintegers", 2, [7, 1]),
    ],
)
def test_lp_integers_are_binary_beside_last_rows(tmp_path, old, new, p, upper):
    problem = read(tmp_path, "lp", LAST_ROWS.replace(old, new))
    assert (len(problem.C), problem.upper.tolist()) == (p, upper)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"),
        ("NAME small\n", ""),
        ("    RHS  room", "    room"),
        (" UP BND x3 3", " UI x3 3\n BV x1\n BV x2 1"),
        (" UP BND x3 3", " UP BND x3 3 $ three\n BV BND x1\n BV BND x2 1"),
        (" N  z2", " N  z2 1 3.5 0 0"),
        ("ENDATA", "RANGES\nSOS\nENDATA"),
    ],
)
def test_mps_spellings(tmp_path, old, new):
    assert read(tmp_path, "mop", edited("mps", old, new)) == pymobb.Problem(**MODEL)


def test_mps_weights_and_constants(tmp_path):
    text = edited("mps", " N  z2", " N  z2 0 -1 0 0").replace("BOUNDS", "  RHS z1 -10\nBOUNDS")
    problem = read(tmp_path, "mps", text.replace("OBJSENSE\n    MAX\n", ""))
    assert (problem.objective_sense, problem.offset.tolist()) == (("min", "max"), [10, 0])


@pytest.mark.parametrize(
    ("bound", "expected"),
    [
        ("", (0, 1)),
        ("LO B x3 0", (0, inf)),
        ("PL B x3", (0, inf)),
        ("MI B x3", (-inf, inf)),
        ("FR B x3", (-inf, inf)),
        ("FX B x3 2", (2, 2)),
        ("UP B x3 -1\n LI B x3 -4", (-4, -1)),
        ("UP B x3 1e30", (0, inf)),
        ("UP B x3 1.7976931348623157e308", (0, inf)),
    ],
)
def test_mps_bounds(tmp_path, bound, expected):
    problem = read(tmp_path, "mps", edited("mps", "UP BND x3 3", bound))
    assert (problem.lower[2], problem.upper[2]) == expected


@pytest.mark.parametrize(
    ("kind", "width", "lower", "upper"),
    [
        *(("G", width, 6, 8) for width in (2, -2)),
        *(("L", width, 4, 6) for width in (2, -2)),
        ("E", 0.1, 6, 6.1),
        ("E", -2, 4, 6),
    ],
)
def test_mps_ranges(tmp_path, kind, width, lower, upper):
    text = edited("mps", "BOUNDS", f"RANGES\n R room {width}\nBOUNDS").replace(" L ", f" {kind} ")
    expected = [([2, 3, 1], ">=", lower), ([2, 3, 1], "<=", upper)]
    assert rows(read(tmp_path, "mps", text))[:2] == expected


def test_mof_rows_and_bounds(tmp_path):
    twice = scalar([0.1, 0, 0], constant=2)
    twice["terms"] += scalar([0.2, 1, 0])["terms"]
    text = mof(
        constraint(twice, "Interval", lower=1, upper=3),
        constraint(scalar([1, 0, 1]), "EqualTo", value=2),
        constraint(vector([[1, 0, 0], [0, 1, 1]], [-1, 4]), "Nonpositives", dimension=2),
        constraint(vector([[0, 2, 0]], [0]), "HyperRectangle", lower=[1], upper=[inf]),
        constraint(variable("x3"), "LessThan", upper=9),
        constraint(variable("x3"), "GreaterThan", lower=1),
    )
    problem = read(tmp_path, "json", text)
    assert rows(problem)[2:] == [
        ([0.3, 1, 0], ">=", -1),
        ([0.3, 1, 0], "<=", 1),
        ([1, 0, 1], "==", 2),
        ([1, 0, 0], "<=", 1),
        ([0, 1, 1], "<=", -4),
        ([0, 2, 0], ">=", 1),
    ]
    assert (problem.lower[2], problem.upper[2]) == (1, 3)


@pytest.mark.parametrize(
    ("objective", "C", "offset"),
    [
        ({"type": "VectorOfVariables", "variables": ["x3", "x1"]}, [[0, 0, 1], [1, 0, 0]], [0, 0]),
        (vector([[1, 2, 3], [0, 0, 0]], [5, -6]), [[1, 2, 3], [0, 0, 0]], [5, -6]),
        (scalar([1, 2, 3], constant=4), [[1, 2, 3]], [4]),
    ],
)
def test_mof_objectives(tmp_path, objective, C, offset):
    problem = read(tmp_path, "json", mof(objective=objective))
    assert (problem.C.tolist(), problem.offset.tolist()) == (C, offset)
