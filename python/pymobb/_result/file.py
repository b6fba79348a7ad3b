"""The result file: an archive of kind "result". docs/results.md lists its members.

A file that a release wrote must load in every later one. A change to what a member means needs a
new ``_VERSION``, a reader for the old one and a sample file in the tests. A new counter, phase or
option needs none: counters and phases are free-form, and a missing option is implied.

Version 2 adds continuous variables, names of rows, pandas labels, the variables that a reader
added, and the status "subset". Version 3 adds the history, the segments, the factors of products,
and what was asked for with ``within`` and ``spread``.
"""

import dataclasses
import hashlib
import json
import math
import os
from fractions import Fraction
from functools import partial
from operator import index
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymobb._base.storage import Arrays, Shapes, read_archive, reporting_damage, write_archive
from pymobb._problem import Problem
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE
from pymobb._problem.labels import signs
from pymobb._problem.options import SPECS, Options, implied_values
from pymobb._problem.sparse import SparseRows

from .bounds import Bounds
from .result import Result, Status
from .stats import History, Stats, history_of

_KIND = "result"
_VERSION = 3
_MOST_HISTORY = 2**16  # Far more rows than a solve keeps.
_FEW_POINTS = 2**20  # A part of a result may repeat its points.
_NUMBERS = ("C", "b", "lower", "upper", "offset")
_WORDS = ("objective_sense", "constraint_sense", "objective_names", "variable_names")


def write_result(result: Result, path: str | os.PathLike[str]) -> None:
    """See ``Result.save``."""
    problem, stats = result.problem._whole, result.stats
    arrays = {
        "points": result.points,
        "solutions": _narrowed(result.solutions),
        "epsilon": result.epsilon,
        **_problem_arrays(problem),
    }
    if len(result.segments):
        arrays["segments"] = result.segments.astype(np.int64)
    if len(history := stats.history):
        arrays["history"] = np.column_stack([history.seconds, history.points, history.epsilon])
    header: dict[str, Any] = {
        "status": str(result.status),
        "solutions_dtype": result.solutions.dtype.name,
        "problem": {name: getattr(problem, name) for name in _WORDS} | _additions(result.problem),
        "matrix_layout": problem._layout,
        "options": dataclasses.asdict(result.options),
        "stats": {
            "seconds": stats.seconds,
            "counters": dict(stats.counters),
            "phase_seconds": dict(stats.phase_seconds),
        },
    }
    asked = {"within": result._within, "spread": result._spread}
    header |= {name: value for name, value in asked.items() if value is not None}
    encoded = {name: _encode(array) for name, array in arrays.items()}
    write_archive(path, kind=_KIND, version=_VERSION, header=header, arrays=encoded)


def load(path: str | os.PathLike[str]) -> Result:
    """Read a result that ``Result.save`` wrote, in this release or an earlier one.

    Raises:
        ValueError: The file is damaged, is not a result, or has a newer format than this release.
    """
    layout = partial(_layout, length=os.path.getsize(path))
    header, encoded = read_archive(path, kind=_KIND, newest=_VERSION, layout=layout)
    with reporting_damage(path, _KIND):
        unknown = sorted(header["options"].keys() - SPECS.keys())
    if unknown:
        raise ValueError(
            f"{os.fspath(path)} comes from a newer release, with the option {unknown[0]!r}: "
            "upgrade pymobb to open it"
        )
    with reporting_damage(path, _KIND):
        arrays = {name: _decode(array) for name, array in encoded.items()}
        if np.dtype(header["solutions_dtype"]).kind not in "iuf":
            raise ValueError(f"its solutions are {header['solutions_dtype']!r}, not numbers")
        result = Result(
            points=arrays["points"],
            solutions=arrays["solutions"].astype(header["solutions_dtype"], copy=False),
            status=Status(header["status"]),
            epsilon=arrays["epsilon"],
            stats=Stats(**header["stats"], history=_history(arrays)),
            problem=_problem(header, arrays),
            options=Options(**implied_values(header["options"]) | header["options"]),
            _within=_bounds(header.get("within"), len(arrays["C"])),
            _spread=_spread(header.get("spread")),
        )
        _check_shapes(result)
        if "segments" in arrays:
            result = dataclasses.replace(result, segments=_segments(result, arrays["segments"]))
    return result


def digest(problem: Problem) -> str:
    """Sum up the numbers and senses of ``problem``, but not its names, in 12 hex digits."""
    problem = problem._whole
    total = hashlib.sha256(json.dumps([problem.objective_sense, problem.constraint_sense]).encode())
    for array in map(_encode, _problem_arrays(problem).values()):
        portable = array.astype(array.dtype.newbyteorder("<"), copy=False)
        total.update(f"{portable.dtype.str}{portable.shape}".encode() + portable.tobytes())
    return total.hexdigest()[:12]


def _problem_arrays(problem: Problem) -> Arrays:
    rows = problem._rows
    return {
        **{name: getattr(problem, name) for name in _NUMBERS},
        "A_data": rows.data,
        "A_indices": rows.indices,
        "A_indptr": rows.indptr,
        **({} if problem.integrality.all() else {"integrality": _narrowed(problem.integrality)}),
    }


def _additions(problem: Problem) -> dict[str, Any]:
    """Give what the header of version 1 cannot say of a problem."""
    additions: dict[str, Any] = {}
    names = problem._whole.constraint_names
    if any(name != f"c{i}" for i, name in enumerate(names, 1)):
        additions["constraint_names"] = names
    if problem._labels:
        additions["labels"] = problem._labels
    if problem._stated < problem._whole.C.shape[1]:
        additions["stated_variables"] = problem._stated
    if problem._factors:
        additions["factors"] = problem._factors
    return additions


def _layout(declared: Shapes, length: int) -> Shapes:
    """Give the shape that each member must have, in a file of so many bytes."""
    (p, n), (m,), (k, _) = declared["C"], declared["b"], declared["points"]
    # Points differ from each other, so each takes at least a bit of the file.
    if p > MAX_OBJECTIVES or max(n, m) > MAX_SIZE or k > _FEW_POINTS + 8 * length:
        raise ValueError(f"it declares {k:,} points, and {p:,} + {m:,} rows of {n:,} variables")
    nonzeros = min(*declared["A_data"], *declared["A_indices"], m * n)
    return {
        "C": (p, n),
        "b": (m,),
        "A_indptr": (m + 1,),
        "history": (min(declared.get("history", (0,))[0], _MOST_HISTORY), p + 2),
        "points": (k, p),
        "segments": (min(declared.get("segments", (0,))[0], max(k - 1, 0)), 2),
        "solutions": (k, min(n, declared["solutions"][-1])),  # without any hidden variables
        **dict.fromkeys(("A_data", "A_indices"), (nonzeros,)),
        **dict.fromkeys(("lower", "upper", "integrality"), (n,)),
        **dict.fromkeys(("offset", "epsilon"), (p,)),
    }


def _bounds(saved: Any, p: int) -> Bounds | None:
    if saved is None:
        return None
    given = [bound for bound in saved if bound is not None]
    are_numbers = all(type(bound) in (int, float) and abs(bound) < math.inf for bound in given)
    if len(saved) != p or not given or not are_numbers:
        raise ValueError(f"its bounds do not fit {p} objectives")
    return tuple(saved)


def _spread(saved: Any) -> int | None:
    if saved is None or (type(saved) is int and saved > 0):
        return saved
    raise ValueError("its spread is not a number of points")


def _history(arrays: Arrays) -> History:
    rows = arrays["history"].tolist() if "history" in arrays else []
    return history_of([(seconds, k, rest) for seconds, k, *rest in rows], len(arrays["C"]))


def _problem(header: dict[str, Any], arrays: Arrays) -> Problem:
    m, n = len(arrays["b"]), arrays["C"].shape[1]
    data, indices, indptr = arrays["A_data"], arrays["A_indices"], arrays["A_indptr"]
    fits = indptr.shape == (m + 1,) and indices.shape == data.shape == (indptr[-1],)
    if not fits or np.any(np.diff(indptr, prepend=0) < 0) or np.any((indices < 0) | (indices >= n)):
        raise ValueError(f"its matrix does not fit {m} rows and {n} variables")
    problem = Problem(
        A=SparseRows(data, indices, indptr, (m, n)),
        **{name: arrays[name] for name in _NUMBERS},
        **{name: header["problem"][name] for name in _WORDS},
        integrality=arrays.get("integrality", 1),
        constraint_names=header["problem"].get("constraint_names"),
    )
    vars(problem)["_layout"] = header["matrix_layout"]  # So that ``A`` has the type that it had.
    vars(problem)["_labels"] = dict(header["problem"].get("labels", {}))
    stated = header["problem"].get("stated_variables", n)
    if not 0 < stated <= n:
        raise ValueError(f"it states {stated} of its {n} variables")
    factors = tuple((index(i), index(j)) for i, j in header["problem"].get("factors", ()))
    if len(factors) > n - stated or not all(0 <= j < stated for pair in factors for j in pair):
        raise ValueError(f"its products do not fit the {stated} variables that it states")
    return problem._stating(stated, factors)


def _check_shapes(result: Result) -> None:
    (p, n), k = result.problem.C.shape, len(result)
    for name, shape in {"points": (k, p), "solutions": (k, n), "epsilon": (p,)}.items():
        if (found := getattr(result, name).shape) != shape:
            raise ValueError(f"{name} has shape {found}, not {shape}")


def _segments(result: Result, ends: NDArray[Any]) -> NDArray[np.intp]:
    """Refuse segments that cannot be those of the result's front."""
    if ends.dtype.kind not in "iu" or np.any((ends < 0) | (ends >= len(result))):
        raise ValueError(f"its segments are not pairs of row numbers below {len(result):,}")
    points, solutions = result.points, result.solutions
    if points.shape[1] != 2 or not points.dtype.kind == solutions.dtype.kind == "f":
        raise ValueError("it has segments, which need two objectives and continuous variables")
    first, last = np.sort(np.argsort(np.argsort(points[:, 0]))[ends], axis=1).T
    if np.any(last - first != 1) or len(np.unique(first)) < len(first):
        raise ValueError("a segment is repeated, or its ends are not neighbours on the front")
    steps = (points[ends[:, 1]] - points[ends[:, 0]]) * signs(result.problem)
    if np.any(np.sign(steps).prod(axis=1) != -1):
        raise ValueError("one end of a segment dominates the other")
    integers = solutions[:, result.problem.integrality == 1]
    if np.any(integers[ends[:, 0]] != integers[ends[:, 1]]):
        raise ValueError("the ends of a segment differ in an integer variable")
    return ends.astype(np.intp)


def _narrowed(integers: NDArray[Any]) -> NDArray[Any]:
    """Store integers in the fewest bytes: solutions are mostly 0-1, and most of a file."""
    if integers.dtype.kind == "f":
        return integers
    low, high = integers.min(initial=0), integers.max(initial=0)
    for dtype in (np.int8, np.int16, np.int32):
        if np.iinfo(dtype).min <= low and high <= np.iinfo(dtype).max:
            return integers.astype(dtype)
    return integers


def _encode(array: NDArray[Any]) -> NDArray[Any]:
    """Spell out Python numbers, which an .npy file could only pickle: ``7``, ``1/3``, ``0.5``."""
    return array.astype(np.bytes_) if array.dtype == object else array


def _decode(array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype.kind != "S":
        return array
    numbers = [_number(text.decode()) for text in array.ravel().tolist()]
    return np.array(numbers, dtype=object).reshape(array.shape)


def _number(text: str) -> int | float | Fraction:
    if "/" in text:
        return Fraction(text)
    return int(text) if text.lstrip("-").isdigit() else float(text)
