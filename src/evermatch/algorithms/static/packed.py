"""The read-only graph that the static solvers work on."""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.evermatch.graph.adjacency import Graph
from cython.cimports.evermatch.graph.vertex_set import members
from cython.cimports.libcpp.vector import vector


class PackedGraph:
    """Adjacency lists end to end in one array. Repeated edges may occur; loops do not."""

    def pack(self, count: cython.int, ends: cython.pointer[vector[cython.int]]) -> cython.void:
        """Become the graph whose edges are the consecutive pairs of `ends`."""
        self.count = count
        self.first.assign(count + 1, 0)
        end = ends.data()
        for i in range(ends.size() // 2):
            if end[2 * i] != end[2 * i + 1]:
                self.first[end[2 * i]] += 1
                self.first[end[2 * i + 1]] += 1
        for v in range(count):
            self.first[v + 1] += self.first[v]
        self.targets.resize(self.first[count])
        for i in range(ends.size() // 2):  # each list fills from its end, down to its start
            u, w = end[2 * i], end[2 * i + 1]
            if u != w:
                self.first[u] -= 1
                self.targets[self.first[u]] = w
                self.first[w] -= 1
                self.targets[self.first[w]] = u
        self.edges_scanned += self.targets.size()

    def next_phase(self) -> cython.int:
        """Let Ctrl-C in, unless an engine is solving this graph in the middle of an update."""
        return PyErr_CheckSignals() if self.interruptible else 0


def packed_copy(graph: Graph) -> PackedGraph:
    packed = PackedGraph()
    packed.count = graph.adjacent.size()
    packed.targets.reserve(2 * graph.edge_count)
    packed.first.push_back(0)
    for v in range(packed.count):
        for w in members(cython.address(graph.adjacent[v]))[: graph.adjacent[v].size]:
            packed.targets.push_back(w)
        packed.first.push_back(packed.targets.size())
    packed.edges_scanned = packed.targets.size()
    return packed
