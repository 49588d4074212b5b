cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.assignment.potentials cimport Ranked
from evermatch.algorithms.assignment.market cimport Market
from evermatch.algorithms.assignment.sieve cimport Sieve
from evermatch.graph.adjacency cimport Graph
from evermatch.graph.wide cimport Wide

cdef struct Label:
    Wide distance  # NEVER until the node is reached
    double weight  # of the edge to the parent
    int parent

@cython.final
cdef class Tree:
    cdef int side  # of the bidders
    cdef int root  # or NONE
    cdef int home  # the node of the root's group, or NONE
    cdef int first_group  # a node is a vertex, or this plus a group
    cdef vector[Label] labels  # by node
    cdef vector[int] reached

    # What is still to be scanned: reached nodes, and as ~position, the next edge of a queue.
    cdef Wide radius  # none of them is nearer than this
    cdef vector[int] ties  # from `next_tie` on: those at the radius, in order of arrival
    cdef size_t next_tie
    cdef vector[Ranked] heap  # the others, under minus their distance

    cdef bint is_lazy[2]  # by side: whether it draws the edges of hubs from their queues
    cdef vector[int] queues  # that it has drawn from
    cdef vector[int] drawn  # the small vertices that it has reached that way

    cdef int exit  # the best end of a path so far
    cdef Wide exit_distance
    cdef Wide horizon  # nothing this far away matters
    cdef long long effort  # edges scanned since `clear`

    cdef Sieve sieve

    cdef Label* opposite  # the labels of a tree that grows towards this one, or NULL
    cdef int meeting  # the best node so far that this tree reached after the opposite
    cdef Wide meeting_distance  # from root to root

    cdef void clear(self, Market market, int side)
    cdef int plant(self, Market market, int item) except -1
    cdef int reach(self, Market market, int v, Wide distance, int parent, double weight) except -1
    cdef int reach_group(self, Market market, int group, Wide distance, int member) except -1
    cdef int schedule(self, int item, Wide distance) except -1
    cdef bint advance(self, Wide limit) except -1
    cdef int scan_next(self, Market market) except -2
    cdef int scan_bidder(self, Market market, int u) except -1
    cdef int scan_dense(self, Market market, int u) except -1
    cdef int scan_object(self, Market market, int v) except -1
    cdef int scan_marked(self, Market market, int u, Graph marked) except -1
    cdef int scan_group(self, Market market, int node) except -1
    cdef int await_edge(self, Market market, int queue) except -1
    cdef int draw_edge(self, Market market, int queue) except -1
    cdef int stop(self, Market market) except -1
    cdef int reprice(self, Market market, Wide radius) except -1
    cdef int flip_path(self, Market market, int v) except -1
