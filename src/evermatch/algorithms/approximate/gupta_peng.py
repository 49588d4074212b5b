"""Gupta and Peng's algorithm (Fully dynamic (1+eps)-approximate matchings, FOCS 2013).

An update changes the maximum by at most one, so a matching within 1 + eps / 2 stays within
1 + eps for about eps * size / 4 updates. It is then rebuilt by O(1 / eps) phases of
Micali-Vazirani, not on the graph but on its *core subgraph*: given a vertex cover C, the edges
within C and |C| + 1 more for each vertex of C. The core has the same maximum, and at most
min(m, O(size^2)) edges, so a rebuild costs O(sqrt(m) / eps^2) per update that led to it.

1. maximum <= upper_bound <= (1 + eps) * size.
2. The matching is maximal, so that the matched vertices are the cover.

The bound is amortised: a rebuild happens at once. The paper takes its cover from a second,
Neiman-Solomon matching; here the matching is its own, kept maximal by their surrogate step.
"""

import cython
from cython.cimports.evermatch.algorithms.static.micali_vazirani import MicaliVazirani
from cython.cimports.evermatch.algorithms.static.packed import PackedGraph
from cython.cimports.evermatch.algorithms.static.solvers import pairs_on_path
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.mates import Mates
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.runtime.engine import Engine
from cython.cimports.libcpp.vector import vector

from evermatch.errors import require
from evermatch.runtime.results import Guarantee


@cython.final
@cython.cclass
class GuptaPeng(Engine):
    eps: cython.double
    upper_bound: cython.longlong
    cover: vector[cython.int]  # every matched vertex, some more than once, and some freed since
    core_vertex: vector[cython.int]  # NONE outside a rebuild
    rebuilds: cython.longlong
    largest_core: cython.size_t

    def __init__(self, eps: float) -> None:
        self.eps = eps

    @cython.cfunc
    def grow(self, count: cython.int) -> cython.void:
        self.core_vertex.resize(count, NONE)

    @cython.cfunc
    def start(self, restoring: cython.bint) -> cython.void:
        self.match_greedily()
        for v in range(self.mates.of.size()):
            if self.mates.of[v] != NONE:
                self.cover.push_back(v)
        if restoring:  # all the slack may be used up, so the next insertion rebuilds
            self.upper_bound = cython.cast(cython.longlong, (1 + self.eps) * self.mates.size)
        else:
            self.rebuild()

    @cython.cfunc
    def edge_added(self, u: cython.int, v: cython.int) -> cython.void:
        self.upper_bound += 1
        if self.mates.of[u] == NONE and self.mates.of[v] == NONE:
            self.pair(u, v)
        self.rebuild_if_due()

    @cython.cfunc
    def edge_removed(self, u: cython.int, v: cython.int, was_matched: cython.bint) -> cython.void:
        if was_matched:
            self.keep_maximal(u)
            if self.mates.of[v] == NONE:
                self.keep_maximal(v)
            self.rebuild_if_due()

    @cython.cfunc
    def keep_maximal(self, z: cython.int) -> cython.void:
        """Match the freed `z` in O(sqrt m), or else leave free a vertex with no free neighbour.

        At most sqrt(2m) vertices have a higher degree than that, so a vertex which does soon
        meets a neighbour that is free, or whose mate can afford the full scan in its place.
        """
        if self.is_heavy(z):
            for w in neighbours(self.graph, z)[: degree(self.graph, z)]:
                self.edges_scanned += 1
                surrogate: cython.int = self.mates.of[w]
                if surrogate == NONE or not self.is_heavy(surrogate):
                    self.pair(z, w)
                    z = surrogate
                    break
        if z != NONE:
            w = self.free_neighbour(z)
            if w != NONE:
                self.pair(z, w)

    @cython.cfunc
    def pair(self, u: cython.int, v: cython.int) -> cython.void:
        self.mates.rematch(u, v)
        self.cover.push_back(u)
        self.cover.push_back(v)

    @cython.cfunc
    def rebuild_if_due(self) -> cython.void:
        if self.upper_bound > (1 + self.eps) * self.mates.size:
            self.rebuild()

    @cython.cfunc
    def rebuild(self) -> cython.void:
        self.rebuilds += 1
        vertices = cython.declare(vector[cython.int])  # of the core: the cover first
        for v in self.cover:
            if self.mates.of[v] != NONE:
                self.enter_core(v, cython.address(vertices))
        cover_size: cython.int = vertices.size()
        core = self.core_subgraph(cython.address(vertices))

        mates = Mates()
        mates.grow(vertices.size())
        for i in range(cover_size):
            if mates.of[i] == NONE:
                mates.match(i, self.core_vertex[self.mates.of[vertices[i]]])
        pair_limit = pairs_on_path(self.eps / 2)
        MicaliVazirani(core, mates).run(pair_limit)
        self.edges_scanned += core.edges_scanned
        self.upper_bound = mates.size + mates.size // pair_limit

        self.cover.clear()
        for i in range(vertices.size()):
            self.core_vertex[vertices[i]] = NONE
            if mates.of[i] != NONE:
                self.cover.push_back(vertices[i])
                if self.mates.of[vertices[i]] != vertices[mates.of[i]]:
                    self.mates.rematch(vertices[i], vertices[mates.of[i]])

    @cython.cfunc
    def core_subgraph(self, vertices: cython.pointer[vector[cython.int]]) -> PackedGraph:
        """Given the cover, append the other vertices of the core and return it.

        2|C| + 1 neighbours include |C| + 1 outside the cover. A vertex that has those can always
        be matched to one of them, so its further edges are not needed, even within the cover.
        """
        cover_size: cython.int = vertices.size()
        ends = cython.declare(vector[cython.int])
        for i in range(cover_size):
            v: cython.int = vertices[0][i]
            count = min(degree(self.graph, v), 2 * cython.cast(cython.longlong, cover_size) + 1)
            self.edges_scanned += count
            for w in neighbours(self.graph, v)[:count]:
                if w != self.mates.of[v] and self.enter_core(w, vertices) > i:
                    ends.push_back(i)
                    ends.push_back(self.core_vertex[w])
            if self.core_vertex[self.mates.of[v]] > i:
                ends.push_back(i)
                ends.push_back(self.core_vertex[self.mates.of[v]])
        self.largest_core = max(self.largest_core, ends.size() // 2)
        core = PackedGraph()
        core.pack(vertices.size(), cython.address(ends))
        return core

    @cython.cfunc
    def enter_core(self, v: cython.int, vertices: cython.pointer[vector[cython.int]]) -> cython.int:
        if self.core_vertex[v] == NONE:
            self.core_vertex[v] = vertices.size()
            vertices.push_back(v)
        return self.core_vertex[v]

    @cython.cfunc
    def guarantee(self) -> object:
        return Guarantee(maximal=True, ratio=1 + self.eps)

    @cython.cfunc
    def counters(self) -> dict:
        return {
            "rebuilds": self.rebuilds,
            "largest_core": self.largest_core,
            "upper_bound": self.upper_bound,
        }

    @cython.cfunc
    def check_invariants(self) -> cython.void:
        require(self.upper_bound <= (1 + self.eps) * self.mates.size, "a rebuild is overdue")
        listed = set(self.cover)
        for v in range(self.mates.of.size()):
            require(self.mates.of[v] == NONE or v in listed, "the cover lacks a matched vertex")
            require(self.core_vertex[v] == NONE, "a rebuild left its numbering behind")
