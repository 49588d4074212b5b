"""What a pass asks of the edges. A sieve is the per-node state that goes to each worker.

Sifting what several calls have returned gives what one call on all their edges would have. So
the same method reads a part and merges results, and Dask may arrange the calls as it likes.
"""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np

from evermatch.checks.matching import Vertices
from evermatch.partitioned.batches import Batch, Ids
from evermatch.partitioned.nodes import Nodes
from evermatch.partitioned.screening import marks_of, screen
from evermatch.partitioned.shortlists import Shortlists
from evermatch.partitioned.start import numbered

SAMPLE, SHORTLIST = 3, 4
"""Edges per node and list, in the first pass and later. The first list costs the most to fill."""


class Sieve(ABC):
    def __init__(self) -> None:
        self.abandoned = False
        """Stops the threads of this process that are still reading for a pass that failed."""
        self.scratch = threading.local()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "scratch"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, scratch=threading.local())

    def sift(self, batches: Iterable[Batch]) -> Batch:
        if not vars(self.scratch):
            self.prepare_thread()
        rows = first_sign = second_sign = 0
        for batch in batches:
            if self.abandoned:
                break
            for first, second in batch.slices():
                self.offer(first, second)
            rows += batch.rows
            first_sign |= batch.signs[0]
            second_sign |= batch.signs[1]
        edges = self.collect()
        first, second = (self.scratch.numbering.ids_of(ends) for ends in edges.T)
        return Batch(first, second, rows, (first_sign, second_sign))

    @abstractmethod
    def prepare_thread(self) -> None:
        """Fill `scratch`, which lasts for the pass. It must have a `numbering`."""

    @abstractmethod
    def offer(self, first: Ids, second: Ids) -> None:
        """Look at some edges."""

    @abstractmethod
    def collect(self) -> Vertices:
        """Of the edges offered since the last time, those that pass."""


class Sample(Sieve):
    """The first pass: a few random edges at every node, and the pairs of `start` that are edges."""

    def __init__(self, start: Batch, bipartite: bool) -> None:
        super().__init__()
        self.start, self.bipartite, self.length = start, bipartite, SAMPLE

    def prepare_thread(self) -> None:
        numbering, mates = numbered(self.start, self.bipartite)
        vars(self.scratch).update(numbering=numbering, mates=mates, lists=Shortlists(self.length))

    def offer(self, first: Ids, second: Ids) -> None:
        numbering, lists = self.scratch.numbering, self.scratch.lists
        first, second = lists.hopeful(first, second, self.bipartite)
        us, vs = numbering.vertices(first, 0), numbering.vertices(second, self.bipartite)
        lists.any_edges(us, vs, first, second, len(numbering), self.scratch.mates, self.bipartite)

    def collect(self) -> Vertices:
        lists: Shortlists = self.scratch.lists
        return lists.collect()


class Challenge(Sieve):
    """A later pass: at every node, some edges that violate a certificate, and the cheapest."""

    def __init__(
        self, nodes: Nodes, groups: Vertices, prices: Vertices, number: int, whole: bool
    ) -> None:
        """Unless `whole`, the prices of edges within the core are not looked at."""
        super().__init__()
        self.nodes, self.groups, self.length = nodes, groups, SHORTLIST
        self.marks, self.prices, self.whole = marks_of(groups), prices, whole
        self.seed = number << 32

    def prepare_thread(self) -> None:
        vars(self.scratch).update(
            numbering=self.nodes.numbering,
            violators=Shortlists(self.length),
            cheapest=Shortlists(self.length),
        )

    def offer(self, first: Ids, second: Ids) -> None:
        ends = self.nodes.vertices(first, second)
        suspects, outside_core = screen(*ends, self.marks)
        priced = ends if self.whole else outside_core
        self.scratch.violators.violators(*suspects, self.groups, self.seed)
        self.scratch.cheapest.cheapest(*priced, self.prices, self.seed | 1 << 31)

    def collect(self) -> Vertices:
        return np.concatenate([self.scratch.violators.collect(), self.scratch.cheapest.collect()])
