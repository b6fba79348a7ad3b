"""What a search cost."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pymobb import _core
from pymobb._problem.options import Options
from pymobb._problem.settings import engine_choices

History = np.recarray[Any, np.dtype[np.record]]


def history_of(rows: Sequence[tuple[float, int, Any]] = (), p: int = 0) -> History:
    """Make a `Stats.history` of rows of seconds, points and p values of epsilon."""
    fields = [("seconds", np.float64), ("points", np.int64), ("epsilon", np.float64, (p,))]
    return np.array(list(rows), fields).view(np.recarray)


@dataclass(frozen=True, eq=False)
class Stats:
    """The work behind a result. Each key of `to_dict` is an attribute, as in ``stats.pivots``.

    Attributes:
        seconds: The wall-clock time of the solve.
        counters: Events by name: nodes, LPs, fathomings by cause, fixings, cuts and more.
        phase_seconds: The time in each phase of the search, summed over its threads.
        history: How the guarantee fell: a record array of at most a few hundred rows, with the
            ``seconds`` since the solve began, the number of ``points``, and the p values of
            ``epsilon``. The last row is the result's. It is empty if an earlier release, which
            kept none, made the result.
    """

    seconds: float = 0.0
    counters: Mapping[str, int] = field(default_factory=dict)
    phase_seconds: Mapping[str, float] = field(default_factory=dict)
    history: History = field(default_factory=history_of)

    @property
    def nodes(self) -> int:
        """The number of branch-and-bound nodes processed."""
        return self.counters.get("nodes", 0)

    @property
    def lps(self) -> int:
        """The number of linear programs solved: for bounds, for probing and in slices."""
        return sum(self.counters.get(f"{kind}_lps", 0) for kind in ("bound", "probing", "slice"))

    def to_dict(self) -> dict[str, int | float]:
        """Give all but the history in one flat dict, where a phase's key is ``seconds_<phase>``."""
        phases = {f"seconds_{phase}": time for phase, time in self.phase_seconds.items()}
        totals = {"seconds": self.seconds, "nodes": self.nodes, "lps": self.lps}
        return {**totals, **self.counters, **phases}

    def __eq__(self, other: object) -> bool:
        return self._values() == other._values() if isinstance(other, Stats) else NotImplemented

    def _values(self) -> tuple[object, ...]:
        columns = [self.history[name].tolist() for name in ("seconds", "points", "epsilon")]
        return self.seconds, self.counters, self.phase_seconds, columns

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not vars(self):  # Unpickling asks before any field is set.
            raise AttributeError(f"Stats has no {name!r}")
        if name in (figures := self.to_dict()):
            return figures[name]
        if name in (zeros := no_work().to_dict()):
            return zeros[name]  # These statistics are older than that counter or phase.
        raise AttributeError(f"Stats has no {name!r}; its figures are {', '.join(figures)}")

    def __setstate__(self, state: dict[str, Any]) -> None:
        Stats.__init__(self, **state)  # A field that an older pickle lacks gets its default.

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.to_dict()})

    def __repr__(self) -> str:
        figures = {name: value for name, value in self.to_dict().items() if value}
        texts = {
            name: f"{value:.3g}" if isinstance(value, float) else f"{value:,}"
            for name, value in figures.items()
        }
        width = max(map(len, texts), default=0)
        lines = [f"  {name:<{width}}  {text}" for name, text in texts.items()]
        return "\n".join(["Stats (those that are not 0)", *lines])


@functools.cache
def no_work() -> Stats:
    """Learn the names of the engine's counters and phases from a trivial search; give each a 0."""
    one, none = np.ones(1, np.int64), np.empty(0, np.int64)
    model = _core.Model(one[None], 0 * one, none, none, none, none, one)
    settings = _core.Settings(**engine_choices(Options(threads=1)))
    state = _core.Search(model, settings, _core.Front(model)).state()
    return Stats(0.0, dict.fromkeys(state.counters, 0), dict.fromkeys(state.seconds, 0.0))
