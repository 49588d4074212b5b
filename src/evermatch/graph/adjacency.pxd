cimport cython
from libcpp.vector cimport vector

from evermatch.graph.vertex_set cimport VertexSet, members

@cython.final
cdef class Graph:
    cdef vector[VertexSet] adjacent
    cdef int vertex_count  # in use; the other slots of `adjacent` look like isolated vertices
    cdef long long edge_count

    cdef bint has_edge(self, int u, int v) noexcept
    cdef int add_edge(self, int u, int v) except -1
    cdef int remove_edge(self, int u, int v) except -1
    cdef void list_edges(self, vector[int]* ends)

cdef inline int degree(Graph graph, int v) noexcept:
    return graph.adjacent[v].size

cdef inline int* neighbours(Graph graph, int v) noexcept:
    """The `degree` neighbours of v; valid until the graph changes."""
    return members(&graph.adjacent[v])
