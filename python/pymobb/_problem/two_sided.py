"""``scipy.optimize.LinearConstraint`` as ``A``. It is known by its attributes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .arrays import as_numbers
from .sparse import SparseRows


def is_two_sided(A: object) -> bool:
    """Whether ``A`` is a ``LinearConstraint`` or a list of them."""
    items = A if isinstance(A, list | tuple) else [A]
    return bool(items) and all(hasattr(item, "lb") and hasattr(item, "A") for item in items)


def one_sided(A: Any, b: object, sense: object, names: Any) -> dict[str, Any]:
    """Give the arguments for the same rows. One with two different finite sides becomes two."""
    if b is not None or not (isinstance(sense, str) and sense == ">="):
        extra = "constraint_sense" if b is None else "b"
        raise ValueError(f"{extra} is given beside a LinearConstraint, which has its own sides")
    parts = A if isinstance(A, list | tuple) else [A]
    blocks = [_block(part.A) for part in parts]
    if len(widths := {block.shape[1] for block in blocks}) > 1:
        raise ValueError(f"the constraints in A have {sorted(widths)} columns; give each the same")
    ranges = [
        pair
        for part, block in zip(parts, blocks, strict=True)
        for pair in zip(_each(part.lb, block), _each(part.ub, block), strict=True)
    ]
    rows = [(i, *side) for i, pair in enumerate(ranges) for side in _sides(*pair)]
    sources = np.array([i for i, _, _ in rows], np.int64)
    if isinstance(names, Sequence) and not isinstance(names, str) and len(names) == len(ranges):
        names = [names[i] for i in sources]
    return {
        "A": _stacked(blocks, sources),
        "b": [side for _, _, side in rows],
        "constraint_sense": [sense for _, sense, _ in rows],
        "constraint_names": names,
    }


def _block(A: Any) -> SparseRows:
    if not hasattr(A, "tocoo"):
        return SparseRows.from_dense(np.atleast_2d(as_numbers("A", A)))
    entries = A.tocoo()
    return SparseRows.from_triplets(entries.row, entries.col, entries.data, entries.shape)


def _each(sides: Any, block: SparseRows) -> list[float]:
    return list(np.broadcast_to(sides, block.shape[0]).tolist())


def _sides(lower: float, upper: float) -> list[tuple[str, float]]:
    if lower == upper:
        return [("==", lower)]
    finite = [(">=", lower)] * (lower != -math.inf) + [("<=", upper)] * (upper != math.inf)
    return finite or [("<=", upper)]


def _stacked(blocks: list[SparseRows], sources: Any) -> SparseRows:
    """Stack the blocks, and take the rows at ``sources``."""
    lengths = np.concatenate([np.diff(block.indptr) for block in blocks])
    starts, lengths = (lengths.cumsum() - lengths)[sources], lengths[sources]
    indptr = np.concatenate([[0], lengths.cumsum()])
    entries = (starts - indptr[:-1]).repeat(lengths) + np.arange(indptr[-1])
    data = np.concatenate([block.data for block in blocks])[entries]
    indices = np.concatenate([block.indices for block in blocks])[entries]
    return SparseRows(data, indices, indptr, (len(sources), blocks[0].shape[1]))
