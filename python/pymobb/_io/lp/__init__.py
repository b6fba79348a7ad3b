"""The LP format. A file is cut into sections, then words, then tokens, and read into a draft."""

from .reader import parse
from .writer import render

__all__ = ["parse", "render"]
