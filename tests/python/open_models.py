"""Models whose variables lack bounds."""

import itertools

import numpy as np

import pymobb

DEPOTS_FRONT = [
    [39, 327], [42, 270], [44, 267], [54, 261], [60, 204], [66, 198],
    [76, 192], [89, 138], [90, 132], [91, 126], [116, 60], [149, 0],
]  # fmt: skip


def depots(upper=np.inf):
    """Shortage against fares, when three depots swap three goods in full lorries.

    Goods can go round in circles at no cost in shortage, whose least value is 39, or 33 in the LP.
    """
    stock = np.array([80, 45, 61, 42, 88, 47, 50, 60, 83])
    need = np.array([44, 85, 72, 86, 41, 75, 70, 66, 49])
    arcs = list(itertools.permutations(range(3), 2))
    arrivals = np.kron([[(to == d) - (at == d) for at, to in arcs] for d in range(3)], np.eye(3))
    A = np.block(
        [
            [np.kron(np.eye(6), [3, 4, 1]), -100 * np.eye(6), np.zeros((6, 9))],
            [arrivals, np.zeros((9, 15))],
            [arrivals, np.zeros((9, 6)), np.eye(9)],
        ]
    )
    C = [[0] * 24 + [1] * 9, [0] * 18 + [*range(60, 78, 3)] + [0] * 9]
    b = [0] * 6 + [*-stock, *(need - stock)]
    return pymobb.Problem(C, A, b, constraint_sense=["=="] * 6 + [">="] * 18, upper=upper)


def mixed_signs(upper=np.inf):
    """Positive costs over rows that hold in no variable."""
    rng = np.random.default_rng(0)
    C, A, b = rng.integers(1, 20, (2, 14)), rng.integers(-9, 10, (6, 14)), rng.integers(0, 20, 6)
    return pymobb.Problem(C, A, 10 * b, upper=upper)
