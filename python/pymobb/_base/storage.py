"""Files that are replaced whole or not at all, and the versioned .npz that pymobb saves.

An archive holds plain arrays and one more, ``header``: UTF-8 JSON with the ``kind`` of file, its
format ``version`` and all else that is not an array. Nothing in it is pickled.

A small zip file can declare, or even hold, huge members. So no array is allocated until all the
declared sizes are known to fit the file and each other.
"""

import json
import math
import os
import shutil
import tokenize
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]
Shapes = Mapping[str, tuple[int, ...]]

_SMALL = 2**24
"""A member of up to so many bytes is harmless, whatever else the file holds."""

_MAX_INFLATION = {zipfile.ZIP_STORED: 1, zipfile.ZIP_DEFLATED: 1032}
_MAX_ITEM_BYTES = 10_000  # A fraction spelt out; Python prints no int of over 4,300 digits.
_HEADER_BYTES_PER_ITEM = 1024  # A header may hold a name for each variable and row.

# What zipfile, zlib, json and numpy raise on bytes that are not what they should be.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a binary file that takes the place of ``path`` if the block ends without an error."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.filename == str(draft):
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        raise
    finally:
        if draft.exists():
            draft.unlink()


def write_archive(
    path: str | os.PathLike[str],
    *,
    kind: str,
    version: int,
    header: Mapping[str, Any],
    arrays: Mapping[str, NDArray[Any]],
    compress: bool = True,
) -> None:
    """Write ``arrays`` and a JSON ``header`` to exactly ``path``, atomically."""
    text = json.dumps({**header, "kind": kind, "version": version})
    members = {"header": np.frombuffer(text.encode(), dtype=np.uint8), **arrays}
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    with (
        atomic_write(path) as file,
        zipfile.ZipFile(file, "w", method, compresslevel=1) as archive,
    ):
        for name, array in members.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def read_archive(
    path: str | os.PathLike[str],
    *,
    kind: str,
    newest: int,
    layout: Callable[[Shapes], Shapes] | None = lambda declared: declared,
) -> tuple[dict[str, Any], Arrays]:
    """Read the header and the arrays of a ``kind`` of archive, of version ``newest`` or older.

    Given the shapes that the members declare, ``layout`` gives the shape that each known member
    must have, or raises. Other members are not read, and must be small. With no layout, none is.

    Raises:
        OSError: The file cannot be opened.
        ValueError: It is damaged, of another kind or of a newer version.
    """
    name = os.fspath(path)
    with Path(path).open("rb") as file:
        if file.read(2) != b"PK":
            raise ValueError(f"{name} is not a pymobb {kind}: it is not an .npz file")
        with reporting_damage(path, kind):
            members = _Members(file)
        if "header" not in members.shapes:
            raise ValueError(f"{name} is not a pymobb {kind}: it has no header")
        with reporting_damage(path, kind):
            header = members.header()
            found, version = header["kind"], int(header["version"])
        if found != kind:
            raise ValueError(f"{name} is a pymobb {found}, not a {kind}")
        if version > newest:
            raise ValueError(
                f"{name} has format version {version}, and this pymobb reads {kind} files up to "
                f"version {newest}: upgrade pymobb to open it"
            )
        with reporting_damage(path, kind):
            return header, members.arrays(layout(members.shapes)) if layout else {}


@contextmanager
def reporting_damage(path: str | os.PathLike[str], kind: str) -> Iterator[None]:
    """Turn any failure to decode a file's contents into one ``ValueError`` that names the file."""
    try:
        yield
    except _DAMAGE as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error) or repr(error)
        raise ValueError(f"{os.fspath(path)} is a damaged {kind} file: {cause}") from error


class _Members:
    """The members of an archive, of which only the sizes and ``shapes`` are read at first."""

    def __init__(self, file: IO[bytes]) -> None:
        self._length = file.seek(0, os.SEEK_END)
        self._archive = zipfile.ZipFile(file)
        self._entries = {e.filename.removesuffix(".npy"): e for e in self._archive.infolist()}
        self.shapes = {name: self._shape(name, entry) for name, entry in self._entries.items()}

    def header(self) -> Any:
        """Decode the header, and take it out of the members."""
        del self.shapes["header"]
        longest = max(map(math.prod, self.shapes.values()), default=0)
        if self._entries["header"].file_size > _SMALL + _HEADER_BYTES_PER_ITEM * longest:
            raise ValueError("its header is too long for its arrays")
        return json.loads(self._read("header").tobytes())

    def arrays(self, expected: Shapes) -> Arrays:
        """Read the members that are expected."""
        for name, shape in self.shapes.items():
            if name not in expected and (size := self._entries[name].file_size) > _SMALL:
                raise ValueError(f"it holds an unknown member {name!r} of {size:,} bytes")
            if shape != expected.get(name, shape):
                raise ValueError(f"{name} has shape {shape}, not {expected[name]}")
        return {name: self._read(name) for name in self.shapes if name in expected}

    def _shape(self, name: str, entry: zipfile.ZipInfo) -> tuple[int, ...]:
        packed = min(entry.compress_size, self._length)
        if entry.file_size > packed * _MAX_INFLATION.get(entry.compress_type, 0):
            raise ValueError(f"{name} cannot unpack to the {entry.file_size:,} bytes it declares")
        with self._archive.open(entry) as member:
            # Later versions only allow for longer descriptions, which no plain array needs.
            if np.lib.format.read_magic(member) != (1, 0):
                raise ValueError(f"{name} is not a plain array")
            shape, _, dtype = np.lib.format.read_array_header_1_0(member)
            held = entry.file_size - member.tell()
        if dtype.hasobject or not 0 < dtype.itemsize <= _MAX_ITEM_BYTES:
            raise ValueError(f"{name} holds {dtype}, not numbers")
        is_possible = all(0 <= size <= max(held, _SMALL) for size in shape)
        if not is_possible or math.prod(shape) * dtype.itemsize != held:
            raise ValueError(f"{name} declares the shape {shape}, but holds {held:,} bytes")
        return tuple(shape)

    def _read(self, name: str) -> NDArray[Any]:
        with self._archive.open(self._entries[name]) as member:
            array: NDArray[Any] = np.lib.format.read_array(member, allow_pickle=False)
            member.read(1)  # The checksum is only compared on reaching the member's end.
        return array
