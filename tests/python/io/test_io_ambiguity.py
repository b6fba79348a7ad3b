"""Text that could mean two things is read as its writer meant, or the reader says so."""

import re
from math import inf

import pytest

import pymobb
from model_files import LP, MODEL, MPS, edited, read, rows

pytestmark = pytest.mark.filterwarnings("error")

GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
GLPK = "* Problem:\n* Class:      MIP\n* Rows:       2\n"
FEASIBILITY = "Minimize\n {}\nSubject To\n a + b >= 1\n a + b <= 2\nBinaries\n a b\nEnd\n"
HEADINGS = ["bin", "gen", "int", "st", "end", "bounds", "binary", "general", "sos", "semi"]

# One model with a variable {v}, laid out as several programs do.
LAYOUTS = {
    "indented": "Maximize\n {v} + 2 x\n + 3 y\nSubject To\n {v} - x <= 1\n y +\n {v}\n <= 4\n"
    "Bounds\n {v} <= 3\nBinaries\n y\nGenerals\n {v} x\nEnd\n",
    "PuLP": "Maximize\nz1: {v} + 2 x + 3 y\nSubject To\n{v} - x <= 1\ny +\n{v}\n<= 4\n"
    "Bounds\n 0 <= {v} <= 3\nGenerals\n{v}\nx\nBinaries\ny\nEnd\n",
    "HiGHS": "max\n z1: +1 {v} +2 x +3 y\nst\n +1 {v} -1 x <= 1\n +1 y +1 {v} <= 4\n"
    "bounds\n {v} <= 3\nbin\n y\ngen\n {v}\n x\nsemi\nend\n",
}


def read_doubtfully(folder, extension, text, line, remark):
    with pytest.warns(UserWarning, match=re.escape(f"line {line}: ") + ".*" + re.escape(remark)):
        return read(folder, extension, text)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "name", [*HEADINGS, "ship-A", "2024_plan", "1-2", "2e", "a+b", "-z", "a*b"]
)
def test_an_odd_name_is_one_variable(tmp_path, layout, name):
    assert read(tmp_path, "lp", LAYOUTS[layout].format(v=name)) == pymobb.Problem(
        [1, 2, 3],
        [[1, -1, 0], [1, 0, 1]],
        [1, 4],
        objective_sense="max",
        constraint_sense="<=",
        upper=[3, inf, 1],
        variable_names=[name, "x", "y"],
    )


def test_a_word_that_may_be_a_heading_or_a_variable_is_refused(tmp_path):
    with pytest.raises(ValueError, match="line 7: 'bin' may be a heading or the variable"):
        read(tmp_path, "lp", "min\nx + bin + y\nst\nx >= 1\ngenerals\nx\nbin\ny\nend")


def test_an_indented_heading_among_variables(tmp_path):
    text = edited("lp", " x3\nEnd", " x3\n bin\nEnd")
    read_doubtfully(tmp_path, "lp", text, 17, "'bin' is read as a heading")


def test_a_glued_word_that_nothing_declares(tmp_path):
    text = edited("lp", "+ x2 >=", "+ ship-A >=")
    assert read(tmp_path, "lp", GUROBI + text).variable_names[3:] == ("ship-A",)
    split = read_doubtfully(tmp_path, "lp", text, 10, "'ship-A' is read as 'ship - A'")
    assert split.variable_names[3:] == ("ship", "A")
    bounded = read(tmp_path, "lp", text.replace("Bounds", "Bounds\n ship-A >= 0"))
    assert (bounded.variable_names[3:], bounded.integrality[3]) == (("ship-A",), 0)


def test_a_glued_word_of_known_variables(tmp_path):
    text = edited("lp", "x1 + x2 >=", "x1-x2 >=")
    assert rows(read(tmp_path, "lp", text))[1] == ([1, -1, 0], ">=", 1)
    with pytest.raises(ValueError, match="line 11: 'x1-x2' may be one name or several"):
        read(tmp_path, "lp", GUROBI + text)


@pytest.mark.parametrize(
    ("extension", "old", "new", "line", "remark"),
    [
        ("lp", " x3\nEnd", " x3,\nEnd", 16, "'x3,' is read as a variable, but nothing uses it"),
        ("lp", "Generals", "Generalls", 15, "'Generalls' is read as a variable"),
        ("lp", "x1 + x2 >=", "x1\u2212x2 >=", 10, "write operators in ASCII"),
        ("lp", "x3 <= 3", "x4 <= 3", 12, "'x4' is read as a variable, but nothing uses it"),
        ("lp", "x1 + x2 >=", "2 (x1 + x2) >=", 10, "'(x1' is read as the name of a continuous"),
        ("lp", "x1 + x2 >=", "|x1 - x2| >=", 10, "'|x1' is read as the name"),
        ("lp", "x1 + x2 >=", "abs(x1-x2) >=", 10, "'abs(x1-x2)' is read as the name"),
        ("lp", "x1 + x2 >=", "x1/2 + x2 >=", 10, "'x1/2' is read as the name"),
        ("lp", "x1 + x2 >=", "x1/x2 >=", 10, "'x1/x2' is read as the name"),
        ("lp", "x1 + x2 >=", "x1 + x2!=", 10, "'x2!' is read as the name"),
        ("lp", "+ 5 x3", "+ 5 x3;", 7, "'x3;' is read as the name"),
        ("lp", "x1 + x2 >=", "x1 + X2 >=", 10, "check whether 'x2' is meant"),
        ("lp", " z2:", " min:", 5, "'min' is read as an objective's name, not as its sense"),
        ("lp", "x3 <= 3", "x3 <= 3\n x3 free", 13, "'free' lifts the upper bound of 'x3'"),
        ("lp", "x3 <= 3", "Integers\n x3", 13, "CPLEX takes it for binary"),
        ("lp", "4 x1", f"{GUROBI}7 + 4 x1", 3, "Gurobi takes it for a name"),
        ("lp", "x1 + x2 >= 1", "x3 = 1 -> x2 >= 1", 10, "'x3' stands for true or false"),
        ("mps", "ENDATA", " UP BND x3 5\nENDATA", 23, "'x3' is given the same bound twice"),
        ("mps", "RHS\n", " x1 some2 1\nRHS\n", 20, "both inside and outside integer markers"),
        ("mps", "OBJSENSE\n    MAX\n", GLPK, 4, "GLPK writes no sense"),
        ("mps", MPS[: MPS.index("ROWS")], "* ENCODING=ISO-8859-1\n", 4, "CPLEX negates only"),
    ],
)
def test_a_doubt(tmp_path, extension, old, new, line, remark):
    text = edited(extension, old, new)
    if "some2" in text:
        text = text.replace("COLUMNS", " G some2\nCOLUMNS")
    read_doubtfully(tmp_path, extension, text, line, remark)


@pytest.mark.parametrize("name", ["spare", "x_(1,_2)", "km/h", "X1"])
def test_a_continuous_variable_needs_no_declaration(tmp_path, name):
    text = edited("lp", "x1 + x2 >=", f"x1 + {name} >=").replace("5 x3", f"5 x3 - {name}")
    assert read(tmp_path, "lp", text).integrality.tolist() == [1, 1, 1, 0]


@pytest.mark.parametrize("word", ["x1+1", "x1/2", "!x1", "¬x1", "x1~x2", "x1,", "x1!"])
def test_an_opb_name_holds_no_operator(tmp_path, word):
    with pytest.raises(ValueError, match=re.escape(f"line 2: expected a variable, found '{word}'")):
        read(tmp_path, "opb", f"min: 1 x[1,2] ;\n1 {word} = 1 ;")


def test_only_a_bare_zero_surely_makes_objectives_of_rows(tmp_path):
    def objectives(problem):
        return problem.C.tolist()

    assert objectives(read(tmp_path, "lp", FEASIBILITY.format("obj: 0"))) == [[1, 1], [1, 1]]
    assert objectives(read(tmp_path, "lp", GUROBI + FEASIBILITY.format(""))) == [[0, 0]]
    assert objectives(read(tmp_path, "lp", FEASIBILITY.format("").replace("2", "3"))) == [[0, 0]]
    term = read_doubtfully(tmp_path, "lp", FEASIBILITY.format("0 a"), 2, "read as constraints")
    assert objectives(term) == [[0, 0]]
    blank = read_doubtfully(tmp_path, "lp", FEASIBILITY.format("obj:"), 2, "read as objectives")
    assert objectives(blank) == [[1, 1], [1, 1]]
    with pytest.raises(ValueError, match="the objective is a bare 0"):
        read(tmp_path, "lp", "min 0\nst\n 1 <= a + b <= 2\nbinary\n a b\nend")


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("FX B x3 1\n BV B x3", (1, 1)),
        ("UP B x3 0\n BV B x3", (0, 0)),
        ("LO B x3 -3\n UP B x3 5\n BV B x3", (0, 1)),
        ("BV B x3\n UP B x3 1", (0, 1)),
        ("UP B x3 3.0D+00\n MI B x3", (-inf, 3)),
    ],
)
def test_a_later_mps_bound_only_narrows(tmp_path, lines, expected):
    problem = read(tmp_path, "mps", edited("mps", "UP BND x3 3", lines))
    assert (problem.lower[2], problem.upper[2]) == expected


@pytest.mark.parametrize("name", ["$x", "$", "*", "*x", "NAME", "LAZYCONS", "S1"])
def test_an_mps_name_that_looks_like_a_comment_or_a_heading(tmp_path, name):
    text = MPS.replace("x3", name).replace("some", "$some").replace(" 3\nEND", " 3 $three\nEND")
    problem = read(tmp_path, "mps", text)
    assert problem == pymobb.Problem(**MODEL, variable_names=["x1", "x2", name])
    assert problem.constraint_names == ("room", "$some")


def test_comments_that_hold_part_of_the_model(tmp_path):
    pulp = edited("mps", "OBJSENSE\n    MAX\n", "*SENSE:Maximize\n")
    assert read(tmp_path, "mps", pulp) == pymobb.Problem(**MODEL)
    glpk = edited("lp", "Subject To", "\\* constant term = -7 *\\\nSubject To")
    assert read(tmp_path, "lp", glpk).offset.tolist() == [-7, 0]
    glpk = GLPK + edited("mps", "BOUNDS", " RHS z1 -7\nBOUNDS")
    assert read(tmp_path, "mps", glpk).offset.tolist() == [-7, 0]


def test_names_of_constraints(tmp_path):
    text = edited("lp", " some:", " 1 <= x1 + x3 <= 2\n max-load : x1 <= 1\n c2:")
    names = ("room", "c2_", "c3", "max-load", "c2")
    assert read(tmp_path, "lp", text).constraint_names == names
    in_code_page = LP.replace("room", "größe").encode("cp1252")
    assert read(tmp_path, "lp", in_code_page).constraint_names == ("c1", "some")
    converted = "\\ENCODING=ISO-8859-1\n" + LP.replace("room", "größe")
    assert read(tmp_path, "lp", converted).constraint_names == ("größe", "some")


def test_pulp_4_negates_what_it_maximises(tmp_path):
    text = "*SENSE:Maximize\nNAME p\nROWS\n N OBJ\nCOLUMNS\n x OBJ {}\nENDATA\n"
    assert read(tmp_path, "mps", text.format("5.000000000000e+00")).C.tolist() == [[5]]
    with pytest.warns(UserWarning, match="PuLP 4 negates"):
        problem = read(tmp_path, "mps", text.format("-5.000000000000e0"))
    assert (problem.C.tolist(), problem.objective_sense) == ([[5]], ("max",))


@pytest.mark.parametrize(
    "rest",
    [
        "IMPORTANCES\nx1 2\nx2 1\n",
        "Solved in 1991, to 17 digits.",
        "NAME other\n*SENSE:Minimize\nROWS\n N z\nENDATA\n",
        f"notes on it\n{GLPK}",
    ],
)
def test_text_after_endata_is_left_out_with_a_warning(tmp_path, rest):
    text = edited("mps", "RHS  room  6", "RHS  z1  2\n    RHS  room  6") + "* the end\n\n"
    plain = read(tmp_path, "mps", text)
    with pytest.warns(UserWarning, match="line 27: the text after ENDATA is left out"):
        assert read(tmp_path, "mps", text + rest) == plain


def test_many_free_rows_are_refused_with_the_way_on(tmp_path):
    text = edited("mps", " L  room", "".join(f" N  free{k}\n" for k in range(38)) + " L  room")
    with pytest.raises(ValueError, match=r"line 38: .* 40 N rows .* free rows, drop them: .*HiGHS"):
        read(tmp_path, "mps", text)
