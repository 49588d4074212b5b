cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.weighted.blossoms cimport Blossoms, Vertex
from evermatch.algorithms.weighted.events cimport Event
from evermatch.graph.adjacency cimport Graph, degree, neighbours
from evermatch.graph.intrinsics cimport prefetch
from evermatch.graph.scale cimport Scale, units
from evermatch.graph.vertex cimport Edge
from evermatch.graph.weights cimport Weights, fetch_row, weights_at
from evermatch.graph.wide cimport Wide

cdef struct Tree:
    Wide clock  # how far the y of its even vertices has fallen
    Wide lead  # the most by which this clock may be ahead of the other
    Wide end_time  # the earliest known moment at which it reaches the ground or a free vertex
    Edge end  # and the edge by which it does
    long long effort  # about how many edges its even vertices have
    vector[int] even  # its even vertices
    size_t scanned  # how many of them
    vector[Event] events

@cython.final
cdef class Search:
    cdef Blossoms nest
    cdef Graph graph
    cdef Weights weights
    cdef Scale scale
    cdef double sign
    cdef bint prioritised  # else every priority is 0, and need not be fetched
    cdef int mean_degree
    cdef int head_start  # of the first tree, in edges

    cdef vector[Tree] trees  # two
    cdef Wide meeting_time  # the earliest known sum of the clocks at which the trees touch
    cdef Edge meeting
    cdef Event raised  # see `step`; its u is NONE if there is none
    cdef bint over
    cdef vector[int] labelled  # a vertex of every labelled node
    cdef vector[int] path
    cdef long long edges_scanned

    cdef int run(self, int root, int other_root, long long patience) except -1
    cdef int step(self, int t) except -1
    cdef int advance(self, int t) except -1
    cdef int scan(self, int t, int u) except -1
    cdef int reach_floor(self, int t, int u) except -1
    cdef int scan_ground(self, int t) except -1
    cdef int examine(self, int t, int u, int v, double weight, Wide excess) except -1
    cdef int grow(self, int t, int u, int v) except -1
    cdef int make_even(self, int t, int node) except -1
    cdef int make_odd(self, int t, int node, int u, int v) except -1
    cdef int enqueue(self, int t, int node) except -1
    cdef int shrink(self, int t, int u, int v) except -1
    cdef int common_ancestor(self, int first, int second) except -1
    cdef int expand(self, int t, int b) except -1
    cdef int offer(self, int node) except -1
    cdef int offer_edge(self, int u, int v, double weight) except -1
    cdef int augment(self, Edge edge) except -1
    cdef int flip_path(self, int v, int mate) except -1
    cdef int erase(self) except -1

cdef inline Wide floor_of(Search search, int v) noexcept:
    """The least y that v may have, and what a free v has."""
    if not search.prioritised:
        return -search.scale.bonus
    return -units(search.scale, search.weights.priority[v]) - search.scale.bonus

cdef inline Wide gain_of(Search search, double weight) noexcept:
    return units(search.scale, search.sign * weight)

# A search waits for memory far longer than it computes. Scanning a vertex reads its records, then
# the blocks that they point to, then its neighbours' duals; these ask for each of them in advance.

cdef inline void fetch_records(Search search, int v) noexcept:
    if v >= 0:
        prefetch(search.nest.vertices + v)
        prefetch(&search.graph.adjacent[v])
        fetch_row(search.weights, v)

cdef inline void fetch_blocks(Search search, int v) noexcept:
    if v >= 0:
        prefetch(neighbours(search.graph, v))
        prefetch(weights_at(search.weights, v))
        prefetch(weights_at(search.weights, v) + min(degree(search.graph, v), 8))

cdef inline void fetch_neighbours(Search search, int v) noexcept:
    cdef int i
    if v >= 0:
        for i in range(min(degree(search.graph, v), 32)):
            prefetch(search.nest.vertices + neighbours(search.graph, v)[i])
