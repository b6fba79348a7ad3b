"""From the bytes of a file to numbered lines, whoever saved it."""

import codecs
import os
import re
from collections.abc import Iterator

from .packing import unpack

UNDECODED = re.compile("[\ud800-\udfff]")
"""What `load_text` leaves of a byte that is not UTF-8."""

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FILLED_LINE = re.compile(r"^[^\S\n]*\S.*", re.MULTILINE)


class Fault(ValueError):
    """What is wrong with a file, and on which line."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def quoted(word: str) -> str:
    """Show a piece of a file in a message: short, and with no control characters."""
    return repr(word if len(word) <= 60 else f"{word[:57]}...")


def load_text(path: str | os.PathLike[str]) -> str:
    """Unpack and decode a file, and end its lines with a line feed alone.

    Bytes that are not UTF-8 become lone surrogates: harmless in comments, and refused in names.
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
    number, position = 1, 0
    for match in _FILLED_LINE.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.end()
        yield number, match[0]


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
        return content.decode("utf-8", "surrogateescape")
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(encoding, "replace")
        cause = f"the {encoding.upper()} text is damaged: {error.reason}"
        raise Fault(line_at(before, len(before)), cause) from None
