"""What can be wrong with a file, or doubtful in it."""

import re
from typing import NamedTuple

from pymobb._problem import Problem
from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE

UNDECODED = re.compile("[\ud800-\udfff]")
"""What decoding leaves of a byte that is not UTF-8."""


class Fault(ValueError):
    """What is wrong with a file, and on which line."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class Doubt(NamedTuple):
    """A place that can mean two things. The remark says which was taken, and how to settle it."""

    line: int
    remark: str


class Reading(NamedTuple):
    """What a parser makes of a file."""

    problem: Problem
    doubts: tuple[Doubt, ...] = ()


def quoted(word: str) -> str:
    """Show a piece of a file in a message: short, and with no control characters."""
    return repr(word if len(word) <= 60 else f"{word[:57]}...")


def unsupported(line: int, what: str) -> Fault:
    """Make the error for a feature beyond integer linear programs."""
    return Fault(line, f"{what} are not supported; pymobb solves integer linear programs")


def over_limit(line: int, what: str) -> Fault:
    """Make the error for too many objectives, variables or constraints."""
    limit = MAX_OBJECTIVES if what == "objectives" else MAX_SIZE
    return Fault(line, f"there are more {what} than the limit of {limit:,}")


def check_name(name: str, line: int) -> None:
    """Refuse a name whose letters are not known."""
    if not name.isascii() and UNDECODED.search(name):
        raise Fault(line, f"the name {quoted(name)} is in some code page; save the file as UTF-8")
