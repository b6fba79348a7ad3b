"""One search on a Dask cluster.

Dask runs and retries the tasks. A thread of the calling process submits them as workers fall
idle, so that each starts from the latest points, and merges their reports. Running tasks read their
orders from the scheduler's metadata: to stop, or to share their zones with idle workers. The
orders are filed under the key of the model's task, so the scheduler forgets them with that task.
"""

import math
import queue
import threading
import time
import uuid
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from types import SimpleNamespace
from typing import Any, NamedTuple, cast

from pymobb import _core
from pymobb._base.extras import require
from pymobb._result.stats import no_work
from pymobb._search.position import Position

from .books import Books, Piece
from .task import Order, Report, Task, run_task

distributed = require("distributed", extra="dask", purpose="solve(client=...)")

_TICK_SECONDS = 0.02  # How often the thread looks at the clock while no report comes.
_CENSUS_SECONDS = 0.5  # How often it counts the workers, which come and go.
_GRACE_SECONDS = 0.35  # How long a stop waits for the running tasks' points.
_SLICE_SECONDS = 10.0  # Tasks report after this long, or after a quarter of the run so far.
_BACKLOG_SECONDS = 60.0  # From this age on, a search queues tasks, which a cluster may grow by.
_STOP = "stop"


class _Sent(NamedTuple):
    piece: Piece
    node_limit: int
    worker: str | None


class ClusterSearch:
    """Stands in for ``_core.Search``, and starts at once from ``start``."""

    def __init__(
        self,
        client: Any,
        model: _core.Model,
        choices: Mapping[str, Any],
        front: _core.Front,
        start: Position | None,
    ) -> None:
        if not isinstance(client, distributed.Client):
            raise TypeError(f"client is {client!r}; give a dask.distributed.Client")
        if client.asynchronous or client.status != "running":
            raise ValueError("client is closed or asynchronous; give a running, blocking Client")
        self._client, self._model, self._front = client, model, front
        self._books = Books(choices, front, start)
        self._name = f"pymobb-{uuid.uuid4().hex}"
        self._started = time.monotonic()
        limit = choices["time_limit"]
        self._deadline = math.inf if limit is None else self._started + limit
        self._unspent_nodes: int | None = choices["node_limit"]
        self._sent: dict[Any, _Sent] = {}  # By future, oldest first.
        self._done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads: dict[str, int] = {}  # By worker.
        self._slots, self._counted = 1, -math.inf
        self._outcome = "running"
        self._error: BaseException | None = None
        self._over = threading.Event()
        threading.Thread(target=self._run, name=self._name, daemon=True).start()

    def wait(self, seconds: float) -> bool:
        over = self._over.wait(min(seconds, self._deadline + _GRACE_SECONDS - time.monotonic()))
        if self._error is not None:
            if self._client.status != "running":
                raise ConnectionError(
                    "the Dask client was closed during the solve"
                ) from self._error
            raise self._error
        # Limits hold even while the thread is stuck in a call to a cluster that does not answer.
        if not (over or self._overdue()):
            return False
        self._books.conclude()
        return True

    def stop(self) -> None:
        self._end("stopped")

    def state(self, open_zones: bool = False) -> _core.State:
        outcome = self._outcome
        position = self._books.position() if open_zones else None
        counters, seconds = self._books.totals()
        view = SimpleNamespace(
            outcome=outcome,
            proven=self._front.guarantee(),
            shift=position.shift if position else self._books.shift,
            open_zones=position.open_zones if position else None,
            counters={**no_work().counters, **counters},
            seconds={**no_work().phase_seconds, **seconds},
        )
        return cast("_core.State", view)

    def _end(self, outcome: str) -> None:
        if self._outcome == "running":
            self._outcome, self._deadline = outcome, min(self._deadline, time.monotonic())

    def _overdue(self) -> bool:
        now = time.monotonic()
        if now >= self._deadline:
            self._end("time_limit")
        return now >= self._deadline + _GRACE_SECONDS

    def _run(self) -> None:
        try:
            # As a task's result, the model is copied once to each worker, and outlives them all.
            model = self._client.submit(_hold, self._model, key=self._name)
            try:
                self._search(model)
            finally:
                for future in (*self._sent, model):
                    future.release()
        except BaseException as error:
            self._error = error
        self._over.set()

    def _search(self, model: Any) -> None:
        asked_to_share: list[str] = []
        self._order(asked_to_share)
        while not self._overdue() and self._outcome == "running":
            self._count_slots()
            if not self._books.advance(self._slots):
                self._end("finished")
            elif self._unspent_nodes is not None and self._unspent_nodes <= 0 and not self._sent:
                self._end("node_limit")
            else:
                self._submit(model)
                stragglers = [future.key for future in self._sent][: self._idle_slots()]
                if stragglers != asked_to_share:
                    self._order(asked_to_share := stragglers)
                self._collect()
        self._order(_STOP)
        while self._sent and not self._overdue():
            self._collect()

    def _order(self, orders: str | list[str]) -> None:
        self._client.set_metadata(self._name, orders)

    def _count_slots(self) -> None:
        if time.monotonic() - self._counted > _CENSUS_SECONDS:
            # With no worker yet, tasks still go out: they are what makes an adaptive cluster grow.
            self._threads = self._client.nthreads()
            self._slots = max(1, sum(self._threads.values()))
            self._counted = time.monotonic()

    def _idle_slots(self) -> int:
        return max(0, self._slots - len(self._sent))

    def _idlest_worker(self) -> str | None:
        """Left to itself, Dask would queue all tasks on the worker that made the model."""
        spare = Counter(self._threads)
        spare.subtract(sent.worker for sent in self._sent.values() if sent.worker)
        return max(self._threads, key=spare.__getitem__, default=None)

    def _submit(self, model: Any) -> None:
        """Keep a task out for each slot. A second may be stuck there while another slot is idle."""
        age = time.monotonic() - self._started
        wanted = self._slots * (2 if age > _BACKLOG_SECONDS else 1)
        while (room := wanted - len(self._sent)) > 0:
            if self._unspent_nodes is not None and self._unspent_nodes <= 0:
                return
            if not (piece := self._books.take()):
                return
            shares = min(room, 1 + self._books.waiting)
            node_limit = None if self._unspent_nodes is None else -(-self._unspent_nodes // shares)
            task = self._books.task(piece, node_limit, max(_SLICE_SECONDS, age / 4))
            key, worker = f"pymobb-{uuid.uuid4().hex}", self._idlest_worker()
            place = {"workers": [worker], "allow_other_workers": True} if worker else {}
            future = self._client.submit(
                _work, model, task, self._name, key=key, retries=2, **place
            )
            self._sent[future] = _Sent(piece, node_limit or 0, worker)
            self._spend(node_limit or 0)
            future.add_done_callback(self._done.put)

    def _collect(self) -> None:
        """Wait a moment for reports, and settle all that have come."""
        futures = []
        with suppress(queue.Empty):
            futures.append(self._done.get(timeout=_TICK_SECONDS))
            while True:
                futures.append(self._done.get_nowait())
        reports: list[Report] = self._client.gather(futures) if futures else []
        for future, report in zip(futures, reports, strict=True):
            sent = self._sent.pop(future)
            self._books.settle(sent.piece, report, self._idle_slots())
            if report.outcome != "node_limit":
                self._spend(report.counters["nodes"] - sent.node_limit)
            if report.outcome == "memory_limit":
                self._end(report.outcome)

    def _spend(self, nodes: int) -> None:
        """A task is charged its share of the node limit when sent, and refunded what it saves."""
        if self._unspent_nodes is not None:
            self._unspent_nodes -= nodes


def _hold(model: _core.Model) -> _core.Model:
    return model


def _work(model: _core.Model, task: Task, name: str) -> Report:
    """Run a task on a worker, under the orders of the search called ``name``."""
    worker = distributed.get_worker()
    key = worker.get_current_task()

    def orders() -> Order:
        # Dask cannot interrupt a task. It marks it, also when the caller's process has died.
        if worker.state.tasks[key].state == "cancelled":
            return "stop"
        value = distributed.get_client().get_metadata(name, _STOP)
        return "stop" if value == _STOP else "share" if key in value else "go on"

    return run_task(model, task, orders)
