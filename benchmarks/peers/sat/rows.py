"""Rows as clauses: one where that is enough, else a decision diagram, else a sum."""

import bisect
import itertools
import math

from .formula import TRUE, Formula, Ladder
from .sums import encode_sum

_LONGEST_DIAGRAM = 400  # Ladders. Building one recurses this deep.
_LARGEST_DIAGRAM = 10_000  # Clauses, in a diagram or in a node of a generalised totalizer.


def add_row(
    formula: Formula, columns: list[int], values: list[float], low: float, high: float
) -> None:
    for side, signed in ((high, values), (-low, [-a for a in values])):
        if side < math.inf:
            least, ladders = formula.ladders(columns, signed)
            _limit(formula, ladders, math.floor(side) - least)


def _limit(formula: Formula, ladders: list[Ladder], room: int) -> None:
    excess = sum(ladder[-1][0] for ladder in ladders) - room
    if excess <= 0:
        return
    if room < 0:
        formula.add([-TRUE])
    elif all(len(ladder) == 1 and ladder[0][0] >= excess for ladder in ladders):
        formula.add([-ladder[0][1] for ladder in ladders])
    elif len(ladders) > _LONGEST_DIAGRAM or not _Diagram(formula, ladders).limit(room):
        formula.add([encode_sum(formula, ladders, _LARGEST_DIAGRAM).at_most(room)])


class _Diagram:
    """A reduced decision diagram, with a layer for each ladder (Abío et al., 2012).

    A node means "the ladders from here on fit in the room", and serves an interval of rooms.
    """

    def __init__(self, formula: Formula, ladders: list[Ladder]) -> None:
        self._formula, self._clauses = formula, list[list[int]]()
        self._ladders = [[(0, TRUE), *x] for x in sorted(ladders, key=lambda x: -x[-1][0])]
        rests = itertools.accumulate((ladder[-1][0] for ladder in self._ladders[::-1]), initial=0)
        self._layers: list[list[tuple[float, float, int]]] = [
            [(-math.inf, -1, -TRUE), (rest, math.inf, TRUE)] for rest in list(rests)[::-1]
        ]

    def limit(self, room: int) -> bool:
        """Add the diagram to the formula, unless it is too large."""
        try:
            root = self._node(0, room)[2]
        except OverflowError:
            return False
        for clause in [[root], *self._clauses]:
            self._formula.add(clause)
        return True

    def _node(self, depth: int, room: int) -> tuple[float, float, int]:
        layer = self._layers[depth]
        place = bisect.bisect_right(layer, (room, math.inf, math.inf))
        if room <= layer[place - 1][1]:
            return layer[place - 1]
        low, high, children = -math.inf, math.inf, {}
        ladder, step = self._ladders[depth], 0
        while step < len(ladder):
            height, literal = ladder[step]
            least, most, child = self._node(depth + 1, room - height)
            step = bisect.bisect_right(ladder, (room - least, math.inf))  # past those that share it
            low, high = max(low, least + ladder[step - 1][0]), min(high, most + height)
            children.setdefault(child, literal)
        if len(children) == 1:
            (node,) = children
        else:
            node = self._formula.literal()
            self._clauses += [[-node, -x, child] for child, x in children.items()]
            if len(self._clauses) > _LARGEST_DIAGRAM:
                raise OverflowError
        layer.insert(place, (low, high, node))
        return low, high, node
