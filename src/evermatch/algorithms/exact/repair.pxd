cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.blossoms.forest cimport Forest
from evermatch.graph.adjacency cimport Graph

@cython.final
cdef class Repair:
    cdef Graph graph
    cdef Forest forest
    cdef vector[int] orphans
    cdef vector[int] loose  # erased, but perhaps next to a scanned even vertex
    cdef vector[int] unqueued  # erased while pending
    cdef vector[int] climbed
    cdef int mark  # on a base that leads to a root; negated, on one that was found not to
    cdef long long edges_scanned
    cdef long long adoptions

    cdef int orphan(self, int odd) except -1
    cdef int erase(self, int v) except -1
    cdef int erase_blossom(self, int base) except -1
    cdef int place_orphans(self) except -1
    cdef int adopt(self, int odd) except -1
    cdef int is_rooted(self, int x) except -1
    cdef void hang(self, int odd, int parent) noexcept
    cdef int nearby_root(self, int v, int position, int otherwise) noexcept
    cdef int even_neighbour(self, int v) noexcept
