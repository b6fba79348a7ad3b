"""Keeps pickles opening wherever the private modules move.

A field that an old pickle lacks is the business of each class's ``__setstate__``.
"""

import sys
from collections.abc import Iterable

from ._problem import options, sparse
from ._result import stats


def keep_opening(public: Iterable[object]) -> None:
    """Have new pickles name ``pymobb`` itself, and lead the names in old ones to their classes."""
    for thing in filter(callable, public):
        thing.__module__ = "pymobb"
    # The first release also names `_problem` and `_result`, which still offer those classes.
    former = {"_options": options, "_sparse": sparse, "_stats": stats}
    sys.modules.update({f"pymobb.{name}": module for name, module in former.items()})
