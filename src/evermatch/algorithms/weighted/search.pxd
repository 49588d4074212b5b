cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.weighted.blossoms cimport Blossoms, BlossomState
from evermatch.algorithms.weighted.problem cimport Problem
from evermatch.algorithms.weighted.trees cimport Tree
from evermatch.graph.vertex cimport Edge
from evermatch.graph.vertex_set cimport VertexSet
from evermatch.graph.wide cimport Wide

# A root whose y has just been raised to cover its edge to v.
cdef struct Raised:
    int root
    int v
    int former_mate  # or NONE
    double weight
    Wide lack  # by how much; its other edges have at least this slack

@cython.final
cdef class Search:
    cdef vector[BlossomState] state  # just one: a vector makes and frees what it holds
    cdef Blossoms blossoms
    cdef Problem stored_problem
    cdef Problem* problem
    cdef int few_events
    cdef int head_start  # of the first tree, in edges

    cdef vector[Tree] trees  # two
    cdef Wide meeting_time  # the earliest known sum of the deltas at which the trees touch
    cdef Edge meeting
    cdef Raised raised  # its root is NONE if there is none
    cdef bint over
    cdef Wide deadline  # a search gives up once its first tree's delta has reached this
    cdef long long patience  # the effort from which a tree makes way for a much smaller one
    cdef long long least_patience
    cdef long long sifting_credit  # what repeated scans may still cost
    cdef bint expanded  # until it has, no node loses a label, and so no event is early
    cdef vector[int] urgent  # scratch for `scan`
    cdef vector[int] were_odd  # scratch for `shrink`
    cdef long long edges_scanned

    cdef int run(self, int root, int other_root, long long scan_limit) except -1 nogil
    cdef int vacate(self, int v, bint flips) except -1 nogil
    cdef void clear(self) noexcept nogil
    cdef int start_raised(self) except -1 nogil
    cdef int step(self, int t) except -1 nogil
    cdef int advance(self, int t) except -1 nogil
    cdef int make_way(self, Tree* large) except -1 nogil
    cdef int handle_event(self, int t) except -1 nogil
    cdef int scan(self, int t, int u) except -1 nogil
    cdef int scan_edges(self, int t, int u) except -1 nogil
    cdef int scan_fully(self, int t, int u) except -1 nogil
    cdef int scan_marked(self, int t, int u, VertexSet* marked) except -1 nogil
    cdef int scan_dummy(self, int t, int dummy, bint fully) except -1 nogil
    cdef int examine(self, int t, int u, int v, double weight, Wide excess) except -1 nogil
    cdef int grow(self, Tree* tree, int u, int v) except -1 nogil
    cdef int shrink(self, int t, int u, int v) except -1 nogil
    cdef int expand(self, int t, int b) except -1 nogil
    cdef int augment(self, Edge edge) except -1 nogil
    cdef int flip_to_base(self, int v, int mate) except -1 nogil
    cdef int erase(self) except -1 nogil
