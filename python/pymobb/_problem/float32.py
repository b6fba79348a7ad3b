"""float32 beside other types, which numpy and pandas widen: a typed 0.1 becomes 0.10000000149."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_WHOLE = 2**24
"""Every whole number below this is a float32."""


def unwidened(array: NDArray[Any], source: Any) -> NDArray[Any]:
    """Restore what the float32 entries of a table or a list meant, in the array made from it.

    Beside small whole numbers they stay float32. Otherwise each becomes the decimal that it prints.
    """
    if array.dtype not in (np.float64, object) or not array.ndim:
        return array
    narrow = np.asarray(_marks(source, array.shape), bool).reshape(array.shape)
    if not narrow.any():
        return array
    if array.dtype == np.float64:
        others = array[~narrow & np.isfinite(array)]
        if ((others == np.rint(others)) & (np.abs(others) < _WHOLE)).all():
            return array.astype(np.float32)
    narrow = narrow & np.vectorize(lambda entry: isinstance(entry, float), [bool])(array)
    restored = array.copy()
    restored[narrow] = array[narrow].astype(np.float32).astype(str).astype(np.float64)
    return restored


def _marks(source: Any, shape: tuple[int, ...]) -> Any:
    if not isinstance(source, list | tuple):
        is_table = hasattr(source, "iloc") and source.ndim == 2
        dtypes = source.dtypes if is_table else [getattr(source, "dtype", None)]
        return np.broadcast_to(list(map(_is_float32, dtypes)), shape)
    if len(shape) == 1:
        if np.float32 not in map(type, source):
            return np.zeros(shape, bool)
        return [type(entry) is np.float32 for entry in source]
    return [_marks(row, shape[1:]) for row in source]


def _is_float32(dtype: object) -> bool:
    """Know numpy's dtype, and the nullable ones of pandas too."""
    return getattr(dtype, "kind", "") == "f" and getattr(dtype, "itemsize", 0) == 4
