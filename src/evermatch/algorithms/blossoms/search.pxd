cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.blossoms.forest cimport Forest
from evermatch.graph.adjacency cimport Graph
from evermatch.graph.mates cimport Mates
from evermatch.graph.vertex cimport Edge

@cython.final
cdef class TreeSearch:
    cdef Graph graph
    cdef Mates mates
    cdef Forest forest
    cdef vector[int] queue
    cdef vector[int] depth
    cdef Edge hidden  # an edge that the search must not use, or (NONE, NONE)
    cdef Edge found
    cdef long long edges_scanned

    cdef void grow(self, int count)
    cdef bint find_free(self, int root, int depth_limit) except -1
    cdef int shrink(self, int x, int y) except -1
    cdef void trace(self)
    cdef void clear(self) noexcept
    cdef bint augment_from(self, int root, int depth_limit) except -1
