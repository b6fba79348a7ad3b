"""Files that PuLP wrote. It rounds every float to 12 digits, or 13 in MPS.

So ``65.9299999475`` in such a file is a computed 65.93, though anywhere else somebody typed it.
Only the reader knows which it is, so it applies the rule for floats itself.
"""

import re

import numpy as np

from pymobb._base.clock import Clock
from pymobb._exact.floats import whole
from pymobb._exact.model import constraint_forms, objective_forms
from pymobb._exact.reading import Forms, read_bounds, read_forms
from pymobb._problem import Problem
from pymobb._problem.arrays import Array
from pymobb._problem.sparse import SparseRows

_OPENINGS = {
    12: re.compile(r"\\\* \S* \*\\\r?\n(Min|Max)imize\r?\n"),
    13: re.compile(
        r"\*SENSE:(Min|Max)imize\r?\n|OBJSENSE\r?\n (MIN|MAX)\r?\nNAME {10}(?=.*e[-+]\d\d\s)",
        re.DOTALL,
    ),
}


def with_prints_mended(problem: Problem, text: str) -> Problem:
    """If PuLP wrote the text, give the problem the floats that its numbers stand for."""
    digits = next((digits for digits, opening in _OPENINGS.items() if opening.match(text)), 0)
    arrays = (
        problem.C,
        problem._rows.data,
        problem.b,
        problem.offset,
        problem.lower,
        problem.upper,
    )
    if not digits or problem._hidden is not None or any(each.dtype == object for each in arrays):
        return problem
    if all(whole(each[np.isfinite(each)]) is not None for each in arrays):
        return problem
    C, offset = _mended(objective_forms(problem), digits, objectives=True)
    A, b = _mended(constraint_forms(problem), digits, objectives=False)
    lower, upper = (
        read_bounds(each, problem.integrality == 1, Clock(), digits).astype(each.dtype)
        for each in (problem.lower, problem.upper)
    )
    b = np.where(np.isfinite(problem.b), b, problem.b)
    return problem.replace(C=C.toarray(), offset=offset, A=A, b=b, lower=lower, upper=upper)


def _mended(forms: Forms, digits: int, *, objectives: bool) -> tuple[SparseRows, Array]:
    read, rows = read_forms(forms, Clock(), objectives=objectives, printed=digits), forms.rows
    data, constants = rows.data.copy(), forms.constants.copy()
    if data.dtype.kind == "f":
        at = read.stepped[rows.rows]
        data[at] = read.rows.data[at] / read.multipliers[rows.rows[at]]
    if constants.dtype.kind == "f":
        at = read.stepped
        constants[at] = read.constants[at] / read.multipliers[at]
    return rows.with_data(data).select_entries(data != 0), constants
