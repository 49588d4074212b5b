cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.static.packed cimport PackedGraph
from evermatch.graph.mates cimport Mates

@cython.final
cdef class HopcroftKarp:
    cdef PackedGraph graph
    cdef Mates mates
    cdef vector[int] left
    cdef vector[int] layer
    cdef vector[size_t] next_edge
    cdef vector[int] path
    cdef vector[int] odd_cycle
    cdef vector[int] path_lengths  # of the augmenting paths of each phase, in edges

    cdef bint find_sides(self) except -1 nogil
    cdef int trace_odd_cycle(self, int u, int v, int* parent) except -1 nogil
    cdef int run(self, int layer_limit) except -1 nogil
    cdef int build_layers(self, int layer_limit) except -2 nogil
    cdef int augment_from(self, int root, int last_layer) except -1 nogil
