"""The folklore algorithm: when a matched edge goes, both ends look for a free neighbour.

Invariant: no edge joins two free vertices.

Cost: O(1), except that losing a matched edge costs the degrees of its ends, which is Theta(n)
at a hub. The other algorithms of this package exist to avoid that scan.
"""

import cython
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.runtime.engine import Engine


@cython.final
@cython.cclass
class Naive(Engine):
    @cython.cfunc
    def start(self, restoring: cython.bint) -> cython.void:
        self.match_greedily()

    @cython.cfunc
    def edge_added(self, u: cython.int, v: cython.int) -> cython.void:
        if self.mates.of[u] == NONE and self.mates.of[v] == NONE:
            self.mates.match(u, v)

    @cython.cfunc
    def edge_removed(self, u: cython.int, v: cython.int, was_matched: cython.bint) -> cython.void:
        if was_matched:
            self.match_free_neighbour(u)
            self.match_free_neighbour(v)
