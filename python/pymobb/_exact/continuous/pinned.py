"""Variables that their rows leave one value, whatever the objectives want: exact products, MAX.

If in each case of a few binaries some upper limit is at most some lower limit, the variable always
equals its greatest lower limit, which lies on the grid of those limits.
"""

from collections import Counter
from typing import NamedTuple

from .forms import Form, Rational, Terms, common_step, is_finite, plus
from .mixed import Mixed

_MOST_WORK = 100_000
"""The terms that the cases of one variable may look at."""


class _Gap(NamedTuple):
    """A case is closed once ``form`` cannot pass 0 in it or, if ``strict``, cannot reach 0."""

    form: Form
    strict: bool


def grid_pinned(model: Mixed) -> bool:
    """Put each such variable on its grid."""
    before = len(model.loose)
    for j in list(model.loose):
        model.clock.check()
        floors, roofs = (model.limits(j, sign, gridded_only=True) for sign in (1, -1))
        if _always_meet(model, floors, roofs):
            model.put_on_grid(j, common_step(model.step_of(*floor) for floor in floors))
            for sign, forms in ((1, floors), (-1, roofs)):
                for terms, constant in forms:
                    model.restrict(j, sign, plus(model.least(terms, sign), sign * constant))
    return len(model.loose) < before


def _always_meet(model: Mixed, floors: list[Form], roofs: list[Form]) -> bool:
    longest = max((len(form.terms) for form in floors + roofs), default=0)
    if not 0 < len(floors) * len(roofs) * longest <= _MOST_WORK:
        return False
    gaps = [_Gap(roof.minus(floor), strict=False) for floor in floors for roof in roofs]
    uses = Counter(j for form in floors + roofs for j in form.terms)
    for row in model.integer_rows_within(uses):
        for sign in (1, -1):
            if is_finite(side := row.side(sign)):
                terms = {j: sign * a for j, a in row.gridded.items()}
                gaps.append(_Gap(Form(terms, -sign * side), strict=True))
    binaries = [j for j, _ in uses.most_common() if _has_two_values(model, j)]

    cases: list[Terms] = [{}]
    for _ in range(_MOST_WORK // sum(1 + len(gap.form.terms) for gap in gaps)):
        fixed = cases.pop()
        if not any(_closes(model, gap, fixed) for gap in gaps):
            if len(fixed) == len(binaries):
                return False
            j = binaries[len(fixed)]
            cases += [fixed | {j: model.lower[j]}, fixed | {j: model.upper[j]}]
        if not cases:
            return True
    return False


def _has_two_values(model: Mixed, j: int) -> bool:
    return bool(plus(model.upper[j], -model.lower[j]) == model.steps.get(j, 1))


def _closes(model: Mixed, gap: _Gap, fixed: Terms) -> bool:
    terms, constant = gap.form
    settled = constant + sum(a * fixed[j] for j, a in terms.items() if j in fixed)
    rest = {j: a for j, a in terms.items() if j not in fixed}
    most: Rational = plus(settled, -model.least(rest, -1))
    return bool(most < 0 if gap.strict else most <= 0)
