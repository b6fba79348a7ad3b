"""A model that presolve changes beyond recognition, and that the plain tree can still solve."""

import functools

import pymobb
from sketch import Sketch


def _packing():
    """Items in three equal bins. Each has a total, a copy that shares its worth, and a licence."""
    sketch = Sketch(3)
    sketch.add({sketch.variable(0, 3, [1, 0, -1]): 1}, "==", 2)
    loads = [{}, {}, {}]
    for i in range(1, 11):
        places = [sketch.variable() for _ in loads]
        worth = [-(i * i * 5 % 23) - 1, -(i * i * 13 % 29) - 1, 0]
        packed, copy = (sketch.variable(costs=worth) for _ in range(2))
        licence = sketch.variable(0, 2, [0, 0, i * 7 % 11])
        sketch.add({**dict.fromkeys(places, 1), packed: -1}, "==", 0)
        sketch.clause(~packed, copy)
        sketch.clause(packed, ~copy)
        sketch.add({licence: 1, copy: -1}, ">=", 0)
        for load, j in zip(loads, places, strict=True):
            load[j] = i * i * 3 % 7 + 3
    for load in loads:
        sketch.add(load, "<=", 14)
    return sketch.model()


MODEL = _packing()
TANGLED = pymobb.Problem(**MODEL)


@functools.cache
def by_the_tree():
    return pymobb.solve(TANGLED, presolve=False, learning="off", threads=1)


def front():
    return by_the_tree().points.tolist()
