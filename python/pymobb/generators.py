"""Seeded random problems of the classic families.

The same arguments give the same problem. ``seed=None`` draws a fresh one.
"""

import numbers
from typing import Any

import numpy as np

from ._problem import Problem
from ._problem.arrays import Array
from ._problem.sparse import SparseRows

__all__ = ["assignment", "cflp", "knapsack", "uflp"]


def knapsack(n: int = 30, p: int = 3, *, seed: int | None = 0) -> Problem:
    """Pack ``n`` items, for ``p`` kinds of profit, into half their total weight.

    Profits and weights are uniform on 1 to 1000, as in Kirlik and Sayin's instances.
    """
    _require_counts(n=n, p=p)
    rng = np.random.default_rng(seed)
    profits = rng.integers(1, 1001, (p, n))
    weights = rng.integers(1, 1001, n)
    return Problem(
        profits,
        weights,
        weights.sum() // 2,
        objective_sense="max",
        constraint_sense="<=",
        objective_names=[f"profit_{k + 1}" for k in range(p)],
        variable_names=_numbered("item", n),
    )


def assignment(n: int = 8, p: int = 3, *, seed: int | None = 0) -> Problem:
    """Match ``n`` agents to ``n`` tasks, at ``p`` kinds of cost, each uniform on 1 to 20.

    Variable ``i * n + j`` gives task ``j`` to agent ``i``.
    """
    _require_counts(n=n, p=p)
    pairs = np.arange(n * n)
    agent, task = np.divmod(pairs, n)
    return Problem(
        np.random.default_rng(seed).integers(1, 21, (p, n * n)),
        _matrix((2 * n, n * n), (agent, pairs, 1), (n + task, pairs, 1)),
        1,
        constraint_sense="==",
        objective_names=[f"cost_{k + 1}" for k in range(p)],
        variable_names=_paired("assign", n, n),
    )


def uflp(
    facilities: int = 6, customers: int | None = None, p: int = 3, *, seed: int | None = 0
) -> Problem:
    """Open facilities and serve each customer from one, at ``p`` kinds of cost.

    Serving costs are uniform on 1 to 1000 and opening costs on 1 to 100, as in the instances of
    Forget, Gadegaard and Nielsen. By default there are as many customers as facilities.

    Variable ``i * facilities + j`` serves customer ``i`` from facility ``j``. The last
    ``facilities`` variables open them.
    """
    customers = facilities if customers is None else customers
    _require_counts(facilities=facilities, customers=customers, p=p)
    rng = np.random.default_rng(seed)
    size = customers * facilities
    pairs = np.arange(size)
    customer, facility = np.divmod(pairs, facilities)
    return Problem(
        np.hstack([rng.integers(1, 1001, (p, size)), rng.integers(1, 101, (p, facilities))]),
        _matrix(
            (customers + size, size + facilities),
            (customer, pairs, 1),
            (customers + pairs, pairs, 1),
            (customers + pairs, size + facility, -1),
        ),
        [1] * customers + [0] * size,
        constraint_sense=["=="] * customers + ["<="] * size,
        objective_names=[f"cost_{k + 1}" for k in range(p)],
        variable_names=_paired("serve", customers, facilities) + _numbered("open", facilities),
    )


def cflp(facilities: int = 5, customers: int | None = None, *, seed: int | None = 0) -> Problem:
    """Open facilities of limited capacity: least travel, least opening cost, most demand served.

    The model is that of An, Parragh, Sinnl and Tricoire. Places are uniform in a square of side
    80, demands uniform on 5 to 10, capacities on 50 to 200, and opening costs grow with capacity.
    By default there are twice as many customers as facilities.

    Variable ``i * facilities + j`` serves customer ``i`` from facility ``j``. The next
    ``facilities`` variables open them, and the last ``customers`` say who is served.
    """
    _require_counts(facilities=facilities)
    customers = 2 * facilities if customers is None else customers
    _require_counts(customers=customers)
    rng = np.random.default_rng(seed)
    homes, sites = rng.uniform(0, 80, (customers, 1, 2)), rng.uniform(0, 80, (facilities, 2))
    demand = rng.integers(5, 11, customers)
    capacity = 10 * rng.integers(5, 21, facilities)

    size = customers * facilities
    pairs = np.arange(size)
    customer, facility = np.divmod(pairs, facilities)
    opened, served = size + np.arange(facilities), size + facilities + np.arange(customers)
    n = size + facilities + customers
    objectives = np.zeros((3, n), dtype=np.int64)
    objectives[0, pairs] = np.rint(np.linalg.norm(homes - sites, axis=2)).ravel()
    objectives[1, opened] = 2 * capacity // 5
    objectives[2, served] = demand
    return Problem(
        objectives,
        _matrix(
            (n, n),
            (customer, pairs, 1),
            (np.arange(customers), served, -1),
            (customers + pairs, pairs, 1),
            (customers + pairs, size + facility, -1),
            (customers + size + facility, pairs, demand[customer]),
            (customers + opened, opened, -capacity),
        ),
        0,
        objective_sense=["min", "min", "max"],
        constraint_sense=["=="] * customers + ["<="] * (size + facilities),
        objective_names=["travel", "opening_cost", "demand_served"],
        variable_names=_paired("serve", customers, facilities)
        + _numbered("open", facilities)
        + _numbered("served", customers),
    )


def _require_counts(**counts: Any) -> None:
    for name, count in counts.items():
        if not isinstance(count, numbers.Integral) or int(count) < 1:
            raise ValueError(f"{name} is {count!r}; give a whole number from 1 up")


def _matrix(shape: tuple[int, int], *blocks: tuple[Array, Array, Array | int]) -> SparseRows:
    """Join blocks of (rows, columns, values)."""
    rows, columns, values = np.hstack([np.broadcast_arrays(*block) for block in blocks])
    return SparseRows.from_triplets(rows, columns, values, shape)


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}_{i + 1}" for i in range(count)]


def _paired(stem: str, first: int, second: int) -> list[str]:
    return [name for prefix in _numbered(stem, first) for name in _numbered(prefix, second)]
