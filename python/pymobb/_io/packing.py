"""Compressed files. The content tells how a file is packed, and the suffix how to pack one."""

import gzip
import io
import os
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

MAX_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**28
"""Lower, because a small compressed file can unpack to a thousand times its size, or more."""

_CHUNK = 2**20


class _Codec(NamedTuple):
    open: Callable[[io.BufferedReader], io.BufferedIOBase]
    compress: Callable[[bytes], bytes]
    errors: tuple[type[Exception], ...]


def _gzip() -> _Codec:
    return _Codec(
        lambda file: gzip.GzipFile(fileobj=file),
        lambda content: gzip.compress(content, compresslevel=6, mtime=0),
        (gzip.BadGzipFile, zlib.error, EOFError),
    )


def _xz() -> _Codec:
    import lzma  # Some builds of Python lack this module, and the next.

    return _Codec(lzma.LZMAFile, lzma.compress, (lzma.LZMAError, EOFError))


def _bzip2() -> _Codec:
    import bz2

    return _Codec(bz2.BZ2File, bz2.compress, (OSError, EOFError))


class _Packing(NamedTuple):
    name: str
    mark: bytes
    codec: Callable[[], _Codec]


_PACKINGS = {
    ".gz": _Packing("gzip", b"\x1f\x8b", _gzip),
    ".xz": _Packing("xz", b"\xfd7zXZ\0", _xz),
    ".bz2": _Packing("bzip2", b"BZh", _bzip2),
}


def unpacked_name(path: str | os.PathLike[str]) -> Path:
    """Give a path without its suffix of compression, if it has one."""
    path = Path(path)
    return path.with_suffix("") if path.suffix.lower() in _PACKINGS else path


def pack(content: bytes, path: str | os.PathLike[str]) -> bytes:
    """Compress as the path's suffix asks, if it does."""
    packing = _PACKINGS.get(Path(path).suffix.lower())
    return packing.codec().compress(content) if packing else content


def unpack(path: str | os.PathLike[str]) -> bytearray:
    """Give the content of a file, which may be compressed."""
    with Path(path).open("rb") as file:
        opening = file.peek(8)
        packing = next((each for each in _PACKINGS.values() if opening.startswith(each.mark)), None)
        if packing is None:
            return _take(file, MAX_BYTES, "a model file")
        codec = packing.codec()
        try:
            return _take(codec.open(file), MAX_UNPACKED_BYTES, "a compressed model")
        except codec.errors as error:
            raise ValueError(f"the {packing.name} data is damaged: {error}") from None


def _take(stream: io.BufferedIOBase, limit: int, what: str) -> bytearray:
    content = bytearray()
    while chunk := stream.read(_CHUNK):
        content += chunk
        if len(content) > limit:
            raise ValueError(f"it holds over {limit >> 20:,} MiB of text, the limit for {what}")
    return content
