"""What a solve returns: the value, its display, its measures and its file."""

from .file import load
from .result import Result, Status
from .stats import Stats

__all__ = ["Result", "Stats", "Status", "load"]
