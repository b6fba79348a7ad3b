"""Saves a search as it goes, so that it can be resumed.

Version 2 is an archive (see ``_base.storage``), in the engine's units and variables:

- header: ``model``, a SHA-256 of the integer model; ``proven``, ``shift`` and ``stalls``, as in
  ``Position``.
- ``solutions``: one row for each point. If the header has ``packed``, eight columns share a byte.
- ``open_zones``: the corners that the round with that ``shift`` has yet to close.
- ``box``, if the model's bounds are missing or far off: the lower and upper ones that were proven.

The points follow from the solutions, which are checked against the model as they are read.

Another version of pymobb or HiGHS may prove another box, and so make another integer model of the
same problem. The saved box then tells whether it is the same, and the solutions carry over, though
not the position. Version 1 has no box, so its solutions carry over as far as they are feasible.
"""

import glob
import hashlib
import math
import os
import shutil
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._base.storage import Arrays, Shapes, read_archive, reporting_damage, write_archive
from pymobb._exact.bounding import has_wide_range
from pymobb._exact.model import Infeasible
from pymobb._exact.opening import offer
from pymobb._exact.scaling import ScaledModel, TooLarge, scale
from pymobb._problem.arrays import Array

from .position import Ints, Position, Running

VERSION = 2
SAVE_SECONDS = 2.0  # The shortest pause between saves.
SAVE_SHARE = 0.015  # Pauses grow so that saving takes at most this share of the time.
_FEW_NUMBERS = 2**20  # So many are harmless, even if another program has compressed the file.
_ROWS_AT_ONCE = 4096  # Solutions are unpacked in blocks, to bound the memory that it takes.


class Checkpoint:
    """The checkpoint file of a model."""

    def __init__(self, path: str | os.PathLike[str], scaled: ScaledModel) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"checkpoint is {path!r}; give the path of a file")
        # Absolute, because the working directory may change during a long run.
        self.path = Path(path).expanduser().absolute()
        if self.path.is_dir():
            raise ValueError(f"checkpoint {self.path} is a folder; give the path of a file")
        if not self.path.parent.is_dir():
            raise ValueError(f"checkpoint {self.path} is in no existing folder; create the folder")
        self._scaled, self._p = scaled, len(scaled.objectives)
        self._fingerprint = _fingerprint(scaled.arrays)
        box = np.array([scaled.origin, scaled.upper])
        self._box = {"box": box} if has_wide_range(scaled.exact) else {}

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
                "proven": position.proven,
                "shift": position.shift,
                "stalls": position.stalls,
                "packed": packed,
            },
            arrays={
                "solutions": np.packbits(solutions, axis=1) if packed else solutions,
                "open_zones": np.empty((0, self._p), np.int64) if zones is None else zones,
                **self._box,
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
            self._carry_over(header, arrays, front)
            return Position()
        with reporting_damage(self.path, "checkpoint"):
            proven, shift = self._shift(header["proven"]), self._shift(header["shift"])
            stalls = max(0, int(header["stalls"]))
            zones = arrays["open_zones"]
            if zones.dtype.kind != "i" or zones.shape[1:] != (self._p,):
                raise ValueError(f"its zones are not rows of {self._p} integers")
            for rows in _solutions(header, arrays, self._scaled):
                front.add(rows)
        return Position(proven, shift, None if shift is None else zones.astype(np.int64), stalls)

    def _carry_over(self, header: dict[str, Any], arrays: Arrays, front: _core.Front) -> None:
        """Take the solutions of a file that was saved over another box, or refuse the file."""
        with reporting_damage(self.path, "checkpoint"):
            if (earlier := self._earlier_model(header, arrays)) is not None:
                for rows in _solutions(header, arrays, earlier):
                    if rows.shape[1] == len(earlier.widths):
                        offer(self._scaled, front, earlier.joined(rows) + earlier.origin)
        if earlier is None:
            raise ValueError(
                f"{self.path} is the checkpoint of another problem; "
                "give another path, or delete the file to start afresh"
            )
        note = "was saved over other bounds, so the search starts again from its solutions"
        if "box" not in arrays:
            copy = shutil.copyfile(self.path, self.path.with_name(f"{self.path.name}.old"))
            note = (
                "is of an earlier pymobb, which proved other bounds, or of another problem. The "
                f"search starts again from those of its solutions that fit; the file is now {copy}"
            )
        warnings.warn(f"the checkpoint {self.path} {note}", RuntimeWarning, stacklevel=1)

    def _earlier_model(self, header: dict[str, Any], arrays: Arrays) -> ScaledModel | None:
        """Rebuild the model that a file was saved from, if it may be this one over another box."""
        scaled = self._scaled
        if not self._box or arrays["open_zones"].shape[1:] != (self._p,):
            return None
        if header["version"] == 1:
            n = len(scaled.widths)
            fits = arrays["solutions"].shape[1:] == (-(-n // 8) if header["packed"] else n,)
            # With another box, a variable may have had another number of digits.
            return scaled if fits or scaled.exact.one_way else None
        if "box" not in arrays or arrays["box"].shape != self._box["box"].shape:
            return None
        with suppress(Infeasible, TooLarge):
            lower, upper = arrays["box"].astype(object)
            earlier = scale(scaled.exact, lower, upper, Clock())
            return earlier if _fingerprint(earlier.arrays) == header["model"] else None
        return None

    def _layout(self, declared: Shapes) -> Shapes:
        """A checkpoint is not compressed, so it has a byte for each number."""
        known = {name: declared[name] for name in ("solutions", "open_zones")}
        known |= {name: shape for name, shape in declared.items() if name == "box"}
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


def _solutions(header: dict[str, Any], arrays: Arrays, scaled: ScaledModel) -> Iterator[Array]:
    solutions, n = arrays["solutions"], len(scaled.widths)
    for first in range(0, len(solutions), _ROWS_AT_ONCE):
        rows = solutions[first : first + _ROWS_AT_ONCE]
        yield np.unpackbits(rows, axis=1, count=n) if header["packed"] else rows


def _fingerprint(arrays: Sequence[Ints]) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.array(array.shape, dtype="<i8").tobytes())
        digest.update(np.asarray(array, dtype="<i8").tobytes())
    return digest.hexdigest()
