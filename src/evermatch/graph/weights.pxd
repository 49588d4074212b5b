cimport cython
from libcpp.vector cimport vector

from evermatch.graph.adjacency cimport Graph
from evermatch.graph.intrinsics cimport prefetch

cdef enum:
    INLINE_WEIGHTS = 6  # as many as a VertexSet has inside
    # A row that is stored at once gets a little room. Or else the next node to join a dense graph
    # would move every one of them.
    SPARE_DIVISOR = 128

cdef union RowStorage:
    double inside[6]
    double* block

# All zeros is the row of an isolated vertex.
cdef struct Row:
    int capacity  # of storage.block; 0 while the weights are inside
    RowStorage storage

@cython.final
cdef class Weights:
    cdef Graph graph
    cdef vector[Row] rows
    cdef vector[double] priority  # by vertex

    cdef void grow(self, int count)
    cdef double* find(self, int u, int v) noexcept
    cdef int insert(self, int u, int v, double weight) except -1
    cdef int replace(self, int u, int v, double weight) except -1
    cdef int remove(self, int u, int v, double* weight) except -1
    cdef int insert_star(self, int u, const int* ends, const double* given, int count) except -1
    cdef int remove_star(self, int u) except -1
    cdef void list_weights(self, vector[double]* listed)

cdef inline double* weights_at(Weights weights, int v) noexcept nogil:
    """The weights of v's edges, in the order of `neighbours`; valid until the graph changes."""
    cdef Row* row = &weights.rows[v]
    return row.storage.block if row.capacity else &row.storage.inside[0]

cdef inline void fetch_row(Weights weights, int v) noexcept:
    """Prefetch v's record, which may lie across two cache lines."""
    prefetch(&weights.rows[v])
    prefetch(&weights.rows[v].storage.inside[INLINE_WEIGHTS - 1])
