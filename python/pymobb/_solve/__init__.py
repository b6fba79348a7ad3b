"""One call in, one value out: `solve` and `lower_bound_set` lead a problem through the stages."""

from .front import solve
from .relaxation import LowerBoundSet, lower_bound_set

__all__ = ["LowerBoundSet", "lower_bound_set", "solve"]
