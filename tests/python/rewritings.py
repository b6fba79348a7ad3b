"""Other ways to write the same model. Each changes a `Sketch` in place, and keeps its front."""

import itertools

from sketch import Row, Sketch

_LARGEST = 10**15
"""Sums past this are left alone, so that a rewritten model stays within the engine's integers."""


def rewritten(rng, model, names):
    """Apply the named rewritings to a model, in the order given."""
    sketch = Sketch.of(model)
    for name in names:
        REWRITINGS[name](rng, sketch)
    return sketch.model()


def some_rewritings(rng):
    return rng.sample(list(REWRITINGS), rng.randint(1, len(REWRITINGS)))


def _copies(rng, sketch):
    _stand_ins(rng, sketch, 1)


def _complements(rng, sketch):
    _stand_ins(rng, sketch, -1)


def _stand_ins(rng, sketch, sign):
    """Give half the variables a stand-in, which takes over half their terms and costs."""
    for j in rng.sample(sketch.columns, (len(sketch.columns) + 1) // 2):
        lower, upper = sketch.lower[j], sketch.upper[j]
        other, constant = sketch.variable(lower, upper), 0 if sign > 0 else lower + upper
        for i, (terms, sense, side) in enumerate(sketch.rows):
            if j in terms and rng.random() < 0.5:
                a = terms.pop(j)
                sketch.rows[i] = Row(terms | {other: sign * a}, sense, side - a * constant)
        for k, cost in enumerate(sketch.costs[j]):
            if rng.random() < 0.5:
                sketch.costs[j][k], sketch.costs[other][k] = 0, sign * cost
                sketch.offset[k] += cost * constant
        link = Row({j: 1, other: -sign}, "==", constant)
        sketch.rows += rng.choice([[link], link.halves()])


def _pairs(rng, sketch):
    """State "at most one" as an exclusion for each pair."""
    rows, sketch.rows = sketch.rows, []
    for row in rows:
        cliques = [half for half in row.halves() if _is_clique(sketch, half)]
        sketch.rows += [half for half in row.halves() if half not in cliques] if cliques else [row]
        for clique in cliques:
            literals = [j if a > 0 else ~j for j, a in clique.terms.items()]
            for pair in itertools.combinations(literals, 2):
                sketch.count(pair, "<=", 1)


def _is_clique(sketch, row):
    counts = all(abs(a) == 1 and sketch.is_binary(j) for j, a in row.terms.items())
    return counts and len(row.terms) > 2 and row.side - sketch.span(row.terms)[0] == 1


def _big_ms(rng, sketch):
    """Enlarge, in each inequality, the coefficient of a binary that can switch it off."""
    for i, row in enumerate(sketch.rows):
        terms, _, side = row.halves()[0]
        excess = sketch.span(terms)[1] - side
        switches = [j for j, a in terms.items() if sketch.is_binary(j) and abs(a) >= excess]
        if switches and row.sense != "==":
            j, more = rng.choice(switches), rng.choice([10**3, 10**6])
            side += more if terms[j] > 0 else 0
            terms[j] += more if terms[j] > 0 else -more
            sketch.rows[i] = Row(terms, "<=", side)


def _totals(rng, sketch):
    """Name each objective, and each longer row, by a variable that an equation defines."""

    def total(terms):
        least, most = sketch.span(terms)
        if max(-least, most) > _LARGEST or not all(isinstance(a, int) for a in terms.values()):
            return None
        j = sketch.variable(least, most)
        sketch.add({**terms, j: -1}, "==", 0)
        return j

    for i, (terms, sense, side) in enumerate(list(sketch.rows)):
        if len(terms) > 2 and (j := total(terms)) is not None:
            sketch.rows[i] = Row({j: 1}, sense, side)
    for k in range(sketch.p):
        if (j := total({j: costs[k] for j, costs in enumerate(sketch.costs)})) is not None:
            for column, costs in enumerate(sketch.costs):
                costs[k] = int(column == j)


def _repeats(rng, sketch):
    """State each row again, as a multiple, and each inequality once more with room to spare."""
    for row in list(sketch.rows):
        if max(map(abs, sketch.span(row.terms))) < _LARGEST:
            sketch.rows.append(row.times(rng.choice([1, -1, 2, -3])))
        if row.sense != "==":
            (half,) = row.halves()
            sketch.rows.append(half._replace(side=half.side + 1))


def _shuffle(rng, sketch):
    order = rng.sample(sketch.columns, len(sketch.columns))
    place = {j: i for i, j in enumerate(order)}
    for values in (sketch.lower, sketch.upper, sketch.costs):
        values[:] = [values[j] for j in order]
    sketch.rows = [
        row._replace(terms={place[j]: a for j, a in row.terms.items()})
        for row in rng.sample(sketch.rows, len(sketch.rows))
    ]


REWRITINGS = {
    "pairs": _pairs,
    "big Ms": _big_ms,
    "totals": _totals,
    "copies": _copies,
    "complements": _complements,
    "repeats": _repeats,
    "shuffle": _shuffle,
}
