"""What the command takes, and what it gives back. Option flags are made from `SPECS`."""

import argparse
import enum
from typing import Any

from pymobb import __version__
from pymobb._io import PARSERS
from pymobb._problem.options import SECTIONS, SPECS, Options, Spec

from .outputs import PICTURES, STDOUT, TABLES


class Exit(enum.IntEnum):
    """The exit codes."""

    COMPLETE = 0
    FAILED = 1
    BAD_INPUT = 2  # as argparse has it
    PARTIAL = 3
    INFEASIBLE = 4
    INTERRUPTED = 130


def build_parser() -> argparse.ArgumentParser:
    """Declare the commands and their flags."""
    parser = argparse.ArgumentParser(
        prog="pymobb",
        description="Compute the non-dominated set of a multi-objective integer linear program.",
    )
    parser.add_argument("--version", action="version", version=f"pymobb {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    codes = ", ".join(f"{code.value} {code.name.lower().replace('_', ' ')}" for code in Exit)
    solve = commands.add_parser(
        "solve",
        help="solve a model file",
        usage="pymobb solve FILE [-o PATH] [--plot PATH] [OPTION ...]",
        description="Solve a model file and print a summary.",
        epilog=f"Exit codes: {codes}.",
        allow_abbrev=False,
    )
    _add_files(solve)
    _add_part(solve)
    _add_options(solve)
    demo = commands.add_parser("demo", help="solve a generated problem and show its front")
    demo.add_argument(
        "--plot",
        metavar="PATH",
        default="pymobb-demo.png",
        help="Where to draw the front (default: %(default)s).",
    )
    return parser


def chosen_options(arguments: argparse.Namespace) -> Options:
    """Gather the flags that were given. They win over the paper's label."""
    given = {name: value for name, value in vars(arguments).items() if name in SPECS}
    if arguments.paper is None:
        return Options(**given)
    return Options.paper(arguments.paper, **given)


def chosen_bounds(arguments: argparse.Namespace) -> dict[str, float] | None:
    """Gather the bounds of ``--within``."""
    bounds: dict[str, float] = {}
    for name, value in arguments.within:
        if name in bounds:
            raise ValueError(f"--within names {name!r} twice; keep one")
        bounds[name] = value
    return bounds or None


def _add_files(solve: argparse.ArgumentParser) -> None:
    add = solve.add_argument
    add(
        "file",
        metavar="FILE",
        help="A .fgt, LP, MPS, MathOptFormat, OPB or MCNF file, compressed or not.",
    )
    add("--format", choices=PARSERS, help="Its format; by default, by extension or content.")
    add(
        "-o",
        "--output",
        metavar="PATH",
        action="append",
        default=[],
        help=f"Write the points and solutions: {', '.join(TABLES)}, or {STDOUT} for CSV on "
        "standard output. May be repeated.",
    )
    add(
        "--plot",
        metavar="PATH",
        action="append",
        default=[],
        help=f"Draw the front: {', '.join(PICTURES)}. May be repeated.",
    )
    add("--checkpoint", metavar="PATH", help="Save the search here as it goes, and resume from it.")
    add("--start", metavar="PATH", help="Start from a saved .npz result.")
    add("-q", "--quiet", action="store_true", help="Show neither progress nor the summary.")


def _add_part(solve: argparse.ArgumentParser) -> None:
    add = solve.add_argument_group("a part of the front").add_argument
    add(
        "--within",
        metavar="NAME=X",
        type=_bound,
        action="append",
        default=[],
        help="Find only the points that are no worse than X in this objective. May be repeated.",
    )
    add("--spread", metavar="K", type=int, help="Find at most K points, evenly spread.")


def _add_options(solve: argparse.ArgumentParser) -> None:
    groups = {title: solve.add_argument_group(title) for title in SECTIONS}
    groups["search"].add_argument(
        "--paper",
        metavar="LABEL",
        help="Search as Forget and Parragh do, as in FOB-VF-BBWSN or BB-E; other flags win.",
    )
    for title, specs in SECTIONS.items():
        for name, spec in specs.items():
            groups[title].add_argument(
                f"--{name.replace('_', '-')}",
                default=argparse.SUPPRESS,
                help=_help(spec).replace("%", "%%"),
                **_reading(spec),
            )


def _help(spec: Spec) -> str:
    if spec.kind == "names":
        return f"{spec.help} Any of {', '.join(spec.choices)}."
    default = ("off", "on")[spec.default] if spec.kind == "switch" else spec.default
    return spec.help if default is None else f"{spec.help} Default: {default}."


def _reading(spec: Spec) -> dict[str, Any]:
    """Tell argparse how to read a kind of option. `Options` judges the value."""
    readings: dict[str, dict[str, Any]] = {
        "choice": {"choices": spec.choices},
        "switch": {"action": argparse.BooleanOptionalAction},
        "count": {"type": _number, "metavar": "N"},
        "amount": {"type": _number, "metavar": "X"},
        "amounts": {"type": _one_or_more, "metavar": "X[,X...]"},
        "numbers": {"type": _numbers, "metavar": "X,X..."},
        "names": {"type": _names, "action": "extend", "metavar": "NAME[,NAME...]"},
    }
    return readings[spec.kind]


def _number(text: str) -> float:
    try:
        return int(text) if text.strip().isdigit() else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from None


def _bound(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    if not name or name.endswith(("<", ">")):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=X, as in co2=500")
    return name.strip(), int(value) if value.strip().removeprefix("-").isdigit() else _number(value)


def _numbers(text: str) -> list[float]:
    return [_number(part) for part in text.split(",")]


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _one_or_more(text: str) -> float | list[float]:
    return _numbers(text) if "," in text else _number(text)
