"""`lower_bound_set` and `explain_infeasible` take a model in every form that `solve` does."""

import numpy as np
import pytest

import pymobb
from pymobb import Options, Problem, explain_infeasible, lower_bound_set

pytestmark = pytest.mark.filterwarnings("error")

C, A = [[1, 0], [0, 1]], [[2, 2], [1, 0], [1, 1]]
KEYWORDS = {"constraint_sense": [">=", ">=", "<="], "upper": 3}
FEASIBLE, INFEASIBLE = [5, 0, 4], [5, 0, 2]

FORMS = pytest.mark.parametrize(
    "call",
    [
        lambda function, b: function(Problem(C, A, b, **KEYWORDS)),
        lambda function, b: function(problem=Problem(C, A, b, **KEYWORDS)),
        lambda function, b: function(C, A, b, **KEYWORDS),
        lambda function, b: function(C, A, b=b, **KEYWORDS),
        lambda function, b: function(C=C, A=A, b=b, **KEYWORDS),
        lambda function, b: function(C, A, b, threads=1, progress=False, **KEYWORDS),
        lambda function, b: function(C, A, b, options=Options.paper(), **KEYWORDS),
    ],
)
BOTH = pytest.mark.parametrize("function", [lower_bound_set, explain_infeasible])


@FORMS
def test_the_relaxation(call):
    np.testing.assert_allclose(call(lower_bound_set, FEASIBLE).vertices, [[0, 2.5], [2.5, 0]])


@FORMS
def test_a_conflict(call):
    assert call(explain_infeasible, INFEASIBLE).rows == [0, 2]


def test_a_model_with_objectives():
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.x = pyo.Var(domain=pyo.Binary)
    m.half = pyo.Constraint(expr=2 * m.x == 1)
    goals = {"most": ("max", 3 * m.x)}
    np.testing.assert_allclose(lower_bound_set(m, objectives=goals).vertices, [[1.5]])
    assert explain_infeasible(m, objectives=goals).rows == explain_infeasible(m, 60).rows == [0]


def test_a_conflicts_time_limit_may_come_in_three_ways():
    problem = Problem(C, A, INFEASIBLE, **KEYWORDS)
    assert explain_infeasible(problem, None).minimal
    assert not explain_infeasible(problem, 0).minimal
    assert not explain_infeasible(problem, time_limit=0).minimal
    assert not explain_infeasible(problem, options=Options(time_limit=0)).minimal


def test_a_limit_that_is_not_heeded_warns():
    with pytest.warns(UserWarning, match="lower_bound_set does not heed node_limit"):
        lower_bound_set(C, node_limit=5)
    with pytest.warns(UserWarning, match="explain_infeasible does not heed node_limit;"):
        explain_infeasible(C, A, INFEASIBLE, time_limit=60, node_limit=5, **KEYWORDS)


@BOTH
def test_wrong_arguments_say_what_to_give(function):
    for arguments, keywords, message in [
        ((), {}, "needs a Problem, a model, or C"),
        ((C, A, 1, 2), {}, "takes C, A and b by position"),
        ((C, A, 1), {"b": 1}, "is given b twice"),
        ((C,), {"ub": 1}, f"{function.__name__} has no keyword 'ub'; use lower and upper"),
        (("model.lp",), {}, r"pass pymobb\.read"),
        ((pymobb.solve(C),), {}, r"pass its \.problem"),
    ]:
        with pytest.raises(TypeError, match=message):
            function(*arguments, **keywords)
