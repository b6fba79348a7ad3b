"""What the user asks for: a validated `Problem`, and the `Options` of its search."""

from .problem import Problem

__all__ = ["Problem"]
