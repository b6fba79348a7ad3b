"""The note over a plot that says which of its fronts are incomplete, and by how much."""

import textwrap
from collections.abc import Sequence
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.legend import Legend
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from pymobb._result import Result
from pymobb._result.guarantee import caveat
from pymobb.plot import _style

_GID = "pymobb-caveats"
_LETTERS_PER_INCH = 15

_notes: WeakKeyDictionary[Axes, list[str]] = WeakKeyDictionary()


def note_of(name: str | None, result: Result) -> list[str]:
    """Give the note that one result calls for, if any."""
    text = caveat(result)
    return [text if name is None else f"{name} \N{EM DASH} {text}"] if text else []


def add_notes(ax: Axes, notes: Sequence[str]) -> None:
    """Write ``notes`` above all else of ``ax``, after those of an earlier plot there."""
    if not notes:
        return
    earlier = [text for text in ax.texts if text.get_gid() == _GID]
    for text in earlier:
        text.remove()
    _notes[ax] = [*(_notes.get(ax, []) if earlier else []), *notes]
    width = max(int(ax.bbox.width / ax.figure.dpi * _LETTERS_PER_INCH), 30)

    look: dict[str, Any] = {"va": "bottom", "fontsize": "small", "gid": _GID, **_style.PLAIN_TEXT}
    note = Annotation(
        "\n".join(textwrap.fill(note, width) for note in _notes[ax]),
        xy=(0, 1),
        xycoords=partial(_occupied, ax),
        xytext=(0, 3),
        textcoords="offset points",
        color="#ffb454" if _style.is_dark(ax) else "#a34a00",
        clip_on=False,
        **look,
    )
    ax.add_artist(note)


def _occupied(ax: Axes, renderer: RendererBase) -> Bbox:
    """Give the box of ``ax``, reaching up over its titles and its legend."""
    above = [child for child in ax.get_children() if isinstance(child, Text | Legend)]
    boxes = (artist.get_window_extent(renderer) for artist in above if artist not in ax.texts)
    top = max([ax.bbox.y1, *(box.y1 for box in boxes if box.height)])
    return Bbox.from_extents(ax.bbox.x0, ax.bbox.y0, ax.bbox.x1, top)
