"""The formats of pseudo-Boolean and MaxSAT solvers."""

import itertools
import random
import re
from fractions import Fraction

import numpy as np
import pytest

import pymobb
from model_files import read, rows
from oracle import nondominated

OPB = """\
* #variable= 3 #constraint= 2
min: +3 x10 -2 ~x2 ;
max: 1 x1 4 x2 ;
* a comment
+1 x1 +2 ~x10 >= 1 ;
1 x1 1 x2 1 x10 = 2 ;
"""
MCNF = """\
c a comment
h 1 -2 0
h 2 7 0
o1 3 -1 0
o1 4 7 0
o2 5 1 -7 0
"""
TEXTS = {"opb": OPB, "mcnf": MCNF}


def test_opb(tmp_path):
    assert read(tmp_path, "mopb", OPB) == pymobb.Problem(
        [[0, 2, 3], [1, 4, 0]],
        [[1, 0, -2], [1, 1, 1]],
        [-1, 2],
        objective_sense=["min", "max"],
        constraint_sense=[">=", "=="],
        offset=[-2, 0],
        variable_names=["x1", "x2", "x10"],
    )


def test_only_a_longer_soft_clause_gets_a_variable(tmp_path):
    problem = read(tmp_path, "mcnf", MCNF)
    assert problem.variable_names == ("x1", "x2", "x7", "breach5")
    assert (problem.C.tolist(), problem.offset.tolist()) == ([[3, 0, -4, 0], [0, 0, 0, 5]], [4, 0])
    assert rows(problem) == [
        ([1, -1, 0, 0], ">=", 0),
        ([0, 1, 1, 0], ">=", 1),
        ([1, 0, -1, 1], ">=", 0),
    ]


@pytest.mark.parametrize("extension", TEXTS)
@pytest.mark.parametrize(
    "saving",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(" ;", ";").replace(">= ", ">=").replace(": ", ":"),
        lambda text: "\n" + re.sub("(?m)^", "\t", text).rstrip(),
        lambda text: text.replace("min", "MIN").replace("h ", "H ").replace("o1", "O1"),
        lambda text: text.replace(" 1 ", "\n1 ").partition("\n")[2],
    ],
)
def test_layout_changes_nothing(tmp_path, extension, saving):
    expected = read(tmp_path, extension, TEXTS[extension])
    assert read(tmp_path, extension, saving(TEXTS[extension])) == expected
    assert read(tmp_path, "txt", saving(TEXTS[extension])) == expected


def test_opb_names_constants_and_large_numbers(tmp_path):
    big = 2**62
    text = f"min: {big} ~b {big} ~b 0.1 a 0.2 a 7;\nmin: ;\n1 a -1 a <= {big};\n>= -1;"
    problem = read(tmp_path, "opb", text)
    assert problem.variable_names == ("b", "a")
    assert problem.C.tolist() == [[-2 * big, Fraction(3, 10)], [0, 0]]
    assert problem.offset.tolist() == [2 * big + 7, 0]
    assert rows(problem) == [([0, 0], "<=", big), ([0, 0], ">=", -1)]


def front_of(n, costs):
    """Try every assignment. ``costs`` takes a test of literals, and gives a point or None."""
    assignments = itertools.product([False, True], repeat=n)
    points = [costs(lambda v, x=x: x[abs(v) - 1] == (v > 0)) for x in assignments]
    points = [point for point in points if point is not None]
    return sorted(nondominated(np.array(points).T)) if points else []


def literals(rng, size):
    return [rng.choice([-1, 1]) * rng.randint(1, 6) for _ in range(size)]


@pytest.mark.parametrize("seed", range(30))
def test_random_clauses_give_the_front_of_enumeration(tmp_path, seed):
    rng = random.Random(seed)
    hard = [literals(rng, rng.randint(seed > 0, 4)) for _ in range(5)]
    soft = [(i % 3, rng.randint(0, 9), literals(rng, rng.randint(0, 3))) for i in range(14)]
    lines = [["h", *clause] for clause in hard] + [[f"o{k + 1}", w, *c] for k, w, c in soft]
    rng.shuffle(lines)

    def costs(holds):
        if not all(any(map(holds, clause)) for clause in hard):
            return None
        return [sum(w for j, w, c in soft if j == k and not any(map(holds, c))) for k in range(3)]

    text = "".join(f"{' '.join(map(str, line))} 0\n" for line in lines)
    assert pymobb.solve(read(tmp_path, "mcnf", text)).points.tolist() == front_of(6, costs)


@pytest.mark.parametrize("seed", range(30))
def test_random_sums_give_the_front_of_enumeration(tmp_path, seed):
    rng = random.Random(seed)
    sums = [[(rng.randint(-5, 5), v) for v in literals(rng, 6)] for _ in range(4)]
    spelled = [" ".join(f"{w:+} {'~' * (v < 0)}x{abs(v)}" for w, v in terms) for terms in sums]

    def costs(holds):
        first, second, low, high = (sum(w * holds(v) for w, v in terms) for terms in sums)
        return [first, second] if low >= -1 and high <= 2 else None

    text = "min: {};\n{} >= -1;\nmin: {};\n{} <= 2;".format(*(spelled[i] for i in (0, 2, 1, 3)))
    assert pymobb.solve(read(tmp_path, "opb", text)).points.tolist() == front_of(6, costs)


@pytest.mark.parametrize(
    ("extension", "old", "new", "line", "cause"),
    [
        ("opb", "+2 ~x10", "+2 x2 ~x10", 5, "products of variables are not supported"),
        ("opb", ">= 1", "> 1", 5, "expected a coefficient, >=, <=, = or ;, found '>'"),
        ("opb", ">= 1 ;", ">= 1", 6, "expected ;, found '1'"),
        ("opb", "= 2 ;", "= 2", 6, "expected ;, found the end of the file"),
        ("opb", " >= 1", "", 5, "expected >=, <= or =, found ';'"),
        ("opb", "4 x2 ;", "4 x2", 3, "this objective runs into a constraint"),
        ("opb", "+3 x10", "3 000 x10", 2, "expected a variable, found '000'"),
        ("opb", "+3 x10", "3,5 x10", 2, "'3,5' is not a finite number"),
        ("opb", "* a comment", "soft: 6 ;", 4, "soft constraints are not supported"),
        ("opb", "1 x1 1 x2 1 x10 = 2 ;", "", 1, "the header promises 2 constraints"),
        ("opb", "min: +3 x10 -2 ~x2 ;\nmax: 1 x1 4 x2 ;", "", 4, "the model has no objective"),
        ("opb", "* a comment", "min: ;" * 31, 4, "there are more objectives than the limit of 32"),
        ("mcnf", "-2 0", "-2", 3, "expected a literal or 0, found 'h'"),
        ("mcnf", "-7 0", "-7", 6, "expected a literal or 0, found the end of the file"),
        ("mcnf", "h 2 7", "2 7", 3, "expected h, or o1, o2, ..., found '2'"),
        ("mcnf", "h 2 7", "h 2 0 7", 3, "expected h, or o1, o2, ..., found '7'"),
        ("mcnf", "o2", "o0", 6, "expected h, or o1, o2, ..., found 'o0'"),
        ("mcnf", "o2", "o33", 6, "there are more objectives than the limit of 32"),
        ("mcnf", "o1 4", "o1 -4", 5, "expected a weight of 0 or more, found '-4'"),
        ("mcnf", "o1 4", "o1 x", 5, "'x' is not a finite number"),
        ("mcnf", MCNF[MCNF.index("o1") :], "", 2, "the model has no objective"),
    ],
)
def test_a_fault(tmp_path, extension, old, new, line, cause):
    assert old in TEXTS[extension]
    with pytest.raises(ValueError, match=re.escape(f"line {line}: {cause}")):
        read(tmp_path, extension, TEXTS[extension].replace(old, new, 1))


@pytest.mark.parametrize("extension", TEXTS)
def test_random_damage_is_read_or_refused_by_line(tmp_path, extension):
    rng = random.Random(extension)
    pieces = re.findall(r"\w+|\s+|.", TEXTS[extension])
    spares = [*pieces, *"-+*~;:=<>.\n", "inf", "1e400", "1e-7", "9" * 30]
    outcomes = set()
    for _ in range(400):
        damaged = list(pieces)
        at = rng.randrange(len(damaged))
        damaged[at : at + rng.choice([0, 1, 5, 99])] = rng.choices(spares, k=rng.randint(0, 2))
        try:
            outcomes.add(type(read(tmp_path, extension, "".join(damaged))).__name__)
        except ValueError as error:
            outcomes.add("refused" if re.search(r", line \d+: \S", str(error)) else str(error))
    assert outcomes == {"Problem", "refused"}
