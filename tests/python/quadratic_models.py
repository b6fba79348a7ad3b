"""Small models with products, the LPs that they come to, and each way of stating one.

A sum is a dict from a tuple of variables' places to a coefficient: ``()`` for the constant,
``(j,)`` for a linear term and ``(i, j)`` for a product. The binaries come first, and ``i`` is one.
"""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import pytest
from hypothesis import strategies as st

from mixed_oracle import slices

RELATIONS = {"<=": "__le__", ">=": "__ge__", "==": "__eq__"}


@dataclass
class Model:
    kinds: list  # "B", "I" or "C"
    bounds: list
    goals: list  # of a sense and a sum
    rows: list  # of a sum with no constant, a sense and a side

    @property
    def names(self):
        return [f"v{j}" for j in range(len(self.kinds))]


def value(terms, x):
    """Evaluate a sum on numbers, or on a library's variables."""
    return sum(math.prod((x[j] for j in key), start=float(c)) for key, c in terms.items())


@st.composite
def models(draw, others):
    """Draw a feasible model whose variables beyond the binaries are of the kinds in ``others``."""
    binaries = draw(st.integers(2, 4))
    kinds = ["B"] * binaries + draw(st.lists(st.sampled_from(others), min_size=1, max_size=2))
    bounds = [(0, 1)] * binaries
    for kind in kinds[binaries:]:
        lower = Fraction(draw(st.integers(-3, 2)), 1 + (kind == "C"))
        bounds.append((lower, lower + draw(st.sampled_from([3, 2, 4, 0]))))
    known = [lower + draw(st.integers(0, int(upper - lower))) for lower, upper in bounds]
    n, sizes = len(kinds), st.sampled_from([1, -2, 3, -1, 5, -4, Fraction(3, 2), Fraction(-1, 4)])
    pairs = st.sampled_from([(i, j) for i in range(binaries) for j in range(n - 1, i - 1, -1)])

    def terms():
        linear = {(j,): draw(sizes) for j in range(n)}
        return linear | draw(st.dictionaries(pairs, sizes, min_size=1, max_size=3))

    p = 2 if "C" in others else draw(st.integers(2, 3))
    goals = [(draw(st.sampled_from(["min", "max"])), terms() | {(): k}) for k in range(p)]
    rows = []
    for sense in draw(st.lists(st.sampled_from(["<=", ">=", "<=", "=="]), max_size=2)):
        row, room = terms(), draw(st.integers(0, 4)) * {"<=": 1, ">=": -1, "==": 0}[sense]
        rows.append((row, sense, Fraction(value(row, known)) + room))
    if draw(st.booleans()):  # Only a row bounds the last variable from above.
        rows.append(({(n - 1,): 2}, "<=", 2 * bounds[-1][1]))
        bounds[-1] = (bounds[-1][0], math.inf)
    return Model(kinds, bounds, goals, rows)


def reach(model):
    """Give finite bounds, also where only the last row has one."""
    return [(lo, model.rows[-1][2] / 2 if hi == math.inf else hi) for lo, hi in model.bounds]


def is_feasible(model, x, room=0):
    excesses = ((value(terms, x) - side, sense) for terms, sense, side in model.rows)
    return all((e <= room or s == ">=") and (e >= -room or s == "<=") for e, s in excesses)


def linear_slices(model):
    """List the LPs that are left for each value of the integers. They minimise, from 0."""
    binaries, n = model.kinds.count("B"), len(model.kinds)

    def dense(terms, bits):
        row = Counter()
        for key, coefficient in terms.items():
            if key:
                row[key[-1]] += coefficient * math.prod(bits[i] for i in key[:-1])
        return [row[j] for j in range(n)]

    found = []
    for bits in itertools.product((0, 1), repeat=binaries):
        lower, upper = zip(*zip(bits, bits, strict=True), *reach(model)[binaries:], strict=True)
        found += slices(
            {
                "C": [dense(terms, bits) for _, terms in model.goals],
                "A": [dense(terms, bits) for terms, _, _ in model.rows],
                "b": [side for _, _, side in model.rows],
                "constraint_sense": [sense for _, sense, _ in model.rows],
                "objective_sense": [sense for sense, _ in model.goals],
                "lower": lower,
                "upper": upper,
                "integrality": [kind != "C" for kind in model.kinds],
            }
        )
    return found


def _stated(model, x):
    goals = {f"z{k}": (sense, value(terms, x)) for k, (sense, terms) in enumerate(model.goals)}
    rows = [getattr(value(t, x), RELATIONS[sense])(float(side)) for t, sense, side in model.rows]
    return goals, rows


def _columns(model):
    for name, kind, (lower, upper) in zip(model.names, model.kinds, model.bounds, strict=True):
        yield name, kind, float(lower), float(upper)


def with_pyomo(model):
    """Give the library's model, its objectives, and what evaluates them after ``assign``."""
    pyo = pytest.importorskip("pyomo.environ")
    m, domains = pyo.ConcreteModel(), {"B": pyo.Binary, "I": pyo.Integers, "C": pyo.Reals}
    for name, kind, *bounds in _columns(model):
        m.add_component(name, pyo.Var(domain=domains[kind], bounds=tuple(bounds)))
    goals, rows = _stated(model, list(map(m.component, model.names)))
    for i, row in enumerate(rows):
        m.add_component(f"r{i}", pyo.Constraint(expr=row))
    return m, goals, pyo.value


def new_gurobi_model():
    gp = pytest.importorskip("gurobipy")
    try:
        return gp.Model(env=gp.Env(params={"OutputFlag": 0}))
    except gp.GurobiError as error:
        pytest.skip(str(error))


def with_gurobi(model):
    m = new_gurobi_model()
    goals, rows = _stated(model, [m.addVar(lo, hi, 0, k, n) for n, k, lo, hi in _columns(model)])
    for i, row in enumerate(rows):
        m.addConstr(row, f"r{i}")

    def at_start(e):
        linear = e.getLinExpr()
        return (
            linear.getConstant()
            + sum(linear.getCoeff(k) * linear.getVar(k).Start for k in range(linear.size()))
            + sum(e.getCoeff(k) * e.getVar1(k).Start * e.getVar2(k).Start for k in range(e.size()))
        )

    return m, goals, at_start


def with_docplex(model):
    m = pytest.importorskip("docplex.mp.model").Model()
    types = {"B": m.binary_vartype, "I": m.integer_vartype, "C": m.continuous_vartype}
    x = [m.var(types[k], lo, min(hi, m.infinity), name) for name, k, lo, hi in _columns(model)]
    goals, rows = _stated(model, x)
    for i, row in enumerate(rows):
        m.add_constraint(row, f"r{i}")
    return m, goals, lambda expression: expression.solution_value


def as_lp(model, gap):
    """Write an LP file, with ``gap`` around the operators of its quadratic terms."""

    def text(terms, scale):
        linear = [
            f"{float(c):+} {''.join(f'v{j}' for j in key)}"
            for key, c in terms.items()
            if len(key) < 2
        ]
        products = [
            f"{float(scale * c):+} v{i}{gap}" + ("^2" if i == j else f"*{gap}v{j}")
            for (i, j), c in ((key, c) for key, c in terms.items() if len(key) == 2)
        ]
        brackets = f" + [{gap}{gap.join(products)}{gap}]" + f"{gap}/{gap}2" * (scale == 2)
        return " ".join(linear) + brackets * bool(products)

    lines = ["Minimize multi-objectives"]
    for k, (sense, terms) in enumerate(model.goals):
        lines += [f" z{k}: Weight={1 if sense == 'min' else -1}", f"  {text(terms, 2)}"]
    lines += ["Subject To"]
    lines += [f" r{i}: {text(t, 1)} {s} {float(b)}" for i, (t, s, b) in enumerate(model.rows)]
    lines += ["Bounds", *(f" {lo} <= {name} <= {hi}" for name, _, lo, hi in _columns(model))]
    lines += ["Generals", *(f" {name}" for name, kind, _, _ in _columns(model) if kind != "C")]
    return "\n".join([*lines, "End", ""])


def as_mps(model, first_section):
    """Write an MPS file. Its later objectives have a QSECTION and a QCMATRIX."""
    sums = {f"z{k}": terms for k, (_, terms) in enumerate(model.goals)}
    sums |= {f"r{i}": terms for i, (terms, _, _) in enumerate(model.rows)}
    lines = ["NAME", "ROWS"]
    lines += [f" N z{k} 1 {1 if s == 'min' else -1} 0 0" for k, (s, _) in enumerate(model.goals)]
    lines += [f" {'LGE'['<>='.index(s[0])]} r{i}" for i, (_, s, _) in enumerate(model.rows)]
    lines += ["COLUMNS"]
    for j in range(len(model.kinds)):
        lines += [f" v{j} {row} {float(t[j,])}" for row, t in sums.items() if (j,) in t]
    lines += ["RHS", *(f" rhs z{k} {-t[()]}" for k, (_, t) in enumerate(model.goals))]
    lines += [*(f" rhs r{i} {float(b)}" for i, (_, _, b) in enumerate(model.rows)), "BOUNDS"]
    for name, kind, lower, upper in _columns(model):
        lines += [f" {'LO' if kind == 'C' else 'LI'} b {name} {lower}", f" UP b {name} {upper}"]
    for row, terms in sums.items():
        heading = {"z0": first_section, "z1": "QSECTION z1"}.get(row, f"QCMATRIX {row}")
        lines.append(heading)
        for (i, j), c in ((key, c) for key, c in terms.items() if len(key) == 2):
            entry = float(c) * (1 + (i == j)) / (1 + heading.startswith("QCMATRIX"))
            lines.append(f" v{i} v{j} {entry}")
            lines += [f" v{j} v{i} {entry}"] * (i != j and "MATRIX" in heading)
    return "\n".join([*lines, "ENDATA", ""])
