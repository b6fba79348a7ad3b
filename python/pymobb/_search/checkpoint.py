"""Saves a search as it goes, so that it can be resumed.

Version 1 is an archive (see ``_base.storage``), in the engine's units and variables:

- header: ``model``, a SHA-256 of the integer model; ``proven``, ``shift`` and ``stalls``, as in
  ``Position``; ``reading``, which counts the rules for floats, and is absent for the first.
- ``solutions``: one row for each point. If the header has ``packed``, eight columns share a byte.
- ``open_zones``: the corners that the round with that ``shift`` has yet to close.

The points follow from the solutions, which are checked against the model as they are read.
"""

import glob
import hashlib
import math
import os
import time
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pymobb import _core
from pymobb._base.storage import Shapes, read_archive, reporting_damage, write_archive

from .position import Ints, Position, Running

VERSION = 1
_READING = 2
SAVE_SECONDS = 2.0  # The shortest pause between saves.
SAVE_SHARE = 0.015  # Pauses grow so that saving takes at most this share of the time.
_FEW_NUMBERS = 2**20  # So many are harmless, even if another program has compressed the file.
_ROWS_AT_ONCE = 4096  # Solutions are unpacked in blocks, to bound the memory that it takes.


class Checkpoint:
    """The checkpoint file of the model that is made from ``arrays``.

    ``read_anew`` says that earlier rules for floats may have made other arrays of the same problem.
    """

    def __init__(
        self, path: str | os.PathLike[str], arrays: Sequence[Ints], *, read_anew: bool = False
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"checkpoint is {path!r}; give the path of a file")
        # Absolute, because the working directory may change during a long run.
        self.path = Path(path).expanduser().absolute()
        if self.path.is_dir():
            raise ValueError(f"checkpoint {self.path} is a folder; give the path of a file")
        if not self.path.parent.is_dir():
            raise ValueError(f"checkpoint {self.path} is in no existing folder; create the folder")
        self._p, self._n = arrays[0].shape
        self._fingerprint, self._read_anew = _fingerprint(arrays), read_anew

    def restore(self, front: _core.Front) -> Position:
        """Add the saved solutions, if any, to ``front``, and return the saved position."""
        position = self._read(front) if self.path.exists() else Position()
        # A process that is killed during a save leaves its draft behind.
        for draft in self.path.parent.glob(f".{glob.escape(self.path.name)}.{'[0-9a-f]' * 8}.tmp"):
            with suppress(OSError):
                draft.unlink()
        return position

    def write(self, position: Position, front: _core.Front) -> None:
        """Replace the file. ``position`` must have been true of ``front`` before this call."""
        solutions = front.snapshot()[1]
        packed = bool(solutions.max(initial=0) <= 1)
        zones = position.open_zones
        write_archive(
            self.path,
            kind="checkpoint",
            version=VERSION,
            header={
                "model": self._fingerprint,
                "reading": _READING,
                "proven": position.proven,
                "shift": position.shift,
                "stalls": position.stalls,
                "packed": packed,
            },
            arrays={
                "solutions": np.packbits(solutions, axis=1) if packed else solutions,
                "open_zones": np.empty((0, self._p), np.int64) if zones is None else zones,
            },
            compress=False,
        )

    def _read(self, front: _core.Front) -> Position:
        header, arrays = read_archive(
            self.path, kind="checkpoint", newest=VERSION, layout=self._layout
        )
        with reporting_damage(self.path, "checkpoint"):
            fingerprint = header["model"]
        if fingerprint != self._fingerprint:
            if self._read_anew and "reading" not in header and self._adopt(header, arrays, front):
                return Position()
            raise ValueError(
                f"{self.path} is the checkpoint of another problem; "
                "give another path, or delete the file to start afresh"
            )
        with reporting_damage(self.path, "checkpoint"):
            proven, shift = self._shift(header["proven"]), self._shift(header["shift"])
            stalls = max(0, int(header["stalls"]))
            solutions, zones = arrays["solutions"], arrays["open_zones"]
            if zones.dtype.kind != "i" or zones.shape[1:] != (self._p,):
                raise ValueError(f"its zones are not rows of {self._p} integers")
            for first in range(0, len(solutions), _ROWS_AT_ONCE):
                rows = solutions[first : first + _ROWS_AT_ONCE]
                front.add(np.unpackbits(rows, axis=1, count=self._n) if header["packed"] else rows)
        return Position(proven, shift, None if shift is None else zones.astype(np.int64), stalls)

    def _adopt(
        self, header: Mapping[str, Any], arrays: Mapping[str, Ints], front: _core.Front
    ) -> bool:
        """Keep the solutions of an earlier reading, if most still hold. Its proofs do not."""
        with reporting_damage(self.path, "checkpoint"):
            solutions, packed = arrays["solutions"], header["packed"]
            width = -(-self._n // 8) if packed else self._n
            if (solutions.shape[1:], arrays["open_zones"].shape[1:]) != ((width,), (self._p,)):
                return False
        kept = 0
        for row in solutions[:, None]:
            with suppress(ValueError, TypeError):
                front.add(np.unpackbits(row, axis=1, count=self._n) if packed else row)
                kept += 1
        if 2 * kept < len(solutions):
            return False
        warnings.warn(
            f"{self.path} is from a release that read floats differently; the search starts "
            f"again, from {kept:,} of its {len(solutions):,} solutions",
            RuntimeWarning,
            stacklevel=1,
        )
        return True

    def _layout(self, declared: Shapes) -> Shapes:
        """A checkpoint is not compressed, so it has a byte for each number."""
        known = {name: declared[name] for name in ("solutions", "open_zones")}
        for name, shape in known.items():
            if math.prod(shape) > max(self.path.stat().st_size, _FEW_NUMBERS):
                raise ValueError(f"{name} has shape {shape}, which is more than the file can hold")
        return known

    def _shift(self, saved: Any) -> list[int] | None:
        if saved is None:
            return None
        if len(saved) != self._p or not all(type(v) is int and 0 <= v < 2**63 for v in saved):
            raise ValueError(f"the shift {saved} is not {self._p} whole numbers")
        return list(saved)


class Checkpointing:
    """A search that is saved now and then while it is waited for."""

    def __init__(
        self, search: Running, front: _core.Front, file: Checkpoint, start: Position
    ) -> None:
        self._search, self._front, self._file = search, front, file
        self._start = self._position = start
        self._due = time.monotonic() + SAVE_SECONDS
        self._failing = False

    def wait(self, seconds: float) -> bool:
        over = self._search.wait(seconds)
        if not over and time.monotonic() >= self._due:
            self.save()
        return over

    def stop(self) -> None:
        self._search.stop()
        self._due = float("inf")  # The last save follows anyway.

    def state(self, open_zones: bool = False) -> _core.State:
        return self._search.state(open_zones)

    def save(self) -> None:
        """Save now. A failure warns, once until a save works again, and the search goes on."""
        started = time.monotonic()
        # The state is taken before the front: a zone counts as closed only with the points in it.
        state = self._search.state(True)
        if state.shift is not None and state.open_zones is not None:
            stalls = self._stalls(state.shift, state.open_zones)
            self._position = Position(state.proven, state.shift, state.open_zones, stalls)
        elif state.proven != self._position.proven:
            self._position = Position(state.proven)
        # Otherwise no round has begun, and the round that an earlier run left open stays open.
        try:
            self._file.write(self._position, self._front)
            self._failing = False
        except OSError as error:
            if not self._failing:
                self._failing = True
                warnings.warn(
                    f"could not save the checkpoint {self._file.path}: {error.strerror or error}. "
                    "The solve goes on, and any earlier checkpoint is intact.",
                    RuntimeWarning,
                    stacklevel=1,
                )
        now = time.monotonic()
        self._due = now + max(SAVE_SECONDS, (now - started) / SAVE_SHARE)

    def _stalls(self, shift: list[int], open_zones: Ints) -> int:
        start = self._start
        if shift != start.shift or start.open_zones is None:
            return 0
        return start.stalls + (len(open_zones) >= len(start.open_zones))


def _fingerprint(arrays: Sequence[Ints]) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.array(array.shape, dtype="<i8").tobytes())
        digest.update(np.asarray(array, dtype="<i8").tobytes())
    return digest.hexdigest()
