"""Seeded random models with interchangeable parts, and with parts that only seem so."""

import itertools
import math

from logic_models import column_costs
from sketch import Sketch


def bins(rng, p, bits):
    """Pack items, some of them alike, into equal bins that cost to open."""
    count = rng.randint(2, max(2, min(4, bits // 3)))
    sketch, costs = Sketch(p), column_costs(rng, p)
    opening = [rng.randint(1, 3), *[0] * (p - 1)]
    used = [sketch.variable(costs=opening) for _ in range(count)]
    kinds = [(rng.randint(1, 9), [0, *(-abs(c) for c in costs()[1:])]) for _ in range(bits)]
    sense = rng.choice(["<=", "<=", "<=", "=="])
    loads = [{} for _ in used]
    for weight, worth in rng.choices(kinds, k=bits // count - 1):
        places = [sketch.variable(costs=worth) for _ in used]
        sketch.count(places, sense, 1)
        for load, j in zip(loads, places, strict=True):
            load[j] = weight
    capacity = rng.randint(6, 15)
    for load, j in zip(loads, used, strict=True):
        sketch.add({**load, j: -capacity}, "<=", 0)
    if rng.random() < 0.25:  # The modeller has put the bins in an order already.
        for first, second in itertools.pairwise(rng.sample(used, count)):
            sketch.clause(first, ~second)
    return _maybe_spoilt(rng, sketch)


def blocks(rng, p, bits):
    """Copy a block of variables and rows. Rows join all copies, each pair, or only neighbours."""
    count = rng.randint(2, max(2, min(5, bits // 2)))
    sketch, costs = Sketch(p), column_costs(rng, p)
    shared = [sketch.variable(costs=costs()) for _ in range(min(bits % count, 2))]
    uppers, room = [], 2 ** (bits // count)
    while room > 1:
        uppers.append(min(rng.choice([1, 1, 1, 2, 3]), room - 1))
        room //= uppers[-1] + 1
    kinds = [(upper, costs()) for upper in uppers]
    copies = [[sketch.variable(0, *kind) for kind in kinds] for _ in range(count)]
    planted = [rng.randint(0, upper) for upper in sketch.upper]

    def add_alike(groups, weights):
        sums = {sum(a * planted[j] for j, a in zip(g, weights, strict=True)) for g in groups}
        sense = rng.choice(["<=", ">=", "=="] if len(sums) == 1 else ["<=", ">="])
        side = max(sums) if sense == "<=" else min(sums)
        for group in groups:
            sketch.add(zip(group, weights, strict=True), sense, side)

    def some_weights(size):
        density = min(0.7, 3 / size)
        return [rng.choice([1, 1, 1, -1, 2, 5]) * (rng.random() < density) for _ in range(size)]

    for _ in range(rng.randint(1, len(kinds))):
        add_alike([copy + shared for copy in copies], some_weights(len(kinds) + len(shared)))
    for _ in range(rng.randint(1, len(kinds))):
        add_alike([list(itertools.chain(*copies))], some_weights(len(kinds)) * count)
    if rng.random() < 0.4:
        ring = itertools.pairwise([*copies, copies[0]])
        pairs = rng.choice([ring, itertools.permutations(copies, 2)])
        add_alike([first + second for first, second in pairs], some_weights(2 * len(kinds)))
    return _maybe_spoilt(rng, sketch)


def roster(rng, p, bits):
    """Put people on days, where both may be interchangeable, with a limit on each line."""
    people = rng.randint(2, max(2, math.isqrt(bits)))
    sketch, costs = Sketch(p), column_costs(rng, p)
    days = bits // people
    kinds = {(skill, is_busy): costs() for skill in (0, 1) for is_busy in (0, 1)}
    skills, busy = ([rng.random() < 0.4 for _ in range(size)] for size in (people, days))
    works = [[sketch.variable(costs=kinds[skill, day]) for day in busy] for skill in skills]
    staff = rng.randint(1, people - 1)
    shifts = math.ceil(staff * days / people) + rng.randint(0, 1)
    each_day = list(zip(*works, strict=True)), rng.choice(["<=", ">=", "=="]), staff
    for lines, sense, side in ((works, "<=", shifts), each_day):
        for line in lines:
            sketch.count(line, sense, side)
    if (
        days > 2 and 2 * staff <= people and rng.random() < 0.5
    ):  # Nobody works two days running, week after week.
        for line in works:
            for pair in itertools.pairwise([*line, line[0]]):
                sketch.count(pair, "<=", 1)
    return _maybe_spoilt(rng, sketch)


def _maybe_spoilt(rng, sketch):
    """Now and then, change one number, so that the symmetry is only nearly there."""
    j, i = rng.choice(sketch.columns), rng.randrange(len(sketch.rows))
    terms, sense, side = sketch.rows[i]
    match rng.randrange(12):
        case 0:
            sketch.costs[j][rng.randrange(sketch.p)] += rng.choice([1, -1])
        case 1:
            sketch.upper[j] -= 1
        case 2:
            sketch.rows[i] = sketch.rows[i]._replace(side=side + rng.choice([1, -1]))
        case 3:
            del sketch.rows[i]
            sketch.add([*terms.items(), (j, 1)], sense, side)
    return sketch
