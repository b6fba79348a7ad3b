"""The quadratic sections of an MPS file. Each line has two columns and an entry of a matrix Q.

An objective gains ``x'Qx / 2``: QUADOBJ and QSECTION give one triangle of Q, and QMATRIX all of
it. QCMATRIX gives all of Q too, but its row gains ``x'Qx``.
"""

from collections.abc import Iterator
from fractions import Fraction

from pymobb._io.draft import Draft
from pymobb._io.faults import Fault, quoted
from pymobb._io.numerals import fortran_number, times
from pymobb._problem.arrays import Number

from .logic import Record, known_column


def quadratic_terms(
    section: str, records: list[Record], draft: Draft
) -> Iterator[tuple[int, Number]]:
    """Give the index of each entry's product, and its coefficient."""
    is_triangle = section in ("QUADOBJ", "QSECTION")
    entries: dict[tuple[str, str], tuple[Number, int]] = {}
    for line, words in records:
        if len(words) != 3:
            raise Fault(line, "expected two columns and a number")
        first, second, word = words
        if (first, second) in entries or (is_triangle and (second, first) in entries):
            mend = "; for both triangles of the matrix, use QMATRIX" * is_triangle
            raise Fault(line, f"{quoted(first)} and {quoted(second)} have two entries{mend}")
        entries[first, second] = fortran_number(word, line), line
    for (first, second), (value, line) in entries.items():
        x, y = (known_column(draft, name, line) for name in (first, second))
        product = draft.product(x, y, line)
        if section == "QMATRIX" and entries.get((second, first), (0,))[0] != value:
            cause = f"QMATRIX is not symmetric in {quoted(first)} and {quoted(second)}"
            raise Fault(line, f"{cause}; for one triangle of the matrix, use QUADOBJ")
        is_halved = section == "QMATRIX" or (is_triangle and first == second)
        yield product.index, times(value, Fraction(1, 2)) if is_halved else value
