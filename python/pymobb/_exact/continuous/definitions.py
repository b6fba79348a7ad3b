"""Variables that one bound or one row defines: constants, slacks, totals.

An equation defines any of its variables. So does an inequality, for a variable that may fall at no
cost and that nothing else stops: lowering it until the row is tight harms no objective or row.
"""

from collections import deque
from collections.abc import Iterator

from .forms import Form, Rational, Row, is_finite, plus
from .mixed import Mixed
from .projection import Budget, project_out

_FILL = 100
_GROWTH = 4
"""A substitution may add `_FILL` entries, or `_GROWTH` times those of the row as it was given."""

_SHORT = 16
"""A row with so few loose variables is cheap to look at once for each of them."""


def settle_plain_cases(model: Mixed) -> bool:
    """Remove the variables whose removal cannot hide a structure from the other rules."""
    before = len(model.loose)
    model.merge_parallel_rows()
    for row in list(model.rows):
        model.clock.check()
        if row.loose:
            model.simplify(row)
    # Of two slacks in one equation, removing the uncounted one leaves the costs as they were.
    queue = deque(sorted(model.loose, key=model.is_counted))
    queued = set(queue)
    while queue:
        model.clock.check()
        queued.remove(j := queue.popleft())
        rows = list(model.loose[j])
        if _settle(model, j):
            # Long rows wait for the next pass, which keeps this one linear.
            freed = {k: None for row in rows if len(row.loose) <= _SHORT for k in row.loose}
            queue += [k for k in freed if k in model.loose and k not in queued]
            queued.update(k for k in freed if k in model.loose)
    return len(model.loose) < before


def substitute_totals(model: Mixed, budget: Budget) -> bool:
    """Remove the variables that merely name a sum: a row defines them, and implies a bound."""
    before = len(model.loose)
    for j in list(model.loose):
        for row, side in _definitions(model, j):
            if not budget.allows(len(row.loose) + len(row.gridded)):
                return len(model.loose) < before
            signs = [sign for sign in (1, -1) if is_finite(model.bound(j, sign))]
            form = row.solved(j, side)
            if not signs or any(_implies_bound(model, j, form, sign) for sign in signs):
                if budget.allows(_fill(model, j, row)):
                    model.define(j, row, side)
                break
    return len(model.loose) < before


def substitute_equations(model: Mixed, budget: Budget) -> bool:
    """Use each equation to remove the variable of it that is in the fewest rows."""
    before = len(model.loose)
    for row in list(model.rows):
        if row.is_equation and row.loose:
            j = min(row.loose, key=lambda j: len(model.loose[j]))
            if budget.allows(_fill(model, j, row)):
                model.define(j, row, row.lower)
    return len(model.loose) < before


def _settle(model: Mixed, j: int) -> bool:
    if model.lower[j] == model.upper[j]:
        model.substitute(j, Form({}, model.lower[j]), ~j)
        return True
    for sign in (1, -1):
        if model.may_fall(j, sign) and not any(model.stops(j, sign)):
            if is_finite(bound := model.bound(j, sign)):
                model.substitute(j, Form({}, bound), ~j)
                return True
            if not model.is_counted(j):
                project_out(model, j)
                return True
    rows = model.loose[j]
    if len(rows) == 1 and _stands_out(j, *rows):
        for definition in _definitions(model, j):
            model.define(j, *definition)
            return True
    row = next((row for row in rows if row.is_equation and len(row.loose) == 1), None)
    if row is not None:
        _settle_by_integers(model, j, row)
    return row is not None


def _stands_out(j: int, row: Row) -> bool:
    """Whether a variable's only row is worth a look. Trying all of a long one takes too long."""
    if row.is_equation or len(row.loose) <= _SHORT:
        return True
    alike = (k for k, a in row.loose.items() if k != j and (a > 0) == (row.loose[j] > 0))
    return next(alike, None) is None


def _settle_by_integers(model: Mixed, j: int, row: Row) -> None:
    """Substitute a variable that equals a form of integers, or keep it on that form's grid."""
    indptr = model.exact.rows.indptr
    given = 0 if row.source < 0 else int(indptr[row.source + 1] - indptr[row.source])
    if _fill(model, j, row) <= max(_FILL, _GROWTH * given):
        model.define(j, row, row.lower)
        return
    form = row.solved(j, row.lower)
    model.put_on_grid(j, model.step_of(form.terms, form.constant))
    for sign in (1, -1):
        model.restrict(j, sign, plus(model.least(form.terms, sign), sign * form.constant))


def _definitions(model: Mixed, j: int) -> Iterator[tuple[Row, Rational]]:
    """List the rows, each with a side, that a variable may be assumed to make tight."""
    yield from ((row, row.lower) for row in model.loose[j] if row.is_equation)
    for sign in (1, -1):
        if model.may_fall(j, sign) and len(stops := list(model.stops(j, sign))) == 1:
            row, side = stops[0]
            if _implies_bound(model, j, row.solved(j, side), sign):
                yield row, side


def _implies_bound(model: Mixed, j: int, form: Form, sign: int) -> bool:
    least = plus(model.least(form.terms, sign), sign * form.constant)
    return bool(least >= sign * model.bound(j, sign))


def _fill(model: Mixed, j: int, row: Row) -> int:
    return (len(model.loose[j]) - 1) * (len(row.loose) + len(row.gridded) - 1)
