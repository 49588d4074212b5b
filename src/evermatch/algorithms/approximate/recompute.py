"""The baseline that dynamic algorithms are measured against: solve again after every update.

Nothing of the previous matching is used. Cost: that of the `auto` static solver, O(n + m) at
the very least.
"""

import cython
from cython.cimports.evermatch.algorithms.static.packed import packed_copy
from cython.cimports.evermatch.algorithms.static.solvers import maximise
from cython.cimports.evermatch.graph.mates import Mates
from cython.cimports.evermatch.runtime.engine import Engine

from evermatch.runtime.results import Guarantee


@cython.final
@cython.cclass
class Recompute(Engine):
    @cython.cfunc
    def start(self, restoring: cython.bint) -> cython.void:
        maximise(packed_copy(self.graph), self.mates)

    @cython.cfunc
    def edge_added(self, u: cython.int, v: cython.int) -> cython.void:
        self.solve()

    @cython.cfunc
    def edge_removed(self, u: cython.int, v: cython.int, was_matched: cython.bint) -> cython.void:
        self.solve()

    @cython.cfunc
    def solve(self) -> cython.void:
        packed = packed_copy(self.graph)
        fresh = Mates()
        fresh.grow(packed.count)
        maximise(packed, fresh)
        self.mates.assign(cython.address(fresh.of))
        self.edges_scanned += packed.count + packed.edges_scanned

    @cython.cfunc
    def guarantee(self) -> object:
        return Guarantee(maximal=True, ratio=1.0)
