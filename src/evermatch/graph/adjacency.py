"""The dynamic simple graph that every engine reads."""

import cython
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.vertex_set import (
    add_member,
    clear_members,
    discard_member,
    position_of,
)
from cython.cimports.libcpp.vector import vector


class Graph:
    """One set of neighbours per vertex. Every update and lookup takes expected O(1) time."""

    def __dealloc__(self) -> None:
        for v in range(self.adjacent.size()):
            clear_members(cython.address(self.adjacent[v]))

    def has_edge(self, u: cython.int, v: cython.int) -> cython.bint:
        if degree(self, u) > degree(self, v):
            u, v = v, u
        return position_of(cython.address(self.adjacent[u]), v) != NONE

    def add_edge(self, u: cython.int, v: cython.int) -> cython.int:
        """Join two different vertices. True unless they were joined already."""
        if self.has_edge(u, v):
            return False
        add_member(cython.address(self.adjacent[u]), v)
        add_member(cython.address(self.adjacent[v]), u)
        self.edge_count += 1
        return True

    def remove_edge(self, u: cython.int, v: cython.int) -> cython.int:
        """True unless the edge was absent."""
        if not discard_member(cython.address(self.adjacent[u]), v):
            return False
        discard_member(cython.address(self.adjacent[v]), u)
        self.edge_count -= 1
        return True

    def list_edges(self, ends: cython.pointer[vector[cython.int]]) -> cython.void:
        """Replace `ends` by the two ends of every edge, the smaller first. O(n + m)."""
        ends.clear()
        ends.reserve(2 * self.edge_count)
        u: cython.int
        for u in range(self.adjacent.size()):
            for v in neighbours(self, u)[: degree(self, u)]:
                if u < v:
                    ends.push_back(u)
                    ends.push_back(v)
