"""The SOS and GENCONS sections of an MPS file. Each has a line per constraint, then its parts."""

from pymobb._io.draft import FUNCTIONS, Column, Definition, Draft, Sos1
from pymobb._io.faults import Fault, quoted, unsupported
from pymobb._io.numerals import is_numeral, number, side
from pymobb._problem.arrays import Number

Record = tuple[int, list[str]]


def known_column(draft: Draft, name: str, line: int) -> Column:
    """Find a column that the file has declared."""
    if (column := draft.columns.get(name)) is None:
        raise Fault(line, f"column {quoted(name)} is not in the COLUMNS section")
    return column


def read_sets(records: list[Record], draft: Draft) -> None:
    """Read ``S1 [SOS] [name] [priority]``, and then ``[name] column weight`` for each member."""
    for line, words in records:
        if len(words) == 1 and words[0] not in draft.columns:
            words = words[0].rsplit(":", 1)
        is_member = len(words) > 1 and words[-2] in draft.columns and is_numeral(words[-1])
        in_set = len(words) == 2 or (bool(draft.sets) and words[0] == draft.sets[-1].name)
        if words[0].upper() in ("S1", "S2") and not (is_member and in_set):
            if words[0].upper() == "S2":
                raise unsupported(line, "SOS2 constraints")
            names = words[2:] if len(words) > 2 and words[1].upper() == "SOS" else words[1:]
            draft.sets.append(Sos1(names[0] if names else None, line))
        elif draft.sets and in_set and len(words) in (2, 3):
            number(words[-1], line)
            draft.sets[-1].members.append(known_column(draft, words[-2], line))
        else:
            raise Fault(line, "expected S1 and a name, and then lines of a column and its weight")


def read_definitions(records: list[Record], draft: Draft) -> None:
    """Read ``function name``, and then the result and the arguments, one a line."""
    groups: list[list[Record]] = []
    for line, words in records:
        if len(words) > 1 or not groups or _is_bare_function(words[0], draft):
            if words[0].upper() not in FUNCTIONS:
                raise unsupported(line, f"{quoted(words[0])} constraints")
            groups.append([])
        groups[-1].append((line, words))
    for (line, (function, *name)), *parts in groups:
        if not parts:
            raise Fault(line, "expected the result and the arguments of this constraint below it")
        result = known_column(draft, parts[0][1][0], parts[0][0])
        arguments = [_argument(draft, words[0], at) for at, words in parts[1:]]
        label = " ".join(name) or None
        draft.definitions.append(Definition(label, line, function.upper(), result, arguments))


def _is_bare_function(word: str, draft: Draft) -> bool:
    return word.upper() in FUNCTIONS and word not in draft.columns


def _argument(draft: Draft, word: str, line: int) -> Column | Number:
    if word not in draft.columns and is_numeral(word):
        return side(word, line)
    return known_column(draft, word, line)
