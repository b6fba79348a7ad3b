"""Saves a search as it goes, so that it can be resumed.

Version 2 is an archive (see ``_base.storage``), in the engine's units and variables:

- header: ``problem``, a digest of the user's numbers; ``model``, a SHA-256 of the integer model;
  ``proven``, the front's guarantee; ``shift`` and ``stalls``, as in ``Position``.
- ``solutions``: one row for each point. If the header has ``packed``, eight columns share a byte.
- ``origin``: the values from which they are counted.
- ``open_zones``: the zones that the round with that ``shift`` has yet to close.

For a mixed model the header also has the front's ``excess``, and ``origin`` is replaced by the
``anchors``, ``split``, ``units`` and ``grains`` of its columns.

The points follow from the solutions, which are checked against the model as they are read. Another
version of pymobb or HiGHS may make another integer model of the same problem. The solutions then
carry over, but not what was proven. Version 1 lacks ``problem`` and ``origin``: see `first_format`.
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
from typing import Any, cast

import numpy as np

from pymobb import _core
from pymobb._base.clock import Clock
from pymobb._base.storage import Arrays, Shapes, read_archive, reporting_damage, write_archive
from pymobb._exact.bounding import has_wide_range
from pymobb._exact.opening import offer
from pymobb._exact.scaling import ScaledModel
from pymobb._exact.translation import ExactTranslation, Translation
from pymobb._mixed import Columns, MixedTranslation
from pymobb._problem.arrays import Array
from pymobb._result.file import digest

from .first_format import has_new_reading, in_digits
from .position import Ints, Position, Running

VERSION = 2
SAVE_SECONDS = 2.0  # The shortest pause between saves.
SAVE_SHARE = 0.015  # Pauses grow so that saving takes at most this share of the time.
_FEW_NUMBERS = 2**20  # So many are harmless, even if another program has compressed the file.
_ROWS_AT_ONCE = 4096  # Solutions are unpacked in blocks, to bound the memory that it takes.
_COLUMNS = ("anchors", "split", "units", "grains")


def holds_exact_model(path: str | os.PathLike[str] | None) -> bool:
    """Whether there is a checkpoint, of a search in whole numbers. It must go on as one."""
    if path is None or not _checked(path).exists():
        return False
    header, _ = read_archive(_checked(path), kind="checkpoint", newest=VERSION, layout=None)
    return "excess" not in header


class Checkpoint:
    """The checkpoint file of a model."""

    def __init__(self, path: str | os.PathLike[str], translation: Translation) -> None:
        self.path = _checked(path)
        self._translation, (self._p, self._n) = translation, translation.arrays[0].shape
        self._width = translation.front.zone_width
        self._problem = digest(translation.problem)
        self._fingerprint = _fingerprint(translation.arrays)

    def restore(self, front: _core.Front) -> Position | None:
        """Give ``front`` any saved solutions and guarantee, and return the round left open."""
        position = self._read(front) if self.path.exists() else None
        # A process that is killed during a save leaves its draft behind.
        for draft in self.path.parent.glob(f".{glob.escape(self.path.name)}.{'[0-9a-f]' * 8}.tmp"):
            with suppress(OSError):
                draft.unlink()
        return position

    def write(self, position: Position | None, front: _core.Front) -> None:
        """Replace the file. ``position`` must have been true of ``front`` before this call."""
        proven = front.guarantee()  # Before the solutions, since it may rest on the latest.
        solutions = front.snapshot()[1]
        packed = bool(solutions.max(initial=0) <= 1)
        if position and position.is_overtaken(proven):
            position = None
        zones = position.open_zones if position else np.empty((0, self._width), np.int64)
        translation, extras = self._translation, {}
        if isinstance(translation, MixedTranslation):
            extras["excess"] = front.excess()
            units = {name: getattr(translation.columns, name) for name in _COLUMNS}
        else:
            units = {"origin": cast("ExactTranslation", translation).scaled.origin}
        write_archive(
            self.path,
            kind="checkpoint",
            version=VERSION,
            header={
                "problem": self._problem,
                "model": self._fingerprint,
                "proven": proven,
                "shift": position.shift if position else None,
                "stalls": position.stalls if position else 0,
                "packed": packed,
                **extras,
            },
            arrays={
                "solutions": np.packbits(solutions, axis=1) if packed else solutions,
                "open_zones": zones,
                **units,
            },
            compress=False,
        )

    def _read(self, front: _core.Front) -> Position | None:
        header, arrays = read_archive(
            self.path, kind="checkpoint", newest=VERSION, layout=self._layout
        )
        with reporting_damage(self.path, "checkpoint"):
            if header["model"] == self._fingerprint:
                for rows in _solutions(header, arrays, self._n):
                    front.add(rows)
                return self._resume(header, arrays, front)
            translation, is_first = self._translation, header["version"] == 1
            if not is_first:
                is_ours = self._carry_over(header, arrays, front)
            elif isinstance(translation, ExactTranslation):
                split, digits = in_digits(translation.scaled)
                if digits is not None and header["model"] == _fingerprint(split):
                    for rows in _solutions(header, arrays, len(digits.widths)):
                        front.add(digits.joined(rows))
                    return self._resume(header, arrays, front)
                is_ours = self._adopt(translation.scaled, header, arrays, front)
            else:
                is_ours = False
        if not is_ours:
            raise ValueError(
                f"{self.path} is the checkpoint of another problem; "
                "give another path, or delete the file to start afresh"
            )
        note = "was saved over other bounds, so the search starts again from its solutions"
        if is_first:
            copy = shutil.copyfile(self.path, self.path.with_name(f"{self.path.name}.old"))
            note = (
                "is of an earlier pymobb, which read floats or bounds differently, or of another "
                f"problem. The search starts again from its solutions that fit; it is now {copy}"
            )
        warnings.warn(f"the checkpoint {self.path} {note}", RuntimeWarning, stacklevel=1)
        return None

    def _resume(
        self, header: dict[str, Any], arrays: Arrays, front: _core.Front
    ) -> Position | None:
        proven, shift = self._shift(header["proven"]), self._shift(header["shift"])
        stalls, zones = max(0, int(header["stalls"])), arrays["open_zones"]
        if zones.dtype.kind != "i" or zones.shape[1:] != (self._width,):
            raise ValueError(f"its zones are not rows of {self._width} integers")
        front.concede(self._shift(header.get("excess")) or [0] * self._p)
        if proven is not None:
            front.prove(proven)
        return None if shift is None else Position(shift, zones.astype(np.int64), stalls)

    def _carry_over(self, header: dict[str, Any], arrays: Arrays, front: _core.Front) -> bool:
        """Take the solutions of another integer model, if it was made of this problem."""
        if header["problem"] != self._problem:
            return False
        if "excess" in header:
            columns = Columns(ranges=np.empty(0), **{name: arrays[name] for name in _COLUMNS})
            for rows in _solutions(header, arrays, len(columns.units)):
                self._translation.add_starts(columns.solutions(rows), Clock())
        elif isinstance(self._translation, ExactTranslation):
            for rows in _solutions(header, arrays, self._n):
                offer(self._translation.scaled, front, rows + arrays["origin"])
        return True

    def _adopt(
        self, scaled: ScaledModel, header: dict[str, Any], arrays: Arrays, front: _core.Front
    ) -> bool:
        """The same for version 1, as far as it can be told."""
        count, width = arrays["solutions"].shape
        has_new_box = has_wide_range(scaled.exact)
        if arrays["open_zones"].shape[1] != self._p or not (has_new_box or has_new_reading(scaled)):
            return False
        if width != (-(-self._n // 8) if header["packed"] else self._n):
            return bool(scaled.exact.one_way)  # Its digits were others, and cannot be read.
        batches = _solutions(header, arrays, self._n)
        fitting = sum(offer(scaled, front, rows + scaled.origin) for rows in batches)
        return has_new_box or 2 * fitting >= count

    def _layout(self, declared: Shapes) -> Shapes:
        """A checkpoint is not compressed, so it has a byte for each number."""
        known = {name: declared[name] for name in ("solutions", "open_zones")}
        known |= {name: shape for name, shape in declared.items() if name in ("origin", *_COLUMNS)}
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
        self, search: Running, front: _core.Front, file: Checkpoint, start: Position | None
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
            self._position = Position(state.shift, state.open_zones, stalls)
        # Between rounds, or before the first, the last position is still true.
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
        if start is None or shift != start.shift:
            return 0
        return start.stalls + (len(open_zones) >= len(start.open_zones))


def _checked(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"checkpoint is {path!r}; give the path of a file")
    # Absolute, because the working directory may change during a long run.
    path = Path(path).expanduser().absolute()
    if path.is_dir():
        raise ValueError(f"checkpoint {path} is a folder; give the path of a file")
    if not path.parent.is_dir():
        raise ValueError(f"checkpoint {path} is in no existing folder; create the folder")
    return path


def _solutions(header: dict[str, Any], arrays: Arrays, n: int) -> Iterator[Array]:
    solutions = arrays["solutions"]
    for first in range(0, len(solutions), _ROWS_AT_ONCE):
        rows = solutions[
            max(first - 1, 0) : first + _ROWS_AT_ONCE
        ]  # A segment may span two blocks.
        yield np.unpackbits(rows, axis=1, count=n) if header["packed"] else rows


def _fingerprint(arrays: Sequence[Ints]) -> str:
    total = hashlib.sha256()
    for array in arrays:
        total.update(np.array(array.shape, dtype="<i8").tobytes())
        total.update(np.asarray(array, dtype="<i8").tobytes())
    return total.hexdigest()
