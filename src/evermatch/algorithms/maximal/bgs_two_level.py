"""The 2-level algorithm of Baswana, Gupta and Sen (SIAM J. Comput. 44(1), 2015).

A vertex with few edges can afford to scan them. One with many takes a *random* mate, so that an
adversary who cannot see the pairs needs about sqrt(n) deletions to hit that edge. An edge is
*owned* by its end on the higher level, by both ends on level 0, and by either on level 1.

1. Every vertex on level 1 is matched. No free vertex has a free neighbour.
2. A vertex on level 0 owns fewer than sqrt(n) edges.
3. Mates are on the same level.

Cost: O(sqrt n) expected amortised, against an oblivious adversary. n is the number of vertex
slots, which only grows; a higher threshold breaks no invariant.
"""

import cython
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.random import random_below
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.vertex_set import (
    VertexSet,
    add_member,
    clear_members,
    discard_member,
    members,
    position_of,
)
from cython.cimports.evermatch.runtime.engine import Engine
from cython.cimports.libc.math import ceil, sqrt
from cython.cimports.libcpp.vector import vector

from evermatch.errors import require


@cython.final
@cython.cclass
class TwoLevel(Engine):
    level: vector[cython.char]
    owned: vector[VertexSet]
    threshold: cython.int
    random_settles: cython.longlong
    falls: cython.longlong

    def __dealloc__(self) -> None:
        for v in range(self.owned.size()):
            clear_members(cython.address(self.owned[v]))

    @cython.cfunc
    def grow(self, count: cython.int) -> cython.void:
        self.level.resize(count)
        self.owned.resize(count)
        self.threshold = cython.cast(cython.int, ceil(sqrt(count)))

    @cython.cfunc
    def start(self, restoring: cython.bint) -> cython.void:
        """With every pair on level 1 the invariants hold, whatever the pairs are."""
        self.match_greedily()
        u: cython.int
        for u in range(self.level.size()):
            if self.mates.of[u] != NONE:
                self.level[u] = 1
                for v in neighbours(self.graph, u)[: degree(self.graph, u)]:
                    if u < v or self.mates.of[v] == NONE:
                        self.own(u, v)

    @cython.cfunc
    def edge_added(self, u: cython.int, v: cython.int) -> cython.void:
        if self.level[u] or self.level[v]:
            if self.level[u]:
                self.own(u, v)
            else:
                self.own(v, u)
            return
        self.own(u, v)
        self.own(v, u)
        if self.mates.of[u] == NONE and self.mates.of[v] == NONE:
            self.mates.match(u, v)
        if self.owned[v].size > self.owned[u].size:
            u = v
        if self.owned[u].size >= self.threshold:
            self.rise(u)  # this takes the new edge from the other end, which then has few enough
            self.random_settle(u)

    @cython.cfunc
    def edge_removed(self, u: cython.int, v: cython.int, was_matched: cython.bint) -> cython.void:
        self.disown(u, v)
        self.disown(v, u)
        if was_matched and self.level[u]:
            self.handle_free_on_level_one(u)
            self.handle_free_on_level_one(v)
        elif was_matched:
            self.naive_settle(u)
            self.naive_settle(v)

    @cython.cfunc
    def handle_free_on_level_one(self, u: cython.int) -> cython.void:
        self.edges_scanned += self.owned[u].size
        for position in range(self.owned[u].size - 1, -1, -1):
            w: cython.int = members(cython.address(self.owned[u]))[position]
            if self.level[w]:
                self.disown(u, w)
                self.own(w, u)
        if self.owned[u].size >= self.threshold:
            self.random_settle(u)
        else:
            self.fall(u)

    @cython.cfunc
    def fall(self, u: cython.int) -> cython.void:
        """Go to level 0. For each neighbour there, that is like the insertion of an edge."""
        self.falls += 1
        self.level[u] = 0
        crowded = cython.declare(vector[cython.int])
        for w in members(cython.address(self.owned[u]))[: self.owned[u].size]:
            self.own(w, u)
            if self.owned[w].size >= self.threshold:
                crowded.push_back(w)
        self.naive_settle(u)
        for w in crowded:
            if not self.level[w] and self.owned[w].size >= self.threshold:
                self.rise(w)
                self.random_settle(w)

    @cython.cfunc
    def rise(self, u: cython.int) -> cython.void:
        """Go to level 1, becoming the only owner of the edges to level 0."""
        self.level[u] = 1
        self.edges_scanned += self.owned[u].size
        for w in members(cython.address(self.owned[u]))[: self.owned[u].size]:
            self.disown(w, u)

    @cython.cfunc
    def random_settle(self, u: cython.int) -> cython.void:
        """`u` is on level 1, and all its owned edges lead to level 0."""
        self.random_settles += 1
        choice = random_below(cython.address(self.random_state), self.owned[u].size)
        y: cython.int = members(cython.address(self.owned[u]))[choice]
        left_by_u: cython.int = self.mates.of[u]
        left_by_y: cython.int = self.mates.of[y]
        self.rise(y)
        if left_by_u != y:
            self.mates.rematch(u, y)
            self.naive_settle(left_by_u)
            self.naive_settle(left_by_y)

    @cython.cfunc
    def naive_settle(self, u: cython.int) -> cython.void:
        if u == NONE or self.mates.of[u] != NONE:
            return
        for w in members(cython.address(self.owned[u]))[: self.owned[u].size]:
            self.edges_scanned += 1
            if self.mates.of[w] == NONE:
                self.mates.match(u, w)
                return

    @cython.cfunc
    @cython.inline
    def own(self, u: cython.int, v: cython.int) -> cython.int:
        return add_member(cython.address(self.owned[u]), v)

    @cython.cfunc
    @cython.inline
    def disown(self, u: cython.int, v: cython.int) -> cython.int:
        return discard_member(cython.address(self.owned[u]), v)

    @cython.cfunc
    def counters(self) -> dict:
        return {"random_settles": self.random_settles, "falls": self.falls}

    @cython.cfunc
    def check_invariants(self) -> cython.void:
        u: cython.int
        for u in range(self.level.size()):
            mate: cython.int = self.mates.of[u]
            require(mate != NONE or not self.level[u], "a vertex on level 1 is free")
            require(self.level[u] or self.owned[u].size < self.threshold, "level 0 owns too much")
            require(mate == NONE or self.level[mate] == self.level[u], "mates differ in level")
            owned_count = 0
            for v in neighbours(self.graph, u)[: degree(self.graph, u)]:
                mine: cython.bint = position_of(cython.address(self.owned[u]), v) != NONE
                theirs: cython.bint = position_of(cython.address(self.owned[v]), u) != NONE
                expected = not theirs if self.level[u] and self.level[v] else not self.level[v]
                if mine != expected:
                    require(False, "an edge has the wrong owner")
                owned_count += mine
            require(owned_count == self.owned[u].size, "a removed edge is still owned")
