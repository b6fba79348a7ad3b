"""A damaged or unsupported file gets its line and its cause."""

import re

import pytest

from model_files import constraint, edited, mof, read, scalar, variable, vector

FAULTS = {
    "fgt": [
        ("2 3 1\n", "2 3\n", 9, "expected 3 entries for constraint 1, found 2"),
        ("1 1 0\n", "1\n", 10, "expected 3 entries for constraint 2, found 1"),
        ("2 3 1\n1 1 0", "2 3 1 1\n1 0", 9, "expected 3 entries for constraint 1, found 4"),
        ("4 7 2", "4 7", 6, "expected 3 entries for objective 1, found 2"),
        ("1 1 3", "1 1 3 4", 16, "expected 3 entries for the upper bounds, found 4"),
        ("1 1 3", "1 1 3\n5", 17, "the model ends before this line"),
        ("1 1 3\n", "", 15, "the file ends before all of the upper bounds"),
        ("maxsum maxsum", "maxsum maxmin", 4, "expected minsum or maxsum, found 'maxmin'"),
        ("1 6", "3 6", 12, "the row type is '3'"),
        ("0 1\n", "0 inf\n", 13, "no value is >= inf"),
        ("0 0 0", "0 2 0", 16, "the bounds 2 and 1 leave 'x2' no value"),
    ],
    "lp": [
        ("+ 5 x3", "+ [ x3 ^ 2 ] / 2", 7, "objective 'z2' is not linear, and neither factor"),
        ("+ 5 x3", "+ [ x1 * x3 ]", 7, "expected / 2 after an objective's quadratic terms"),
        ("+ 5 x3", "+ [ x1 * x3 + x2 ] / 2", 7, "expected * or ^ 2 after 'x2'"),
        ("+ 5 x3", "+ [ x1 ^ 3 ] / 2", 7, "the power of 'x1' is not 2"),
        ("+ 5 x3", "+ [ x1 * x2 * x3 ] / 2", 7, "expected +, - or ], found '*'"),
        ("x1 + x2 >=", "[ x1 * y ] >=", 10, "constraint 'some' can be made linear only on bounded"),
        ("+ 5 x3", "+ 5 x3^2", 7, "quadratic terms"),
        ("x1 + x2 >=", "x1 * x2 >=", 10, "quadratic terms"),
        ("x1 + x2 >= 1", "x1 = 1 <-> x2 >= 1", 10, "indicators with <- or <->"),
        ("x1 + x2 >= 1", "x1 = 1 <- x2 >= 1", 10, "indicators with <- or <->"),
        ("x1 + x2 >= 1", "x1 = 2 -> x2 >= 1", 10, "an indicator's value is 0 or 1, not 2"),
        (
            "x1 + x2 >= 1",
            "x1 = 1 -> x2 + y <= 1",
            10,
            "constraint 'some' can be made linear only on bounded variables; give 'y' an upper",
        ),
        ("End", "SOS\n s1: S2:: x1:1 x2:2\nEnd", 18, "SOS2 constraints"),
        ("End", "SOS\n x1:1 x2:2\nEnd", 18, "expected a set such as"),
        ("End", "Semi-continuous\n x3\nEnd", 17, "semi-continuous variables"),
        ("End", "General Constraints\n g: x3 = EXP ( x1 )\nEnd", 18, "'EXP' constraints"),
        ("End", "General Constraints\n x3 = MAX ( x1 ,\nEnd", 18, "expected ) at the end"),
        ("End", "General Constraints\n x3 = MAX(x1, 2,5)\nEnd", 18, "'2,5' may be one number"),
        ("End", "General Constraints\n x3 = ABS ( x1 , x2 )\nEnd", 18, "ABS takes one variable"),
        ("End", "General Constraints\n x1 = OR ( x2 , 1 )\nEnd", 18, "OR takes variables only"),
        ("End", "General Constraints\n x3 = MIN ( )\nEnd", 18, "MIN needs a variable"),
        ("End", "User Cuts\n x3 <= 1\nEnd", 17, "user cuts"),
        ("x3 <= 3", "2x3 <= 6", 12, "expected +, -, <=, >= or =, found 'x3'"),
        ("x3 <= 3", "x3-x1 <= 6", 12, "expected <=, >=, = or free, found '-'"),
        (" x3\nEnd", " x3 <= 3\nEnd", 16, "expected a variable of the model, found '<='"),
        (" x3\nEnd", " x3 7\nEnd", 16, "expected a variable, found '7'; a name cannot be"),
        ("+ 7 x2", "7 x2", 4, "expected + or -, or Subject To, found '7'"),
        ("+ 3 x2", "3 x2", 9, "expected +, -, <=, >= or =, found '3'"),
        ("+ x3 <= 6", "+ <= 6", 9, "expected a variable, found '<='"),
        ("<= 6", "<= 6 + x1", 9, "expected the end of the line"),
        ("<= 6", "<= 6 000", 9, "expected the end of the line"),
        ("<= 6", "<= x1", 9, "expected a number, found 'x1'"),
        ("<= 6", "<= 6.1.2", 9, "'6.1.2' is not a finite number"),
        ("4 x1", "inf x1", 4, "expected a variable or a finite number"),
        ("some: x1", "some: 0 <= x1", 10, "a range needs <= on both sides"),
        ("x3 <= 3", "x3 <= -3", 12, "the bounds 0 and -3 leave 'x3' no value; the lower bound is"),
        ("x3 <= 3", "x1 >= 2", 12, "the bounds 2 and 1 leave 'x1' no value"),
        ("x3 <= 3", "1 <= x3 >= 3", 12, "a pair of bounds"),
        ("z2:", "z1:", 5, "two objectives are named 'z1'"),
        (" z2:", "".join(f" o{k}:\n" for k in range(32)), 36, "there are more objectives than"),
        ("End\n", "", 16, "expected End"),
        ("End", "End\n x3", 18, "expected nothing after End"),
        ("Maximize", "Maximum profit\nMaximize", 3, "expected + or -"),
    ],
    "mps": [
        ("ENDATA", "QUADOBJ\n x1 x2 2\n x2 x1 2\nENDATA", 25, "'x2' and 'x1' have two entries"),
        ("ENDATA", "QMATRIX\n x1 x2 2\nENDATA", 24, "QMATRIX is not symmetric in 'x1' and 'x2'"),
        ("ENDATA", "QMATRIX\n x1 x2\nENDATA", 24, "expected two columns and a number"),
        ("ENDATA", "QUADOBJ\n x1 y 2\nENDATA", 24, "column 'y' is not in the COLUMNS section"),
        ("ENDATA", "QUADOBJ\n x1 x1 2\nQMATRIX\n x1 x1 2\nENDATA", 25, "row 'z1' has two quadr"),
        ("ENDATA", "QCMATRIX\n x1 x1 2\nENDATA", 23, "expected a row of the ROWS section"),
        ("ENDATA", "QSECTION room\n x1 x1 2\nENDATA", 23, "QSECTION is for objectives"),
        ("ENDATA", "QCMATRIX room\n x3 x3 2\nENDATA", 24, "constraint 'room' is not linear"),
        ("ENDATA", "SOS\n S2 SOS\n x1 1\nENDATA", 24, "SOS2 constraints"),
        ("ENDATA", "SOS\n S1 s\n x9 1\nENDATA", 25, "column 'x9' is not in"),
        ("ENDATA", "GENCONS\n PWL g\n  x1 x2\nENDATA", 24, "'PWL' constraints"),
        ("NAME", "*SENSE:Minimize\nNAME", 5, "the file says both to minimise and to maximise"),
        ("ENDATA", " FX BND x3 4\nENDATA", 23, "the bounds 4 and 3 leave 'x3' no value"),
        ("ENDATA", "INDICATORS\n FF room x1 1\nENDATA", 24, "indicators of type OI or FF"),
        ("ENDATA", "OBJNAME\n z1\nENDATA", 23, "'OBJNAME' is neither a known section"),
        ("'INTORG'", "'SOSORG'", 11, "'SOSORG' markers"),
        (" UP", " SC", 22, "semi-continuous variables"),
        (" UP", " XX", 22, "'XX' is not a type of bound"),
        ("BND x3 3", "BND x4 3", 22, "column 'x4' is not in the COLUMNS section"),
        ("BND x3 3", "BND x3 -3", 22, "the bounds 0 and -3 leave 'x3' no value"),
        ("x3  room  1", "x3  rom  1", 17, "row 'rom' is not in the ROWS section"),
        ("x3  room  1", "x3  room", 17, "expected pairs of a row and a number"),
        ("x3  room  1", "x3  z1  1", 17, "column 'x3' has two entries in row 'z1'"),
        ("6  some  1", "6\n RHS2 some 1", 21, "'RHS2' starts a second RHS set"),
        ("6  some  1", "6  room  1", 20, "row 'room' is given a second right-hand side"),
        ("BOUNDS", "RANGES\n R z1 1\nBOUNDS", 22, "a range is given to an objective"),
        (" G  some", " G  room", 9, "row 'room' is declared twice"),
        (" G  some", " G  so me", 9, "expected a row type and one name"),
        (" N  z1\n N", " E  z1\n E", 23, "the model has no objective"),
        ("    MAX", "    MAX MIN", 4, "expected MIN or MAX"),
        ("ENDATA\n", "", 22, "there is no ENDATA"),
        (
            "ENDATA\n",
            "ENDATA\nNAME small\nQUADOBJ\n x1 x1 2\nENDATA\n",
            25,
            "these quadratic terms",
        ),
    ],
    "mof.json": [
        ('"major": 1', '"major": 2', 1, "the format's major version is '2'"),
        ('"variables": [{', '"variables" [{', 2, "invalid JSON at column 13"),
        ('{"name": "x2"}', '{"name": "x1"}', 2, "two variables are named 'x1'"),
        ('"constraints"', '"rows"', 1, "a MathOptFormat model needs one 'constraints'"),
        ('"max"', '"feasibility"', 3, "the objective's sense is 'feasibility'"),
        ('"output_index": 1', '"output_index": 0', 3, "objective.function.terms[0].output_index"),
        ('"upper": 6', '"upper": "6"', 5, "constraints[0].set.upper must be a number"),
        ('"upper": 6', '"upper": NaN', 5, "'NaN' is not a finite number"),
        ('"upper": 6', '"lower": 6', 5, "constraints[0].set has no 'upper'"),
        ('"upper": 6', '"upper": 6, "upper": 7', 5, "'upper' is given twice in constraints[0]"),
        ('"café"', "[" * 10**5 + "]" * 10**5, 1, "the JSON is nested too deeply"),
    ],
}


def assert_refused(folder, extension, text, line, cause):
    with pytest.raises(ValueError, match=re.escape(f"model.{extension}, line {line}: {cause}")):
        read(folder, extension, text)


@pytest.mark.parametrize(
    ("extension", "old", "new", "line", "cause"),
    [
        pytest.param(extension, *fault, id=f"{extension}: {fault[-1]}")
        for extension, faults in FAULTS.items()
        for fault in faults
    ],
)
def test_a_fault(tmp_path, extension, old, new, line, cause):
    assert_refused(tmp_path, extension, edited(extension, old, new), line, cause)


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (constraint({"type": "ScalarQuadraticFunction"}, "EqualTo"), "function: quadratic terms"),
        (constraint(vector([[1, 1, 1]], [0]), "SOS1"), "set: 'SOS1' sets"),
        (constraint(vector([[1, 1, 1]], [0]), "SOS2"), "set: 'SOS2' sets"),
        (constraint(scalar([1, 1, 1]), "Integer"), "set: 'Integer' sets"),
        (constraint(vector([[1, 1, 1]], [0]), "Zeros", dimension=10**12), "set does not fit"),
        (constraint(variable("y"), "Integer"), "function.name is 'y', which is not a variable"),
    ],
)
def test_an_unsupported_mof_constraint(tmp_path, extra, cause):
    assert_refused(tmp_path, "json", mof(extra), 10, f"constraints[5].{cause}")


@pytest.mark.parametrize("sides", [(1, 3), (2, 2), (5, 1)])
def test_a_dummy_objective_needs_numbered_last_rows(tmp_path, sides):
    text = "min 0\nst\n a + b > {}\n a - b > {}\nbinary\n a b\nend".format(*sides)
    assert_refused(tmp_path, "lp", text, 4, "the objective is a bare 0")
