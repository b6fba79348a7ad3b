"""Indicator, SOS1 and general constraints admit just the solutions that they state."""

import itertools
import json
import random

import numpy as np
import pytest

import pymobb
from model_files import constraint, read, rows, variable, vector
from oracle import nondominated

N = 6  # x1, x2 and x3 are binary, and the others general
FUNCTIONS = {"MAX": max, "MIN": min, "ABS": lambda v: abs(v[0]), "AND": all, "OR": any}
PEAK = """\
Minimize multi-objectives
 peak: top
 money: 3 u + v
Subject To
 need: u + v = 4
Bounds
 u <= 3
Generals
 u v top
General Constraints
 most: top = MAX ( u , v )
End
"""


def draw(rng, kinds):
    """Draw bounds, costs and constraints. A constraint is a kind and its data."""
    lower = [0, 0, 0, *(rng.randint(-3, 1) for _ in range(3))]
    upper = [1, 1, 1, *(low + rng.randint(0, 4) for low in lower[3:])]
    constraints = []
    for kind in rng.choices(kinds, k=rng.randint(1, 3)):
        if kind == "IF":
            row = [rng.choice([0, 0, 1, -1, 2, -0.5]) for _ in range(N)]
            relation = rng.choice(["<=", ">=", "="])
            data = rng.randrange(3), rng.randrange(2), row, relation, rng.randint(-2, 3)
        elif kind == "S1":
            data = rng.sample(range(N), rng.randint(1, 4))
        else:
            pool = range(3 if kind in ("AND", "OR") else N)
            arguments = rng.choices(pool, k=1 if kind == "ABS" else rng.randint(1, 3))
            constant = [rng.choice([-1, 0, 1.5, 2])] * (kind[0] == "M" and rng.random() < 0.4)
            data = rng.choice(pool), arguments, constant
        constraints.append((kind, data))
    return lower, upper, [[rng.randint(-5, 5) for _ in range(N)] for _ in range(2)], constraints


def holds(kind, data, x):
    if kind == "IF":
        flag, value, row, relation, side = data
        excess = np.dot(row, x) - side
        return x[flag] != value or {"<=": excess <= 0, ">=": excess >= 0, "=": not excess}[relation]
    if kind == "S1":
        return sum(x[j] != 0 for j in data) <= 1
    result, arguments, constant = data
    return x[result] == FUNCTIONS[kind]([x[j] for j in arguments] + constant)


def as_lp(lower, upper, C, constraints):
    def total(row):
        return " ".join(f"{a:+} x{j}" for j, a in enumerate(row, 1))

    parts = {"Subject To": [], "SOS": [], "General Constraints": []}
    for kind, data in constraints:
        if kind == "IF":
            flag, value, row, relation, side = data
            parts["Subject To"].append(f"x{flag + 1} = {value} -> {total(row)} {relation} {side}")
        elif kind == "S1":
            parts["SOS"].append("s: S1 :: " + " ".join(f"x{j + 1}:{j}" for j in data))
        else:
            inside = ",\n ".join([*(f"x{j + 1}" for j in data[1]), *map(str, data[2])])
            parts["General Constraints"].append(f"x{data[0] + 1} = {kind}({inside})")
    parts["Bounds"] = [f"{lower[j]} <= x{j + 1} <= {upper[j]}" for j in range(N)]
    parts["Generals"] = [f"x{j + 1}" for j in range(N)]
    body = "".join(f"\n{heading}\n " + "\n ".join(lines) for heading, lines in parts.items())
    return f"Minimize\n z1: {total(C[0])}\n z2: {total(C[1])}{body}\nEnd"


def as_mps(lower, upper, C, constraints):
    matrix = {"z1": C[0], "z2": C[1]}
    parts = {"ROWS": ["N z1", "N z2"]}
    parts |= {name: [] for name in ("COLUMNS", "RHS", "BOUNDS", "SOS", "INDICATORS", "GENCONS")}
    for i, (kind, data) in enumerate(constraints):
        if kind == "IF":
            flag, value, matrix[f"r{i}"], relation, side = data
            parts["ROWS"].append({"<=": "L", ">=": "G", "=": "E"}[relation] + f" r{i}")
            parts["RHS"].append(f"R r{i} {side}")
            parts["INDICATORS"].append(f"IF r{i} x{flag + 1} {value}")
        elif kind == "S1":
            parts["SOS"] += [f"S1 s{i}", *(f"x{j + 1} {j}" for j in data)]
        else:
            names = [f"x{j + 1}" for j in (data[0], *data[1])]
            parts["GENCONS"] += [f"{kind} g{i}", *names, *map(str, data[2])]
    for j in range(N):
        parts["COLUMNS"] += [f"x{j + 1} {name} {row[j]}" for name, row in matrix.items()]
        parts["BOUNDS"] += [f"LI B x{j + 1} {lower[j]}", f"UI B x{j + 1} {upper[j]}"]
    return (
        "".join(f"{name}\n " + "\n ".join(part) + "\n" for name, part in parts.items()) + "ENDATA"
    )


def as_json(lower, upper, C, constraints):
    names = [f"x{j + 1}" for j in range(N)]
    parts = [constraint({"type": "VectorOfVariables", "variables": names}, "Integer")]
    for j, name in enumerate(names):
        parts.append(constraint(variable(name), "Interval", lower=lower[j], upper=upper[j]))
    for kind, data in constraints:
        if kind == "S1":
            members = {"type": "VectorOfVariables", "variables": [names[j] for j in data]}
            parts.append(constraint(members, "SOS1", weights=data))
            continue
        flag, value, row, relation, side = data
        inner = {
            "<=": {"type": "LessThan", "upper": side},
            ">=": {"type": "GreaterThan", "lower": side},
            "=": {"type": "EqualTo", "value": side},
        }[relation]
        function = vector([[int(j == flag) for j in range(N)], row], [0, 0])
        parts.append(
            constraint(function, "Indicator", set=inner, activate_on=("zero", "one")[value])
        )
    objective = {"sense": "min", "function": vector(C, [0, 0])}
    variables = [{"name": name} for name in names]
    return json.dumps({"variables": variables, "objective": objective, "constraints": parts})


def box(lower, upper):
    return list(itertools.product(*(range(a, b + 1) for a, b in zip(lower, upper, strict=True))))


def admitted(problem):
    """Try every value of every variable, the hidden ones too, against the rows."""
    whole = problem._whole
    x = np.array(box(whole.lower, whole.upper))
    assert set(whole.constraint_sense) <= {"<="}
    return {*map(tuple, x[(x @ whole.A.T <= whole.b).all(axis=1), :N].tolist())}


@pytest.mark.parametrize(
    ("extension", "writer", "kinds"),
    [
        ("lp", as_lp, ["IF", "S1", *FUNCTIONS]),
        ("mps", as_mps, ["IF", "S1", *FUNCTIONS]),
        ("json", as_json, ["IF", "S1"]),
    ],
)
def test_random_constraints_against_enumeration(tmp_path, extension, writer, kinds):
    rng = random.Random(extension)
    for _ in range(120):
        lower, upper, C, constraints = model = draw(rng, kinds)
        problem = read(tmp_path, extension, writer(*model))
        solutions = [x for x in box(lower, upper) if all(holds(*c, x) for c in constraints)]
        assert admitted(problem) == set(solutions), model
        result = pymobb.solve(problem, start=solutions[:3], threads=1)
        front = sorted(nondominated(np.dot(C, np.transpose(solutions)))) if solutions else []
        assert result.points.tolist() == front, model
        assert {*map(tuple, result.solutions.tolist())} <= set(solutions), model


def test_big_m_is_the_least_that_the_bounds_allow(tmp_path):
    text = "min\n z + x + y\nst\n z = 1 -> 2 x - y + 5 z <= 6\n z = 0 -> x >= -9\nbounds\n"
    text += " -1.5 <= x <= 3.5\n -2 <= y <= 4.5\nbinary\n z\ngeneral\n x\nend"
    assert rows(read(tmp_path, "lp", text)) == [([7, 2, -1], "<=", 8)]
    assert rows(read(tmp_path, "lp", PEAK)._whole)[3:] == [
        ([1, -1, 0, 4, 0], "<=", 4),  # v is at most 4, by the row
        ([1, 0, -1, 0, 3], "<=", 3),
        ([0, 0, 0, -1, -1], "<=", -1),
    ]


def test_absent_bounds_follow_from_rows_and_definitions(tmp_path):
    text = """Maximize multi-objectives
     far: top
     near: - x
    Subject To
     gap - x + y = 0
    Bounds
     gap free
     top free
     x <= 3
     y <= 2
    Generals
     x y gap size top
    General Constraints
     top = MAX ( size , x )
     size = ABS ( gap )
    End"""
    assert pymobb.solve(read(tmp_path, "lp", text)).points.tolist() == [[2, 0], [3, -3]]


def test_switches_stay_out_of_sight(tmp_path):
    problem = read(tmp_path, "lp", PEAK)
    assert problem.variable_names == ("top", "u", "v")
    assert problem.constraint_names == ("need", "most", "most")
    assert repr(problem).endswith("3 integer variables, 3 constraints, 3 hidden rows>")
    result = pymobb.solve(problem, branching_priority=[0, 2, 1])
    assert result.solutions.tolist() == [[2, 2, 2], [3, 1, 3], [4, 0, 4]]
    assert pymobb.lower_bound_set(problem).solutions.shape[1] == 3
    assert np.array_equal(pymobb.solve(problem, start=result).points, result.points)
    with pytest.raises(ValueError, match=r"start\[0\] is infeasible"):
        pymobb.solve(problem, start=[3, 2, 2])


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_added_variables_are_written_and_known_again(tmp_path, extension):
    for problem in (read(tmp_path, "lp", PEAK), read(tmp_path, "mcnf", "o1 2 1 2 0\no2 1 -1 0")):
        problem.write(tmp_path / f"copy.{extension}")
        assert pymobb.read(tmp_path / f"copy.{extension}") == problem
