"""The base class of the dynamic algorithms for weighted graphs."""

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.evermatch.graph.marks import note_move
from cython.cimports.evermatch.graph.scale import units
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.graph.wide import Wide
from cython.cimports.evermatch.runtime.engine import Engine, can_postpone
from cython.cimports.libcpp.vector import vector

from evermatch.errors import StateError


class WeightedEngine(Engine):
    """An engine that is told about weights and priorities, and keeps `total` with its pairs.

    The four hooks below take the place of `edge_added` and `edge_removed`. Each is called once
    `weights` holds the change, and with a `scale` that suits the old number and the new.
    An edge also gains what `marks` gives it. The pairs change only through this class.

    A star is some edges with a common end. An engine that `takes_stars` is told of a large one in
    one call, so that the session can store it in one pass.
    """

    def grow(self, count: cython.int) -> cython.void:
        if self.weights is None:
            raise StateError("this algorithm needs a graph with weights")

    def weight_added(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.void:
        """The graph has gained the edge."""

    def weight_removed(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.void:
        """The graph has lost the edge. If it is matched, the engine must part its ends.

        If it was pinned, `marks` says so until this call is over.
        """
        if self.mates.of[u] == v:
            if forget_pair(self, u, v):
                self.total -= units(self.scale, weight)
            self.mates.unmatch(u)
            note_move(self.marks, u, v)

    def weight_changed(
        self, u: cython.int, v: cython.int, former: cython.double, weight: cython.double
    ) -> cython.void:
        """The edge has another weight."""
        if self.mates.of[u] == v and is_added(self, u, v):
            self.total += units(self.scale, weight) - units(self.scale, former)

    def star_added(self, u: cython.int, count: cython.int) -> cython.void:
        """For `weight_added`, if it `can_postpone`: the last `count` edges of `u` are new."""

    def star_leaving(self, u: cython.int) -> cython.void:
        """In place of `weight_removed`, while `holding`: all edges of `u` are about to go.

        None is pinned. The engine must part the pairs among them.
        """

    def priority_changed(self, v: cython.int, former: cython.double) -> cython.void:
        """The vertex has another priority."""

    def bonuses_changed(self, edges: cython.pointer[vector[Edge]]) -> cython.void:
        """`marks` gives all these edges another bonus. They are present; some are listed twice."""

    def unit_divided(self, bits: cython.int) -> cython.void:
        """Each gain and level but the anchor's has 2**bits times as many units as before."""
        self.rescaled()

    def resume(self) -> cython.void:
        """`holding` is over."""

    def rescaled(self) -> cython.void:
        """The unit has changed, and nothing else: all that was computed in units is void."""
        self.add_up()
        if can_postpone(self):
            self.behind = True
        else:
            self.solve()

    def pause(self) -> cython.int:
        """Let other threads and Ctrl-C have their turn, if this solve may be cut short.

        If it is, the engine is either thrown away or still `behind`, and then solves again later.
        """
        if self.may_stop:
            with cython.nogil:
                pass
            self.stopped = True
            PyErr_CheckSignals()
            self.stopped = False
        return 0

    def expect_weight(
        self, u: cython.int, v: cython.int, adding: cython.bint, weight: cython.double
    ) -> cython.void:
        """Follows `expect` by a few updates, when what that asked for has arrived."""

    def fetch_expected(self) -> cython.void:
        """A burst of `expect_weight` is over, and its updates come next."""

    def summed_units(self) -> Wide:
        """The total weight. O(1) for each pair that is new since the last call."""
        for v in self.unadded:
            if self.tally[v] & UNADDED:
                self.total += units(self.scale, self.weights.find(v, self.mates.of[v])[0])
            self.tally[v] = 0
        self.unadded.clear()
        return self.total

    def summed_weights(self) -> cython.double:
        """The total from the weights themselves, for when the unit is too coarse for it. O(n)."""
        total: cython.double = 0
        v: cython.int
        for v in range(self.mates.of.size()):
            if self.mates.of[v] > v:
                total += self.weights.find(v, self.mates.of[v])[0]
        return total

    def duals(self) -> object:
        """What proves the pairs optimal, by vertex and in units."""
        raise NotImplementedError

    def price_of(self, v: cython.int) -> Wide:
        """A new edge without a mark disturbs nothing if it gains no more than its ends' prices."""
        return 0

    def list_duals(
        self,
        y: cython.pointer[vector[Wide]],
        innermost: cython.pointer[vector[cython.int]],
        z: cython.pointer[vector[Wide]],
        parents: cython.pointer[vector[cython.int]],
    ) -> cython.void:
        """For an engine with blossoms: `duals`, in vectors."""

    def is_pair(self, u: cython.int, v: cython.int) -> cython.bint:
        return self.mates.of[u] == v

    def list_pairs(self, pairs: cython.pointer[vector[Edge]]) -> cython.void:
        """Append every pair once. O(n + their number)."""
        v: cython.int
        for v in range(self.mates.of.size()):
            if self.mates.of[v] > v:
                pairs.push_back(Edge(v, self.mates.of[v]))

    def spare_pairs(self) -> object:
        """Edges, as a (k, 2) array, without which `start` could not keep the very same pairs."""
        return np.empty((0, 2), np.int32)

    def pair(self, u: cython.int, v: cython.int) -> cython.int:
        """Match two free vertices along their edge."""
        lesser: cython.size_t = min(u, v)
        if lesser >= self.tally.size():
            self.tally.resize(self.mates.of.size())
        if not self.tally[lesser]:
            self.unadded.push_back(lesser)
        self.tally[lesser] = LISTED | UNADDED
        note_move(self.marks, u, v)
        return self.mates.match(u, v)

    def unpair(self, v: cython.int) -> cython.int:
        """Free `v` and its mate, if it has one. Their edge must still be there."""
        if self.mates.of[v] != NONE:
            if forget_pair(self, v, self.mates.of[v]):
                self.total -= units(self.scale, self.weights.find(v, self.mates.of[v])[0])
            note_move(self.marks, v, self.mates.of[v])
        return self.mates.unmatch(v)

    def add_up(self) -> cython.void:
        """Compute `total` from the pairs. O(n)."""
        self.total = 0
        self.tally.clear()
        self.unadded.clear()
        v: cython.int
        for v in range(self.mates.of.size()):
            if self.mates.of[v] > v:
                self.total += units(self.scale, self.weights.find(v, self.mates.of[v])[0])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_added(engine: WeightedEngine, u: cython.int, v: cython.int) -> cython.bint:
    """Whether the weight of this pair is in `total`."""
    lesser: cython.size_t = min(u, v)
    return lesser >= engine.tally.size() or not engine.tally[lesser] & UNADDED


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def forget_pair(engine: WeightedEngine, u: cython.int, v: cython.int) -> cython.bint:
    """For a pair that is parted. True if its weight has to be taken from `total`."""
    if is_added(engine, u, v):
        return True
    engine.tally[min(u, v)] = LISTED
    return False
