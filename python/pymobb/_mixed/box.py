"""Finite bounds and a typical size for each variable.

A certificate needs finite bounds, and its rounding error grows with them. So a bound that is
missing, or dwarfs its variable, is replaced by an *assumed* one, far above all sizes that the rows
and some solutions suggest. docs/continuous.md says what a proof then rests on.
"""

from dataclasses import dataclass

import numpy as np

from pymobb._base.clock import Clock
from pymobb._problem.arrays import Array

from .lps import sampled_sizes
from .model import FloatModel
from .propagation import tightened
from .sizes import forced_sizes, typical_sizes

_HEADROOM = 256
_FORCED_HEADROOM = 4
"""An assumed bound is so many times the typical size, and the size that a row can force."""

_FAR = 2**16
"""A true bound stays if it is within this factor of the typical size."""

_GROWTH = 64


@dataclass(frozen=True)
class Box:
    """Arrays of shape (2, n) hold what concerns the lower bounds, and then the upper ones.

    Attributes:
        proven: The bounds that follow from the rows. They may be infinite.
    """

    bounds: Array
    proven: Array
    sizes: Array

    @property
    def is_assumed(self) -> Array:
        """Marks the bounds that may cut off solutions."""
        return np.asarray(self.bounds != self.proven)

    def is_pressed_by(self, solutions: Array) -> bool:
        """Whether some solution comes more than half way to an assumed bound."""
        at = np.flatnonzero(self.is_assumed.any(axis=0))
        extremes = np.array([-solutions[:, at], solutions[:, at]]).max(axis=1, initial=-np.inf)
        return bool((self.is_assumed[:, at] & (2 * extremes > np.abs(self.bounds[:, at]))).any())


def first_box(model: FloatModel, clock: Clock) -> Box:
    """Find a box before any search.

    Raises:
        Infeasible: Some row cannot hold.
        ValueError: An objective is unbounded.
    """
    proven = tightened(model, clock)
    box = box_around(model, proven, np.zeros(proven.shape[1]))
    if not box.is_assumed.any():
        return box
    return box_around(model, proven, sampled_sizes(model, proven, box.is_assumed, box.sizes, clock))


def box_around(model: FloatModel, proven: Array, seen: Array) -> Box:
    """Find a box for solutions of the sizes ``seen``, which are 0 where nothing is known."""
    reach, least = np.abs(proven).max(axis=0), np.abs(np.clip(0, *proven))
    sizes = typical_sizes(model, reach, np.maximum(np.minimum(seen, reach), least * (seen > 0)))
    sizes = np.maximum(sizes, least)
    if (reach <= _FAR * sizes).all():
        return Box(proven, proven, sizes)
    forced = forced_sizes(model, proven, sizes, _HEADROOM / _FORCED_HEADROOM)
    return _assuming(model, proven, sizes, np.maximum(_HEADROOM * sizes, _FORCED_HEADROOM * forced))


def grown(model: FloatModel, box: Box) -> Box:
    """Move all assumed bounds much further out."""
    is_assumed = box.is_assumed.any(axis=0)
    limits = _GROWTH * np.abs(box.bounds).max(axis=0)
    return _assuming(model, box.proven, np.where(is_assumed, _GROWTH, 1) * box.sizes, limits)


def _assuming(model: FloatModel, proven: Array, sizes: Array, limits: Array) -> Box:
    limits = np.where(model.is_integer, np.ceil(limits), limits)
    is_far = np.abs(proven) > np.maximum(_FAR * sizes, limits)
    return Box(np.where(is_far, limits * [[-1], [1]], proven), proven, sizes)
