from libcpp.vector cimport vector

from evermatch.graph.pairs cimport Pairs
from evermatch.graph.vertex cimport Edge
from evermatch.runtime.weighted_engine cimport WeightedEngine

cdef class CapacityEngine(WeightedEngine):
    cdef Pairs pairs

    cdef void weight_removed(self, int u, int v, double weight)
    cdef void star_leaving(self, int u)
    cdef void capacity_changed(self, int v)
    cdef void group_changed(self, int group)
    cdef void restore_pairs(self, size_t log_length)
    cdef tuple optimal_face(self)

    cdef int take(self, int u, int v, double weight) except -1
    cdef int release(self, int u, int v) except -1
    cdef bint is_pair(self, int u, int v) noexcept
    cdef void list_pairs(self, vector[Edge]* pairs)
    cdef void add_up(self) noexcept
    cdef double summed_weights(self) noexcept
