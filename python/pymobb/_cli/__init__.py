"""The ``pymobb`` command."""

import argparse
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from pymobb._io import read
from pymobb._result import Result, load
from pymobb._solve import solve
from pymobb.generators import knapsack

from . import outputs
from .arguments import Exit, build_parser, chosen_bounds, chosen_options
from .text_plot import text_plot


class _OutOfMemory(MemoryError):
    """Says at which stage memory ran out, and what may help there."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    arguments = build_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with _plain_warnings(), _terminate_as_ctrl_c():
            code = _demo(arguments) if arguments.command == "demo" else _solve(arguments)
            sys.stdout.flush()
            return code
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.FAILED
    except (ValueError, OSError, ImportError) as error:
        _complain(error)
        return Exit.BAD_INPUT
    except MemoryError as error:
        _complain(error if isinstance(error, _OutOfMemory) else "out of memory")
        return Exit.FAILED
    except KeyboardInterrupt:
        _complain("interrupted")
        return Exit.INTERRUPTED


def _solve(arguments: argparse.Namespace) -> Exit:
    options, bounds = chosen_options(arguments), chosen_bounds(arguments)
    spread: dict[str, Any] = {} if arguments.spread is None else {"spread": arguments.spread}
    targets = outputs.plan(
        arguments.output, arguments.plot, keep=[arguments.file, arguments.checkpoint]
    )
    with _reading(arguments.file):
        problem = read(arguments.file, arguments.format)
    with _reading(arguments.start):
        start = None if arguments.start is None else load(arguments.start)
    flag = "--memory-limit" if options.memory_limit is None else "a lower --memory-limit"
    with _if_out_of_memory(f"while solving; {flag} stops a search in time to keep its points"):
        result = solve(
            problem,
            within=bounds,
            options=options,
            progress=False if arguments.quiet else None,
            start=start,
            checkpoint=arguments.checkpoint,
            **spread,
        )
    written = _write(result, targets)
    if outputs.STDOUT in arguments.output:
        outputs.write_table(result, sys.stdout)
    if not arguments.quiet:
        print(result, file=sys.stderr if outputs.STDOUT in arguments.output else sys.stdout)
    return _exit_code(result) if written else Exit.FAILED


def _demo(arguments: argparse.Namespace) -> Exit:
    targets = outputs.plan([], [arguments.plot], keep=[])
    print("Solving a random knapsack problem with 50 items and 3 objectives.\n")
    result = solve(knapsack(50, 3))
    print(result)
    if len(result):
        print(f"\n{text_plot(result)}")
    if not _write(result, targets):
        return Exit.FAILED
    print(f"\nThe front is drawn in 3-D in {os.path.abspath(arguments.plot)}")
    return _exit_code(result)


def _write(result: Result, targets: list[outputs.Target]) -> bool:
    """Write every file that can be written, and say whether that was all of them."""
    written = True
    for path, writer in targets:
        try:
            writer(result, path)
        except (OSError, ValueError) as error:
            _complain(f"{path} was not written: {getattr(error, 'strerror', None) or error}")
            written = False
    return written


def _exit_code(result: Result) -> Exit:
    if result.status == "infeasible":
        return Exit.INFEASIBLE
    return Exit.COMPLETE if result.complete else Exit.PARTIAL


def _complain(error: object) -> None:
    if isinstance(error, OSError) and error.filename is not None:
        error = f"{error.filename}: {error.strerror}"
    print(f"pymobb: error: {error}", file=sys.stderr)


@contextmanager
def _if_out_of_memory(remark: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise _OutOfMemory(f"out of memory {remark}") from None


def _reading(path: str) -> AbstractContextManager[None]:
    return _if_out_of_memory(f"while reading {path}; give the job more memory")


@contextmanager
def _plain_warnings() -> Iterator[None]:
    def show(message: object, *_: object, **__: object) -> None:
        print(f"pymobb: warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.showwarning = show  # type: ignore[assignment,unused-ignore]
        yield


@contextmanager
def _terminate_as_ctrl_c() -> Iterator[None]:
    """Keep the points found when a batch scheduler or `timeout` ends the job with SIGTERM."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
