"""One small model in every format, and the means to read a text as a file."""

import json
import tracemalloc

import pytest

import pymobb

MODEL = {
    "C": [[4, 7, 2], [3, -1, 5]],
    "A": [[2, 3, 1], [1, 1, 0]],
    "b": [6, 1],
    "objective_sense": "max",
    "constraint_sense": ["<=", ">="],
    "upper": [1, 1, 3],
}
FRONT = [(10, 18), (13, 14)]

FGT = """\
# café
3 2 2

maxsum maxsum

4 7 2
3 -1 5

2 3 1
1 1 0

1 6
0 1

0 0 0
1 1 3
"""

LP = """\
\\ café
Maximize multi-objectives
 z1: Priority=2 Weight=1 AbsTol=0 RelTol=0
  4 x1 + 7 x2 + 2 x3
 z2:
  3 x1 - x2
  + 5 x3
Subject To
 room: 2 x1 + 3 x2 + x3 <= 6
 some: x1 + x2 >= 1
Bounds
 x3 <= 3
Binaries
 x1 x2
Generals
 x3
End
"""

MPS = """\
* café
NAME small
OBJSENSE
    MAX
ROWS
 N  z1
 N  z2
 L  room
 G  some
COLUMNS
    M   'MARKER'  'INTORG'
    x1  z1  4  z2  3
    x1  room  2  some  1
    x2  z1  7  z2  -1
    x2  room  3  some  1
    x3  z1  2  z2  5
    x3  room  1
    M   'MARKER'  'INTEND'
RHS
    RHS  room  6  some  1
BOUNDS
 UP BND x3 3
ENDATA
"""


def terms(row):
    return [{"coefficient": a, "variable": f"x{j}"} for j, a in enumerate(row, 1) if a]


def vector(rows, constants):
    return {
        "type": "VectorAffineFunction",
        "terms": [
            {"output_index": k, "scalar_term": term}
            for k, row in enumerate(rows, 1)
            for term in terms(row)
        ],
        "constants": constants,
    }


def scalar(row, constant=0):
    return {"type": "ScalarAffineFunction", "terms": terms(row), "constant": constant}


def variable(name):
    return {"type": "Variable", "name": name}


def constraint(function, kind, **fields):
    return {"function": function, "set": {"type": kind, **fields}}


def mof(*extra, objective=None):
    """Write the model as MathOptFormat, with the objective on line 3 and extra rows from 10 on."""
    constraints = [
        constraint(scalar(MODEL["A"][0]), "LessThan", upper=6),
        constraint(scalar(MODEL["A"][1]), "GreaterThan", lower=1),
        constraint({"type": "VectorOfVariables", "variables": ["x1", "x2"]}, "ZeroOne"),
        constraint(variable("x3"), "Integer"),
        constraint(variable("x3"), "Interval", lower=0, upper=3),
        *extra,
    ]
    goal = {"sense": "max", "function": objective or vector(MODEL["C"], [0, 0])}
    return (
        '{"description": "café", "version": {"major": 1, "minor": 7},\n'
        '"variables": [{"name": "x1"}, {"name": "x2"}, {"name": "x3"}],\n'
        f'"objective": {json.dumps(goal)},\n'
        '"constraints": [\n' + ",\n".join(map(json.dumps, constraints)) + "]}\n"
    )


TEXTS = {"fgt": FGT, "lp": LP, "mps": MPS, "mof.json": mof()}


def read(folder, extension, content):
    path = folder / f"model.{extension}"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return pymobb.read(path)


def peak_of_refusal(folder, extension, content, message):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            read(folder, extension, content)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def edited(extension, old, new):
    assert old in TEXTS[extension]
    return TEXTS[extension].replace(old, new, 1)


def rows(problem):
    return list(zip(problem.A.tolist(), problem.constraint_sense, problem.b.tolist(), strict=True))
