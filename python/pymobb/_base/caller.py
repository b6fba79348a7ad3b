"""Warnings that point to the user's line, however deep they arise."""

import sys
import warnings
from types import FrameType


def warn(message: str) -> None:
    """Issue a ``UserWarning`` from the first frame outside the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("pymobb."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
