"""Pictures of fronts, guarantees, bound sets and experiments, drawn with matplotlib.

Each function draws on ``ax=``, or on a new figure, and returns the axes. Names are always set as
plain text, so a ``$`` in one starts no formula.
"""

from pymobb.plot._bound_sets import bound_sets
from pymobb.plot._convergence import convergence
from pymobb.plot._front import front
from pymobb.plot._matrix import scatter_matrix
from pymobb.plot._parallel import parallel_coordinates
from pymobb.plot._profile import performance_profile

__all__ = [
    "bound_sets",
    "convergence",
    "front",
    "parallel_coordinates",
    "performance_profile",
    "scatter_matrix",
]
