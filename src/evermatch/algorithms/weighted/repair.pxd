cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.weighted.blossoms cimport Blossoms
from evermatch.algorithms.weighted.search cimport Search

@cython.final
cdef class Repair:
    cdef Blossoms nest
    cdef Search search
    cdef vector[int] suspects  # every root is among them
    cdef vector[int] uncovered  # scratch: the children of dissolved blossoms
    cdef long long searches
    cdef long long floors_raised

    cdef int cover(self, int u, int v, double weight) except -1
    cdef int loosen(self, int u, int v) except -1
    cdef int floor_moved(self, int v) except -1
    cdef int free(self, int v) except -1
    cdef int open_up(self, int v, int innermost) except -1
    cdef int lower_floor(self) except -1

    cdef int settle(self, long long patience) except -1
    cdef int next_root(self, int other) noexcept
    cdef int raise_floor(self, int root, long long affordable) except? -1
    cdef int trim_floor(self) except -1
