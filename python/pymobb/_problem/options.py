"""The choices of a search. Each is declared once, as a field of `Options`.

A field's `Spec` drives its validation, its command flag, its line in the docs and the values that
the tests draw.
"""

# ruff: noqa: RUF009 (`_option` makes a field)

import math
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import Any, Literal

import numpy as np

from pymobb._core import TECHNIQUES

Kind = Literal["choice", "switch", "count", "amount", "amounts", "numbers", "names"]


@dataclass(frozen=True)
class Spec:
    """What one option takes.

    Attributes:
        default: The value of the fast search. Where it is ``None``, ``None`` is allowed.
        kind: ``choice`` is one of ``choices``; ``switch`` a bool; ``count`` a whole number from
            ``least`` to ``most``; ``amount`` a number from 0 up; ``amounts`` one or several of
            those; ``numbers`` a list of any finite numbers; ``names`` some of ``choices``.
        help: One sentence for the user.
        labels: The paper's label for each value that has one.
    """

    default: Any
    kind: Kind
    help: str
    choices: tuple[str, ...] = ()
    labels: dict[str, Any] = field(default_factory=dict)
    least: int = 0
    most: int = 2**62

    def validate(self, name: str, value: Any) -> Any:
        """Return the value in its plain, hashable form, or refuse it."""
        if value is None and self.default is None:
            return None
        return _VALIDATORS[self.kind](self, name, value)


def _valid_choice(spec: Spec, name: str, value: Any) -> str:
    if isinstance(value, str) and value in spec.choices:
        return str(value)
    if isinstance(value, str) and value in spec.labels:
        raise ValueError(f"{name} is {value!r}, the paper's label; use {spec.labels[value]!r}")
    raise ValueError(f"{name} is {value!r}; use one of {', '.join(map(repr, spec.choices))}")


def _valid_switch(spec: Spec, name: str, value: Any) -> bool:
    if isinstance(value, bool | np.bool_ | int) and value in (0, 1):
        return bool(value)
    raise TypeError(f"{name} is {value!r}; use True or False")


def _valid_count(spec: Spec, name: str, value: Any) -> int:
    number = _real(name, value)
    if not spec.least <= number <= spec.most or number != int(number):
        span = "up" if spec.most == Spec.most else f"to {spec.most}"
        raise ValueError(f"{name} is {value!r}; give a whole number from {spec.least} {span}")
    return int(number)


def _valid_amount(spec: Spec, name: str, value: Any) -> float:
    number = _real(name, value)
    if not number >= 0:
        raise ValueError(f"{name} is {value!r}; give a number from 0 up")
    return number


def _valid_amounts(spec: Spec, name: str, value: Any) -> float | tuple[float, ...]:
    if not _is_list(value):
        return _valid_amount(spec, name, value)
    return tuple(_valid_amount(spec, f"{name}[{i}]", item) for i, item in enumerate(value))


def _valid_numbers(spec: Spec, name: str, value: Any) -> tuple[float, ...]:
    if not _is_list(value):
        raise TypeError(f"{name} is {value!r}; give one number per variable")
    items = [int(item) if isinstance(item, bool | np.bool_) else item for item in value]
    reals = tuple(_real(f"{name}[{i}]", item) for i, item in enumerate(items))
    if not all(map(math.isfinite, reals)):
        raise ValueError(f"{name} holds a NaN or an infinity; give finite numbers")
    return reals


def _valid_names(spec: Spec, name: str, value: Any) -> tuple[str, ...]:
    if not isinstance(value, Iterable):
        raise TypeError(f"{name} is {value!r}; give a list of names")
    names = [value] if isinstance(value, str) else list(value)
    for each in names:
        if each not in spec.choices:
            own = f"{each} has an option of its own; " if str(each) in SPECS else ""
            known = ", ".join(map(repr, spec.choices))
            raise ValueError(f"{name} holds {each!r}; {own}use any of {known}")
    return tuple(choice for choice in spec.choices if choice in names)


def _is_list(value: Any) -> bool:
    scalar = isinstance(value, str) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not scalar


def _real(name: str, value: Any) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"{name} is {value!r}; give a number")
    if isinstance(value, numbers.Integral):
        return int(value)
    return float(str(value) if isinstance(value, np.floating) else value)


_VALIDATORS: dict[Kind, Callable[[Spec, str, Any], Any]] = {
    "choice": _valid_choice,
    "switch": _valid_switch,
    "count": _valid_count,
    "amount": _valid_amount,
    "amounts": _valid_amounts,
    "numbers": _valid_numbers,
    "names": _valid_names,
}


def _option(default: Any, kind: Kind, help: str, **details: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(default, kind, help, **details)})


def _choice(help: str, *choices: str, **labels: str) -> Any:
    return _option(choices[0], "choice", help, choices=choices, labels=labels)


@dataclass(frozen=True, kw_only=True, repr=False)
class Options:
    """How to search. The defaults are the fast search; `Options.paper` gives the paper's.

    Every combination is valid, and every complete run returns the same points. `solve` takes each
    field as a keyword too.
    """

    presolve: bool = _option(
        True, "switch", "Make the model smaller and tighter before the search, with the same front."
    )
    learning: str = _choice(
        "Run the conflict-driven search beside the tree, not at all, or alone.",
        *("auto", "off", "only"),
    )
    lower_bound: str = _choice(
        "Bound a node by halfspaces made on demand, or by its whole lower bound set (Benson).",
        *("lazy", "complete"),
    )
    objective_branching: str = _choice(
        "How a node is split in objective space.",
        *("cluster", "none", "cone", "full"),
        NOB="none",
        CB="cone",
        FOB="full",
    )
    probing: str = _choice(
        "How variables are fixed before branching.",
        *("reduced_cost", "none", "naive", "feasibility", "dominance"),
        NVF="none",
        VF="feasibility",
        VFD="dominance",
    )
    node_selection: str = _choice(
        "Which open node comes next.",
        *("depth", "breadth", "weighted_sum", "normalized_weighted_sum", "gap"),
        DF="depth",
        BF="breadth",
        BBWS="weighted_sum",
        BBWSN="normalized_weighted_sum",
        BBGAP="gap",
    )
    variable_selection: str = _choice(
        "Which variable to branch on.",
        *("penalty", "most_often_fractional"),
        MOF="most_often_fractional",
    )
    branching_priority: Any = _option(
        None, "numbers", "One number per variable; the highest are branched on first."
    )
    cover_cuts: bool = _option(
        False,
        "switch",
        "Add lifted cover cuts made from the objective rows.",
        labels={"NCC": False, "CC": True},
    )
    enumeration: str = _choice(
        "When to list a node's solutions instead of branching.",
        *("reduced_cost", "none", "free_variables"),
        E="free_variables",
    )
    enumeration_limit: int = _option(
        14, "count", "The most free variables that enumeration by free variables takes.", most=62
    )
    coarse_to_fine: bool = _option(
        True, "switch", "Search in rounds of rising precision, each of which proves a guarantee."
    )
    epsilon: Any = _option(
        0,
        "amounts",
        "Stop at this additive guarantee, in the objectives' units: one number, or one each.",
    )
    lp_solver: str = _choice(
        "The LP back end; auto takes the built-in one.",
        *("auto", "builtin", "glpk"),
    )
    threads: int | None = _option(
        None, "count", "Threads; by default, the cores this process may use.", least=1, most=1024
    )
    time_limit: float | None = _option(None, "amount", "Stop after this many seconds.")
    node_limit: int | None = _option(None, "count", "Stop after this many nodes.")
    memory_limit: float | None = _option(None, "amount", "Stop at this many megabytes.")
    relative_epsilon: float = _option(
        0, "amount", "Stop at a guarantee of this share of each objective's range on the front."
    )
    without: Any = _option((), "names", "The techniques to leave out.", choices=TECHNIQUES)

    def __post_init__(self) -> None:
        for name, spec in SPECS.items():
            if (value := getattr(self, name)) is not spec.default:
                object.__setattr__(self, name, spec.validate(name, value))
        if self.learning == "only" and "learning" in self.without:
            raise ValueError("learning is 'only', but without leaves it out; drop one of the two")

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(implied_values(state) | state)

    def __repr__(self) -> str:
        changed = [name for name, spec in SPECS.items() if getattr(self, name) != spec.default]
        return f"Options({', '.join(f'{name}={getattr(self, name)!r}' for name in changed)})"

    @classmethod
    def paper(cls, label: str = "BB-E", **changes: Any) -> "Options":
        """Configure the search as Forget and Parragh do (arXiv 2210.05385).

        That means complete lower bound sets, one thread, and none of pymobb's own techniques.

        Args:
            label: The paper's labels joined by ``-`` or ``+``, as in ``"FOB-VF-BBWSN-CC"``. At
                most one each of NOB, CB, FOB; NVF, VF, VFD; DF, BF, BBWS, BBWSN, BBGAP; NCC, CC;
                MOF; and E. A part left out is FOB, VF, DF, NCC, MOF and no enumeration. As in
                the paper's experiments, CC and NCC imply BBWSN, and BB implies VFD and BBWSN.
            **changes: Fields to set on top of the label.

        Example:
            >>> Options.paper("CB-VF-BF", time_limit=60).objective_branching
            'cone'
        """
        if not isinstance(label, str):
            raise TypeError(f"label is {label!r}; give a string such as 'FOB-VF-BBWSN'")
        parts = [part.strip() for part in re.split(r"[-+]", label.upper())]
        chosen: dict[str, Any] = {}
        for part in parts:
            if part == "BB":
                continue
            if part not in _LABELS:
                known = f"join any of BB, {', '.join(_LABELS)} with '-'"
                raise ValueError(
                    f"label {label!r} has the part {part!r}; {_MENDS.get(part, known)}"
                )
            name, value = _LABELS[part]
            if chosen.setdefault(name, value) != value:
                raise ValueError(f"label {label!r} sets {name} twice; keep one of the two parts")
        implied = dict(_LABELS[other] for part in parts for other in _IMPLIED.get(part, ()))
        return cls(**{**_PAPER_PLAIN, **_OFF_IN_PAPER, **implied, **chosen, **changes})


SPECS: dict[str, Spec] = {option.name: option.metadata["spec"] for option in fields(Options)}

_LIMITS = ("time_limit", "epsilon", "relative_epsilon", "node_limit", "memory_limit", "threads")
SECTIONS: dict[str, dict[str, Spec]] = {
    "limits": {name: SPECS[name] for name in _LIMITS},
    "search": {name: spec for name, spec in SPECS.items() if name not in _LIMITS},
}
"""The options as the docs and ``--help`` list them, with those that most people need first."""


def _documented(name: str, spec: Spec) -> str:
    count = "Any" if spec.kind == "names" else "One"
    choices = f"            {count} of {', '.join(map(repr, spec.choices))}.\n"
    return f"        {name}: {spec.help}\n{choices if spec.choices else ''}"


if Options.__doc__:
    Options.__doc__ += "\n    Attributes:\n" + "".join(
        _documented(*item) for section in SECTIONS.values() for item in section.items()
    )

_LABELS = {
    label: (name, value) for name, spec in SPECS.items() for label, value in spec.labels.items()
}
_MENDS = {
    "PS": "for that rule pass branching_priority, with the facilities highest",
    "DB": "use DF or BF (the paper takes DF for knapsacks and BF for facility location)",
}
_PAPER_PLAIN: dict[str, Any] = {
    **dict(_LABELS[label] for label in ("FOB", "VF", "DF", "MOF", "NCC")),
    "lower_bound": "complete",
    "enumeration": "none",
    "coarse_to_fine": False,
    "threads": 1,
}
_IMPLIED = {"BB": ("VFD", "BBWSN"), "CC": ("BBWSN",), "NCC": ("BBWSN",)}

_OFF_IN_PAPER: dict[str, Any] = {
    "presolve": False,
    "learning": "off",
    "without": tuple(name for name in TECHNIQUES if name != "learning"),
}
"""The options that came after the first release and that `Options.paper` turns off."""

_MARKS_OF_PAPER = (
    *("lower_bound", "objective_branching", "probing", "variable_selection", "enumeration"),
    "coarse_to_fine",
)
"""No label of the paper leaves any of these at its default."""


def implied_values(saved: Mapping[str, Any]) -> dict[str, Any]:
    """Give the value of each option that goes without saying, beside those that were ``saved``.

    That is its default, unless most marks show the paper's search, which stays the paper's.
    """
    defaults = {name: spec.default for name, spec in SPECS.items()}
    marks = sum(saved.get(name, defaults[name]) != defaults[name] for name in _MARKS_OF_PAPER)
    return defaults | _OFF_IN_PAPER if 2 * marks > len(_MARKS_OF_PAPER) else defaults
