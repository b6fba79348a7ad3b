"""Seeded random models and options, for the tests and for benchmarks/random_check.py.

Each function takes a ``random.Random``. A model is a dict of the keywords of ``Problem``.
"""

import math
from fractions import Fraction

from logic_models import formula, schedule
from pymobb import _core
from pymobb._problem.options import SPECS
from symmetric_models import bins, blocks, roster

CHOICES = {
    name: spec.choices or (False, True)
    for name, spec in SPECS.items()
    if spec.kind in ("choice", "switch")
}
if not _core.HAS_GLPK:
    CHOICES["lp_solver"] = ("auto", "builtin")


def random_model(rng, max_bits=14):
    """Draw a model with at most ``2**max_bits`` assignments."""
    bits = round(rng.triangular(1.6, max_bits + 0.4, 0.6 * max_bits))
    rows, lower, upper = rng.choice(_STRUCTURES)(rng, bits)
    n = len(lower)
    p = rng.choice([1, 2, 2, 2, 3, 3, 3, 4, 5, 6] if bits <= 7 else [1, 2, 2, 2, 3, 3, 3, 4])
    C = [_objective(rng, n) for _ in range(p)]
    if p > 1 and rng.random() < 0.1:
        C[-1] = rng.choice([C[0], [0] * n, [2 * c for c in C[0]]])
    if rng.random() < 0.1:
        unit = rng.choice([10, 100, 3, 7])
        C = [[Fraction(c, unit) for c in row] for row in C]
    return {
        "C": C,
        "A": [row for row, _, _ in rows],
        "constraint_sense": [sense for _, sense, _ in rows],
        "b": [side for _, _, side in rows],
        "objective_sense": [rng.choice(["min", "max"]) for _ in range(p)],
        "lower": lower,
        "upper": upper,
        "offset": [rng.choice([0, 0, rng.randint(-99, 99)]) for _ in range(p)],
    }


def random_logic(rng, max_bits=14, min_bits=4):
    """Draw a model of logic, or with symmetry, of at most ``2**max_bits`` assignments."""
    bits = round(rng.triangular(min_bits, max_bits, max_bits - 0.2 * (max_bits - min_bits)))
    structure = rng.choice([*[formula] * 8, schedule, bins, blocks, blocks, roster])
    sketch = structure(rng, rng.choice([1, *[2, 3] * 6, 4, 4, 5]), bits)
    for k in range(sketch.p):
        sketch.offset[k] = rng.choice([0, 0, rng.randint(-99, 99)])
        if rng.random() < 0.5:
            sketch.maximise(k)
    return sketch.model()


def with_bounds_as_rows(rng, model):
    """Restate a model with some bounds moved into rows, and infinite or far off in their place."""
    model = {name: list(value) for name, value in model.items()}
    n = len(model["lower"])
    for j in rng.sample(range(n), rng.randint(1, n)):
        for name, sense, sign in rng.sample([("lower", ">=", -1), ("upper", "<=", 1)], 2):
            model["A"].append([int(i == j) for i in range(n)])
            model["constraint_sense"].append(sense)
            model["b"].append(model[name][j])
            far = rng.choice([math.inf, 1000, 10**9, 1e30])
            model[name][j] = sign * max(far, abs(model[name][j]))
    return model


def random_options(rng, model):
    """Draw keywords of ``Options``: half of the time near the defaults, else from everything."""
    share = rng.choice([0.15, 1])
    options = {name: rng.choice(values) for name, values in CHOICES.items() if rng.random() < share}
    if rng.random() < 0.4:
        options["enumeration"] = "none"  # or so small a model would seldom branch
    if rng.random() < 0.4:
        kept = "learning" if options.get("learning") == "only" else None
        names = [name for name in SPECS["without"].choices if name != kept]
        options["without"] = rng.sample(names, rng.randint(1, len(names)))
    if options.get("enumeration") == "free_variables":
        options["enumeration_limit"] = rng.choice([0, 2, 5, 14])
    options["threads"] = rng.choice([1, 1, 1, 2, 4])
    if rng.random() < 0.15:
        options["branching_priority"] = [rng.randint(0, 2) for _ in model["lower"]]
    if rng.random() < 0.12:
        sizes = [float(max(map(abs, row))) for row in model["C"]]
        options["epsilon"] = [size * rng.choice([0, 0.125, 0.5, 2]) for size in sizes]
    elif rng.random() < 0.04:
        options["relative_epsilon"] = rng.choice([0.05, 0.3, 2])
    if rng.random() < 0.05:
        options["node_limit"] = rng.randint(0, 40)
    return options


def _objective(rng, n):
    low, high = rng.choice([(0, 3), (-3, 3), (1, 20), (1, 100), (1, 1000), (-1000, 1000)])
    row = [rng.randint(low, high) for _ in range(n)]
    return _enlarged(rng, row) if rng.random() < 0.12 else row


def _enlarged(rng, row):
    """Put coefficients of up to 1e14 a few units apart, or beside small ones."""
    big = 10 ** rng.randint(5, 13)
    return rng.choice(
        [
            [big + a for a in row],
            [a + big * rng.randint(-1, 1) for a in row],
            [rng.randint(-big, big) for _ in row],
            [10 * big if j == 0 else a for j, a in enumerate(row)],
        ]
    )


def _general_rows(rng, count, lower, upper):
    """Draw rows that mostly pass through or near one assignment."""
    inside = [rng.randint(*bounds) for bounds in zip(lower, upper, strict=True)]
    rows = []
    for _ in range(count):
        low, high = rng.choice([(0, 1), (-1, 1), (1, 9), (-9, 9), (1, 1000)])
        density = rng.choice([0.4, 1])
        row = [rng.randint(low, high) * (rng.random() < density) for _ in inside]
        if rng.random() < 0.12:
            row = _enlarged(rng, row)
        sense = rng.choice(["<=", "<=", ">=", ">=", "=="])
        slack = rng.choice([0, 0, 1, rng.randint(0, high), -1 if rng.random() < 0.3 else 0])
        side = sum(a * x for a, x in zip(row, inside, strict=True))
        rows.append((row, sense, side + slack * {"<=": 1, ">=": -1, "==": slack < 0}[sense]))
    return rows


def _row(n, terms):
    return [terms.get(j, 0) for j in range(n)]


def _binary(rng, bits):
    lower, upper = [0] * bits, [1] * bits
    return _general_rows(rng, rng.randint(0, 4), lower, upper), lower, upper


def _knapsack(rng, bits):
    weights = [[rng.randint(1, 100) for _ in range(bits)] for _ in range(rng.choice([1, 1, 2]))]
    sense = rng.choice(["<=", ">="])
    return [(row, sense, sum(row) // 2) for row in weights], [0] * bits, [1] * bits


def _integer(rng, bits):
    widths, room = [], 2**bits
    while room > 1 and len(widths) < 10:
        widths.append(min(rng.choice([0, 1, 2, 3, 5, 9, 30]), room - 1))
        room //= widths[-1] + 1
    lower = [rng.choice([0, 0, -width // 2, rng.randint(-9, 9)]) for width in widths]
    upper = [low + width for low, width in zip(lower, widths, strict=True)]
    return _general_rows(rng, rng.randint(0, 4), lower, upper), lower, upper


def _choose_one(rng, bits):
    lower, upper = [0] * bits, [1] * bits
    rows = _general_rows(rng, rng.randint(0, 1), lower, upper)
    for _ in range(rng.choice([1, 1, 2])):  # a second partition overlaps the first
        columns = rng.sample(range(bits), bits)
        while columns:
            size = rng.randint(2, 4)
            terms = {j: rng.choice([1, 1, 1, 1, -1]) for j in columns[:size]}
            side = 1 - sum(a < 0 for a in terms.values())
            rows.append((_row(bits, terms), rng.choice(["==", "==", "<=", ">="]), side))
            columns = columns[size:]
    return rows, lower, upper


def _facilities(rng, bits):
    sites = 1 if bits < 4 else rng.randint(2, max(2, min(4, bits // 3)))
    customers = bits // sites - 1
    n = sites * (customers + 1)
    rows = []
    for i in range(1, customers + 1):
        rows.append((_row(n, {i * sites + j: 1 for j in range(sites)}), "==", 1))
        rows += [(_row(n, {i * sites + j: 1, j: -1}), "<=", 0) for j in range(sites)]
    if rng.random() < 0.5:
        demand = {i: rng.randint(1, 9) for i in range(1, customers + 1)}
        for j in range(sites):
            load = {i * sites + j: amount for i, amount in demand.items()}
            rows.append((_row(n, {**load, j: -rng.randint(5, 25)}), "<=", 0))
    return rows, [0] * n, [1] * n


def _fixed_charge(rng, bits):
    pairs = max(1, bits // 3)
    n, big = 2 * pairs, rng.choice([3, 1000, 10**9, 10**14])
    rows = [(_row(n, {j: 1, pairs + j: -big}), "<=", 0) for j in range(pairs)]
    rows.append(([1] * pairs + [0] * pairs, rng.choice(["<=", ">=", "=="]), rng.randint(1, n)))
    return rows, [0] * n, [3] * pairs + [1] * pairs


def _precedence(rng, bits):
    rows, lower, upper = _knapsack(rng, bits)
    for _ in range(rng.randint(1, bits)):
        first, second = rng.sample(range(bits), 2)
        sign = rng.choice([-1, -1, 1])
        rows.append((_row(bits, {first: 1, second: sign}), "<=", int(sign > 0)))
    return rows, lower, upper


_STRUCTURES = (
    *(_binary, _binary, _integer, _integer),
    *(_knapsack, _choose_one, _facilities, _fixed_charge, _precedence),
)
