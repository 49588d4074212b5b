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
    cdef long long next_signal_check  # a value of edges_scanned

    cdef int pack(self, int count, vector[int]* ends) except -1 nogil
    cdef int next_phase(self) except -1 nogil
    cdef int check_signals(self) except -1 nogil

cdef PackedGraph packed_copy(Graph graph)

cdef inline int degree(PackedGraph graph, int v) noexcept nogil:
    return graph.first[v + 1] - graph.first[v]

cdef inline int* neighbours(PackedGraph graph, int v) noexcept nogil:
    return graph.targets.data() + graph.first[v]

cdef inline int count_scans(PackedGraph graph, int scans) except -1 nogil:
    """Add to `edges_scanned`, and now and then let Ctrl-C in."""
    graph.edges_scanned = graph.edges_scanned + scans  # not +=: see setup.py
    if graph.interruptible and graph.edges_scanned >= graph.next_signal_check:
        return graph.check_signals()
    return 0
