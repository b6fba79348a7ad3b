"""The files that the command writes, and the checks that come before a long solve."""

import csv
import io
import json
import math
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any

from pymobb._base.spreadsheet import inert
from pymobb._base.storage import atomic_write
from pymobb._problem.labels import column_names
from pymobb._result import Result
from pymobb._result.tables import piece_column

Writer = Callable[[Result, str], None]
Target = tuple[str, Writer]

STDOUT = "-"
JSON_VERSION = 2
"""Version 2 adds the segments. A front without any is written as version 1."""


def write_table(result: Result, file: IO[str]) -> None:
    """Write CSV with a row per point: its objectives, its variables, and any piece's number."""
    # Quotes keep a name in one cell even where a spreadsheet splits at semicolons.
    pieces = piece_column(result)
    names = [inert(name) for name in (*column_names(result.problem), *pieces)]
    plain = all(name.isidentifier() for name in names)
    quoting: Any = csv.QUOTE_MINIMAL if plain else csv.QUOTE_NONNUMERIC
    table = csv.writer(file, lineterminator="\n", quoting=quoting)
    table.writerow(names)
    for point, solution, *piece in zip(
        result.points, result.solutions, *pieces.values(), strict=True
    ):
        table.writerow([*point.tolist(), *solution.tolist(), *map(int, piece)])


def _write_csv(result: Result, path: str) -> None:
    with atomic_write(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="")
        write_table(result, text)
        text.detach()


def _write_json(result: Result, path: str) -> None:
    problem = result.problem
    document = {
        "version": JSON_VERSION if len(result.segments) else 1,
        "status": result.status.value,
        "complete": result.complete,
        "epsilon": _finite(result.epsilon.tolist()),
        "objective_names": problem.objective_names,
        "objective_sense": problem.objective_sense,
        "variable_names": problem.variable_names,
        "options": {name: _finite(value) for name, value in asdict(result.options).items()},
        "stats": result.stats.to_dict(),
        "points": result.points.tolist(),
        "solutions": result.solutions.tolist(),
        **({"segments": result.segments.tolist()} if len(result.segments) else {}),
    }
    with atomic_write(path) as file:
        file.write(f"{json.dumps(document, allow_nan=False)}\n".encode())


def _finite(value: object) -> object:
    """Put null for infinity, which JSON lacks."""
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if value == math.inf else value


def _write_picture(result: Result, path: str) -> None:
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    result.plot()
    try:
        with atomic_write(path) as file:
            pyplot.savefig(file, format=Path(path).suffix[1:].lower(), dpi=150)
    finally:
        pyplot.close()


TABLES: dict[str, Writer] = {".csv": _write_csv, ".json": _write_json, ".npz": Result.save}
PICTURES: dict[str, Writer] = dict.fromkeys((".png", ".svg", ".pdf"), _write_picture)


def plan(tables: list[str], pictures: list[str], *, keep: Iterable[str | None]) -> list[Target]:
    """Pair each path with its writer. Refuse one that would fail, or replace a file to ``keep``."""
    targets = [(path, _writer(path, TABLES, "-o")) for path in tables if path != STDOUT]
    targets += [(path, _writer(path, PICTURES, "--plot")) for path in pictures]
    used = {os.path.realpath(path) for path in keep if path is not None}
    for path, _ in targets:
        if os.path.realpath(path) in used:
            raise ValueError(f"{path} is the model or the checkpoint; write to another file")
        _check_writable(path)
    return targets


def _writer(path: str, writers: Mapping[str, Writer], flag: str) -> Writer:
    suffix = Path(path).suffix.lower()
    if suffix not in writers:
        mend = "; for a picture use --plot" if suffix in PICTURES else ""
        raise ValueError(f"{flag} {path} must end with one of {', '.join(writers)}{mend}")
    return writers[suffix]


def _check_writable(path: str) -> None:
    target = Path(os.path.realpath(path))
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise ValueError(f"cannot write {path}: it is a folder, or is not a writable file")
        tempfile.TemporaryFile(dir=target.parent).close()
    except FileNotFoundError:
        raise ValueError(f"cannot write {path}: there is no folder {target.parent}") from None
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}") from None
