cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.static.packed cimport PackedGraph
from evermatch.algorithms.static.petals cimport Petals
from evermatch.graph.mates cimport Mates
from evermatch.graph.vertex cimport Edge

@cython.final
cdef class MicaliVazirani:
    cdef PackedGraph graph
    cdef Mates mates
    cdef Petals petals
    cdef vector[vector[int]] at_level
    cdef vector[vector[Edge]] bridges  # [i]: those of tenacity 2i + 1
    cdef vector[int] doomed
    cdef vector[int] path_lengths  # of the augmenting paths of each phase, in edges

    cdef int run(self, int level_limit) except -1 nogil
    cdef bint run_phase(self, int level_limit) except -1 nogil
    cdef int assign_min_levels(self, int level) except -1 nogil
    cdef int assign_max_levels(self, int level) except -1 nogil
    cdef int add_predecessor(self, int v, int predecessor, int level) except -1 nogil
    cdef int schedule(self, int v, int level) except -1 nogil
    cdef int add_bridge(self, int u, int v, int tenacity) except -1 nogil
    cdef int note_unmatched_bridge(self, int v, int w) except -1 nogil
    cdef int erase(self, int v) except -1 nogil
    cdef int lose_predecessor(self, int v) except -1 nogil
