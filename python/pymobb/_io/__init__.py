"""Model files. Each format has a module that parses text into a `Draft`, and most can write."""

import gzip
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from pymobb._archive import atomic_write
from pymobb._problem import Problem

from . import fgt, lp, lp_writer, mof, mps, mps_writer
from .draft import Draft
from .text import Fault, lines, load_text

PARSERS: dict[str, Callable[[str], Draft]] = {
    "fgt": fgt.parse,
    "lp": lp.parse,
    "mps": mps.parse,
    "mop": mps.parse,
    "mof": mof.parse,
    "json": mof.parse,
}
_WRITERS: dict[str, Callable[[Problem], Iterable[str]]] = {
    "fgt": fgt.render,
    "lp": lp_writer.render,
    "mps": mps_writer.render,
    "mop": mps_writer.render,
}
_OPENINGS = {"fgt": r"\+?[0-9]", "lp": r"min|max", "mps": r"name|rows|objsens", "mof": r"\{"}


def read(path: str | os.PathLike[str], format: str | None = None) -> Problem:
    """Read a model from a .fgt, LP, MPS, .mop or MathOptFormat file, gzipped or not.

    Args:
        path: The file.
        format: ``"fgt"``, ``"lp"``, ``"mps"`` or ``"mof"``. By default the extension decides or,
            where it does not tell, the content.

    Raises:
        OSError: The file cannot be opened.
        ValueError: It is damaged, or holds more than an integer linear program. The message gives
            the file, the line and the cause.
    """
    chosen = _extension(path) if format is None else str(format).lower().rpartition(".")[2]
    if format is not None and chosen not in PARSERS:
        raise ValueError(f"format is {format!r}; use 'fgt', 'lp', 'mps' or 'mof'")
    try:
        text = load_text(path)
        parse = PARSERS.get(chosen) or PARSERS[_format_by_content(text)]
        return parse(text).finish()
    except ValueError as error:
        place = f", line {error.line}" if isinstance(error, Fault) else ""
        raise ValueError(f"{os.fspath(path)}{place}: {error}") from None


def write(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Write ``problem`` in the format of the path's extension, whole or not at all."""
    render = _WRITERS.get(_extension(path))
    if render is None:
        raise ValueError(
            f"path is {os.fspath(path)!r}; end it with .fgt, .lp, .mps or .mop, "
            "and add .gz to compress it"
        )
    content = "".join(f"{line}\n" for line in render(problem)).encode()
    if Path(path).suffix.lower() == ".gz":
        content = gzip.compress(content, compresslevel=6, mtime=0)
    with atomic_write(path) as file:
        file.write(content)


def _extension(path: str | os.PathLike[str]) -> str:
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix[1:]


def _format_by_content(text: str) -> str:
    content = (pair for pair in lines(text) if not pair[1].lstrip().startswith(("\\", "*", "#")))
    line, opening = next(content, (1, ""))
    for format, pattern in _OPENINGS.items():
        if re.match(pattern, opening.lstrip(), re.IGNORECASE):
            return format
    raise Fault(line, "this is not how a .fgt, LP, MPS or MathOptFormat file starts")
