"""The part of objective space that may still hold a new point, as boxes ``y < u``.

The corners u are the local upper bounds of Klamroth, Lacour and Vanderpooten (2015), less those
inside a box that is known to be empty.
"""

import numpy as np

from .model import Floats, Ints


class Zones:
    """Corners, none of them inside another. ``inf`` stands for no bound."""

    def __init__(self, ideal: Ints) -> None:
        p = len(ideal)
        self.corners: Floats = np.full((1, p), np.inf)
        self._empty: Floats = np.where(np.eye(p, dtype=bool), ideal, np.inf)

    def split(self, point: Ints) -> None:
        """Take out all that ``point`` weakly dominates."""
        hit = (point < self.corners).all(axis=1)
        parents, others = self.corners[hit], self.corners[~hit]
        corners = [others]
        for k, value in enumerate(point):
            children = parents.copy()
            children[:, k] = value
            children = np.unique(children, axis=0)
            covers = np.vstack(
                [children, others[others[:, k] == value], self._empty[self._empty[:, k] >= value]]
            )
            # Each child lies inside itself; inside anything more, it is redundant.
            inside = (children[:, None] <= covers).all(axis=2).sum(axis=1)
            corners.append(children[inside == 1])
        self.corners = np.vstack(corners)

    def close(self, corner: Floats) -> None:
        """Note that no feasible point has ``y < corner``."""
        self._empty = np.vstack([self._empty, corner])
        self.corners = self.corners[(self.corners > corner).any(axis=1)]
