"""Starts a search: here or on a cluster, afresh or from a checkpoint."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pymobb import _core
from pymobb._exact.translation import Translation

from .checkpoint import Checkpoint, Checkpointing
from .position import Running

# The least number of parts that a round closes one by one. A crash loses those under way, but each
# part repeats the top of the tree: 32 of them cost up to 40% on facility location problems.
_PARTS = 8
_MOST_DOUBLINGS = 16


@contextmanager
def launch(
    translation: Translation,
    choices: Mapping[str, Any],
    *,
    proven: list[int] | None,
    checkpoint: str | os.PathLike[str] | None,
    client: Any,
) -> Iterator[Running]:
    """Start or resume a search. Leaving the block, in any way, saves it.

    Args:
        translation: What to solve. Its front receives the checkpoint's solutions and those found.
        choices: The keywords of ``_core.Settings``.
        proven: A guarantee that is true of the front. The checkpoint's comes first.
        checkpoint: The file to resume from and save to.
        client: The Dask client to search on.
    """
    model, front, settings = translation.model, translation.front, _core.Settings(**choices)
    file = None if checkpoint is None else Checkpoint(checkpoint, translation)
    start = saved = None if file is None else file.restore(front)
    if proven is not None:
        front.prove(proven)
    if saved and (saved.is_overtaken(front.guarantee()) or _core.meets_goal(settings, front)):
        start = None  # A round that is finer than this call needs stays in the file, for later.
    if choices.get("spread"):
        start = None  # It runs rounds of its own, from the saved points and their guarantee.
    search: Running
    if client is not None:
        from .cluster.dask_search import ClusterSearch  # This imports Dask.

        search = ClusterSearch(client, model, choices, front, start)
    elif file is None:
        search = _core.Search(model, settings, front)
    elif start is None:
        search = _core.Search(model, settings, front, min_tasks=_PARTS)
    else:
        # Runs that are shorter than a part would never get on, so each stall halves the parts.
        parts = _PARTS << min(start.stalls, _MOST_DOUBLINGS)
        search = _core.Search(
            model, settings, front, shift=start.shift, zones=start.open_zones, min_tasks=parts
        )
    saving = None if file is None else Checkpointing(search, front, file, saved)
    try:
        yield saving or search
    finally:
        search.stop()
        if saving is not None:
            saving.save()
