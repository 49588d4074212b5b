cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.assignment.market cimport Market, Ranked
from evermatch.graph.wide cimport Wide

cdef struct Label:
    Wide distance  # NEVER until the vertex is reached
    double weight  # of the edge to the parent
    int parent

@cython.final
cdef class Tree:
    cdef int side  # of the takers
    cdef vector[Label] labels  # by vertex
    cdef vector[int] reached

    # The reached vertices that are still to be scanned.
    cdef Wide radius  # none of them is nearer than this
    cdef vector[int] ties  # from `next_tie` on: those at the radius, in order of arrival
    cdef size_t next_tie
    cdef vector[Ranked] heap  # the others, under minus their distance

    cdef int exit  # the best end of a path so far
    cdef Wide exit_distance
    cdef Wide horizon  # nothing this far away matters
    cdef long long effort  # edges scanned since `clear`

    cdef Label* rival  # the labels of a tree that grows towards this one, or NULL
    cdef int meeting  # the best vertex so far that this tree reached after the rival
    cdef Wide meeting_distance  # from root to root

    cdef void clear(self, int side, size_t vertex_count)
    cdef int reach(self, Market market, int v, Wide distance, int parent, double weight) except -1
    cdef bint advance(self, Wide limit) except -1
    cdef int scan_next(self, Market market) except -1
    cdef int scan_taker(self, Market market, int u) except -1
    cdef int scan_giver(self, Market market, int v) except -1
    cdef void reprice(self, Market market, Wide radius) noexcept
    cdef int flip_path(self, Market market, int v) except -1
