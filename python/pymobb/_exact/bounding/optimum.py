"""Proving that a value of an objective is its least, from the basis of a floating-point LP.

No rounded multiplier is fine enough to tell one unit in 1e20. So they are solved for exactly: on
the basic variables, the tight rows must add up to the objective.
"""

from collections import defaultdict
from contextlib import suppress

from .highs import FloatLp, to_float, to_floats
from .lattice import Vector, kernel
from .region import Region, negated
from .simplex import Budget, Exhausted

_GOAL = -1  # the key of the objective's own multiplier

_NEAR = 1e-6
"""An LP's optimum that is further than this share from the value is not worth checking."""


def is_least(region: Region, k: int, value: int, budget: Budget) -> bool:
    """Try to prove that objective ``k`` is nowhere in the region below a value."""
    costs = {j: cost for j, cost in enumerate(region.costs[k]) if cost}
    with suppress(Exhausted):
        return _is_implied(region, costs, value, 1) or _is_proven(region, costs, value, budget)
    return False


def _is_proven(region: Region, costs: Vector, value: int, budget: Budget) -> bool:
    rows = [row for row in region.rows if row.terms]
    if not costs or not rows:
        return False
    floats, exponents = zip(*(to_floats(row.terms) for row in rows), strict=True)
    sides = [to_float(row.least, e) for row, e in zip(rows, exponents, strict=True)]
    lp = FloatLp(
        floats, sides, [*map(to_float, region.lower)], [*map(to_float, region.upper)], budget
    )
    goal, exponent = to_floats(negated(costs))
    if (answer := lp.maximise(goal)) is None:
        return False
    least = -sum(a * answer[0][j] for j, a in goal.items())
    if least < to_float(value - 1, exponent) - _NEAR * (1 + abs(least)):
        return False

    basic, tight = lp.basis()
    columns: dict[int, Vector] = defaultdict(dict)
    for i, terms in [(_GOAL, negated(costs)), *((i, rows[i].terms) for i in tight)]:
        for j, a in terms.items():
            columns[j][i] = a
    solutions = kernel((columns[j] for j in basic), [_GOAL, *tight], budget)
    if not solutions or (scale := solutions[0][1].get(_GOAL, 0)) == 0:
        return False

    # Take each row's slack, which is at least 0, off the objective.
    rest, wanted = {j: abs(scale) * cost for j, cost in costs.items()}, abs(scale) * value
    for i, weight in solutions[0][1].items():
        if i != _GOAL and weight * scale > 0:
            wanted -= abs(weight) * rows[i].least
            for j, a in rows[i].terms.items():
                rest[j] = rest.get(j, 0) - abs(weight) * a
    return _is_implied(region, rest, wanted, abs(scale))


def _is_implied(region: Region, terms: Vector, wanted: int, unit: int) -> bool:
    """Whether the box holds a sum up to a value, or for integers to within less than a unit."""
    least, unbounded = region.extreme(((j, a) for j, a in terms.items() if a), -1)
    return not unbounded and least > wanted - (unit if region.integer else 1)
