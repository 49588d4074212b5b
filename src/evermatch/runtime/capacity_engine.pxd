from evermatch.graph.pairs cimport Pairs
from evermatch.runtime.weighted_engine cimport WeightedEngine

cdef class CapacityEngine(WeightedEngine):
    cdef Pairs pairs
    cdef bint holding  # set by the session while a vertex loses its edges: repair in `resume`

    cdef void weight_removed(self, int u, int v, double weight)
    cdef void capacity_changed(self, int v)
    cdef void resume(self)
    cdef void restore_pairs(self, size_t log_length)

    cdef int take(self, int u, int v, double weight) except -1
    cdef int release(self, int u, int v) except -1
    cdef void add_up(self) noexcept
    cdef double summed_weights(self) noexcept
