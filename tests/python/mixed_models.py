"""Small random models with continuous variables, a family for each way in which people use them."""

import itertools
import math
import random
from fractions import Fraction

INF = math.inf


class Builder:
    """Collects a model over a few integers, with two or three objectives that count them."""

    def __init__(self, seed, integers=3):
        self.rng = random.Random(seed)
        self.columns, self.rows = [], []
        self.x = [self.variable(0, 1, integer=True) for _ in range(integers)]
        self.costs = [self.form() for _ in range(self.rng.choice([2, 2, 3]))]

    def number(self, least=-6, most=6):
        return Fraction(self.rng.randint(least, most), self.rng.choice([1, 1, 1, 2, 10, 3]))

    def form(self, least=-6):
        return {j: self.number(least) for j in self.x}

    def variable(self, lower=0, upper=INF, integer=False):
        self.columns.append((lower, upper, int(integer)))
        return len(self.columns) - 1

    def row(self, terms, sense, side):
        self.rows.append((terms, sense, side))

    def count(self, j, least=0):
        """Let each objective count a variable, by a weight of at least ``least``."""
        for costs in self.costs:
            costs[j] = self.number(least, 4)

    def model(self):
        """Disguise the model: rows and continuous variables change their units and signs."""
        rng, scales = self.rng, [1, 1, -1, 2, Fraction(-1, 2), Fraction(3, 10)]
        order = rng.sample(range(len(self.columns)), len(self.columns))
        units = {j: 1 if self.columns[j][2] else rng.choice(scales) for j in order}
        bounds = [sorted(end / Fraction(units[j]) for end in self.columns[j][:2]) for j in order]

        def dense(terms, factor):
            return [terms.get(j, 0) * units[j] * factor for j in order]

        rows = [(*row, rng.choice(scales)) for row in rng.sample(self.rows, len(self.rows))]
        turned = {"<=": ">=", ">=": "<=", "==": "=="}
        signs = [rng.choice([1, -1]) for _ in self.costs]
        return {
            "C": list(map(dense, self.costs, signs)),
            "A": [dense(terms, factor) for terms, _, _, factor in rows],
            "b": [side * factor for _, _, side, factor in rows],
            "constraint_sense": [s if factor > 0 else turned[s] for _, s, _, factor in rows],
            "objective_sense": ["min" if sign > 0 else "max" for sign in signs],
            "offset": [self.number() for _ in signs],
            "lower": [lower for lower, _ in bounds],
            "upper": [upper for _, upper in bounds],
            "integrality": [self.columns[j][2] for j in order],
        }


def totals(seed):
    """A constant, a slack, and totals of totals, which the objectives count in any direction."""
    m = Builder(seed)
    one, slack = m.variable(1, 1), m.variable(0, m.number(4, 12))
    m.row(m.form(0) | {slack: 1}, "==", m.number(3, 9))
    named = [one, slack]
    for _ in range(3):
        total = m.variable(m.rng.choice([-INF, -9]), m.rng.choice([INF, 9]))
        m.row(m.form() | {m.rng.choice(named): m.number(), total: -1}, "==", m.number())
        named.append(total)
    for j in named:
        m.count(j, -4)
    return m.model()


def worst_cases(seed):
    m = Builder(seed)
    peaks = [m.variable(m.rng.choice([0, -INF, m.number()]), m.rng.choice([INF, 8])) for _ in "ab"]
    for peak in peaks:
        m.count(peak)
        for _ in range(3):
            m.row(m.form() | {peak: 1}, ">=", m.number())
    m.row({peak: m.number(1) for peak in peaks}, "<=", m.number(10, 40))
    return m.model()


def deviations(seed):
    m = Builder(seed)
    for _ in range(2):
        over, under = m.variable(), m.variable(0, m.rng.choice([INF, 5]))
        m.row(m.form() | {over: -1, under: 1}, "==", m.number())
        m.count(over)
        m.count(under)
    return m.model()


def products(seed):
    """Exact products of two binaries, and of a binary and an integer, wanted both high and low."""
    m = Builder(seed)
    for a, b in itertools.combinations(m.x, 2):
        both = m.variable()
        m.row({both: 1, a: -1}, "<=", 0)
        m.row({both: 1, b: -1}, "<=", 0)
        m.row({both: 1, a: -1, b: -1}, ">=", -1)
        m.count(both, -4)
    amount, gated = m.variable(0, 2, integer=True), m.variable()
    m.row({gated: 1, m.x[0]: -2}, "<=", 0)
    m.row({gated: 1, amount: -1}, "<=", 0)
    m.row({gated: 1, amount: -1, m.x[0]: -2}, ">=", -2)
    m.count(amount, -4)
    m.count(gated, -4)
    return m.model()


def schedules(seed):
    """Three jobs on a machine, with release dates, a makespan and tardiness."""
    m = Builder(seed)
    starts = [m.variable(m.number(0), m.rng.choice([INF, 12])) for _ in range(3)]
    lengths, end = [m.number(1) for _ in starts], m.variable()
    for first, (i, j) in zip(m.x, itertools.combinations(range(3), 2), strict=True):
        m.row({starts[j]: 1, starts[i]: -1, first: -40}, ">=", lengths[i] - 40)
        m.row({starts[i]: 1, starts[j]: -1, first: 40}, ">=", lengths[j])
    for start, length in zip(starts, lengths, strict=True):
        late = m.variable()
        m.row({end: 1, start: -1}, ">=", length)
        m.row({late: 1, start: -1}, ">=", length - m.number(0, 9))
        m.count(late)
        m.count(m.rng.choice([start, end]))
    return m.model()


def tours(seed):
    """Arcs among three stops, which order variables keep free of cycles."""
    m = Builder(seed, integers=6)
    bounds = m.rng.choice([(1, 3), (0, INF), (-INF, INF)])
    order = [m.variable(*bounds) for _ in range(3)]
    for arc, (i, j) in zip(m.x, itertools.permutations(order, 2), strict=True):
        m.row({i: 1, j: -1, arc: 3}, "<=", 2)
    return m.model()


def flows(seed):
    """Arcs that the integers open. One objective counts the flows, or all do so alike."""
    m = Builder(seed)
    arcs = {
        arc: m.variable(0, m.rng.choice([INF, 4])) for arc in itertools.combinations(range(4), 2)
    }
    for node, supply in enumerate([m.number(2, 9), m.number(0, 2), -m.number(0, 2)]):
        balance = {j: 1 if arc[0] == node else -1 for arc, j in arcs.items() if node in arc}
        m.row(balance, m.rng.choice(["==", ">="]) if node else "==", supply)
    for opened, j in zip(m.x, m.rng.sample(list(arcs.values()), 3), strict=True):
        m.row({j: 1, opened: -m.number(2, 9)}, "<=", 0)
    prices = {j: m.number(0) for j in arcs.values()}
    for costs, weight in zip(m.costs, [1, m.rng.choice([0, 0, 2]), 0], strict=False):
        costs.update({j: weight * price for j, price in prices.items()})
    return m.model()


def stocks(seed):
    """Lot sizing, whose cost is an objective or is held to a budget."""
    m = Builder(seed)
    before, prices = {}, {}
    for setup in m.x:
        made, kept = m.variable(), m.variable()
        m.row(before | {made: 1, kept: -1}, "==", m.number(0))
        m.row({made: 1, setup: -m.number(6, 20)}, "<=", 0)
        before = {kept: 1}
        prices |= {made: m.number(1), kept: m.number(1)}
    if m.rng.random() < 0.7:
        m.costs[0].update(prices)
    else:
        m.row(prices, "<=", m.number(20, 60))
    return m.model()


def shares(seed):
    """Customers split among sites with capacities."""
    m = Builder(seed)
    demands = [m.number(1) for _ in range(3)]
    served = [[m.variable(0, 1) for _ in m.x] for _ in demands]
    for parts in served:
        m.row(dict.fromkeys(parts, 1), "==", 1)
        m.costs[0].update({j: m.number(0) for j in parts})
    for site, parts in zip(m.x, zip(*served, strict=True), strict=True):
        m.row(dict(zip(parts, demands, strict=True)) | {site: -m.number(3, 12)}, "<=", 0)
    return m.model()


def tails(seed):
    """The mean of the worst scenarios: a free threshold, and each scenario's excess over it."""
    m = Builder(seed)
    threshold = m.variable(-INF)
    m.costs[0][threshold] = m.number(1, 4)
    for _ in range(4):
        excess = m.variable()
        m.row(m.form() | {threshold: 1, excess: 1}, ">=", m.number())
        m.costs[0][excess] = 1
    return m.model()


def blends(seed):
    """Three amounts under rows of any kind, which one objective counts."""
    m = Builder(seed)
    amounts = [m.variable(0, m.number(2, 9)) for _ in range(3)]
    for sense in ("<=", ">=", m.rng.choice(["<=", "=="])):
        m.row(m.form() | {j: m.number(1) for j in amounts}, sense, m.number(0, 9))
    m.costs[0].update({j: m.number() for j in amounts})
    return m.model()


def anything(seed):
    """Sparse rows of few kinds of entry, which come close to each rule's conditions."""
    m = Builder(seed, integers=2)
    rng = m.rng
    lowers, uppers = [0, 0, 0, -INF, Fraction(-3, 2)], [INF, INF, 3, Fraction(7, 3), 0]
    free = [m.variable(rng.choice(lowers), rng.choice(uppers)) for _ in range(rng.randint(1, 5))]
    m.x.append(m.variable(-1, 1, integer=True))
    entries = rng.choice([[1, -1], [1, -1], [1, 1, -1, -1, 2], [1, -2, 3, Fraction(-1, 2)]])
    for _ in range(rng.randint(1, 6)):
        held = rng.sample(free, min(len(free), rng.choice([1, 2, 2, 2, 3])))
        terms = {j: rng.randint(-3, 3) for j in rng.sample(m.x, rng.randint(0, 2))}
        sense = rng.choice(["<=", "<=", ">=", ">=", "=="])
        side = rng.randint(-1, 3) * (-1 if sense == ">=" else 1)
        m.row(terms | {j: rng.choice(entries) for j in held}, sense, side)
    least = rng.choice([0, 0, -2])
    for costs in m.costs[: rng.choice([0, 1, 1, 2, 3])]:
        costs.update({j: rng.randint(least, 2) for j in free if rng.random() < 0.7})
    return m.model()


def rivals(seed, p=2, *, digits=0):
    """Objectives that pull the amounts different ways, with free variables and big Ms.

    Small whole numbers make for ties, overlapping segments, open ends and isolated points. With
    ``digits``, the numbers are spread over so many powers of ten instead.
    """
    m = Builder(seed, integers=seed % 4)
    rng = m.rng

    def number(least=-4, most=4):
        if not digits:
            return rng.randint(least, most)
        return Fraction(rng.uniform(least, most) * 10 ** rng.uniform(-digits / 2, digits / 2))

    if seed % 5 == 0:
        m.x.append(m.variable(-1, 2, integer=True))
    ends = [(0, INF), (0, INF), (0, 4), (0, 10**9), (-INF, INF), (-2, 3), (-INF, 2), (1, 1)]
    amounts = [m.variable(*rng.choice(ends)) for _ in range(rng.randint(1, 5))]
    inside = {j: rng.randint(0, 1) for j in m.x} | dict.fromkeys(amounts, 1)
    for _ in range(rng.randint(1, 5)):
        held = rng.sample(amounts, rng.randint(1, len(amounts))) + rng.sample(m.x, len(m.x) // 2)
        terms = {j: number() for j in held}
        sense, way = rng.choice([("<=", 1), ("<=", 1), (">=", -1), (">=", -1), ("==", 0)])
        m.row(terms, sense, sum(a * inside[j] for j, a in terms.items()) + way * number(0, 6))
    for switch in m.x[: rng.randint(0, seed % 4)]:
        big, (a, b) = 10 ** rng.choice([1, 3, 6, 9]), rng.choices(amounts, k=2)
        if rng.random() < 0.5:
            m.row({a: 1, switch: -big}, "<=", 0)
        else:
            m.row({a: 1, b: -1, switch: big}, "<=", big + rng.randint(-2, 2))
    m.costs = [{j: number() for j in m.x + amounts if rng.random() < 0.8} for _ in range(p)]
    for j in amounts:  # Most are held in by rows, where no bound does it.
        for way in (1, -1):
            if rng.random() < 0.8 and any(way * costs.get(j, 0) < 0 for costs in m.costs):
                m.row({rng.choice(amounts): Fraction(rng.randint(0, 1), 2), j: way}, "<=", 9)
    return m.model()


def in_other_units(model, seed):
    """Count each amount, row and objective in a unit of its own, from 1e-4 to 1e8."""
    rng = random.Random(seed)

    def units(count):
        return [Fraction(10) ** rng.randint(-2, 4) for _ in range(count)]

    def times(rows, factors):
        pairs = zip(rows, factors, strict=True)
        return [[a * f * u for a, u in zip(row, columns, strict=True)] for row, f in pairs]

    columns = [1 if whole else units(1)[0] for whole in model["integrality"]]
    rows, objectives = units(len(model["b"])), units(len(model["C"]))
    return model | {
        "C": times(model["C"], objectives),
        "A": times(model["A"], rows),
        "b": [side * factor for side, factor in zip(model["b"], rows, strict=True)],
        "lower": [end / unit for end, unit in zip(model["lower"], columns, strict=True)],
        "upper": [end / unit for end, unit in zip(model["upper"], columns, strict=True)],
    }
