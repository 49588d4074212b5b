"""The nodes of the graph, once the first pass has found them."""

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.checks.matching import Vertices
from evermatch.errors import InputError
from evermatch.partitioned.batches import HUGE, NEGATIVE, Batch, Ids
from evermatch.partitioned.numbering import Numbering

CHANGED = "the edges changed between two passes; they must read the same every time"


class Nodes:
    """Vertices in the order of their ids, left before right, however the edges were cut up."""

    def __init__(self, sides: list[Ids], signs: list[int]) -> None:
        """Both lists have two entries if the graph is bipartite, and else one."""
        self.sides, self.signs = sides, signs
        self.bipartite = len(sides) == 2
        self.left_count = len(sides[0])
        self.count = sum(map(len, sides))
        self._lock = threading.Lock()
        self._numbering: Numbering | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Nodes, (self.sides, self.signs)

    @classmethod
    def of(cls, edges: Batch, bipartite: bool) -> "Nodes":
        columns = [[edges.first], [edges.second]] if bipartite else [[edges.first, edges.second]]
        signs = list(edges.signs) if bipartite else [edges.signs[0] | edges.signs[1]]
        if NEGATIVE | HUGE in signs:
            raise InputError("some ids are negative and some 2**63 or more: 64 bits hold only one")
        return cls([_distinct(side) for side in columns], signs)

    @property
    def numbering(self) -> Numbering:
        """Built where it is first needed, and shared by the threads there."""
        with self._lock:
            if self._numbering is None:
                numbering = Numbering()
                for side, ids in enumerate(self.sides):
                    numbering.vertices(ids, side)
                numbering.freeze()
                self._numbering = numbering
            return self._numbering

    def vertices(self, first: Ids, second: Ids) -> tuple[Vertices, Vertices]:
        """The ends of the edges. A loop may be left out, since its node need be on no edge."""
        if not self.bipartite and not (proper := first != second).all():
            first, second = first[proper], second[proper]
        return self._vertices(first, 0), self._vertices(second, int(self.bipartite))

    def _vertices(self, ids: Ids, side: int) -> Vertices:
        known = self.sides[side]
        if len(ids) and len(known) and int(known[-1]) - int(known[0]) == len(known) - 1:
            if ids.min() < known[0] or ids.max() > known[-1]:
                raise InputError(CHANGED)
            vertices: Vertices = (ids - known[0]).astype(np.int32)  # no gaps, so no look-up
            return vertices + np.int32(self.left_count) if side else vertices
        try:
            return self.numbering.vertices(ids, side)
        except KeyError:
            raise InputError(CHANGED) from None

    def labels(self, vertices: NDArray[Any], side: int) -> list[int]:
        """The ids, as the user wrote them, of vertices on one side (any, if there are none)."""
        side *= self.bipartite
        ids = self.sides[side][vertices - side * self.left_count]
        labels: list[int] = ids.view(np.uint64 if self.signs[side] == HUGE else np.int64).tolist()
        return labels


def _distinct(columns: list[Ids]) -> Ids:
    numbering = Numbering()
    for column in columns:
        numbering.vertices(column, 0)
    return np.sort(numbering.ids_of(np.arange(len(numbering), dtype=np.int32)))
