"""Keeps the pickles of earlier releases opening."""

import sys

from ._problem import options, sparse
from ._result import stats


def register_former_modules() -> None:
    """Let the names in old pickles lead to the modules that hold those classes now."""
    former = {"_options": options, "_sparse": sparse, "_stats": stats}
    sys.modules.update({f"pymobb.{name}": module for name, module in former.items()})
