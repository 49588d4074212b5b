cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.blossoms.forest cimport Forest
from evermatch.algorithms.exact.frontier cimport Frontier
from evermatch.algorithms.exact.rooms cimport Rooms
from evermatch.graph.adjacency cimport Graph
from evermatch.graph.vertex cimport Edge

cdef enum Outcome:
    PAUSED
    MET
    EXHAUSTED

@cython.final
cdef class Tree:
    cdef Graph graph
    cdef Rooms rooms
    cdef Forest forest
    cdef int flag  # NEAR or FAR, on each vertex that it has labelled
    cdef long long nearby  # the work up to which it postpones no blossom

    cdef int root
    cdef int hall  # the room in which it grows, if that is a hall; else NONE
    cdef int gate  # a vertex of which only the neighbours in `inside` count, or NONE
    cdef vector[int]* inside
    cdef size_t unsown  # how many of the hall's free vertices have yet to become roots

    cdef Frontier frontier  # its even vertices
    cdef vector[Edge] branches  # (odd vertex, parent), in the order of growth
    cdef size_t written  # the forest knows the parents of branches[:written]
    cdef vector[Edge] postponed  # edges between its even vertices
    cdef bint leaning  # it has passed over a vertex because the other tree had made it odd
    cdef Edge bridge  # once it has MET: from its own vertex to the other tree's
    cdef long long work
    cdef long long edges_scanned

    cdef int plant(self, int root) except -1
    cdef int add_root(self, int root) except -1
    cdef int advance(self, long long allowance) except -1
    cdef int trace(self, int v) except -1
    cdef int split_off(self) except -1
    cdef int erase(self) except -1
    cdef int release_memory(self) except -1

    cdef int sow(self) except -1
    cdef int scan(self, int x, int* adjacent, int count) except -1
    cdef int shrink_postponed(self) except -1
