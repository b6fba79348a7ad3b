"""Whether a linear form can fall for ever, where other forms cannot."""

from collections import defaultdict

from pymobb._base.clock import Clock
from pymobb._exact.bounding.simplex import Budget, Exhausted, Polyhedron

from .forms import Terms, common_step, quotient, sign_of

_BUDGET = 10_000_000
"""Operations on exact numbers, of which a second holds a few million."""


def is_held(limits: list[dict[int, int]], costs: Terms, clock: Clock) -> bool:
    """Try to prove ``costs`` bounded below wherever the ``limits``, all of 1 and -1, are."""
    held = _held_terms(limits)
    if all((j, sign_of(cost)) in held for j, cost in costs.items()):
        return True
    # Terms may also hold each other, as the threshold and the excesses of a CVaR do.
    unit = common_step(costs.values())
    rays = Polyhedron(set(costs).union(*limits), Budget(_BUDGET, clock))
    try:
        for limit in limits:
            rays.add(limit, 0)
        return rays.maximum({j: quotient(cost, -unit) for j, cost in costs.items()}) == 0
    except Exhausted:
        return False


def _held_terms(limits: list[dict[int, int]]) -> set[tuple[int, int]]:
    """A term of a limit cannot fall for ever if none of the others can rise for ever."""
    rising = [set(limit.items()) for limit in limits]
    hosts = defaultdict(list)
    for i, terms in enumerate(rising):
        for term in terms:
            hosts[term].append(i)
    held: set[tuple[int, int]] = set()
    queue = [i for i, terms in enumerate(rising) if len(terms) == 1]
    while queue:
        i = queue.pop()
        for j, sign in (rising[i] or set(limits[i].items())) - held:
            held.add((j, sign))
            for host in hosts[j, -sign]:
                rising[host].remove((j, -sign))
                queue += [host] * (len(rising[host]) <= 1)
    return held
