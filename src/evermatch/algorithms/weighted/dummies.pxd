cimport cython

from evermatch.algorithms.weighted.blossoms cimport Blossoms
from evermatch.algorithms.weighted.problem cimport Problem
from evermatch.algorithms.weighted.search cimport Search
from evermatch.graph.wide cimport Wide

# What the set that was listed last leads one to expect.
cdef struct Outlook:
    long long price  # the scans that a dummy for it must save
    long long edges  # its edges, each from both ends
    bint has_near_exits
    long long wasted  # the scans of lone searches since one was listed afresh

@cython.final
cdef class Dummies:
    cdef Blossoms blossoms
    cdef Problem* problem
    cdef Search search
    cdef double threshold_factor  # 1, but 0 for tests that want them in small graphs

    cdef Outlook outlooks[2]  # for roots below the barrier, and in it
    cdef Outlook* outlook  # for the present root
    cdef long long remembered_edges  # of the set in `history`, when it was listed afresh
    cdef long long added

    cdef Wide turn_to(self, int root) noexcept nogil
    cdef long long scan_limit(self) noexcept nogil
    cdef void note_search(self, long long scans) noexcept nogil
    cdef int add_dummy(self, int root, long long spent) except 0 nogil
    cdef bint has_reached_last_set(self) noexcept nogil
    cdef int trim(self, int dummy) except -1 nogil
