cimport cython
from libcpp.vector cimport vector

from evermatch.graph.adjacency cimport Graph

@cython.final
cdef class PackedGraph:
    cdef int count
    cdef vector[size_t] first  # the neighbours of v are targets[first[v]:first[v + 1]]
    cdef vector[int] targets
    cdef long long edges_scanned
    cdef bint interruptible

    cdef void pack(self, int count, vector[int]* ends)
    cdef int next_phase(self) except -1

cdef PackedGraph packed_copy(Graph graph)

cdef inline int degree(PackedGraph graph, int v) noexcept:
    return graph.first[v + 1] - graph.first[v]

cdef inline int* neighbours(PackedGraph graph, int v) noexcept:
    return graph.targets.data() + graph.first[v]
