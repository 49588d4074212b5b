"""What a solve over partitions has found."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from evermatch.checks.matching import Vertices, pair_array
from evermatch.partitioned.bounds import BARRIER, Bound
from evermatch.partitioned.nodes import Nodes
from evermatch.runtime.results import SIDE_NAMES, NodeSet


@dataclass(frozen=True, eq=False)
class Solution:
    """A matching, and a proven bound on how large any matching of the graph can be."""

    size: int
    upper_bound: int
    nodes: int
    """Those that are on an edge other than a loop."""
    edges_read: int
    """The rows of the input, with repeats and loops, counted once however many the passes."""
    edges_kept: int
    """The most edges that the coordinator has held."""
    passes: int
    """Without the one that verifies."""
    verified: bool
    _nodes: Nodes = field(repr=False)
    _mates: Vertices = field(repr=False)
    _bound: Bound = field(repr=False)

    @property
    def proven(self) -> bool:
        """Whether the matching is known to be maximum."""
        return self.size == self.upper_bound

    def pairs(self) -> list[tuple[int, int]]:
        """The matched pairs; in a bipartite graph each is (left, right). O(n)."""
        first, second = pair_array(self._mates).T
        return list(zip(self._nodes.labels(first, 0), self._nodes.labels(second, 1), strict=True))

    def certificate(self) -> set[Any]:
        """The nodes that prove `upper_bound`, as `check_certificate` takes them. O(n)."""
        barrier = np.flatnonzero(self._bound.groups == BARRIER)
        if not self._nodes.bipartite:
            return set(self._nodes.labels(barrier, 0))
        sides = np.split(barrier, [np.searchsorted(barrier, self._nodes.left_count)])
        return NodeSet(
            (SIDE_NAMES[side], label)
            for side, vertices in enumerate(sides)
            for label in self._nodes.labels(vertices, side)
        )
