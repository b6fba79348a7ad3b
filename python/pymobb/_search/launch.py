"""Starts a search: here or on a cluster, afresh or from a checkpoint."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from pymobb import _core

from .checkpoint import Checkpoint, Checkpointing
from .position import Ints, Position, Running

# The least number of parts that a round closes one by one. A crash loses those under way, but each
# part repeats the top of the tree: 32 of them cost up to 40% on facility location problems.
_PARTS = 8
_MOST_DOUBLINGS = 16


@contextmanager
def launch(
    model: _core.Model,
    choices: Mapping[str, Any],
    front: _core.Front,
    *,
    arrays: Sequence[Ints],
    checkpoint: str | os.PathLike[str] | None,
    client: Any,
    read_anew: bool = False,
) -> Iterator[Running]:
    """Start or resume a search. Leaving the block, in any way, saves it.

    Args:
        model: What to solve.
        choices: The keywords of ``_core.Settings``.
        front: Receives the checkpoint's solutions and those found.
        arrays: What ``model`` was made from.
        checkpoint: The file to resume from and save to.
        client: The Dask client to search on.
        read_anew: As in `Checkpoint`.
    """
    settings = _core.Settings(**choices)
    if checkpoint is None and client is None:
        yield _core.Search(model, settings, front)
        return
    file = None if checkpoint is None else Checkpoint(checkpoint, arrays, read_anew=read_anew)
    start = saved = Position() if file is None else file.restore(front)
    if _core.next_shift(settings, saved.proven, front) is None:
        start = Position(saved.proven)  # Enough for this epsilon: leave any finer round for later.
    search: Running
    if client is None:
        search = _core.Search(
            model,
            settings,
            front,
            proven=start.proven,
            shift=start.shift,
            zones=start.open_zones,
            # Runs that are shorter than a part would never get on, so each stall halves the parts.
            min_tasks=_PARTS << min(start.stalls, _MOST_DOUBLINGS),
        )
    else:
        from .cluster.dask_search import ClusterSearch  # This imports Dask.

        search = ClusterSearch(client, model, choices, front, start)
    saving = None if file is None else Checkpointing(search, front, file, saved)
    try:
        yield saving or search
    finally:
        search.stop()
        if saving is not None:
            saving.save()
