"""Labels are compared as text, and one label can print in several ways.

pandas turns the label 1 into 1.0 after a merge or beside a NaN, and a date into a timestamp.
"""

import re
from collections.abc import Iterable

_NUMPY_SCALAR = re.compile(r"np\.(?:u?int\d+|float\d+|str_)\(([^()]*)\)")  # as a tuple prints one
_POINT_ZERO = re.compile(r"(^|\(|, )(-?\d+)\.0(?=$|[,)])")
_MIDNIGHT = re.compile(r"(?<=^\d{4}-\d\d-\d\d)[ T]00:00:00(\.0+)?$")


def spelt_as(known: Iterable[str], labels: Iterable[object]) -> tuple[str, ...]:
    """Give labels as text. One that is a known label but for its spelling takes that spelling."""
    texts, known = tuple(map(str, labels)), list(known)
    common = set(texts).intersection(known)
    if not (strange := dict.fromkeys(text for text in texts if text not in common)):
        return texts
    free = {_plain(label): label for label in known if label not in common}
    chosen = {text: free.pop(_plain(text), text) for text in strange}
    return tuple(chosen.get(text, text) for text in texts)


def _plain(text: str) -> str:
    if "np." in text:
        text = _NUMPY_SCALAR.sub(r"\1", text)
    if ":" in text:
        text = _MIDNIGHT.sub("", text)
    return _POINT_ZERO.sub(r"\1\2", text) if ".0" in text else text
