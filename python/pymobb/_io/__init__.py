"""Model files. Each format has a module that parses text, and some can write."""

import os
import re
import warnings
from collections.abc import Callable, Iterable

from pymobb._base.storage import atomic_write
from pymobb._problem import Problem

from . import fgt, lp, mof, mps
from .boolean import mcnf, opb
from .faults import Fault, Reading
from .packing import pack, unpacked_name
from .prints import with_prints_mended
from .text import line_at, load_text

PARSERS: dict[str, Callable[[str], Reading]] = {
    "fgt": fgt.parse,
    "lp": lp.parse,
    "mps": mps.parse,
    "mop": mps.parse,
    "mof": mof.parse,
    "json": mof.parse,
    "opb": opb.parse,
    "mopb": opb.parse,
    "mcnf": mcnf.parse,
}
_WRITERS: dict[str, Callable[[Problem], Iterable[str]]] = {
    "fgt": fgt.render,
    "lp": lp.render,
    "mps": mps.render,
    "mop": mps.render_mop,
}
# Tried in this order. An LP file may open with "min:" too, but no semicolon ends its objective.
_OPENINGS = {
    "opb": r"(min|max):[^;:<>=\\]*;|[-+]?[0-9]+\s+~?[a-z][^;:=\n]*=[^;\n]*;",
    "mcnf": r"c\s|(h|o[0-9]+)\s+-?[0-9]",
    "fgt": r"\+?[0-9]",
    "lp": r"min|max",
    "mps": r"name|rows|objsens",
    "mof": r"\{",
}
_FIRST_WORD = re.compile(r"^[^\S\n]*(?=[^\s\\*#])", re.MULTILINE)


def read(path: str | os.PathLike[str], format: str | None = None) -> Problem:
    """Read a model from a .fgt, LP, MPS, MathOptFormat, OPB or MCNF file.

    It may be compressed with gzip, xz or bzip2.

    Args:
        path: The file.
        format: ``"fgt"``, ``"lp"``, ``"mps"``, ``"mof"``, ``"opb"`` or ``"mcnf"``. By default the
            extension decides or, where it does not tell, the content.

    Raises:
        OSError: The file cannot be opened.
        ValueError: It is damaged, or holds more than a linear program can say. The message gives
            the file, the line and the cause.

    Warns:
        UserWarning: Programs differ on what some line means. The message says how it was read.
    """
    chosen = _extension(path) if format is None else str(format).lower().rpartition(".")[2]
    if format is not None and chosen not in PARSERS:
        raise ValueError(f"format is {format!r}; use 'fgt', 'lp', 'mps', 'mof', 'opb' or 'mcnf'")
    try:
        text = load_text(path)
        parse = PARSERS.get(chosen) or PARSERS[_format_by_content(text)]
        problem, doubts = parse(text)
    except ValueError as error:
        place = f", line {error.line}" if isinstance(error, Fault) else ""
        raise ValueError(f"{os.fspath(path)}{place}: {error}") from None
    for line, remark in doubts:
        warnings.warn(f"{os.fspath(path)}, line {line}: {remark}", stacklevel=2)
    return with_prints_mended(problem, text)


def write(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Write ``problem`` in the format of the path's extension, whole or not at all."""
    render = _WRITERS.get(_extension(path))
    if render is None:
        raise ValueError(
            f"path is {os.fspath(path)!r}; end it with .fgt, .lp, .mps or .mop, "
            "and add .gz, .xz or .bz2 to compress it"
        )
    content = "".join(f"{line}\n" for line in render(problem)).encode()
    with atomic_write(path) as file:
        file.write(pack(content, path))


def _extension(path: str | os.PathLike[str]) -> str:
    return unpacked_name(path).suffix[1:].lower()


def _format_by_content(text: str) -> str:
    start = word.end() if (word := _FIRST_WORD.search(text)) else len(text)
    for format, pattern in _OPENINGS.items():
        if re.compile(pattern, re.IGNORECASE).match(text, start):
            return format
    cause = "this is not how a .fgt, LP, MPS, MathOptFormat, OPB or MCNF file starts"
    raise Fault(line_at(text, start), cause)
