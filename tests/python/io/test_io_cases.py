"""Small files as other tools write them, each with its right answer."""

import json
from pathlib import Path

import pytest

import pymobb

FOLDER = Path(__file__).parents[1] / "data" / "files"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


@pytest.mark.filterwarnings("ignore:.*the objective is zero")
@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if "points" in case])
def test_a_file_gives_its_front(name):
    result = pymobb.solve(pymobb.read(FOLDER / name))
    assert result.complete
    assert result.points.tolist() == EXPECTED[name]["points"]


def test_a_front_with_segments_is_solved():
    problem = pymobb.read(FOLDER / "two_shipments.lp")
    result = pymobb.solve(problem)
    assert (result.points.tolist(), result.segments.tolist()) == ([[26, 34], [41, 19]], [[0, 1]])
    assert pymobb.lower_bound_set(problem).vertices.round(9).tolist() == [[26, 34], [41, 19]]


def test_a_declared_code_page_gives_the_names():
    assert pymobb.read(FOLDER / "latin1_cplex.lp").variable_names[:2] == ("Zürich#0", "größe#1")
