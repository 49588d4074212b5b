cimport cython
from libcpp.vector cimport vector

cdef enum:
    UNTOUCHED = -2

cdef struct FormerMate:
    int vertex
    int mate

@cython.final
cdef class Mates:
    cdef vector[int] of  # of[v] is v's mate, or NONE; written only through the methods below
    cdef int size
    cdef long long pairs_changed

    # For changes(): the mate that each touched vertex had when it was last asked.
    cdef bint tracking
    cdef vector[int] before
    cdef vector[int] touched

    # For trial(): every overwritten mate, oldest first.
    cdef bint logging
    cdef vector[FormerMate] log

    cdef void grow(self, int count)
    cdef int match(self, int u, int v) except -1 nogil
    cdef int unmatch(self, int v) except -1 nogil
    cdef int rematch(self, int u, int v) except -1 nogil
    cdef void assign(self, vector[int]* wanted)
    cdef void read(self, object mate_array)
    cdef int remember(self, int v) except -1 nogil
