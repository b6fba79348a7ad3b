"""The MPS format, and .mop, which is MPS with several objectives."""

from .reader import parse
from .writer import render, render_mop

__all__ = ["parse", "render", "render_mop"]
