cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.weighted.blossoms cimport Blossoms
from evermatch.algorithms.weighted.problem cimport Problem
from evermatch.algorithms.weighted.search cimport Search
from evermatch.graph.vertex cimport Edge
from evermatch.graph.wide cimport Wide

@cython.final
cdef class Repair:
    cdef Blossoms blossoms
    cdef Problem* problem
    cdef Search search
    cdef vector[int] uncovered  # scratch: the children of dissolved blossoms
    cdef vector[Edge] deleted_links  # some of them may be links no longer
    cdef int least_lazy_size  # of an outermost blossom whose links are deleted lazily
    cdef long long lazy_deletions
    cdef long long deleted_links_matched

    cdef int cover(self, int u, int v, double weight) except -1 nogil
    cdef int allow_exit(self, int v, Wide gain) noexcept nogil
    cdef int reweigh(self, int u, int v, double weight, bint lazily) except -1 nogil
    cdef int loosen(self, int u, int v) except -1 nogil
    cdef int break_link(self, int u, int v) except -1 nogil
    cdef int can_delete_lazily(self) noexcept nogil
    cdef int isolate(self, int v) except -1 nogil
    cdef int bound_moved(self, int v) except -1 nogil
    cdef int free(self, int v) except -1 nogil
    cdef int open_up(self, int v, int innermost) except -1 nogil
    cdef int remove_dummy(self, int v) except -1 nogil
    cdef int break_matched_deleted_link(self) except -1 nogil
