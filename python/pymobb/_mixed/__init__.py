"""From a problem whose continuous variables stay so, to the engine's mixed model and back.

There: `model` restates the problem in floats, `box` gives each variable finite bounds and a typical
size (by `propagation`, `sizes` and `lps`), and `scaling` makes whole numbers of the rows. Back:
`answers`, watched by `checking`. `translation` joins the two.
 What holds integers alone still goes through `_exact`.
"""

from .model import has_rivals
from .scaling import Columns
from .translation import MixedTranslation

__all__ = ["Columns", "MixedTranslation", "has_rivals"]
