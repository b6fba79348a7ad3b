"""The front of a small model by trying every assignment. It shares no code with pymobb.

A model is a dict of the keywords of ``Problem``, with finite bounds. A float in it means its
shortest decimal form.
"""

import math
from fractions import Fraction

import numpy as np

_HOLDS = {"<=": np.less_equal, ">=": np.greater_equal, "==": np.equal}


def brute_force(model):
    """List the non-dominated points in ascending order, as tuples of ints or Fractions."""
    C = [_exact(row) for row in model["C"]]
    p, n = len(C), len(C[0])
    lower, upper = (_exact(_each(model, *bound, n)) for bound in (("lower", 0), ("upper", 1)))
    ranges = [range(math.ceil(lo), math.floor(hi) + 1) for lo, hi in zip(lower, upper, strict=True)]
    halves = [_assignments(part) for part in (ranges[: n // 2], ranges[n // 2 :])]

    A = model.get("A", [])
    feasible = np.ones(math.prod(map(len, ranges)), bool)
    senses = _each(model, "constraint_sense", ">=", len(A))
    for row, side, sense in zip(A, _exact(_each(model, "b", 0, len(A))), senses, strict=True):
        excess, _ = _values(_exact(row), -side, halves)
        feasible &= _HOLDS[sense](excess, 0)

    signs = [1 if sense == "min" else -1 for sense in _each(model, "objective_sense", "min", p)]
    offsets = _exact(_each(model, "offset", 0, p))
    columns, scales = zip(*map(_values, C, offsets, [halves] * p), strict=True)
    costs = np.array([sign * y[feasible] for sign, y in zip(signs, columns, strict=True)])
    units = [
        s if scale == 1 else Fraction(s, scale) for s, scale in zip(signs, scales, strict=True)
    ]
    return sorted(
        tuple(value * unit for value, unit in zip(point, units, strict=True))
        for point in nondominated(costs)
    )


def nondominated(costs):
    """List the distinct minimal columns of a (p, k) array."""
    front = []
    costs = costs.take(costs.sum(axis=0).argsort(), axis=1)  # a dominating point comes first
    while costs.shape[1]:
        front.append(costs[:, 0].tolist())
        costs = costs.compress(np.logical_or.reduce(costs < costs[:, :1]), axis=1)
    return front


def fault(result, front):
    """Say how a result disagrees with the true front, or return None."""
    shape = (len(front), result.problem.C.shape[0])
    expected = np.array(front, dtype=result.points.dtype).reshape(shape)
    if result.complete:
        if result.status != ("optimal" if front else "infeasible") or result.epsilon.any():
            return f"status {result.status}, epsilon {result.epsilon}, for {len(front)} points"
        if not np.array_equal(result.points, expected):
            got, want = ({*map(tuple, points.tolist())} for points in (result.points, expected))
            return f"missing {sorted(want - got)}, extra {sorted(got - want)}, or out of order"
        return None

    options = result.options
    if result.status == "approximate":
        share = options.relative_epsilon * np.ptp(result.points, axis=0) * (1 + 1e-9)
        if (result.epsilon > (asked := np.maximum(options.epsilon, share))).any():
            return f"epsilon {result.epsilon} is more than the {asked} asked for"
    elif len(result) and not np.isfinite(result.epsilon).all():
        return "a point, but no guarantee"
    elif result.status != "interrupted" and getattr(options, result.status) is None:
        return f"status {result.status} with no such limit"
    signs = np.where(np.array(result.problem.objective_sense) == "min", 1, -1)
    if len(nondominated((result.points * signs).T)) != len(result):
        return "the points dominate one another"
    if np.isfinite(result.epsilon).all():
        # Float points carry their own rounding; whole ones get no allowance.
        allowance = 0 if expected.dtype.kind == "i" else 1e-15 * np.abs(expected).max(initial=0)
        worse_by = (result.points[None] - expected[:, None]) * signs
        if not (worse_by <= result.epsilon + allowance).all(axis=2).any(axis=1).all():
            return f"a point is not matched within epsilon {result.epsilon}"
    return None


def _each(model, name, default, size):
    value = model.get(name, default)
    return list(value) if isinstance(value, list | tuple | np.ndarray) else [value] * size


def _exact(numbers):
    return [x if isinstance(x, int | Fraction) else _from_text(str(x)) for x in numbers]


def _from_text(text):
    number = Fraction(text)
    return number.numerator if number.denominator == 1 else number


def _assignments(ranges):
    """List all values of some variables, one variable a row."""
    sizes = [len(values) for values in ranges]
    steps = np.indices(sizes).reshape(len(sizes), math.prod(sizes))
    largest = max((abs(values.start) + len(values) for values in ranges), default=1)
    starts = np.array([values.start for values in ranges], np.int64 if largest < 2**58 else object)
    return starts[:, None] + steps, largest


def _values(row, constant, halves):
    """Give ``scale * (row @ x + constant)`` for every x, as whole numbers, and the scale.

    Each x is an assignment of the first half of the variables with one of the second.
    """
    scale = math.lcm(constant.denominator, *(a.denominator for a in row))
    *row, constant = (int(a * scale) for a in (*row, constant))
    (first, first_largest), (second, second_largest) = halves
    size = abs(constant) + sum(map(abs, row)) * max(first_largest, second_largest)
    row = np.array(row, np.int64 if size < 2**58 else object)
    left, right = row[: len(first)] @ first, row[len(first) :] @ second
    return np.add.outer(left, right + constant).ravel(), scale
