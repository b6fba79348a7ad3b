"""`LinearConstraint`, `replace`, how a problem shows itself, and the keywords of `solve`."""

import inspect
import math
import typing
import warnings

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import LinearConstraint

import pymobb
from pymobb import Problem
from pymobb._problem.options import SPECS
from pymobb._solve.keywords import Keywords

SHOP = {
    "C": [[70, 25, 0], [-3.5, 1, 0.1 + 0.2]],
    "A": [[8, 3, 5], [-1, 1, 0]],
    "b": [60, 0],
    "objective_sense": ["max", "min"],
    "constraint_sense": ["<=", ">="],
    "upper": [1, math.inf, 2.5],
    "offset": [-100, 0],
    "integrality": [1, 1, 0],
    "objective_names": ["profit", "waste"],
    "variable_names": ["tables", "chairs", "<glue>"],
    "constraint_names": ["wood", "sets"],
}


def test_linear_constraints_become_rows():
    ranged = LinearConstraint([[1, 2], [3, 4], [5, 6]], [1, 2, -np.inf], [3, 2, np.inf])
    sparse = LinearConstraint(scipy.sparse.csr_array([[0, 7]]), ub=8)
    problem = Problem([1, 1], [ranged, sparse], constraint_names=list("pqrs"))
    assert problem.A.tolist() == [[1, 2], [1, 2], [3, 4], [5, 6], [0, 7]]
    assert problem.b.tolist() == [1, 3, 2, math.inf, 8]
    assert problem.constraint_sense == (">=", "<=", "==", "<=", "<=")
    assert problem.constraint_names == tuple("ppqrs")
    assert pymobb.solve([1, 2], LinearConstraint([1, 1], 1, 2)).points.tolist() == [[1]]
    for extra in ({"b": 1}, {"constraint_sense": "<="}):
        with pytest.raises(ValueError, match="beside a LinearConstraint"):
            Problem([1, 1], ranged, **extra)


def test_replace_changes_only_what_it_is_given():
    problem = Problem(**SHOP)
    assert problem.replace() == problem
    assert problem.replace(b=[50, 1]) == Problem(**SHOP | {"b": [50, 1]})
    by_name = problem.replace(b={"wood": 50}, upper={"chairs": 4}, objective_sense={"waste": "max"})
    changes = {"b": [50, 0], "upper": [1, 4, 2.5], "objective_sense": "max"}
    assert by_name == Problem(**SHOP | changes)
    assert by_name.constraint_names == ("wood", "sets")
    assert problem == Problem(**SHOP)
    with pytest.raises(ValueError, match="'oak', which is no constraint"):
        problem.replace(b={"oak": 1})
    with pytest.raises(ValueError, match="several rows share"):
        problem.replace(constraint_names=["range", "range"]).replace(b={"range": 1})
    with pytest.raises(TypeError, match="no keyword 'uper'"):
        problem.replace(uper=1)


def test_replace_can_change_sizes():
    problem = Problem([[1, 2]], scipy.sparse.csr_array([[1, 1]]), 1, constraint_sense="<=", upper=3)
    assert scipy.sparse.issparse(problem.replace(b=2).A)
    larger = {"C": np.eye(3), "A": np.eye(3), "b": 2}
    assert problem.replace(**larger) == Problem(**larger, constraint_sense="<=", upper=3)
    assert problem.replace(A=None) == Problem([[1, 2]], upper=3)
    assert Problem(**SHOP).replace(A=LinearConstraint([1, 1, 1], 2)).b.tolist() == [2]


def test_replace_keeps_hidden_rows_or_refuses(tmp_path):
    text = "Maximize\n top\nSubject To\n a + b <= 5\nBounds\n a <= 2\n b <= 3\nGenerals\n a b\n"
    (tmp_path / "max.lp").write_text(f"{text}General Constraints\n top = MAX ( a , b )\nEnd\n")
    problem = pymobb.read(tmp_path / "max.lp")
    assert pymobb.solve(problem.replace(upper={"b": 1}, offset=10)).points.tolist() == [[12]]
    for changes in ({"upper": {"b": 9}}, {"b": 9}):
        with pytest.raises(ValueError, match="hidden rows"):
            problem.replace(**changes)


def test_a_problem_shows_its_algebra():
    problem = Problem(**SHOP)
    assert str(problem).splitlines()[1:] == [
        "max profit: 70 tables + 25 chairs - 100",
        "min waste: -3.5 tables + chairs + 0.3 <glue>",
        "subject to",
        "  wood: 8 tables + 3 chairs + 5 <glue> <= 60",
        "  sets: -tables + chairs >= 0",
        "variables",
        "  binary: tables",
        "  integer >= 0: chairs",
        "  continuous from 0 to 2.5: <glue>",
    ]
    assert "5 &lt;glue&gt; &lt;= 60" in problem._repr_html_()


def test_a_large_problem_shows_its_beginning():
    text = str(Problem(np.ones((20, 500)), np.ones((100, 500)), 1, upper=np.arange(500)))
    assert len(text.splitlines()) == 30
    assert "c1: x1 + x2 + x3 + x4 + ... (495 more) + x500 >= 1" in text
    assert "... and 92 more constraints" in text


def test_editors_see_every_keyword_of_solve():
    expected = {"objectives", *Problem.__init__.__kwdefaults__, *SPECS}
    hints = typing.get_type_hints(Keywords)
    assert set(hints) == expected
    assert expected < set(inspect.signature(pymobb.solve).parameters)
    for name, spec in SPECS.items():
        assert spec.kind != "choice" or typing.get_args(hints[name]) == spec.choices


def test_habits_about_bounds_lead_to_the_right_keyword():
    with pytest.raises(TypeError, match=r"'upper_bound'; use upper$"):
        pymobb.solve([1], upper_bound=3)
    with pytest.raises(ValueError, match=r"bounds use lower$"):
        pymobb.solve([1], lower_bound=0)


def test_bounds_that_leave_an_integer_no_choice_warn():
    with pytest.warns(UserWarning, match=r"'x1' is integer, .* 0\.8 fix it at 0.*integrality"):
        pymobb.solve([1], upper=0.8)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        pymobb.solve([1, 1, 1, 1], upper=[0.8, 1.5, 0, 1 - 2**-53], integrality=[0, 1, 1, 1])
