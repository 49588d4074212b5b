cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.blossoms.forest cimport Forest
from evermatch.graph.adjacency cimport Graph
from evermatch.graph.vertex cimport Edge

cdef enum:
    SLEEPER = 0

cdef struct Search:
    int seed  # NONE for the sleeper of a bipartite graph, which has many
    size_t head  # queue[:head] is scanned, queue[head:] pending
    size_t kept  # queue[:kept] was in the seed's blossom when the search last (re)started
    long long work
    int mark  # on the even vertices that it has reached
    vector[int] queue
    vector[Edge] postponed  # edges to odd vertices and to its own even ones

@cython.final
cdef class Searches:
    cdef Graph graph
    cdef Forest forest
    cdef long long nearby  # the work up to which a search postpones nothing
    cdef vector[Search] slots  # slots[SLEEPER], then the open searches, then spare queues
    cdef int count  # of slots in use, the sleeper's included
    cdef vector[Edge] sightings  # (even, odd): non-tree edges seen since the last retreat
    cdef size_t checked  # the sleeper's queue[:checked] has no SHARED vertex
    cdef vector[signed char]* sides  # NULL unless the graph is bipartite
    cdef int sleeping_side
    cdef vector[int] sleeper_position  # by vertex, in a bipartite graph; may be out of date
    cdef Edge bridge
    cdef long long edges_scanned

    cdef Search* open(self, int seed) except NULL
    cdef void close(self, int index) noexcept
    cdef int advance(self, int index, long long allowance) except -1
    cdef int scan(self, int x, Search* search) except -1
    cdef int catch_up(self, Search* search) except -1
    cdef int cross(self, int x, int y, Search* search) except -1
    cdef int shrink(self, int x, int y, int base, vector[int]* queue) except -1
    cdef void finish(self, int index) noexcept
    cdef int retreat(self, vector[int]* loose) except -1
    cdef void retract(self, Search* search) noexcept
    cdef void drop_erased(self, vector[int]* unqueued) noexcept
    cdef void remove_from_sleeper(self, int v) noexcept
    cdef int top(self, Search* search) noexcept
    cdef bint at_rest(self) noexcept
    cdef int camp(self, Search* search) noexcept
    cdef bint cannot_meet(self) noexcept
    cdef bint may_join_sleeper(self) noexcept
    cdef int merge_into_sleeper(self) except -1
