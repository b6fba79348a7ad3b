"""The convention of moip_aira and DefiningPointAlgorithm, in which last rows are objectives.

The objective is a dummy ``0``, and the last p rows have the right-hand sides 1 to p. A model that
merely has no objective can look the same, so only a bare ``0`` is taken as a sure sign.
"""

from pymobb._io.draft import Draft, Objective
from pymobb._io.faults import Fault
from pymobb._io.rows import Table


def take_objectives_from_rows(draft: Draft, *, is_blank: bool, by_solver: bool) -> bool:
    """Follow the convention if the file does, and say whether it does.

    Args:
        draft: The model as read, which is changed.
        is_blank: Whether the objective is not even a ``0``.
        by_solver: Whether the file comes from a solver, none of which knows the convention.
    """
    dummy, rows = draft.objectives[0], draft.rows
    if len(draft.objectives) > 1 or dummy.linear.constant or any(dummy.linear.terms.values()):
        return False
    p = _numbered_rows(rows)
    if not p and not (is_blank or dummy.linear.terms or by_solver):
        raise Fault(
            int(rows.lines[-1]) if rows else dummy.line,
            "the objective is a bare 0, so the last p >= 2 rows must be the objectives, with "
            "right-hand sides 1 to p; for a model that has none, write a term such as '0 x'",
        )
    if not p or (by_solver and (is_blank or dummy.linear.terms)):
        return False
    if dummy.linear.terms or is_blank:
        draft.doubt(
            "last rows",
            dummy.line,
            f"the objective is zero and the last {p} rows have the sides 1 to {p}; they are read "
            f"as {'objectives' if is_blank else 'constraints'}. Write the objective as '0' to make "
            "them objectives, or add 'multi-objectives' to its heading to keep them constraints",
        )
        if not is_blank:
            return False
    draft.objectives = []
    for row in rows[-p:]:
        draft.add_objective(Objective(row.name, row.line, dummy.maximize, row.linear))
    draft.rows = rows[:-p]
    return True


def _numbered_rows(rows: Table) -> int:
    """Give p if the last p >= 2 rows have the sides 1 to p, and otherwise 0."""
    p = rows.sides[-1] if rows else 0
    if not isinstance(p, int) or not 2 <= p <= len(rows):
        return 0
    last = rows[-p:]
    has_range = len(set(zip(last.lines, last.names, strict=True))) < p
    return p if last.sides.tolist() == list(range(1, p + 1)) and not has_range else 0
