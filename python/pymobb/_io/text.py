"""From the bytes of a file to numbered lines, whoever saved it."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import compress, islice

from pymobb._problem.inputs import MAX_OBJECTIVES, MAX_SIZE

from .faults import Fault, over_limit
from .packing import unpack

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# CPLEX names a code page on the first line of an LP or MPS file.
_DECLARATION = re.compile(rb"\s*[\\*][ \t]*ENCODING=([-\w]+)", re.IGNORECASE)
_PIECE = 2**20


def load_text(path: str | os.PathLike[str]) -> str:
    """Unpack and decode a file, and end its lines with a line feed alone.

    Bytes that are not UTF-8, in a file that declares no code page, become lone surrogates: harmless
    in comments, and refused in names.
    """
    text = _decode(unpack(path)).replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # a byte-order mark; DOS's end of file
    if (position := text.find("\0")) >= 0:
        raise Fault(line_at(text, position), "this is binary data, not the text of a model")
    if not text or text.isspace():
        raise Fault(1, "the file is empty")
    return text


def lines(text: str) -> Iterator[tuple[int, str]]:
    """Give the lines that are not blank, each after its number."""
    first, start = 1, 0
    while start < len(text):  # A piece at a time, so that the lines never all exist as strings.
        end = text.find("\n", start + _PIECE)
        piece = text[start : end if end >= 0 else None]
        contents = piece.split("\n")
        yield from compress(enumerate(contents, first), map(str.strip, contents))
        first, start = first + len(contents), start + len(piece) + 1


def without_comment_lines(text: str, marks: str) -> str:
    """Blank the lines that start with one of some characters."""
    end = text.find("\n", max(map(text.rfind, marks)) + 1) + 1 or len(text)
    return re.sub(rf"\n[^\S\n]*[{marks}].*", "\n", f"\n{text[:end]}")[1:] + text[end:]


def check_row_count(text: str, mark: re.Pattern[str], first_line: int = 1) -> None:
    """Refuse a text with too many constraints, each known by a mark, before it is taken apart."""
    if len(text) > 2 * MAX_SIZE:  # No constraint is a single character.
        for extra in islice(mark.finditer(text), MAX_SIZE + MAX_OBJECTIVES, None):
            raise over_limit(first_line - 1 + line_at(text, extra.end() - 1), "constraints")


def line_at(text: str, position: int) -> int:
    """Find the line of a character."""
    return text.count("\n", 0, position) + 1


def last_line(text: str) -> int:
    """Find the last line that is not blank."""
    return line_at(text, len(text.rstrip()))


def _decode(content: bytearray) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    # Every format starts with an ASCII character, of which one byte is zero in UTF-16.
    if encoding is None and content[:2].count(0) == 1:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    if encoding is None:
        return _decode_bytewise(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(encoding, "replace")
        cause = f"the {encoding.upper()} text is damaged: {error.reason}"
        raise Fault(line_at(before, len(before)), cause) from None


def _decode_bytewise(content: bytearray) -> str:
    """Prefer UTF-8 to a declared code page: an editor that converts a file leaves that line."""
    declared = _DECLARATION.match(content)
    for encoding in ("utf-8", *([declared[1].decode()] if declared else [])):
        with suppress(UnicodeError, LookupError):
            return content.decode(encoding)
    return content.decode("utf-8", "surrogateescape")
