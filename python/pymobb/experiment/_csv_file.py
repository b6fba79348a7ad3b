"""The CSV file to which an experiment appends its runs, and from which it resumes."""

import csv
import io
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from pymobb._base.spreadsheet import inert
from pymobb._base.storage import atomic_write

Row = dict[str, Any]

KEY_COLUMNS = ("problem", "configuration", "options", "digest")
"""Two rows that agree in these are the same run."""

_TEXT_COLUMNS = (*KEY_COLUMNS, "status")


class RunLog:
    """The rows of a CSV file, which is created if need be, so that a bad path fails at once."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._columns: list[str] = []
        self.rows: list[Row] = []
        with self._path.open("a+b") as file:
            file.seek(0)
            content = file.read()
        self._torn = not content.endswith(b"\n")
        if content:
            self._parse(content)

    def append(self, row: Row) -> None:
        """Add ``row``, and have it on disk before returning."""
        self.rows.append(row)
        added = [column for column in row if column not in self._columns]
        if added or self._torn:
            self._columns += added
            with atomic_write(self._path) as file:
                file.write(_lines([self._columns, *map(self._cells, self.rows)]))
            self._torn = False
        else:
            with self._path.open("ab") as file:
                file.write(_lines([self._cells(row)]))
                file.flush()
                os.fsync(file.fileno())

    def _parse(self, content: bytes) -> None:
        try:
            text = content.decode("utf-8-sig")
            self._columns, *records = list(csv.reader(io.StringIO(text, newline=""))) or [[]]
        except (UnicodeDecodeError, csv.Error) as error:
            raise ValueError(f"{self._path} is not an experiment's CSV file: {error}") from None
        if missing := [column for column in _TEXT_COLUMNS if column not in self._columns]:
            raise ValueError(
                f"{self._path} is not an experiment's CSV file: it has no column {missing[0]!r}. "
                "Give csv= a new path."
            )
        # A last line with no end was cut short by a crash, perhaps in the middle of a number.
        for number, record in enumerate(records[:-1] if self._torn else records, start=2):
            if len(record) == len(self._columns):
                self.rows.append(dict(map(_decode, self._columns, record)))
            elif record:
                raise ValueError(
                    f"{self._path}, row {number}: {len(record)} cells under "
                    f"{len(self._columns)} columns. Mend or delete that row."
                )

    def _cells(self, row: Row) -> list[Any]:
        cells = (row.get(column) for column in self._columns)
        return [inert(cell) if isinstance(cell, str) else cell for cell in cells]


def _lines(records: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(records)
    return text.getvalue().encode()


def _decode(column: str, cell: str) -> tuple[str, Any]:
    if column not in _TEXT_COLUMNS:
        if cell.lower() in ("", "true", "false"):
            return column, cell.lower() == "true" if cell else None
        for number in (int, float):
            try:
                return column, number(cell)
            except ValueError:
                continue
    return column, cell.removeprefix("'")  # This undoes `inert`.
