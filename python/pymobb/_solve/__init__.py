"""One call in, one value out: each function here leads a problem through the stages."""

from .conflict import explain_infeasible
from .front import solve
from .relaxation import LowerBoundSet, lower_bound_set

__all__ = ["LowerBoundSet", "explain_infeasible", "lower_bound_set", "solve"]
