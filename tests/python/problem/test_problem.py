import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import pymobb
from pymobb import Problem, generators
from pymobb._problem.sparse import SparseRows

C = [[1, 2, 3], [3, 2, 1]]
A = [[1, 1, 1], [2, 0, -1]]
b = [1, 0]


def test_defaults_are_the_papers():
    problem = Problem(C, A, b)
    assert problem.objective_sense == ("min", "min")
    assert problem.constraint_sense == (">=", ">=")
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 0, 0], [1, 1, 1])
    assert problem.objective_names == ("z1", "z2")
    assert problem.variable_names == ("x1", "x2", "x3")
    assert (problem.C.tolist(), problem.A.tolist(), problem.b.tolist()) == (C, A, b)
    assert repr(problem) == "<Problem: 2 objectives (min, min), 3 binary variables, 2 constraints>"


def test_one_row_and_no_rows():
    assert Problem(C, [1, 1, 1], 2) == Problem(C, [[1, 1, 1]], [2])
    assert Problem([1, 2, 3]).C.shape == (1, 3)
    assert Problem(C).A.shape == Problem(C, [], []).A.shape == (0, 3)


def test_a_problem_owns_its_data_and_cannot_change():
    mine, matrix = np.array(C), np.array(A)
    problem = Problem(mine, matrix, b)
    mine[:], matrix[:] = 0, 0
    for copy in (problem, pickle.loads(pickle.dumps(problem))):
        assert copy == Problem(C, A, b) != Problem(C, A, b, upper=2)
        assert hash(copy) == hash(problem)
        for array in (copy.C, copy.A, copy.b, copy.lower, copy.upper, copy.offset):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 7
        with pytest.raises(AttributeError, match="immutable"):
            copy.upper = 5


@pytest.mark.parametrize(
    "dtype", ["int8", "uint8", "uint64", ">i4", "float16", "float32", ">f8", "longdouble", "O"]
)
def test_any_real_dtype_and_layout(dtype):
    objectives = np.asfortranarray(np.array([[100, 120, 90], [90, 100, 127]], dtype))
    strided = np.ones((1, 6), dtype)[:, ::2]
    result = pymobb.solve(objectives, strided, np.array([2], dtype), upper=np.ones(3, dtype))
    assert result.points.tolist() == [[190, 217], [220, 190]]
    assert result.points.dtype == result.solutions.dtype == np.int64


@pytest.mark.parametrize("form", ["csr_array", "csc_matrix", "coo_array", "lil_matrix"])
def test_scipy_matrices(form):
    sparse = pytest.importorskip("scipy.sparse")
    problem = Problem(C, getattr(sparse, form)(np.array(A)), b)
    assert problem == Problem(C, A, b)
    assert sparse.issparse(problem.A)
    assert problem.A.toarray().tolist() == A


def test_repeated_entries_add_up_without_overflow():
    values = np.array([100, 100, 1, -1], np.int8)
    rows = SparseRows.from_triplets([0, 0, 1, 1], [2, 2, 0, 0], values, (2, 3))
    assert rows.toarray().tolist() == [[0, 0, 200], [0, 0, 0]]
    assert SparseRows.from_triplets([0, 0], [0, 0], [2**62, 2**62], (1, 1)).row(0) == {0: 2**63}


def test_a_large_sparse_matrix_needs_no_scipy(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    problem = generators.uflp(60, 60, p=2)
    ones = np.ones(problem.C.shape[1], int)
    assert not isinstance(problem.A, np.ndarray)
    assert (problem.A @ ones).tolist() == [60] * 60 + [0] * 3600


def test_exact_numbers_keep_every_digit():
    given = [10**30 + 1, Fraction(1, 3), Decimal("0.1000000000000000000001")]
    assert Problem([given]).C[0].tolist() == given
    assert Problem(C, upper=[2**53 + 1, np.inf, None]).upper.tolist() == [2**53 + 1, np.inf, np.inf]
    assert Problem([[Decimal("0.1"), 2]]).C.dtype == np.float64


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"C": np.transpose(C)}, ValueError, r"C looks transposed: pass C\.T"),
        ({"A": np.ones((3, 4))}, ValueError, r"A looks transposed"),
        ({"C": np.ones((40, 2)), "A": None, "b": None}, ValueError, r"32 objectives.*C\.T"),
        ({"C": [[1, 2, 3], [1, 2]]}, ValueError, "C is ragged"),
        ({"C": []}, ValueError, "C has shape"),
        ({"A": np.ones((1, 2, 3))}, ValueError, "A has shape"),
        ({"b": [1, 2, 3]}, ValueError, "b has shape.*one per row of A"),
        ({"b": None}, ValueError, "A is given without b"),
        ({"C": [[1, 2, np.nan], [1, 2, 3]]}, ValueError, r"C\[0, 2\] is NaN"),
        ({"A": [[1, 1, 1], [0, np.inf, 0]]}, ValueError, r"A\[1, 1\] is inf"),
        ({"b": [0, np.inf]}, ValueError, r"b\[1\] is inf"),
        ({"upper": [1, np.nan, 1]}, ValueError, r"upper\[1\] is NaN"),
        ({"offset": np.inf}, ValueError, "offset is inf"),
        ({"C": np.ma.masked_equal(C, 2)}, ValueError, "C has masked"),
        ({"C": [[10**400, 1, 1]]}, ValueError, "C holds a number past"),
        ({"C": [[Decimal("1e999999999"), 1, 1]]}, ValueError, "C holds.*out of range"),
        ({"C": [["1", "2", "3"]]}, TypeError, "C must hold real numbers"),
        ({"b": [1j, 0]}, TypeError, "b must hold real numbers"),
        ({"b": [None, 0]}, TypeError, "b must hold real numbers"),
        ({"objective_sense": "maximise"}, ValueError, "objective_sense is 'maximise'; use 'min'"),
        ({"objective_sense": ["min"]}, ValueError, "objective_sense has length 1"),
        ({"constraint_sense": [">=", "<"]}, ValueError, r"constraint_sense\[1\] is '<'"),
        ({"lower": [0, 2, 0]}, ValueError, r"lower\[1\] = 2 and upper\[1\] = 1.*'x2'"),
        ({"lower": np.inf, "upper": np.inf}, ValueError, r"lower\[0\] = inf"),
        ({"variable_names": ["a", "b", "a"]}, ValueError, "variable_names repeats 'a'"),
        ({"objective_names": "ab"}, TypeError, "objective_names is 'ab'"),
    ],
)
def test_bad_input_names_the_argument_and_the_mend(change, error, message):
    with pytest.raises(error, match=message):
        Problem(**{"C": C, "A": A, "b": b, **change})


def test_importing_and_a_short_solve_load_only_numpy():
    script = """
import sys
import numpy
before = set(sys.modules)
import pymobb
pymobb.solve([[1, 2], [2, 1]], [1, 1], 1)
print(*{name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
print(pymobb.plot.__name__, pymobb.experiment.__name__)
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert set(output[0].split()) <= {"pymobb", "numpy"}
    assert output[1] == "pymobb.plot pymobb.experiment"


def test_integrality_is_kept_and_compared():
    mixed = Problem(C, A, b, integrality=[True, False, 1.0])
    assert Problem(C, A, b).integrality.tolist() == [1, 1, 1]
    assert (mixed.integrality.tolist(), mixed.upper.tolist()) == ([1, 0, 1], [1, 1, 1])
    assert not mixed.integrality.flags.writeable
    assert mixed != Problem(C, A, b)
    assert pickle.loads(pickle.dumps(mixed)) == mixed
    assert "2 binary variables, 1 continuous variable, 2 constraints" in repr(mixed)
    with pytest.raises(ValueError, match=r"integrality\[1\] is 2; use 1 for integer or 0"):
        Problem(C, A, b, integrality=[1, 2, 0])


def test_constraint_names_are_no_part_of_equality():
    named = pymobb.solve(C, A, b, constraint_names=["same", "same"], integrality=1).problem
    assert pickle.loads(pickle.dumps(named)).constraint_names == ("same", "same")
    assert Problem(C, A, b).constraint_names == ("c1", "c2")
    assert len({named, Problem(C, A, b)}) == 1
    with pytest.raises(ValueError, match="constraint_names has length 1; give 2 names"):
        Problem(C, A, b, constraint_names=["one"])


def test_a_pickle_without_integrality_is_all_integer():
    state = Problem(C, A, b).__getstate__()
    del state["integrality"]
    old = Problem.__new__(Problem)
    old.__setstate__(state)
    assert old == Problem(C, A, b)


def test_added_variables_are_hidden_unless_an_objective_counts_them():
    rows = [[1, 1, 0, 0], [1, 0, 3, 0], [0, 1, 0, 3], [0, 0, -1, -1]]  # x1 or x2 is 0
    model = {"A": rows, "b": [5, 3, 3, -1], "constraint_sense": "<=", "upper": [3, 3, 1, 1]}
    whole = Problem([1, 2, 0, 0], **model)
    shown = whole._stating(2)
    assert (shown.A.tolist(), shown.variable_names) == ([[1, 1]], ("x1", "x2"))
    assert shown._whole is whole
    assert shown != Problem([1, 2], [1, 1], 5, constraint_sense="<=", upper=3)
    assert pickle.loads(pickle.dumps(shown))._whole == whole
    completed = shown._completed(np.array([[0, 2], [3, 0], [0, 0], [1, 1]]))
    assert completed[:, 2:].tolist() == [[1, 0], [0, 1], [1, 1], [0, 0]]

    counted = Problem([1, 2, 0, 1], **model)._stating(2)
    assert (counted._whole is counted, counted.C.shape, counted._stated) == (True, (1, 4), 2)
