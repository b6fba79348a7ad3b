"""Run many problems under many configurations, and collect the statistics in one table."""

from __future__ import annotations

import dataclasses
import hashlib
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from tqdm import tqdm

from pymobb._base.extras import require
from pymobb._io import read
from pymobb._problem import Problem
from pymobb._problem.options import Options, implied_values
from pymobb._problem.settings import check_options
from pymobb._result.file import digest
from pymobb._search.bar import in_notebook, is_watched
from pymobb._solve import solve

from ._csv_file import KEY_COLUMNS, Row, RunLog

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

__all__ = ["run"]

_Source = Problem | str | os.PathLike[str]
_Configuration = Options | str | Mapping[str, Any]
_Key = tuple[str, ...]

_FIRST_COLUMNS = ["problem", "configuration", "p", "n", "m", "status", "complete", "points"]
_FIRST_COLUMNS += ["epsilon", "seconds", "nodes", "lps"]
_LAST_COLUMNS = ["segments", "options", "digest"]
_MAX_CELL = 1000


@dataclasses.dataclass(frozen=True)
class _Run:
    """One cell of the grid. ``key`` holds its values of ``KEY_COLUMNS``."""

    key: _Key
    problem: Problem
    options: Options


def run(
    problems: _Source | Iterable[_Source] | Mapping[str, _Source],
    configurations: Options | str | Iterable[Options | str] | Mapping[str, _Configuration] = (
        "default"
    ),
    *,
    time_limit: float | None = None,
    csv: str | os.PathLike[str] | None = None,
    client: Client | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Solve each problem under each configuration, and return a row of statistics for each run.

    Ctrl-C drops the runs under way, warns, and returns the finished ones. Needs pandas.

    Args:
        problems: Problems or paths of model files: a list, or a dict from their names.
        configurations: A list of ``Options``, of the paper's labels (``"FOB-VF-BF"``) and
            ``"default"``; or a dict from names to those or to dicts of options.
        time_limit: Seconds for each run, in place of the configurations' own limits.
        csv: A file to which each run is appended as it ends. A run that it holds, with the same
            names, model and options, is read from it instead of being repeated.
        client: A Dask client to spread the runs over. ``threads=None`` then means one thread.
        progress: Whether to show a bar. By default, in terminals and notebooks.

    Returns:
        A pandas table, in the order of ``problems`` and then ``configurations``, with the columns
        problem, configuration, p, n, m, status, complete, points, epsilon (the largest), those of
        ``Stats.to_dict``, segments, options, and digest (of the model's numbers).

    Example:
        >>> from pymobb.generators import knapsack
        >>> table = run({"kp": knapsack(12)}, ["default", "BB-E"], time_limit=60)
        >>> table["complete"].tolist()
        [True, True]
    """
    pandas = require("pandas", extra="pandas", purpose="pymobb.experiment.run")
    runs = _grid(problems, configurations, time_limit)
    log = None if csv is None else RunLog(csv)
    rows = {_key(row): row for row in (log.rows if log else [])}
    pending = [run for run in runs if run.key not in rows]
    finished = _run_here(pending) if client is None else _run_on_cluster(pending, client)
    bar = _bar(len(runs), len(runs) - len(pending), progress)
    try:
        with bar, closing(finished), _noting_ctrl_c() as ctrl_c:
            for row in finished:
                if ctrl_c.is_set() or row["status"] == "interrupted":
                    raise KeyboardInterrupt
                rows[_key(row)] = row
                if log:
                    log.append(row)
                bar.update()
    except KeyboardInterrupt:
        done = sum(run.key in rows for run in runs)
        message = f"interrupted: the table holds {done} of {len(runs)} runs"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    ordered = [rows[run.key] for run in runs if run.key in rows]
    empty = _FIRST_COLUMNS + _LAST_COLUMNS
    table: pd.DataFrame = pandas.DataFrame(ordered, columns=None if ordered else empty)
    return table


def _key(row: Row) -> _Key:
    return tuple(row[column] for column in KEY_COLUMNS)


def _bar(total: int, done: int, progress: bool | None) -> Any:
    shown = is_watched() if progress is None else progress
    delay = 1 if progress is None else 0
    stream = sys.stdout if in_notebook() else sys.stderr
    # A size is given since tqdm draws nothing in a terminal that reports none.
    look: dict[str, Any] = {"unit": "run", "ncols": 79, "nrows": 24, "delay": delay}
    return tqdm(total=total, initial=done, file=stream, disable=not shown, **look)


@contextmanager
def _noting_ctrl_c() -> Iterator[threading.Event]:
    """Note each Ctrl-C. ``solve`` absorbs one, and its status hides one that came as it ended."""
    pressed, previous = threading.Event(), signal.getsignal(signal.SIGINT)
    if not callable(previous) or threading.current_thread() is not threading.main_thread():
        yield pressed
        return

    def note(number: int, frame: Any) -> None:
        pressed.set()
        previous(number, frame)

    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, previous)


def _grid(problems: Any, configurations: Any, time_limit: float | None) -> list[_Run]:
    """Read and check everything first, so that a typo does not surface after an hour."""
    limit: dict[str, Any] = {} if time_limit is None else {"time_limit": time_limit}
    chosen = {
        label: dataclasses.replace(_options(label, configuration), **limit)
        for label, configuration in _named("configurations", configurations).items()
    }
    runs = []
    for name, source in _named("problems", problems).items():
        if not isinstance(source, Problem | str | os.PathLike):
            raise TypeError(f"problems has {source!r}; give Problems or paths of model files")
        problem = source if isinstance(source, Problem) else read(source)
        model = digest(problem)
        runs += [
            _Run((name, label, _describe(options), model), problem, options)
            for label, options in chosen.items()
        ]
    for run in runs:
        with _blaming(run.key):
            check_options(run.options, run.problem)
    return runs


@contextmanager
def _blaming(key: _Key) -> Iterator[None]:
    """Say which run a refused model or option belongs to."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{key[0]!r} under {key[1]!r}: {error}") from error


def _named(argument: str, given: Any) -> dict[str, Any]:
    if isinstance(given, Mapping):
        pairs = [(str(name), item) for name, item in given.items()]
    else:
        items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        pairs = [(_name(argument, item, place), item) for place, item in enumerate(items)]
    named: dict[str, Any] = {}
    for name, item in pairs:
        if name in named:
            raise ValueError(f"{argument} has two named {name!r}; give a dict of distinct names")
        named[name] = item
    if not named:
        raise ValueError(f"{argument} is empty; give at least one")
    return named


def _name(argument: str, item: object, place: int) -> str:
    if argument == "configurations":
        return _describe(item) if isinstance(item, Options) else str(item)
    return Path(item).name if isinstance(item, str | os.PathLike) else f"problem {place + 1}"


def _describe(options: Options) -> str:
    """Spell out the options that are not implied, so that a new one leaves older rows matching."""
    values = vars(options)
    implied = implied_values(values)
    said = [f"{name}={values[name]!r}" for name in implied if values[name] != implied[name]]
    text = f"Options({', '.join(said)})" if said else "default"
    if len(text) <= _MAX_CELL:  # A long ``branching_priority`` would not fit.
        return text
    return f"{text[:_MAX_CELL]}... #{hashlib.sha256(text.encode()).hexdigest()[:12]}"


def _options(label: str, configuration: object) -> Options:
    if isinstance(configuration, Options):
        return configuration
    if isinstance(configuration, str):
        return Options() if configuration == "default" else Options.paper(configuration)
    if isinstance(configuration, Mapping):
        return Options(**configuration)
    raise TypeError(
        f"configurations[{label!r}] is {configuration!r}; "
        "give Options, a label of the paper or a dict of options"
    )


def _measure(
    problem: Problem, options: Options, key: _Key, callback: Callable[[Any], bool] | None = None
) -> Row:
    with _blaming(key):
        result = solve(problem, options=options, progress=False, callback=callback)
    name, label, *provenance = key
    sizes = (*problem.C.shape, len(problem.b))
    outcome = (str(result.status), result.complete, len(result), float(result.epsilon.max()))
    return {
        **dict(zip(_FIRST_COLUMNS, (name, label, *sizes, *outcome), strict=False)),
        **result.stats.to_dict(),
        **dict(zip(_LAST_COLUMNS, (len(result.segments), *provenance), strict=True)),
    }


def _run_here(runs: Sequence[_Run]) -> Generator[Row, None, None]:
    for run in runs:
        yield _measure(run.problem, run.options, run.key)


def _distributed() -> ModuleType:
    return require("distributed", extra="dask", purpose="experiment.run(client=...)")


def _run_on_cluster(runs: Sequence[_Run], client: Client) -> Generator[Row, None, None]:
    distributed = _distributed()
    if not isinstance(client, distributed.Client):
        raise TypeError(f"client is {client!r}; give a dask.distributed.Client")
    # Dask cannot cancel a task that has started, so each solve watches this event.
    abandoned = distributed.Event(client=client)
    placed: dict[int, Any] = {}
    futures = []
    try:
        for run in runs:
            if id(run.problem) not in placed:
                # Unlike scattered data, a task's output is made again if its worker dies.
                placed[id(run.problem)] = client.submit(_place, run.problem, pure=False)
            options = dataclasses.replace(run.options, threads=run.options.threads or 1)
            task = (placed[id(run.problem)], options, list(run.key), abandoned.name)
            futures.append(client.submit(_measure_on_worker, *task, pure=False))
        for future in distributed.as_completed(futures, loop=client.loop):
            yield future.result()
    except BaseException:
        if client.status == "running":
            client.cancel(futures)
            abandoned.set()
        raise


def _place(problem: Problem) -> Problem:
    return problem


def _measure_on_worker(problem: Problem, options: Options, key: Sequence[str], event: str) -> Row:
    abandoned = _distributed().Event(event)
    return _measure(problem, options, tuple(key), lambda _: bool(abandoned.is_set()))
