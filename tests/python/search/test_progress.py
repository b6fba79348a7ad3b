"""The progress line: who sees it, what it says, and how its bar moves."""

import io
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import numpy as np
import pytest

import pymobb
from pymobb import generators
from pymobb._base.clock import Clock
from pymobb._search import bar, progress
from pymobb._solve.preparation import translated

ENDLESS = generators.knapsack(150, 5)
SMALL = generators.knapsack(25, 3)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def lines(monkeypatch):
    """Sends the line to a wide terminal that knows only ASCII, and gives what it has shown."""
    screen = Terminal()
    monkeypatch.setenv("COLUMNS", "121")
    monkeypatch.setattr(bar, "sys", SimpleNamespace(stderr=screen, modules={}))
    return lambda: [line.rstrip() for line in screen.getvalue().split("\r")[1:]]


def watch(spans, shifts):
    """Report these guarantees of a front whose objectives have these ranges."""
    translation = translated(pymobb.Problem(np.eye(2)), Clock())
    choices = translation.choices(pymobb.Options())
    translation.front = MagicMock(**{"ranges.return_value": spans, "__len__.return_value": 2})
    translation.front.tolerance.return_value = [0, 0]
    watcher = progress.Watcher(translation, Clock(), choices, True, None)
    for proven in shifts:
        counters = {"nodes": 1234, "rounds": 3}
        watcher.report(SimpleNamespace(outcome="running", proven=proven, counters=counters))
    watcher.close()


@pytest.mark.parametrize(
    ("stream", "asked", "shown"),
    [(Terminal, None, True), (Terminal, False, False), (io.StringIO, None, False)],
)
def test_progress_shows_to_people_only(monkeypatch, stream, asked, shown):
    monkeypatch.setattr(progress, "_BAR_DELAY", 0)
    monkeypatch.setattr(sys, "stderr", stream())
    pymobb.solve(ENDLESS, time_limit=0.25, progress=asked)
    assert ("point" in sys.stderr.getvalue()) == shown


def test_a_short_solve_shows_progress_only_if_asked(monkeypatch, lines):
    monkeypatch.setattr(progress, "_BAR_DELAY", np.inf)
    pymobb.solve(SMALL)
    assert not lines()
    result = pymobb.solve(SMALL, progress=True)
    assert lines()[-1].startswith(f"|{'#' * 20}| complete, {len(result)} points, ")


def test_the_bar_fills_as_the_largest_share_of_a_range_shrinks(lines):
    watch([5000, 500], [None, [9000, 10], [500, 10], [50, 16], [0, 1], [50, 16]])
    drawn = [line.split("|") for line in lines()[:6]]
    assert [text.split(",")[0] for _, _, text in drawn] == [
        " no guarantee yet",
        " within 9",
        " within 10% of the range",
        " within 3.2% of the range",
        " within 0.2% of the range",
        " within 3.2% of the range",
    ]
    assert [cells.count("#") for _, cells, _ in drawn] == [0, 0, 5, 9, 17, 17]
    assert ", 2 points, 1,234 nodes, round 3 [" in lines()[0]


def test_the_bar_moves_while_nothing_new_is_proven(lines):
    watch([5000, 500], [[500, 10]] * 8)
    assert len({line.split("|")[1] for line in lines()}) > 3


def test_the_bar_ends_at_the_guarantee_asked_for():
    assert [bar.fraction(share, 0.01) for share in (2, 1, 0.01, 0)] == [0, 0, 1, 1]
    assert bar.fraction(0.1, 0.01) == pytest.approx(0.5)


def test_a_stopped_search_ends_with_the_guarantee_of_its_result(lines):
    result = pymobb.solve(generators.knapsack(60, 3), node_limit=100, threads=1, progress=True)
    share = 100 * (result.epsilon / np.ptp(result.points, axis=0)).max()
    _, cells, text = lines()[-1].split("|")
    assert text.startswith(" node limit: within ")
    assert share <= float(text.split()[3].rstrip("%")) <= share * 1.1
    assert cells.strip() == "#" * len(cells.strip()) != cells


def test_a_narrow_terminal_keeps_the_guarantee(monkeypatch, lines):
    monkeypatch.setenv("COLUMNS", "60")
    watch([5000, 500], [[500, 10]])
    assert lines()[0].endswith("| within 10% of the range, 2 points [00:00]")
