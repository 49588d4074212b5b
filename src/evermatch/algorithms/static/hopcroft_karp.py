# cython: nonecheck=False
"""Hopcroft and Karp's algorithm for bipartite graphs (SIAM J. Comput. 2(4), 1973).

A phase layers the left vertices by their alternating distance from the free ones, and flips a
maximal set of disjoint shortest augmenting paths in O(m). The shortest path is then longer, so
O(sqrt n) phases suffice. With no path through fewer than k pairs left, maximum / size is at
most 1 + 1 / k: `layer_limit` is that k.
"""

import cython
from cython.cimports.evermatch.algorithms.static.packed import count_scans, degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.libcpp.vector import vector


class HopcroftKarp:
    def __cinit__(self, graph: PackedGraph, mates: Mates) -> None:
        self.graph = graph
        self.mates = mates

    def find_sides(self) -> cython.bint:
        """Two-colour each component. If that is impossible, fill `odd_cycle` and return False."""
        colour = cython.declare(vector[cython.schar])
        colour.assign(self.graph.count, NONE)
        parent = cython.declare(vector[cython.int])
        parent.resize(self.graph.count)
        queue = cython.declare(vector[cython.int])
        head: cython.size_t = 0
        for start in range(self.graph.count):
            if colour[start] == NONE:
                colour[start] = 0
                queue.push_back(start)
            while head < queue.size():
                u: cython.int = queue[head]
                head += 1
                for v in neighbours(self.graph, u)[: degree(self.graph, u)]:
                    if colour[v] == NONE:
                        colour[v] = 1 - colour[u]
                        parent[v] = u
                        queue.push_back(v)
                    elif colour[v] == colour[u]:
                        self.trace_odd_cycle(u, v, parent.data())
                        return False
            if colour[start] == 0:
                self.left.push_back(start)
        return True

    def trace_odd_cycle(self, u: cython.int, v: cython.int, parent: cython.p_int) -> cython.int:
        """The adjacent `u` and `v` are equally deep in a breadth-first tree."""
        way_back = cython.declare(vector[cython.int])
        while u != v:
            self.odd_cycle.push_back(u)
            way_back.push_back(v)
            u, v = parent[u], parent[v]
        self.odd_cycle.push_back(u)
        while not way_back.empty():
            self.odd_cycle.push_back(way_back.back())
            way_back.pop_back()
        return 0

    def run(self, layer_limit: cython.int) -> cython.int:
        while True:
            self.graph.next_phase()
            last_layer = self.build_layers(layer_limit)
            if last_layer == NONE:
                return 0
            self.path_lengths.push_back(2 * last_layer + 1)
            self.next_edge = self.graph.first
            for root in self.left:
                if self.layer[root] == 0:
                    self.augment_from(root, last_layer)
                    count_scans(self.graph, 0)

    def build_layers(self, layer_limit: cython.int) -> cython.int:
        """The first layer that has a free neighbour, or NONE."""
        self.layer.assign(self.graph.count, NONE)
        queue = cython.declare(vector[cython.int])
        for u in self.left:
            if self.mates.of[u] == NONE:
                self.layer[u] = 0
                queue.push_back(u)
        head: cython.size_t = 0
        while head < queue.size() and self.layer[queue[head]] < layer_limit:
            u = queue[head]
            head += 1
            count_scans(self.graph, degree(self.graph, u))
            for v in neighbours(self.graph, u)[: degree(self.graph, u)]:
                mate: cython.int = self.mates.of[v]
                if mate == NONE:
                    return self.layer[u]
                if self.layer[mate] == NONE:
                    self.layer[mate] = self.layer[u] + 1
                    queue.push_back(mate)
        return NONE

    def augment_from(self, root: cython.int, last_layer: cython.int) -> cython.int:
        """Depth-first search down the layers. Dead ends and flipped paths leave their layers."""
        self.path.assign(1, root)
        while not self.path.empty():
            u: cython.int = self.path.back()
            if self.next_edge[u] == self.graph.first[u + 1]:
                self.layer[u] = NONE
                self.path.pop_back()
                continue
            mate: cython.int = self.mates.of[self.graph.targets[self.next_edge[u]]]
            self.next_edge[u] += 1
            self.graph.edges_scanned += 1
            if mate == NONE:
                for u in self.path:
                    self.mates.rematch(u, self.graph.targets[self.next_edge[u] - 1])
                    self.layer[u] = NONE
                return 0
            if self.layer[u] < last_layer and self.layer[mate] == self.layer[u] + 1:
                self.path.push_back(mate)
        return 0
