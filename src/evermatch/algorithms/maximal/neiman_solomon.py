"""Neiman and Solomon's deterministic algorithm (STOC 2013; ACM Trans. Algorithms 12(1), 2016).

Every vertex knows its free neighbours. Keeping that current costs a vertex's degree whenever it
becomes free or matched, so a vertex of high degree is never left free: it takes the mate of a
*surrogate*, a vertex of low degree that is freed in its place.

1. A free vertex has degree at most sqrt(2(m + n)).
2. A vertex that was freed by this update has degree at most sqrt(2m).
3. The matching is maximal and, with `three_halves`, has no augmenting path of three edges.

Cost: O(sqrt(n + m)) set operations per update in the worst case. The free neighbours are packed
sets, in O(n + m) memory, in place of the paper's array of length n per vertex.
"""

import cython
from cython.cimports.evermatch.algorithms.maximal.degree_buckets import DegreeBuckets
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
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
from cython.cimports.libcpp.vector import vector

from evermatch.errors import require
from evermatch.runtime.results import Guarantee


@cython.final
@cython.cclass
class NeimanSolomon(Engine):
    """Within an update, a vertex that has lost its mate is unknown to its neighbours until
    `settle` has matched or announced it."""

    three_halves: cython.bint
    free_neighbours: vector[VertexSet]
    free_by_degree: DegreeBuckets
    just_freed: vector[cython.int]
    surrogates: cython.longlong
    short_augmentations: cython.longlong

    def __init__(self, three_halves: bool) -> None:
        self.three_halves = three_halves
        self.free_by_degree = DegreeBuckets()

    def __dealloc__(self) -> None:
        for v in range(self.free_neighbours.size()):
            clear_members(cython.address(self.free_neighbours[v]))

    @cython.cfunc
    def grow(self, count: cython.int) -> cython.void:
        self.free_neighbours.resize(count)
        self.free_by_degree.grow(count)

    @cython.cfunc
    def start(self, restoring: cython.bint) -> cython.void:
        self.match_greedily()
        free = cython.declare(vector[cython.int])
        for v in range(self.mates.of.size()):
            if self.mates.of[v] == NONE:
                free.push_back(v)
        for z in free:
            self.settle(z, not restoring)
        self.just_freed.clear()

    @cython.cfunc
    def edge_added(self, u: cython.int, v: cython.int) -> cython.void:
        self.just_freed.clear()
        if self.mates.of[u] != NONE:
            u, v = v, u
        if self.mates.of[u] == NONE and self.mates.of[v] == NONE:
            self.withdraw(u)
            self.withdraw(v)
            self.mates.match(u, v)
        elif self.mates.of[u] == NONE:
            if self.three_halves and self.augment_through(u, v):
                self.withdraw(u)
            else:
                add_member(cython.address(self.free_neighbours[v]), u)
                self.free_by_degree.insert(u, degree(self.graph, u))
        self.close_round(u, v)

    @cython.cfunc
    def edge_removed(self, u: cython.int, v: cython.int, was_matched: cython.bint) -> cython.void:
        self.just_freed.clear()
        if self.mates.of[u] != NONE:
            u, v = v, u
        if was_matched:
            self.settle(u, True)
            self.settle(v, True)
        elif self.mates.of[u] == NONE:
            discard_member(cython.address(self.free_neighbours[v]), u)
            self.free_by_degree.insert(u, degree(self.graph, u))
        self.close_round(u, v)

    @cython.cfunc
    def close_round(self, u: cython.int, v: cython.int) -> cython.void:
        """Keep invariant 1 as degrees rise and m falls.

        Acting already at sqrt(2m) leaves n rounds before the invariant could break, which is
        time enough to reach every free vertex, one a round.
        """
        self.correct(u)
        self.correct(v)
        self.correct(self.free_by_degree.top())

    @cython.cfunc
    @cython.inline
    def correct(self, z: cython.int) -> cython.int:
        if z != NONE and self.mates.of[z] == NONE and self.is_heavy(z):
            self.withdraw(z)
            self.settle(z, True)
        return 0

    @cython.cfunc
    def settle(self, z: cython.int, may_swap: cython.bint) -> cython.void:
        """Match `z`, which no neighbour lists as free, or else announce a light vertex as free."""
        if may_swap and self.is_heavy(z) and not self.free_neighbours[z].size:
            z = self.surrogate(z)
        x = self.other_free_neighbour(z, NONE)
        if x != NONE:
            self.withdraw(x)
            self.mates.match(z, x)
        elif not (self.three_halves and self.augment_from(z)):
            self.announce(z)

    @cython.cfunc
    def surrogate(self, z: cython.int) -> cython.int:
        """Give the heavy `z` the first neighbour whose mate is light, and return that mate.

        Fewer than sqrt(2m) vertices are heavy, so the scan ends within that many steps.
        """
        self.surrogates += 1
        for w in neighbours(self.graph, z)[: degree(self.graph, z)]:
            self.edges_scanned += 1
            light: cython.int = self.mates.of[w]
            if light != NONE and not self.is_heavy(light):
                self.mates.rematch(z, w)
                return light
        return z

    @cython.cfunc
    def augment_from(self, z: cython.int) -> cython.bint:
        for w in neighbours(self.graph, z)[: degree(self.graph, z)]:
            self.edges_scanned += 1
            if self.mates.of[w] != NONE and self.augment_through(z, w):
                return True
        return False

    @cython.cfunc
    def augment_through(self, z: cython.int, w: cython.int) -> cython.bint:
        """Flip z - w = mate - x, if the mate of `w` has a free neighbour x other than `z`."""
        mate: cython.int = self.mates.of[w]
        x = self.other_free_neighbour(mate, z)
        if x == NONE:
            return False
        self.short_augmentations += 1
        self.withdraw(x)
        self.mates.rematch(z, w)
        self.mates.match(mate, x)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def other_free_neighbour(self, v: cython.int, excluded: cython.int) -> cython.int:
        free = cython.address(self.free_neighbours[v])
        for x in members(free)[: min(free.size, 2)]:
            if x != excluded:
                return x
        return NONE

    @cython.cfunc
    def announce(self, z: cython.int) -> cython.void:
        self.edges_scanned += degree(self.graph, z)
        for w in neighbours(self.graph, z)[: degree(self.graph, z)]:
            add_member(cython.address(self.free_neighbours[w]), z)
        self.free_by_degree.insert(z, degree(self.graph, z))
        self.just_freed.push_back(z)

    @cython.cfunc
    def withdraw(self, z: cython.int) -> cython.void:
        self.edges_scanned += degree(self.graph, z)
        for w in neighbours(self.graph, z)[: degree(self.graph, z)]:
            discard_member(cython.address(self.free_neighbours[w]), z)
        self.free_by_degree.remove(z)

    @cython.cfunc
    def guarantee(self) -> object:
        return Guarantee(maximal=True, ratio=1.5 if self.three_halves else 2.0)

    @cython.cfunc
    def counters(self) -> dict:
        return {"surrogates": self.surrogates, "short_augmentations": self.short_augmentations}

    @cython.cfunc
    def check_invariants(self) -> cython.void:
        for z in self.just_freed:
            require(self.mates.of[z] != NONE or not self.is_heavy(z), "a heavy vertex was freed")
        bound: cython.longlong = 2 * (self.graph.edge_count + self.mates.of.size())
        v: cython.int
        for v in range(self.mates.of.size()):
            free_count: cython.int = 0
            for w in neighbours(self.graph, v)[: degree(self.graph, v)]:
                if self.mates.of[w] == NONE:
                    free_count += 1
                    if position_of(cython.address(self.free_neighbours[v]), w) == NONE:
                        require(False, "a free neighbour is not listed")
                    if self.mates.of[v] == NONE:
                        require(False, "two free vertices are adjacent")
                    if self.three_halves and self.other_free_neighbour(self.mates.of[v], w) != NONE:
                        require(False, "an augmenting path of three edges is left")
            require(free_count == self.free_neighbours[v].size, "a matched neighbour is listed")
            edges: cython.longlong = degree(self.graph, v) if self.mates.of[v] == NONE else 0
            require(edges * edges <= bound, "a free vertex has too high a degree")
            listed = max(self.free_by_degree.entries[v].degree, 0)
            require(listed == edges, "a vertex is queued under the wrong degree")
