"""Turning array-likes into private, read-only arrays without changing a digit.

An array of numbers has one of three kinds of dtype: ``int64``; a float, kept at the width that it
came in; or ``object``, for what neither can hold. Objects are ints, Fractions and floats.
"""

import math
import numbers
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .float32 import unwidened

Array: TypeAlias = NDArray[Any]
Number: TypeAlias = int | float | Fraction

MAX_EXPONENT = 308
"""No finite number may reach 10 to this power, so that each has a float near it."""

PLAIN_DIGITS = 12
"""A decimal of this many significant digits is always read back from its float."""

_MAX_MAGNITUDE = 10**MAX_EXPONENT


def as_numbers(name: str, values: object, *, none: float | None = None) -> Array:
    """View ``values`` as an array of numbers, reading ``None`` as ``none`` if that is given."""
    if isinstance(values, np.ndarray) and hasattr(values, "mask") and np.any(values.mask):
        raise ValueError(f"{name} has masked entries; fill them with numbers")
    if isinstance(values, Mapping):
        raise TypeError(f"{name} is a dict; give an array, or see Problem.from_frames for labels")
    try:
        array = unlabelled(values) if hasattr(values, "iloc") else np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} is ragged; give every row the same length") from None
    if isinstance(values, list | tuple) and array.dtype == np.float64:
        array = unwidened(array, values)
    kind = array.dtype.kind
    if kind == "f":
        # In a list that mixes them with floats, numpy rounds large ints.
        if isinstance(values, list | tuple) and array.itemsize == 8 and _has_huge(array):
            return _from_objects(name, np.array(values, dtype=object), none)
        return array.astype(np.float64) if array.itemsize > 8 else array
    if kind == "O" or (kind == "u" and array.size and int(array.max()) >= 2**63):
        return _from_objects(name, array.astype(object, copy=False), none)
    if kind in "biu":
        return array.astype(np.int64, copy=False)
    raise TypeError(f"{name} must hold real numbers, not {array.dtype.name}; convert it first")


def unlabelled(table: Any) -> Array:
    """Give the entries of a pandas object, which would round large ints beside float columns."""
    array = np.asarray(table)
    floats = array.ndim == 2 and array.dtype == np.float64
    if floats and _has_huge(array) and any(dtype.kind in "iu" for dtype in table.dtypes):
        array = np.asarray(table.astype(object))
    return unwidened(array, table)


def frozen(array: Array) -> Array:
    """Copy an array and make the copy read-only."""
    copy = np.array(array, order="C")
    copy.flags.writeable = False
    return copy


def first_not_finite(array: Array, *, allow_infinite: bool = False) -> int | None:
    """Find the flat position of the first NaN or, unless allowed, infinity."""
    if array.dtype.kind == "i":
        return None
    floats = array.astype(np.float64) if array.dtype.kind == "O" else array
    bad = np.flatnonzero(np.isnan(floats) if allow_infinite else ~np.isfinite(floats))
    return int(bad[0]) if bad.size else None


def require_finite(name: str, array: Array, *, allow_infinite: bool = False) -> None:
    """Refuse a NaN or, unless allowed, an infinity, and say where it is."""
    position = first_not_finite(array, allow_infinite=allow_infinite)
    if position is not None:
        place = [int(i) for i in np.unravel_index(position, array.shape)] if array.ndim else ""
        raise not_finite(f"{name}{place}", array.flat[position])


def not_finite(place: str, value: float) -> ValueError:
    """Make the error for a NaN or an infinity."""
    return ValueError(f"{place} is {'NaN' if math.isnan(value) else value}; give a finite number")


def _has_huge(array: Array) -> bool:
    return bool((np.abs(array[np.isfinite(array)]) >= 2.0**53).any())


def _from_objects(name: str, array: Array, none: float | None) -> Array:
    """Choose the plainest dtype that keeps the meaning of every entry."""
    given = array.ravel().tolist()
    items: list[Any] = [item if type(item) is int else _number(name, item, none) for item in given]
    if any(type(item) is not float and abs(item) >= _MAX_MAGNITUDE for item in items):
        raise ValueError(f"{name} holds a number past 1e{MAX_EXPONENT}; use larger units")
    dtype: type = object
    if all(type(item) is int and abs(item) < 2**63 for item in items):
        dtype = np.int64
    elif all(map(_survives_as_float, set(items))):
        dtype = np.float64
    return np.array(items, dtype=dtype).reshape(array.shape)


def _number(name: str, item: object, none: float | None) -> Number:
    if item is None and none is not None:
        return none
    if isinstance(item, float | np.floating):
        return float(item) if isinstance(item, float) else float(str(item))
    if isinstance(item, Decimal):
        if not item.is_finite():
            return math.nan if item.is_nan() else float(item)
        if item and abs(item.adjusted()) > 2 * MAX_EXPONENT:
            raise ValueError(f"{name} holds {item}, which is out of range; use other units")
        item = Fraction(item)
    if isinstance(item, numbers.Integral | np.bool_):
        return int(item)
    if isinstance(item, Fraction):
        return item.numerator if item.denominator == 1 else item
    if isinstance(item, list | tuple | np.ndarray):
        raise ValueError(f"{name} is ragged; give every row the same length")
    raise TypeError(f"{name} must hold real numbers, not {type(item).__name__}; convert it first")


def _survives_as_float(item: Number) -> bool:
    if isinstance(item, Fraction):
        return Fraction(f"{float(item):.{PLAIN_DIGITS}g}") == item
    return isinstance(item, float) or abs(item) < 2**53
