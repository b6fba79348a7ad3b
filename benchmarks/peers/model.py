"""What a peer is given."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Row = tuple[list[int], list[float], float, float]


@dataclass(frozen=True)
class Model:
    """``min C x`` over integer ``lower <= x <= upper`` with ``row_lower <= A x <= row_upper``.

    ``A`` is held as compressed sparse rows. Sides and bounds may be infinite.
    """

    C: Ints
    row_start: Ints
    row_index: Ints
    row_value: Floats
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats

    def rows(self) -> list[Row]:
        """List each row's columns, coefficients, lower side and upper side."""
        columns = np.split(self.row_index, self.row_start[1:-1])
        values = np.split(self.row_value, self.row_start[1:-1])
        return [
            (columns[i].tolist(), values[i].tolist(), float(low), float(high))
            for i, (low, high) in enumerate(zip(self.row_lower, self.row_upper, strict=True))
        ]

    def in_integers(self) -> "Model":
        """Round the sides, and bound each variable, for the solvers that know only integers."""
        if (self.row_value != self.row_value.round()).any():
            raise TooLargeError("a row has a coefficient that is no integer")
        model = replace(
            self,
            row_lower=np.ceil(self.row_lower),
            row_upper=np.floor(self.row_upper),
            lower=np.ceil(self.lower),
            upper=np.floor(self.upper),
        )
        while unbounded := np.isinf([model.lower, model.upper]).sum():
            model._propagate()
            if np.isinf([model.lower, model.upper]).sum() == unbounded:
                raise TooLargeError("no row bounds some variable")
        return model

    def _propagate(self) -> None:
        """Replace infinite bounds, in place, by those that single rows imply."""
        for columns, values, low, high in self.rows():
            for side, a in ((high, np.array(values)), (-low, -np.array(values))):
                least = a * np.where(a > 0, self.lower[columns], self.upper[columns])
                for i, j in enumerate(columns):
                    bounds, sign = (self.upper, 1) if a[i] > 0 else (self.lower, -1)
                    if np.isinf(bounds[j]):
                        room = side - np.delete(least, i).sum()
                        bounds[j] = sign * np.floor(room / abs(a[i]))


@dataclass(frozen=True)
class MixedModel(Model):
    """The same with floats in ``C``, where only the columns marked ``is_integer`` are whole."""

    C: Floats  # type: ignore[assignment]
    is_integer: NDArray[np.bool_]

    def relaxed(self) -> "MixedModel":
        """Make all columns continuous."""
        return replace(self, is_integer=np.zeros_like(self.is_integer))

    def with_objective_columns(self) -> "MixedModel":
        """Append a free column for each objective, and the equation that defines it."""
        p = len(self.C)
        equations, free = np.hstack([self.C, -np.eye(p)]), np.full(p, np.inf)
        ends = self.row_start[-1] + np.count_nonzero(equations, axis=1).cumsum()
        return MixedModel(
            C=np.hstack([np.zeros_like(self.C), np.eye(p)]),
            row_start=np.append(self.row_start, ends),
            row_index=np.append(self.row_index, equations.nonzero()[1]),
            row_value=np.append(self.row_value, equations[equations != 0]),
            row_lower=np.append(self.row_lower, np.zeros(p)),
            row_upper=np.append(self.row_upper, np.zeros(p)),
            lower=np.append(self.lower, -free),
            upper=np.append(self.upper, free),
            is_integer=np.append(self.is_integer, np.zeros(p, bool)),
        )


class TooLargeError(Exception):
    """The model is beyond the solver: by its size, or by the kind of its numbers."""
