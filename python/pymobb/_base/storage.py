"""Files that are replaced whole or not at all, and the versioned .npz that pymobb saves.

An archive holds plain arrays and one more, ``header``: UTF-8 JSON with the ``kind`` of file, its
format ``version`` and all else that is not an array. Nothing in it is pickled.
"""

import json
import os
import shutil
import tokenize
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]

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
    path: str | os.PathLike[str], *, kind: str, newest: int
) -> tuple[dict[str, Any], Arrays]:
    """Read the header and the arrays of a ``kind`` of archive, of version ``newest`` or older.

    Raises:
        OSError: The file cannot be opened.
        ValueError: It is damaged, of another kind or of a newer version.
    """
    name = os.fspath(path)
    with Path(path).open("rb") as file:
        if file.read(2) != b"PK":
            raise ValueError(f"{name} is not a pymobb {kind}: it is not an .npz file")
        with reporting_damage(path, kind), zipfile.ZipFile(file) as archive:
            arrays = {
                member.removesuffix(".npy"): _read_array(archive, member)
                for member in archive.namelist()
            }
    if "header" not in arrays:
        raise ValueError(f"{name} is not a pymobb {kind}: it has no header")
    with reporting_damage(path, kind):
        header = json.loads(arrays.pop("header").tobytes())
        found, version = header["kind"], int(header["version"])
    if found != kind:
        raise ValueError(f"{name} is a pymobb {found}, not a {kind}")
    if version > newest:
        raise ValueError(
            f"{name} has format version {version}, and this pymobb reads {kind} files up to "
            f"version {newest}: upgrade pymobb to open it"
        )
    return header, arrays


@contextmanager
def reporting_damage(path: str | os.PathLike[str], kind: str) -> Iterator[None]:
    """Turn any failure to decode a file's contents into one ``ValueError`` that names the file."""
    try:
        yield
    except _DAMAGE as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error) or repr(error)
        raise ValueError(f"{os.fspath(path)} is a damaged {kind} file: {cause}") from error


def _read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(name) as member:
        array: NDArray[Any] = np.lib.format.read_array(member, allow_pickle=False)
        # The checksum is only compared on reaching the member's end.
        if member.read(1):
            raise ValueError(f"{name} is longer than its shape says")
    return array
