"""The front of a small mixed model: every value of the integers, and a rational LP for the rest.

It shares no code with pymobb. A model is a dict of all the keywords of ``Problem``, with one entry
per objective, row or variable. Its numbers are ints, Fractions and infinite bounds.
"""

import itertools
import math
from fractions import Fraction


class Segments(Exception):
    """With some integers fixed, the objectives still conflict."""


class Unbounded(Exception):
    """An objective can improve without end."""


def mixed_front(model):
    """List the non-dominated points in ascending order."""
    points = {_best_point(each) for each in slices(model)}
    front = [
        y for y in points if not any(z != y and all(map(Fraction.__le__, z, y)) for z in points)
    ]
    return sorted(
        tuple(s * v + c for s, v, c in zip(signs_of(model), y, model["offset"], strict=True))
        for y in front
    )


def signs_of(model):
    return [1 if sense == "min" else -1 for sense in model["objective_sense"]]


def slices(model):
    """List the feasible LPs that are left once the integers are fixed. They minimise, from 0."""
    costs = [[s * c for c in row] for s, row in zip(signs_of(model), model["C"], strict=True)]
    columns = list(zip(model["lower"], model["upper"], model["integrality"], strict=True))
    choices = [range(math.ceil(lo), math.floor(hi) + 1) if i else [None] for lo, hi, i in columns]
    every = (_slice(model, costs, values) for values in itertools.product(*choices))
    return [simplex for simplex in every if simplex.make_feasible()]


def vertices(simplex):
    """List the corners of a slice's front of two objectives, from left to right."""
    tiny = Fraction(1, 10**60)
    simplex.point([1, 0])
    simplex.point([0, 1])
    done, ahead = [simplex.point([1, tiny])], [simplex.point([tiny, 1])]
    while ahead:
        left, right = done[-1], ahead[-1]
        weights = [left[1] - right[1], right[0] - left[0]]
        middle = simplex.point(weights)
        if sum(w * (m - v) for w, m, v in zip(weights, middle, left, strict=True)) < 0:
            ahead.append(middle)
        else:
            done.append(ahead.pop())
    return list(dict.fromkeys(done))


def _best_point(simplex):
    p = len(simplex.aims)
    ideal = tuple(simplex.point([int(i == k) for i in range(p)])[k] for k in range(p))
    if simplex.point([1] * p) != ideal:
        raise Segments
    return ideal


def _slice(model, costs, values):
    # Each variable is its origin plus multiples of new variables that start at 0.
    origin, moves, rows = [], [], []
    for j, (value, lo, hi) in enumerate(zip(values, model["lower"], model["upper"], strict=True)):
        origin.append(value if value is not None else 0 if lo == -math.inf else lo)
        if value is None:
            moves += [(j, 1), (j, -1)] if lo == -math.inf else [(j, 1)]
            if hi != math.inf:
                rows.append(([int(k == j) for k in range(len(values))], hi))
    for row, side, sense in zip(model["A"], model["b"], model["constraint_sense"], strict=True):
        for sign in {"<=": [1], ">=": [-1], "==": [1, -1]}[sense]:
            rows.append(([sign * a for a in row], sign * side))

    def affine(row, constant=0):
        at_origin = sum(a * x for a, x in zip(row, origin, strict=True))
        return [*(Fraction(row[j] * way) for j, way in moves), Fraction(at_origin + constant)]

    slacks = [[-a for a in affine(row, -side)] for row, side in rows]
    return _Simplex(slacks, [affine(row) for row in costs])


class _Simplex:
    """A dictionary: each basic variable and each aim is ``row[:-1] @ nonbasic + row[-1]``.

    All variables are at least 0. Ties go to the least label, so that it cannot cycle.
    """

    def __init__(self, rows, aims):
        self.rows, self.aims = rows, aims
        width = len(aims[0]) - 1
        self.nonbasic, self.basic = list(range(width)), list(range(width, width + len(rows)))

    def make_feasible(self):
        while broken := [i for i, row in enumerate(self.rows) if row[-1] < 0]:
            i = min(broken, key=self.basic.__getitem__)
            helpful = [j for j, a in enumerate(self.rows[i][:-1]) if a > 0]
            if not helpful:
                return False
            self._pivot(i, min(helpful, key=self.nonbasic.__getitem__))
        return True

    def point(self, weights):
        """Minimise a weighted sum of the aims, and give their values."""
        while helpful := [
            j
            for j, costs in enumerate([*zip(*self.aims, strict=True)][:-1])
            if sum(w * c for w, c in zip(weights, costs, strict=True)) < 0
        ]:
            j = min(helpful, key=self.nonbasic.__getitem__)
            stops = [(r[-1] / -r[j], self.basic[i], i) for i, r in enumerate(self.rows) if r[j] < 0]
            if not stops:
                raise Unbounded
            self._pivot(min(stops)[2], j)
        return tuple(aim[-1] for aim in self.aims)

    def under(self, corner):
        """Give the part whose aims are at most a corner's, or None."""
        limits = [
            [*(-a for a in aim[:-1]), most - aim[-1]]
            for aim, most in zip(self.aims, corner, strict=True)
        ]
        part = _Simplex([row[:] for row in self.rows] + limits, [aim[:] for aim in self.aims])
        return part if part.make_feasible() else None

    def _pivot(self, i, j):
        pivot = self.rows[i][j]
        entering = [-a / pivot for a in self.rows[i]]
        entering[j] = 1 / pivot
        for row in self.rows + self.aims:
            if factor := row[j]:
                row[j] = Fraction(0)
                row[:] = [a + factor * e if e else a for a, e in zip(row, entering, strict=True)]
        self.rows[i] = entering
        self.basic[i], self.nonbasic[j] = self.nonbasic[j], self.basic[i]
