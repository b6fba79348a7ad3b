"""A result as text and as HTML. Both show the same headline, facts and table."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pymobb._problem.algebra import printable, summary
from pymobb._problem.inputs import counted
from pymobb._problem.labels import objective_labels

from . import bounds
from .guarantee import as_percent, is_as_solved, is_loosely_spread, rounded_up, share_of_range
from .losses import difference

if TYPE_CHECKING:
    from .result import Result

_ROWS = 5

_MANY_POINTS = 10_000
_STOPPED = ("time_limit", "node_limit", "memory_limit", "interrupted")


def as_text(result: Result) -> str:
    """Summarise ``result`` for a terminal."""
    lines = [f"{result.status}: {_verdict(result)}", *_facts(result)]
    if len(result):
        table = [_header(result), *_ranges(result), *_first_rows(result)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines.append("")
        for name, *cells in table:
            padded = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
            lines.append("  ".join([name.ljust(widths[0]), *padded]))
    return "\n".join(lines)


def as_html(result: Result) -> str:
    """Summarise ``result`` for a notebook."""
    headline = f"<strong>{result.status}</strong>: {_verdict(result)}"
    parts = [f"<p>{'<br>'.join([headline, *map(_inert, _facts(result))])}</p>"]
    if len(result):
        head = "".join(f"<th>{_inert(label)}</th>" for label in _header(result))
        rule = ' style="border-bottom: 1px solid gray"'
        parts.append(
            f"<table><thead><tr>{head}</tr></thead>"
            f"<tbody{rule}>{_html_rows(_ranges(result))}</tbody>"
            f"<tbody>{_html_rows(_first_rows(result))}</tbody></table>"
        )
    # These two classes keep MathJax 2 and 3 from reading "$" in a name as the start of a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _inert(text: str) -> str:
    """Escape ``text``, with each "$" in an element of its own, across which no formula reaches."""
    return escape(text).replace("$", "<span>$</span>")


def _html_rows(rows: list[list[str]]) -> str:
    return "".join(
        f"<tr><th>{name}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
        for name, *cells in rows
    )


def _verdict(result: Result) -> str:
    points = counted(len(result), "point")
    if len(result.segments):
        points += f" and {counted(len(result.segments), 'segment')}"
    if result.status == "infeasible" and result._within:
        return "no solution lies within the bounds; loosen them, or solve without within"
    if result.complete and result._within:
        return f"the complete non-dominated set within the bounds, {points}"
    if result.status == "infeasible":
        return "no solution satisfies the constraints; pymobb.explain_infeasible says why"
    if result.complete:
        return f"the complete non-dominated set, {points}"
    if result.status == "subset" and is_loosely_spread(result):
        return f"{points}, non-dominated to within the epsilon that was asked for"
    if result.status == "subset":
        return f"{points} of the complete non-dominated set"
    if not len(result):
        return "incomplete, no points"
    if result.status == "approximate" and _may_be_surface(result) and _share(result) <= 1:
        return f"{points} that cover the front to within {as_percent(_share(result))} of the range"
    if np.isfinite(result.epsilon).all():
        return f"incomplete, {points}; they match every feasible point to within epsilon"
    return f"incomplete, {points}; nothing is proven about those missing"


def _may_be_surface(result: Result) -> bool:
    """Whether the front can be one that no list of points and segments completes."""
    return result.points.shape[1] > 2 and not result.problem.integrality.all()


def _share(result: Result) -> float:
    return share_of_range(result.epsilon, np.abs(difference(result.nadir, result.ideal)))


def _tolerance(result: Result) -> list[str]:
    if not (result.complete and len(result) and result.epsilon.any()):
        return []
    size = f" ({rounded_up(share, 2)} of the range)" if (share := _share(result)) <= 1 else ""
    return [f"tolerance: it matches every feasible point to within epsilon{size}"]


def _part(result: Result) -> list[str]:
    if result._within is None:
        return []
    return [f"part: only the points with {bounds.as_text(result.problem, result._within)}"]


def _advice(result: Result) -> list[str]:
    if result.status not in _STOPPED and len(result) < _MANY_POINTS:
        return []
    few = "spread=11 (a few proven points), " if result._spread is None else ""
    part = "within=bounds (a part)" if result._within is None else "tighter bounds in within"
    return [f"next: solve for less, with {few}{part} or relative_epsilon=0.05"]


def _facts(result: Result) -> list[str]:
    stats = result.stats
    seconds = f"{stats.seconds:,.0f}" if stats.seconds >= 100 else f"{stats.seconds:.3g}"
    return [
        *_part(result),
        *_tolerance(result),
        f"model: {summary(result.problem)}",
        f"search: {seconds} s, {counted(stats.nodes, 'node')}, {counted(stats.lps, 'LP')}",
        *_advice(result),
    ]


def _header(result: Result) -> list[str]:
    return ["", *map(printable, objective_labels(result.problem))]


def _has_ideal(result: Result) -> bool:
    """Whether the best value of each objective is proven to be among the points."""
    has_room = (result._spread or 0) >= result.points.shape[1]
    is_proven = result.status == "subset" and not is_loosely_spread(result)
    return result.complete or (has_room and is_proven and is_as_solved(result))


def _ranges(result: Result) -> list[list[str]]:
    best = "ideal" if _has_ideal(result) else "best"
    rows = [_row(best, result.ideal), _row("nadir" if result.complete else "worst", result.nadir)]
    if np.isfinite(result.epsilon).any() and (result.epsilon.any() or not result.complete):
        rows.append(_row("epsilon", result.epsilon))
    return rows


def _first_rows(result: Result) -> list[list[str]]:
    shown = len(result) if len(result) <= _ROWS + 1 else _ROWS
    rows = [_row(str(row), result.points[row]) for row in range(shown)]
    if shown < len(result):
        rows.append(["..."] * (1 + result.points.shape[1]))
    return rows


def _row(name: str, values: NDArray[Any]) -> list[str]:
    return [name, *(str(v) if isinstance(v, int) else f"{v:.10g}" for v in values.tolist())]
